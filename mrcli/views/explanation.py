"""What `explain` adds to an estimate: the working, the method and why, and the reading."""

from mrcli.analysis.results import Result
from mrcli.core.dataset import Dataset
from mrcli.core.page import Grid, Page, grid
from mrcli.core.remedies import spelled
from mrcli.core.terms import word, wording
from mrcli.core.wording import group_name, listing
from mrcli.rows import EstimateRow
from mrcli.views import methods_text, unequal


def page(result: Result[EstimateRow]) -> Page:
    dataset = result._context.dataset
    assert dataset is not None
    with wording(lists=dataset.of_lists):
        parts: dict[str, Page] = {
            "The working": _working(result),
            "The method": [" ".join(methods_text.of_estimates(result)), *_why(result)],
            "How the data were read": _reading(dataset),
        }
    return [block for title, part in parts.items() if part for block in ("", f"{title}:", *part)]


def as_text(blocks: Page) -> str:
    """For a note, which can hold no table."""
    return " ".join(_rows_in_words(x) if isinstance(x, Grid) else x for x in blocks if x)


def _rows_in_words(table: Grid) -> str:
    cells = (zip(table.headers, row, strict=True) for row in table.rows)
    return " ".join("; ".join(f"{name}: {cell}" for name, cell in x if cell) + "." for x in cells)


def _working(result: Result[EstimateRow]) -> Page:
    if not (answered := result._context.answered):
        return []
    first, blocks = answered[0], Page()
    view, labels = first.design.view(), first.group.labels
    if labels:
        alone = " alone, before the groups inform each other" * unequal.any_shared(result.rows)
        blocks.append(
            f"This is for {group_name(labels)}{alone}. For another group, pick it with "
            f"{spelled(where=...)}."
        )
    for hook in filter(None, (view.explain, view.background)):
        blocks += hook(first.answer)
    return blocks


def _why(result: Result[EstimateRow]) -> Page:
    request, answered = result._context.request, result._context.answered
    assert request is not None
    if not answered:
        return []
    _, design, answer = answered[0]
    if request.names_answer or unequal.any_shared(result.rows):
        why = "you asked for it"
    elif unequal.stands_beside(answer.rows[0]) and not answer.rows[0].lists:
        why = f"where {word('animals')} differ, the usual formulas are too low"
    elif reason := design.view().reason:
        why = reason(answer)
    else:
        return []
    return [f"Why: {why}."]


def _reading(dataset: Dataset) -> Page:
    blocks: Page = []
    for reading in (one for one in dataset.readings if one.columns):
        by_role: dict[str, list[str]] = {}
        for header, role in reading.columns:
            by_role.setdefault(word(role) or "not used", []).append(header)
        headers = [listing(names, 30) for names in by_role.values()]
        blocks += [
            f"{reading.name} has the {word(reading.layout)} layout.",
            grid([("Taken as", "l", list(by_role)), ("Columns", "w", headers)]),
        ]
    return blocks

"""The page for `models`."""

from collections.abc import Sequence

from mrcli.analysis.results import Result
from mrcli.core.page import Grid, Page, figure, grid, span
from mrcli.core.remedies import command_name, current_voice, spelled
from mrcli.core.wording import animals, group_name, level_name, listing, plural
from mrcli.designs.capture_models.catalogue import MODELS
from mrcli.designs.capture_models.fitted import NOT_FITTED
from mrcli.designs.common.columns import group_column
from mrcli.designs.lists.answer import best_answer
from mrcli.designs.lists.table import ListTable
from mrcli.designs.lists.view import classes_grid, in_words
from mrcli.rows import ModelRow
from mrcli.views.common import heading

_MOST_SHOWN = 10
_MOST_NAMED = 6
# An expected frequency under this shows as 0.0.
_NEGLIGIBLE = 0.05


def shown(rows: Sequence[ModelRow]) -> list[ModelRow]:
    """Each group's best few models, and its average."""
    kept, rank = [], 0
    for index, row in enumerate(rows):
        rank = rank + 1 if index and row.group == rows[index - 1].group else 0
        if rank < _MOST_SHOWN or (row.estimate is not None and row.aic is None):
            kept.append(row)
    return kept


def page(result: Result[ModelRow]) -> Page:
    rows = shown(result.rows)
    lists = any(row.likelihood == "poisson" for row in rows)
    blocks: Page = [heading(result._context.dataset, lists=lists), _ranking(rows)]
    best = next((row for row in rows if row.aic is not None), None)
    if best:
        blocks.append(_method(best, rows))
    if len(rows) < len(result.rows):
        hidden = plural(len(result.rows) - len(rows), "more model")
        blocks.append(f"The CSV and JSON of {command_name('models')} hold {hidden}.")
    blocks += _problems(rows)
    if best and best.likelihood == "poisson":
        blocks += [_legend(result), *_classes(rows), *_reported(result)]
    elif best and not best.group:
        blocks.append(_chances([row for row in rows if row.capture]))
        if fitted := [row for row in rows if row.expected_frequencies]:
            blocks += ["Animals caught once, twice and so on:", _frequencies(fitted)]
    return blocks


def _method(best: ModelRow, rows: Sequence[ModelRow]) -> str:
    kinds = sorted({row.interval or "" for row in rows if row.aic is not None})
    method = (
        f"{(best.likelihood or '').capitalize()} likelihood, with {' or '.join(kinds)} intervals"
    )
    if "profile" in kinds:
        method += "; the average's interval is log-normal"
    return f"{method}."


def _problems(rows: Sequence[ModelRow]) -> list[str]:
    """A line for each problem, with the models that share it."""
    sharing: dict[str, list[str]] = {}
    for row in rows:
        if problem := row.problem:
            # A group's own AIC would give every group a line.
            problem = problem.partition(" (AIC")[0] if row.group else problem
            name = f"{row.model} in {group_name(row.group)}" if row.group else row.model or ""
            sharing.setdefault(problem, []).append(name)
    return [f"{listing(names, _MOST_NAMED)}: {problem}." for problem, names in sharing.items()]


def _ranking(every: Sequence[ModelRow]) -> Grid:
    # The lines under the table name the models that were not fitted.
    rows = [row for row in every if not (row.problem or "").startswith(NOT_FITTED)] or every
    estimates = ["error" if r.error else "none" if r.problem else animals(r.estimate) for r in rows]
    columns = [
        group_column(rows),
        ("Model", "w", [row.model or "" for row in rows]),
        ("Estimate", "r", estimates),
        (
            f"{level_name(rows[0].level)} interval",
            "l",
            [span(row.lower, row.upper) for row in rows],
        ),
        ("SE", "r", [figure(row.se, 0 if (row.se or 0) >= 100 else 1) for row in rows]),
        ("AIC", "r", [figure(row.aic, 1) for row in rows]),
        ("BIC", "r", [figure(row.bic, 1) for row in rows]),
        ("Weight", "r", [figure(row.weight, 2) for row in rows]),
    ]
    return grid(columns, [row.delta_aic == 0 for row in rows])


def _legend(result: Result[ModelRow]) -> str:
    dataset = result._context.dataset
    assert dataset is not None
    studies = (group.study.without_empty_visits() for group in dataset.groups if group.study)
    names = {study.labels for study in studies}
    key = listing((f"{n} = {name}" for n, name in enumerate(next(iter(names)), 1)), 9)
    key = key if len(names) == 1 else "each group's own, in order"
    return (
        f"Lists: {key}. Digits written together are lists that depend on each other. A name after "
        "+ is a way in which those on the lists may differ in their chance of being listed."
    )


def _classes(rows: Sequence[ModelRow]) -> Page:
    page: Page = []
    for row in rows:
        if row.classes:
            within = f" in {group_name(row.group)}" if row.group else ""
            said = f"Each list's chance depends on the class. The classes{within}, by the average:"
            page += [said, classes_grid(row.classes, row.level)]
    return page


def _reported(result: Result[ModelRow]) -> list[str]:
    """So that the average does not pass for a second answer."""
    dataset = result._context.dataset
    if not dataset or dataset.grouped or not (study := dataset.groups[0].study):
        return []
    answer = best_answer(ListTable.of_study(study), result[0].level)
    return [
        f"The answer to report is {in_words(answer)}, from {command_name('estimate')} with "
        f"{spelled(lists=True)}. It allows for every dependence at once."
    ] * (study.active_visits > 2 and current_voice() != "plain")


def _chances(rows: Sequence[ModelRow]) -> Grid:
    def by_class(row: ModelRow, chances: Sequence[float] | None) -> list[Sequence[float]]:
        every = chances or ()
        each = len(every) // len(row.class_shares or [1])
        return [every[start : start + each] for start in range(0, len(every), each)]

    def ranges(row: ModelRow, chances: Sequence[float] | None) -> list[str]:
        ends = [(f"{min(own):.2f}", f"{max(own):.2f}") for own in by_class(row, chances)]
        return [low if low == high else f"{low} to {high}" for low, high in ends]

    def first(row: ModelRow) -> str:
        shares = [f" ({share:.0%})" for share in row.class_shares or ()] or [""]
        return ", ".join(map("".join, zip(ranges(row, row.capture), shares, strict=True)))

    def again(row: ModelRow) -> str:
        responds = MODELS[row.model or ""].response
        return ", ".join(ranges(row, row.recapture)) if responds else "the same"

    columns = [
        ("Model", "l", [row.model or "" for row in rows]),
        ("Allows for", "w", [row.description or "" for row in rows]),
        ("Chance of capture", "w", [first(row) for row in rows]),
        ("Of recapture", "w", [again(row) for row in rows]),
    ]
    return grid(columns)


def _frequencies(rows: Sequence[ModelRow]) -> Grid:
    observed = rows[0].observed_frequencies or ()
    last = max(times for times, count in enumerate(observed) if count)
    expected = [row.expected_frequencies or () for row in rows]
    first = min(k for k in range(last + 1) if observed[k] or expected[0][k] > _NEGLIGIBLE)

    def folded(counts: Sequence[float], digits: int) -> list[str]:
        return [figure(x, digits) for x in (*counts[first:last], sum(counts[last:]))]

    times = [str(count) for count in range(first + 1, last + 1)]
    times.append(f"{last + 1}+" if last + 1 < len(observed) else str(last + 1))
    models = [(r.model or "", "r", folded(e, 1)) for r, e in zip(rows, expected, strict=True)]
    return grid([("Times", "r", times), ("Observed", "r", folded(observed, 0)), *models])

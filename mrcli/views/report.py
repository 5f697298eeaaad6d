"""The report: its headline and its sections."""

import math
from collections.abc import Iterable, Iterator
from pathlib import PurePath
from typing import Any

from mrcli.analysis.report import Contents
from mrcli.analysis.results import Result
from mrcli.core.dataset import Dataset
from mrcli.core.document import Block, Bullets, Code, Document, Picture, Section, Workbook
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, for_people
from mrcli.core.page import Grid, Page, size, span
from mrcli.core.request import Request
from mrcli.core.terms import wording
from mrcli.core.wording import animals, group_name, level_name, plural
from mrcli.rows import CheckRow, CompareRow, EstimateRow, ModelRow, Reported
from mrcli.stats.estimators.methods import UNEQUAL
from mrcli.views import compare, methods_text, page_of, plots, report_lists, workbook
from mrcli.views.common import decimals_of, provenance

_NOTICES_A_CODE = _GROUPS_IN_HEADLINE = 3
_OTHER_MODELS = (
    "These models make other assumptions than the estimate above. A higher weight means more "
    "support from the data."
)


def _title(dataset: Dataset, request: Request) -> str:
    """Two files, as of marking and of recapture, are named in the title, and more are counted."""
    names = [PurePath(name).name for name in dataset.checksums]
    subject = " and ".join(names) if len(names) == 2 else dataset.name
    return request.title or f"Population estimate: {subject}"


def document(contents: Contents, request: Request, command: str, kind: str) -> Document:
    """The report, with its pictures as files of this `kind`."""
    answer, dataset = contents.answer, contents.answer._context.dataset
    assert dataset is not None
    with wording(lists=dataset.of_lists):
        return Document(
            _title(dataset, request),
            *(_change_headline(contents.comparison) or _headline(answer)),
            warnings=_sentences(n for n in answer._notices if n.warning),
            sections=[*_sections(contents, dataset, kind), _reproduction(answer, request, command)],
        )


def sheets(contents: Contents, request: Request, command: str) -> Workbook:
    """The report's tables, as a workbook."""
    dataset, compared = contents.answer._context.dataset, contents.comparison
    assert dataset is not None
    with wording(lists=dataset.of_lists):
        more = [workbook.comparison_sheet("Change", compared)] if compared else []
        others = {"Checks": contents.checks, "Models": contents.models, "Counts": contents.visits}
        more += [workbook.fields_sheet(name, result) for name, result in others.items() if result]
        methods, references = _methods(contents)
    title = _title(dataset, request)
    return workbook.workbook(contents.answer, command, title, more, [methods, *references])


def _methods(contents: Contents) -> tuple[str, list[str]]:
    more = compare.method_sentences(contents.comparison._context) if contents.comparison else ()
    return methods_text.paragraph(contents.answer, contents.checks, contents.models, more)


def _sections(contents: Contents, dataset: Dataset, kind: str) -> Iterator[Section]:
    answer, checks, models = contents.answer, contents.checks, contents.models
    compared, of_lists = contents.comparison, report_lists.sections(answer, kind)
    from_reading = {notice.code for notice in dataset.notices}
    notes = _sentences(n for n in answer.notes if n.code not in from_reading)
    caption = f"Estimates, with {level_name(answer[0].level)} intervals."
    picture = [] if of_lists and checks else _picture(answer, kind, caption)
    yield Section("Estimate", [*page_of(answer, with_reading=False), *notes, *picture])
    if compared:
        picture = _picture(compared, kind, "The estimates that were compared.")
        yield Section("Change", [*_beside(compared, answer), *picture])
    yield from of_lists
    if checks:
        caption = "Cumulative lengths of recaptured and other animals."
        yield Section("Checks", [*_checks(checks), *_picture(checks, kind, caption, "lengths")])
    if models:
        picture = _picture(models, kind, "Each model's estimate and interval.")
        yield Section("Models", [_OTHER_MODELS, *_beside(models, answer), *picture])
    notes = _sentences(n for n in answer.notes if n.code in from_reading)
    yield Section("How the data were read", [*notes, *page_of(contents.visits)[1:]])
    methods, references = _methods(contents)
    yield Section("Methods", [methods])
    if references:
        yield Section("References", [Bullets(references)])


def _reproduction(answer: Result[Any], request: Request, command: str) -> Section:
    blocks: list[Block] = [Code([command]), Grid(("Item", "Value"), "ww", provenance(answer))]
    if request.recipe:
        blocks += ["The recipe:", Code(request.recipe.text.splitlines())]
    return Section("To reproduce this report", blocks)


def _change_headline(compared: Result[CompareRow] | None) -> tuple[str, str] | None:
    if not compared or len(said := compare.sentences(compared)) > 1 or not said:
        return None
    change, _, interval = said[0].rpartition("; ")
    doubt = " Read the warnings below before you rely on it." if compared.warnings else ""
    return (change, interval + doubt) if change else None


def _headline(answer: Result[Any]) -> tuple[str, str]:
    row, dataset = answer[-1], answer._context.dataset
    assert dataset is not None
    groups = len(dataset.groups)
    good = groups - sum(one.error is not None for one in answer if not getattr(one, "total", None))
    some = plural(groups, "group")
    if good < groups:
        some = f"{good:,} of {some}"
    doubt = " Read the warnings below before you rely on it." if answer.warnings else ""
    decimals = decimals_of(answer._context)
    if row.group and not getattr(row, "is_grand_total", False):
        if good == len(answer) == groups <= _GROUPS_IN_HEADLINE:
            each = (f"{group_name(one.group)}: {_briefly(one, decimals)}" for one in answer)
            return "; ".join(each), "The table below has their intervals." + doubt
        return f"Estimates for {some}", "The table below has them all." + doubt
    if answer._context.open_design:
        return _over_time(answer), "Each visit's size and interval are in the table below." + doubt
    unequal = any(_reported(one).method == UNEQUAL.name for one in answer)
    estimate, lower, upper, _ = _reported(row)
    if lower is None or upper is None:
        return "No estimate", "The warnings below say why."
    confidence = level_name(row.level)
    scope = f" in {some} together" if row.group else ""
    if math.isinf(upper):
        return (
            f"At least {size(lower, decimals)}{scope}",
            f"That is the lower limit of the {confidence} interval. The data set no upper limit.",
        )
    limits = f"The {confidence} confidence interval runs from {span(lower, upper, decimals)}."
    if unequal:
        limits = f"The {confidence} interval runs from {span(lower, upper)}. It allows for animals "
        limits += "that differ in catchability."
    if dataset.of_lists or getattr(row, "likelihood", None) == "poisson":
        scope = f" people{scope}"
        limits = f"The {confidence} interval runs from {span(lower, upper)}."
        limits += report_lists.completeness(row.seen, Reported(estimate, lower, upper, None))
    return (
        "No estimate" if estimate is None else f"About {size(estimate, decimals)}{scope}"
    ), limits + doubt


def _reported(row: EstimateRow | ModelRow) -> Reported:
    if isinstance(row, EstimateRow):
        return row.reported
    return Reported(row.estimate, row.lower, row.upper, row.model)


def _briefly(row: EstimateRow, decimals: int) -> str:
    estimate, lower, upper, _ = _reported(row)
    if upper == math.inf:
        return f"at least {size(lower, decimals)}"
    return "no estimate" if estimate is None else f"about {size(estimate, decimals)}"


def _over_time(answer: Result[Any]) -> str:
    if not (sizes := [x.reported_estimate for x in answer if x.reported_estimate is not None]):
        return "No estimate"
    if len(sizes) == 1:
        return f"About {animals(sizes[0])} on one visit"
    return f"About {animals(min(sizes))} to {animals(max(sizes))}, depending on the visit"


def _checks(checks: Result[CheckRow]) -> Page:
    """With groups, only the failures: the rest would fill pages."""
    if not checks[0].group:
        return page_of(checks, with_reading=False)[1:]
    made = [row for row in checks if row.ok is not None]
    failed = [row for row in made if not row.ok]
    tested = len({tuple(row.group.values()) for row in made if row.p is not None})
    opening = f"{len(failed):,} of {plural(len(made), 'check')} failed. " + (
        f"The assumptions could be tested in {plural(tested, 'group')}."
        if tested
        else "They concern the sample only: these data allow no test of the assumptions."
    )
    if 0 < len(failed) <= 20:
        return [opening, *page_of(Result(failed, [], checks._context), with_reading=False)[1:]]
    notices = [Notice(row.check or "", row.message, row.group) for row in failed]
    return [opening, *_sentences(notices), *checks._context.remarks]


def _beside(result: Result[Any], answer: Result[Any]) -> Page:
    """Another result's page, with only those of its notices that the answer lacks."""
    said = {(x.code, x.statement) for x in (*answer.warnings, *answer.notes)}
    own = [x for x in (*result.warnings, *result.notes) if (x.code, x.statement) not in said]
    return [*page_of(result, with_reading=False)[1:], *_sentences(own)]


def _sentences(notices: Iterable[Notice]) -> list[str]:
    return [notice.sentence() for notice in for_people(notices, _NOTICES_A_CODE)]


def _picture(result: Result[Any], kind: str, caption: str, name: str | None = None) -> list[Block]:
    try:
        return [Picture(plots.draw(result, kind, name), caption)]
    except DataError:
        return []

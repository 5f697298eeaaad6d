"""The report: its headline and its sections."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from mrcli.analysis.report import Contents
from mrcli.analysis.results import Result
from mrcli.core.dataset import Dataset
from mrcli.core.document import Block, Bullets, Code, Document, Picture, Section, Table, Workbook
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, for_people
from mrcli.core.page import Grid, Page, size, span
from mrcli.core.request import Request
from mrcli.core.terms import wording
from mrcli.core.wording import animals, group_name, level_name, plural
from mrcli.rows import CheckRow, EstimateRow, ModelRow, Reported, VisitRow
from mrcli.stats.estimators.methods import UNEQUAL
from mrcli.views import (
    compare,
    data,
    methods_text,
    page_of,
    plots,
    report_groups,
    report_lists,
    workbook,
)
from mrcli.views.common import decimals_of, provenance

_NOTICES_A_CODE = _GROUPS_IN_HEADLINE = 3
_MOST_COUNTS = 30
_DOUBT = " Read the warnings below before you rely on this."
_RATIOS = "Ratios of the estimates. A ratio of 1 is no change."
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
            *_lead(contents),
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
        more += [workbook.side_sheet(name, result) for name, result in others.items() if result]
        methods, references = _methods(contents)
    title = _title(dataset, request)
    return workbook.workbook(contents.answer, command, title, more, [*methods, *references])


def _methods(contents: Contents) -> tuple[list[str], list[str]]:
    more = compare.method_sentences(contents.comparison._context) if contents.comparison else ()
    first = _lead(contents)[0] != _headline(contents.answer)[0]
    text, works = methods_text.paragraph(
        contents.answer, contents.checks, contents.models, more, more_first=first
    )
    return text.splitlines(), works


def _sections(contents: Contents, dataset: Dataset, kind: str) -> Iterator[Section]:
    answer, checks, models = contents.answer, contents.checks, contents.models
    compared, of_lists = contents.comparison, report_lists.sections(answer, kind)
    from_reading = {notice.code for notice in dataset.notices}
    intervals = f"with {level_name(answer[0].level)} intervals"
    trend = _picture(compared, kind, f"The estimates compared, {intervals}.") if compared else []
    if compared:
        yield Section("Change", [*trend, *_captioned(_beside(compared, answer), _RATIOS)])
    notes = _sentences(n for n in answer.notes if n.code not in from_reading)
    caption = f"Estimates, {intervals}."
    picture = [] if trend or (of_lists and checks) else _picture(answer, kind, caption)
    yield Section(
        "Estimates" if dataset.grouped else "Estimate", _estimates(answer, notes, picture)
    )
    yield from of_lists
    if checks:
        caption = "Cumulative lengths of recaptured and other animals."
        yield Section("Checks", [*_checks(checks), *_picture(checks, kind, caption, "lengths")])
    if models:
        picture = _picture(models, kind, "Each model's estimate and interval.")
        page = _captioned(_beside(models, answer), "The models and their estimates.")
        yield Section("Models", [_OTHER_MODELS, *page, *picture])
    notes = _sentences(n for n in answer.notes if n.code in from_reading)
    yield Section(
        "How the data were read", [*notes, *_counts(contents.visits, dataset, shown=bool(of_lists))]
    )
    methods, references = _methods(contents)
    yield Section("Methods", methods)
    if references:
        yield Section("References", [Bullets(references)])


def _reproduction(answer: Result[Any], request: Request, command: str) -> Section:
    blocks: list[Block] = [Code([command]), Grid(("Item", "Value"), "ww", provenance(answer))]
    if request.recipe:
        blocks += ["The recipe:", Code([x for x in request.recipe.text.splitlines() if x])]
    return Section("To reproduce this report", blocks)


def _lead(contents: Contents) -> tuple[str, str]:
    """One change is the headline, and a few follow it."""
    compared, (headline, summary) = contents.comparison, _headline(contents.answer)
    said = compare.sentences(compared) if compared else []
    if compared and len(said) == 1 and "; " in said[0]:
        change, _, interval = said[0].rpartition("; ")
        return change, interval + (_DOUBT if compared.warnings else "")
    return headline, " ".join([*said, summary]) if len(said) <= _GROUPS_IN_HEADLINE else summary


def _headline(answer: Result[Any]) -> tuple[str, str]:
    row, dataset = answer[-1], answer._context.dataset
    assert dataset is not None
    groups = len(dataset.groups)
    good = groups - sum(one.error is not None for one in answer if not getattr(one, "total", None))
    some = plural(groups, "group")
    if good < groups:
        some = f"{good:,} of {some}"
    doubt = _DOUBT if answer.warnings else ""
    decimals = decimals_of(answer._context)
    if row.group and not getattr(row, "is_grand_total", False):
        if good == len(answer) == groups <= _GROUPS_IN_HEADLINE:
            each = (f"{group_name(one.group)}: {_briefly(one, decimals)}" for one in answer)
            return "; ".join(each), "The table below has their intervals." + doubt
        by = " and ".join(filter(None, (", ".join(list(row.group)[:-1]), list(row.group)[-1])))
        return f"Estimates for {some}, by {by}", report_groups.extremes(answer) + doubt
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


def _estimates(answer: Result[Any], notes: list[str], picture: list[Block]) -> list[Block]:
    subject, first, *rest = page_of(answer, with_reading=False)
    if not isinstance(first, Grid):
        return [subject, first, *rest, *notes, *picture]
    table, more = report_groups.tables(answer, first)
    if not answer[0].group:
        return [subject, table, *rest, *notes, *picture]
    # The headline has counted the groups, and their picture says more than a long table.
    return [*picture, table, *rest, *notes, *more]


def _checks(checks: Result[CheckRow]) -> list[Block]:
    if checks[0].group:
        return report_groups.tally(checks)
    page = page_of(checks, with_reading=False)[1:]
    return _captioned(page, "Checks of the sample and of the assumptions.")


def _counts(visits: Result[VisitRow], dataset: Dataset, *, shown: bool) -> list[Block]:
    """Counts are not `shown` twice, and those of many groups are left to the workbook."""
    if not (shown or (dataset.grouped and len(visits) > _MOST_COUNTS)):
        page = page_of(visits)[1:]
        return _captioned(page, "The counts, as they were read.") if visits else [*page]
    roles = (block for reading in dataset.readings for block in data.column_roles(reading))
    return list(roles)


def _captioned(page: Page, caption: str) -> list[Block]:
    """The page, with a caption on its first table."""
    first = next((block for block in page if isinstance(block, Grid)), None)
    return [Table(first, caption) if first and block is first else block for block in page]


def _beside(result: Result[Any], answer: Result[Any]) -> Page:
    """Another result's page, with only those of its notices that the answer lacks."""
    said = {(x.code, x.statement) for x in answer._notices}
    own = [x for x in result._notices if (x.code, x.statement) not in said]
    return [*page_of(result, with_reading=False)[1:], *_sentences(own)]


def _sentences(notices: Iterable[Notice]) -> list[str]:
    """What a note suggests trying next is for the analyst, and not for the report's reader."""
    told = for_people(notices, _NOTICES_A_CODE)
    return [(x if x.warning else replace(x, remedies=())).sentence() for x in told]


def _picture(result: Result[Any], kind: str, caption: str, name: str | None = None) -> list[Block]:
    try:
        return [Picture(plots.draw(result, kind, name), caption)]
    except DataError:
        return []

"""The report's headline, pages and pictures."""

import base64
import math
from collections.abc import Iterable
from pathlib import PurePath
from typing import Any

import numpy as np

from mrcli.analysis.report import Contents
from mrcli.analysis.results import Result
from mrcli.core.dataset import Dataset
from mrcli.core.defaults import VERSION
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, gathered
from mrcli.core.page import Page, size, span
from mrcli.core.request import Request
from mrcli.core.terms import wording
from mrcli.core.wording import animals, group_name, level_name, plural
from mrcli.rows import CheckRow, CompareRow, EstimateRow, ModelRow, Reported
from mrcli.stats.estimators.methods import UNEQUAL
from mrcli.views import compare, methods_text, page_of, plots, report_lists
from mrcli.views.common import decimals_of

_NOTICES_A_CODE = _GROUPS_IN_HEADLINE = 3


def _subject(dataset: Dataset) -> str:
    """Two files, as of marking and of recapture, are named in the title, and more are counted."""
    names = [PurePath(name).name for name in dataset.checksums]
    return " and ".join(names) if len(names) == 2 else dataset.name


def document(contents: Contents, request: Request, command: str) -> dict[str, Any]:
    dataset = contents.answer._context.dataset
    with wording(lists=bool(dataset and dataset.of_lists)):
        return _document(contents, request, command)


def _document(contents: Contents, request: Request, command: str) -> dict[str, Any]:
    answer, checks, models = contents.answer, contents.checks, contents.models
    dataset = answer._context.dataset
    assert dataset is not None
    from_reading = {notice.code for notice in dataset.notices}
    compared = contents.comparison
    more = compare.method_sentences(compared._context) if compared else ()
    methods, references = methods_text.paragraph(answer, checks, models, more)
    sections = report_lists.sections(answer)
    return dict(  # noqa: C408
        title=request.title or f"Population estimate: {_subject(dataset)}",
        headline=_change_headline(compared) or _headline(answer),
        answer=page_of(answer, with_reading=False)
        + _sentences(n for n in answer.notes if n.code not in from_reading),
        warnings=_sentences(answer.warnings),
        figure=None if sections and checks else _figure(answer),
        sections=[*([_comparison(compared, answer)] if compared else []), *sections],
        checks=_checks(checks) if checks else None,
        lengths_figure=_figure(checks, "lengths") if checks else None,
        models=_models(models, answer) if models else None,
        models_figure=_figure(models) if models else None,
        reading=page_of(contents.visits)[1:],
        notes=_sentences(n for n in answer.notes if n.code in from_reading),
        methods=methods,
        references=references,
        command=command,
        recipe=request.recipe and request.recipe.text.splitlines(),
        version=VERSION,
        # A seed gives other draws when NumPy changes a sampler.
        numpy_version=np.__version__,
        seed=request.settings.seed,
        checksums=dataset.checksums,
    )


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


def _models(models: Result[ModelRow], answer: Result[Any]) -> Page:
    said = (*answer.warnings, *answer.notes)
    own = [notice for notice in (*models.warnings, *models.notes) if notice not in said]
    return page_of(models, with_reading=False)[1:] + _sentences(own)


def _comparison(compared: Result[CompareRow], answer: Result[Any]) -> report_lists.Section:
    said = {(notice.code, notice.statement) for notice in answer.warnings}
    own = [x for x in compared.warnings if (x.code, x.statement) not in said]
    page = page_of(compared, with_reading=False)[1:] + _sentences(own)
    return report_lists.Section(
        "Change", page, _figure(compared) or "", "Plot of the sizes that were compared"
    )


def _sentences(notices: Iterable[Notice]) -> Page:
    return [notice.sentence() for notice in gathered(notices, _NOTICES_A_CODE)]


def _figure(result: Result[Any], name: str | None = None) -> str | None:
    try:
        return base64.b64encode(plots.draw(result, "svg", name)).decode()
    except DataError:
        return None

"""The analyses that go into a report."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from mrcli.analysis.check import checks
from mrcli.analysis.compare import comparisons
from mrcli.analysis.estimate import estimates, idle_options
from mrcli.analysis.models import POISSON, model_table
from mrcli.analysis.results import Estimates, Result
from mrcli.analysis.summarize import visit_table
from mrcli.core.dataset import Dataset
from mrcli.core.errors import DataError
from mrcli.core.notices import warning
from mrcli.core.remedies import Remedy, speaking
from mrcli.core.request import Request
from mrcli.core.wording import animals
from mrcli.rows import CheckRow, CompareRow, ModelRow, VisitRow

# In a log-linear model's name: two lists together, or unequal chances, which link them all.
_LINKED = re.compile(r"\d\d|\+")


@dataclass(frozen=True)
class Contents:
    # Estimates, or the log-linear models of lists.
    answer: Result[Any]
    visits: Result[VisitRow]
    checks: Result[CheckRow] | None = None
    # Models to set beside the estimates.
    models: Result[ModelRow] | None = None
    comparison: Result[CompareRow] | None = None


def contents_of(dataset: Dataset, request: Request) -> Contents:
    with speaking("plain"):
        visits = visit_table(dataset)
    if request.loglinear:
        idle = idle_options(request.adding(covariate=None, total=False), [])
        dataset = replace(dataset, notices=[*dataset.notices, *idle])
        averaged = model_table(dataset, POISSON, "profile", request.level, total=request.total)
        return Contents(averaged, visits)
    result = estimates(dataset, request)
    over_time = result._context.open_design
    # The sample is judged against one size throughout the page.
    size = request.n_guess or (None if dataset.grouped else result[0].estimate)
    with speaking("plain"):
        checked = checks(dataset, request.adding(n_guess=size and max(size, 1)), only=over_time)
        models = None if over_time else _models(dataset, request.level)
    linked = models and models[0].likelihood == POISSON and _LINKED.search(models[0].model or "")
    if models and linked and not result[0].lists:
        message = (
            "If these are lists, they depend on each other. The log-linear models, which say "
            f"which lists do, average {animals(models[-1].estimate)}."
        )
        dependent = warning(
            "dependent-lists", message, Remedy("To allow for that", {"lists": True})
        )
        notices = [dependent, *result.warnings, *result.notes]
        result = Estimates(result.rows, notices, result._context)
    compared = comparisons(result, request) if request.over else None
    return Contents(result, visits, checked, models, compared)


def _models(dataset: Dataset, level: float) -> Result[ModelRow] | None:
    """The models of one study with histories over three or more visits or lists."""
    study = dataset.groups[0].study
    if len(dataset.groups) > 1 or not study or study.histories is None or study.active_visits < 3:
        return None
    lists = not study.ordered or any(notice.code == "lists" for notice in dataset.notices)
    with suppress(DataError):
        return model_table(dataset, POISSON if lists else "conditional", "profile", level)
    return None

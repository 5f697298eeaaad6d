"""What the designs that adjust a count of recaptures share: the row, and the sample's verdict."""

from collections.abc import Iterator
from typing import Any

from mrcli.core.arguments import finite
from mrcli.core.notices import Notice
from mrcli.core.request import Request
from mrcli.core.samples import Counts
from mrcli.core.study import Study
from mrcli.designs.closed import advice
from mrcli.designs.closed.sample_rules import sample_fields
from mrcli.rows import EstimateRow
from mrcli.stats.estimators import two_visit
from mrcli.stats.intervals.exact import exact_limits

# The method that allows for nothing, which each of them is set beside.
POOLED = "chapman"


def chapman_figures(counts: Counts, level: float) -> tuple[float, float, float, float]:
    """The estimate, its error and its exact limits, for a batch of one study."""
    lower, upper = exact_limits(counts, level)
    error = two_visit.chapman_variance(counts) ** 0.5
    return two_visit.chapman(counts)[0], error[0], lower[0], upper[0]


def estimate_row(
    study: Study,
    request: Request,
    run: tuple[str, str],
    figures: tuple[float, float, float, float],
    **more: Any,
) -> EstimateRow:
    """`run` is the method and interval; `figures` are the estimate, its error and its limits."""
    estimate, se, lower, upper = map(float, figures)
    fields: dict[str, Any] = {"seen": study.seen, "recommended": True} | more
    return EstimateRow(
        group={},
        visits=study.visits,
        recaptures=study.recaptures,
        method=run[0],
        estimate=finite(estimate),
        se=finite(se),
        interval=run[1],
        level=request.settings.level,
        lower=lower,
        upper=upper,
        **sample_fields(study, request.n_guess or estimate),
        **fields,
    )


def about_sample(study: Study, row: EstimateRow) -> Iterator[Notice]:
    yield from advice.about_counts(study)
    if row.sample_size is not None and row.sample_needed is not None and not row.sample_ok:
        yield advice.small_sample(row.sample_size, row.sample_needed, row.estimate)

"""Removal with unequal effort, or with catches that were weighed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from mrcli.core.arguments import finite
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import Remedy, spelled
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.wording import listing, p_value
from mrcli.designs.catch_effort.depletion import LIKELIHOOD, Depletion, Figures, fitted, offered_for
from mrcli.designs.catch_effort.record import Effort
from mrcli.designs.common.runs import runs_asked
from mrcli.designs.protocol import Answer
from mrcli.designs.removal import unequal
from mrcli.designs.removal.checks import require_passes
from mrcli.rows import EstimateRow

# Pearson's statistic over its degrees of freedom. Counts of animals seldom scatter so much.
_SCATTER_OF_WEIGHTS = 20


def passes_of(study: Study) -> Effort:
    record = study.record
    if not isinstance(record, Effort):
        record = Effort(study.caught, (1.0,) * study.visits)
    require_passes(record.caught)
    return record


def answer_all(studies: Sequence[Study], request: Request) -> list[Answer[Depletion] | DataError]:
    answers: dict[int, Answer[Depletion] | DataError] = {}
    batches: dict[tuple[object, ...], dict[int, Effort]] = {}
    for index, study in enumerate(studies):
        try:
            passes = passes_of(study)
            _runs(passes, request)
            kind = len(passes.caught), passes.weighed, passes.uneven, passes.headers
            batches.setdefault(kind, {})[index] = passes
        except DataError as error:
            answers[index] = error
    for batch in batches.values():
        records = list(batch.values())
        runs, opening = _runs(records[0], request), list(_about_kind(records[0]))
        fits = list(fitted(records, request.level))
        for index, fit, fields in zip(batch, fits, _unequal_fields(fits, request), strict=True):
            answers[index] = _answer(fit, runs, opening, fields, request)
    return [answers[index] for index in range(len(studies))]


def _unequal_fields(fits: Sequence[Depletion], request: Request) -> list[dict[str, Any]]:
    if fits[0].passes.weighed:
        return [{} for _ in fits]
    caught, efforts = [fit.passes.caught for fit in fits], [fit.passes.effort for fit in fits]
    usual = (fit.of(LIKELIHOOD) for fit in fits)
    return unequal.fields_for(
        caught, efforts, [(x.estimate, x.lower, x.upper) for x in usual], request
    )


def _runs(passes: Effort, request: Request) -> list[tuple[str, str]]:
    offered = offered_for(passes)
    if request.method == unequal.METHOD.name and not passes.weighed:
        return [(LIKELIHOOD, offered[LIKELIHOOD][0])]
    if request.method not in (None, *offered):
        raise DataError(
            f"{spelled(method=request.method)} needs counts of animals, and these catches are "
            f"weights. Use one of: {listing(offered)}."
        )
    return runs_asked(request, offered, next(iter(offered)))


def _answer(
    fit: Depletion,
    runs: list[tuple[str, str]],
    opening: list[Notice],
    unequal_fields: dict[str, Any],
    request: Request,
) -> Answer[Depletion]:
    passes, usual = fit.passes, next(iter(fit.figures))
    notices, rows = [*opening, *_about_data(fit, request)], []
    for method, interval in runs:
        figures = fit.figures[method, interval]
        own = list(_about_figures(method, figures, fit))
        notices += own
        row = EstimateRow(
            group={},
            visits=len(passes.caught),
            seen=round(sum(passes.caught)),
            method=method,
            estimate=finite(figures.estimate),
            se=finite(figures.se),
            interval=interval,
            level=request.level,
            lower=figures.lower,
            upper=figures.upper,
            recommended=(method, interval) == usual,
            warnings=tuple(notice.code for notice in own),
        )
        rows.append(replace(row, **unequal_fields))
    return Answer(rows, notices, fit, frozenset({"heterogeneity"} if passes.weighed else ()))


def _about_kind(passes: Effort) -> Iterator[Notice]:
    allowed = "Effort differs between passes, and the estimate allows for it."
    if passes.weighed:
        yield note(
            "weights",
            "The catches were read as weights, so the estimate is a weight in the same unit. Only "
            "the regressions apply.",
        )
    elif passes.uneven and passes.chosen:
        yield note("uneven-effort", allowed)
    elif passes.uneven:
        yield warning(
            "uneven-effort",
            f"{allowed} That makes it too high if later passes were as thorough, and shorter only "
            "for having less to catch.",
            passes.as_equal,
        )


def _about_data(fit: Depletion, request: Request) -> Iterator[Notice]:
    if fit.dispersion > 1:
        statement, remedies = misfit(fit), []
        if request.method in (None, LIKELIHOOD):
            statement += " The likelihood's interval was widened for the scatter."
            if fit.dispersion > _SCATTER_OF_WEIGHTS:
                remedies.append(Remedy("If the catches are weights", {"method": "leslie"}))
        yield warning("constant-removal", statement, *remedies)


def misfit(fit: Depletion) -> str:
    assert fit.test is not None
    return (
        f"A unit of effort does not take the same share on every pass ({p_value(fit.test.p)}). If "
        "the easy animals went first, an estimate for equal catchability is too low."
    )


def no_depletion(passes: Effort) -> str:
    rates = (f"{c / e:.3g}" for c, e in zip(passes.caught, passes.effort, strict=True))
    return (
        f"No depletion: the catch per unit of effort ({listing(rates, 6)}) does not fall, so it "
        "gives no estimate and no upper limit. Add passes, or use mark-recapture."
    )


def _about_figures(method: str, figures: Figures, fit: Depletion) -> Iterator[Notice]:
    passes = fit.passes
    if method == "delury" and not all(passes.caught):
        yield warning(
            "undefined", "delury is undefined: it takes the logarithm of each catch, and one is 0."
        )
    elif math.isnan(figures.estimate):
        yield warning("no-depletion", no_depletion(passes))
    elif method != LIKELIHOOD and len(passes.caught) == 2:
        yield warning(
            "weak-depletion",
            "A line through two passes has no scatter to set limits from. Add a pass.",
        )
    elif math.isinf(figures.upper):
        yield warning(
            "weak-depletion",
            "The catches fall too little to set an upper limit, so the estimate may be far too "
            "low. Add a pass.",
        )
    elif not passes.weighed and 2 * figures.width < fit.of(LIKELIHOOD).width:
        yield warning(
            "interval-unreliable",
            "A regression's interval goes by how near its line the passes happen to lie, and here "
            "is far shorter than the counts can support. The likelihood's is sounder.",
        )
    if figures.estimate < sum(passes.caught) * (1 - 1e-9):
        yield warning(
            "below-seen",
            f"{method} gives {figures.estimate:,.1f}, less than the {sum(passes.caught):,.10g} "
            "removed, so it is too low. Catchability probably fell from pass to pass.",
        )

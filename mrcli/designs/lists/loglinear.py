"""Poisson log-linear models for three or more lists that may depend on each other."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from mrcli.core import defaults
from mrcli.core.samples import Array
from mrcli.designs.capture_models.fitted import NO_CONVERGENCE, NOT_FITTED, Fitted
from mrcli.designs.capture_models.fitting import log_normal_around
from mrcli.designs.capture_models.profile import Profile
from mrcli.designs.lists.poisson import PoissonModels
from mrcli.designs.lists.table import ListTable
from mrcli.designs.lists.terms import SHAPES, Columns, ListModel, hierarchical
from mrcli.stats.special import log_falling, x_log_y, z_value

FEWEST_LISTS = 3
ALL_MODELS_UP_TO = 4
REPORTED_FROM_SEARCH = 20
# With each shape of unequal chances: independence, and this many of the best with pairs.
REPORTED_A_SHAPE = 3
# A shape's term under this shows nothing.
_NO_TERM = 1e-6
# A shape extrapolates from the few who are on many lists. With a standard error this many times
# the estimate, that can be off by powers of ten and would dominate the average.
_MAX_RELATIVE_SE = 2.0
_TOO_FEW = f"{NOT_FITTED}: too few are on several lists to measure unequal chances"
_NOT_ESTIMABLE = "no finite estimate: empty cells leave the unseen count free"
_NO_SPREAD = f"{NOT_FITTED}: the lists show no sign of unequal chances"


def fit_lists(lists: ListTable, interval: str, level: float) -> list[Fitted]:
    count = len(lists.names)
    if count < FEWEST_LISTS:
        return _with_limits(lists, _fit(lists, [ListModel()]), interval, level)
    if count <= ALL_MODELS_UP_TO:
        plain = list(hierarchical(count))
        shaped = (replace(model, shape=shape) for shape in SHAPES for model in plain)
        tried = _fit(lists, [*plain, *(model for model in shaped if model.distinct(count))])
    else:
        tried = {}
        for shape in (None, *SHAPES):
            tried |= _stepwise(lists, ListModel(shape=shape))
    return _with_limits(lists, {m: tried[m] for m in _reported(tried, count)}, interval, level)


def independence_test(lists: ListTable) -> tuple[float, int]:
    """The deviance of independent lists, and its degrees of freedom."""
    [fit] = _fit(lists, [ListModel()]).values()
    return fit.deviance or 0.0, fit.df or 0


def _reported(tried: dict[ListModel, Fitted], lists: int) -> Iterator[ListModel]:
    ranked = sorted(tried, key=lambda model: _aic(tried[model]))
    if lists <= ALL_MODELS_UP_TO:
        yield from (model for model in tried if not model.shape)
    else:
        yield from [model for model in ranked if not model.shape][:REPORTED_FROM_SEARCH]
    for shape in SHAPES:
        yield ListModel(shape=shape)
        linked = [m for m in ranked if m.shape == shape and m.interactions and not tried[m].problem]
        yield from linked[:REPORTED_A_SHAPE]


def _stepwise(lists: ListTable, best: ListModel) -> dict[ListModel, Fitted]:
    """Add or drop the one pair that lowers AIC most, until none does."""
    tried: dict[ListModel, Fitted] = {}
    while True:
        steps = [best, *best.neighbours(len(lists.names))]
        tried |= _fit(lists, [model for model in steps if model not in tried])
        leader = min(tried, key=lambda model: _aic(tried[model]))
        if leader == best:
            return tried
        best = leader


def _aic(fit: Fitted) -> float:
    return math.inf if fit.problem else fit.aic


def _fit(lists: ListTable, models: Sequence[ListModel]) -> dict[ListModel, Fitted]:
    """Without limits."""
    columns, counts, classes = (
        Columns.of(models, lists),
        lists.counts[1:].ravel(),
        len(lists.classes),
    )
    # The whole population, and then each class.
    parts = np.vstack([np.ones(classes), np.eye(classes)])
    seen = parts @ lists.counts.sum(axis=0)
    fitter = PoissonModels(columns, lists.counts)
    found = fitter.observed()
    saturated_loglik = float((x_log_y(counts, counts) - counts - log_falling(counts, counts)).sum())

    def fitted(index: int, model: ListModel) -> Fitted:
        used, coefficients = found.used[:, index], found.coefficients[:, index]
        parameters, deviance = int(used.sum()), float(found.deviance[index])
        named = (model.name(len(lists.names)), model.meaning(lists.names), parameters)
        if not found.converged[index]:
            return Fitted(*named, NO_CONVERGENCE)
        # Unequal chances can only put more on many lists, so a negative term stands for none.
        if model.shape and coefficients[columns.shapes == model.shape].max() < _NO_TERM:
            return Fitted(*named, _NO_SPREAD)
        means = np.exp(columns.design @ coefficients)
        each, loglik = parts * means[:classes], saturated_loglik - deviance / 2
        kept = np.flatnonzero((counts > 0) | (means[classes:] > fitter.empty_under)) + classes
        covariance = _class_covariance(columns.design[kept][:, used], means[kept], classes)
        sizes = (seen + each.sum(axis=1)).tolist()
        errors = np.sqrt((each + (each @ covariance) * each).sum(axis=1)).tolist()
        se = errors[0]
        if model.shape and se > _MAX_RELATIVE_SE * sizes[0]:
            return Fitted(*named, _TOO_FEW)
        return Fitted(
            *named,
            _NOT_ESTIMABLE if math.isnan(se) else None,
            estimate=sizes[0],
            se=se,
            loglik=loglik,
            unbounded=math.isnan(se),
            bic=parameters * math.log(lists.seen) - 2 * loglik,
            deviance=deviance,
            df=len(counts) - parameters,
            classes=tuple(zip(sizes[1:], errors[1:], strict=True)) if lists.classes[0] else (),
        )

    return {model: fitted(index, model) for index, model in enumerate(models)}


def _class_covariance(design: Array, means: Array, classes: int) -> Array:
    """Of the classes' own terms, from the cells whose fit does not run to zero.

    NaN unless those cells identify them.
    """
    weighted = design * np.sqrt(means[:, None])
    from_cells = np.linalg.pinv(weighted, rcond=1e-10)[:classes]
    identified = abs((from_cells * weighted[:, :classes].T).sum(axis=1) - 1).max() < 1e-6
    return from_cells @ from_cells.T if identified else np.full((classes, classes), np.nan)


def _with_limits(
    lists: ListTable, fits: dict[ListModel, Fitted], interval: str, level: float
) -> list[Fitted]:
    models, every = list(fits), list(fits.values())
    size, se = np.array([(fit.estimate, fit.se) for fit in every]).T
    seen = np.full(len(models), lists.seen)
    if lists.classes[0]:
        # The profile is a search along one number unseen, and classes have one each.
        ends = zip(every, *np.array(log_normal_around(size, se, seen, level)).tolist(), strict=True)
        return [
            fit if fit.problem else replace(fit, lower=lower, upper=upper, interval="log-normal")
            for fit, lower, upper in ends
        ]
    shared = np.full(len(models), lists.on_several)
    fitter = PoissonModels(Columns.of(models, lists), lists.counts)
    guess = np.where(np.isnan(se), seen**2 / (2 * shared + 2), size - seen)
    profile = Profile(fitter, seen, shared, guess)
    limits = cache(profile.limits)
    # Empty cells may also force the unseen count to zero. That is an estimate.
    none_unseen = profile.falls_from_none() & [fit.unbounded for fit in every]
    size = np.where(none_unseen, seen, size)
    by_profile = none_unseen | (interval == "profile")
    lower, upper = log_normal_around(size, se, seen, level)
    if by_profile.any():
        lower, upper = np.where(by_profile, limits(level), (lower, upper))
    if none_unseen.any():
        # The likelihood has no curvature there, so the standard error comes from the upper limit.
        se = np.where(none_unseen, (limits(defaults.LEVEL)[1] - seen) / z_value(defaults.LEVEL), se)

    def completed(index: int, fit: Fitted) -> Fitted:
        if fit.problem and not none_unseen[index]:
            return replace(fit, lower=float(lower[index]) if by_profile[index] else math.nan)
        return replace(
            fit,
            problem=None,
            unbounded=False,
            estimate=float(size[index]),
            se=float(se[index]),
            lower=float(min(lower[index], size[index])),
            upper=float(max(upper[index], size[index])),
            interval="profile" if by_profile[index] else interval,
        )

    return [completed(index, fit) for index, fit in enumerate(every)]

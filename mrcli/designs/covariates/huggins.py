"""Huggins's (1989) conditional likelihood: the logit of capture is linear in some terms.

An animal enters the data by a capture without a mark. The likelihood is that of the visit on
which this happens, given that it does, times that of the marked animals' recaptures. Neither part
links a recapture to a tag, so batch marks serve too. With p* the probability of being seen
at all, N = sum(1 / p*) over the animals seen (Horvitz and Thompson 1952).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.capture_models.fitted import NO_CONVERGENCE, NOT_FITTED
from mrcli.designs.covariates.tallies import CovariateData, Shape
from mrcli.stats.special import z_value

NO_MAXIMUM = "no finite estimate: some animals may be all but uncatchable"
TOO_LARGE = f"{NOT_FITTED}: too many visits and values"

_MAX_ITERATIONS = 100
_TOLERANCE = 1e-9
# The most that one step may move any logit.
_MAX_STEP = 5.0
# Keeps the information invertible where a chance goes to 1 or two terms coincide.
_RIDGE = 1e-10
# Rows x visits x parameters. Arrays of this size take 80 MB each.
_MAX_CELLS = 10_000_000
# A fit whose standard error is this many times its estimate is diverging to an infinite N.
_MAX_RELATIVE_SE = 2.0
# Searching for the best cut gains about as much as this many parameters would.
_COST_OF_CUT = 2
# Added to the number never seen before taking its log, which then exists when all were seen.
SHIFT = 1.0


@dataclass(frozen=True)
class Model:
    # Each visit has its own chance of capture.
    time: bool = True
    # A marked animal's odds of capture are a multiple of an unmarked one's.
    response: bool = False
    shape: Shape = "line"
    # Each visit has its own effects of the covariates.
    by_visit: bool = False


@dataclass(frozen=True)
class HugginsFit:
    model: Model
    parameters: int
    seen: float
    problem: str | None = None
    estimate: float = math.nan
    se: float = math.nan
    loglik: float = math.nan
    # On the logit scale and in the covariates' units, with their standard errors. Only for
    # effects that are straight and the same on every visit.
    coefficients: dict[str, tuple[float, float]] = field(default_factory=dict)
    # An unmarked animal's chance of capture, by row of the tallies and visit.
    capture: Array = field(default_factory=lambda: np.empty((0, 0)))
    # How many animals each row of the tallies stands for.
    population: Array = field(default_factory=lambda: np.empty(0))

    @property
    def unseen(self) -> float:
        """The animals never seen, and `SHIFT` more. Limits are normal in its log."""
        return max(self.estimate - self.seen, 0) + SHIFT

    def limits(self, level: float) -> tuple[float, float]:
        factor = math.exp(min(z_value(level) * self.se / self.unseen, 100))
        lower, upper = (self.seen + self.unseen * x - SHIFT for x in (1 / factor, factor))
        return max(lower, self.seen), upper


class _Likelihood:
    """The log-likelihood at one set of parameters, and its derivatives."""

    def __init__(self, tallies: CovariateData, design: Array, response: bool, theta: Array) -> None:
        self.tallies, self.design, self.response, self.theta = tallies, design, response, theta
        logit = design @ theta
        log_p, self.logit_again = -np.logaddexp(0, -logit), logit + response * theta[-1]
        self.p, self.q, leaving = np.exp(log_p), np.exp(log_p - logit), tallies.leaving
        self.stays = np.maximum(1 - leaving + leaving * self.q, 1e-300)
        log_stays = np.log(self.stays)
        log_entry = log_p + log_stays.cumsum(axis=1) - log_stays
        largest = log_entry.max(axis=1, keepdims=True)
        self.log_p_seen = largest[:, 0] + np.log(np.exp(log_entry - largest).sum(axis=1))
        log_share = log_entry - self.log_p_seen[:, None]
        self.share = np.exp(log_share)
        self.log_missed = -np.logaddexp(0, self.logit_again)
        recaptures = tallies.again * self.logit_again + tallies.marked * self.log_missed
        self.loglik = float((tallies.first * log_share).sum() + recaptures.sum())

    @cached_property
    def derivatives(self) -> tuple[Array, Array, Array, Array]:
        """The score, the observed and expected information, and each `log_p_seen`'s gradient."""
        tallies, design, p, q = self.tallies, self.design, self.p, self.q
        hazard = tallies.leaving * p * q / self.stays
        passed = hazard[..., None] * design
        entry = (q + hazard)[..., None] * design - passed.cumsum(axis=1)
        p_seen_gradient = np.einsum("uv,uvp->up", self.share, entry)
        entry -= p_seen_gradient[:, None]
        marked_design = design.copy() if self.response else design
        if self.response:
            marked_design[..., -1] = 1
        again = np.exp(self.logit_again + self.log_missed)
        score = np.tensordot(tallies.first, entry, 2)
        score += np.tensordot(tallies.again - tallies.marked * again, marked_design, 2)
        expected = tallies.animals[:, None] * self.share
        variance = tallies.marked * again * np.exp(self.log_missed)
        expected_information = _cross_products(expected, entry)
        expected_information += _cross_products(np.maximum(variance, 0), marked_design)
        excess = tallies.first - expected
        later = excess.sum(axis=1, keepdims=True) - excess.cumsum(axis=1)
        curvature = excess * p * q + later * hazard * (q - p + hazard)
        observed_information = expected_information + _cross_products(curvature, design)
        if (variance < 0).any():
            observed_information += _cross_products(np.minimum(variance, 0), marked_design)
        return score, observed_information, expected_information, p_seen_gradient

    def covariance(self) -> Array | None:
        """From the observed information, or the expected where that is not positive definite."""
        _, observed, expected, _ = self.derivatives
        inverse = _inverse(observed)
        return _inverse(expected) if inverse is None else inverse


def _cross_products(weights: Array, vectors: Array) -> Array:
    flat = vectors.reshape(-1, vectors.shape[-1])
    return (flat.T * weights.ravel()) @ flat


def _inverse(information: Array) -> Array | None:
    """None unless it is positive definite."""
    padded = information + np.eye(len(information)) * _RIDGE * (1 + information.trace() * 1e-4)
    try:
        root = np.linalg.inv(np.linalg.cholesky(padded))
    except np.linalg.LinAlgError:
        return None
    return root.T @ root


def _design(tallies: CovariateData, model: Model, terms: Array, parameters: int) -> Array:
    """Rows x visits x parameters: intercepts, effects, and a last of zeros for a response."""
    rows, visits = tallies.first.shape
    design, each = np.zeros((rows, visits, parameters)), np.arange(visits)
    design[:, each, each * model.time] = 1
    start, width = visits if model.time else 1, terms.shape[1]
    for visit in each:
        place = start + width * visit * model.by_visit
        design[:, visit, place : place + width] = terms
    return design


def fit(tallies: CovariateData, model: Model) -> HugginsFit:
    terms, visits = tallies.terms(model.shape), tallies.first.shape[1]
    intercepts = visits if model.time else 1
    parameters = intercepts + terms.shape[1] * (visits if model.by_visit else 1) + model.response
    searched = _COST_OF_CUT * len(tallies.cuts) * (model.shape == "step")
    named = (model, parameters + searched, tallies.seen)
    if model.time and model.response and visits < 3:
        return HugginsFit(*named, f"{NOT_FITTED}: it needs at least 3 visits")
    if tallies.first.size * parameters > _MAX_CELLS:
        return HugginsFit(*named, TOO_LARGE)
    start = np.zeros(parameters)
    start[:intercepts] = _initial_logits(tallies) if model.time else _initial_logits(tallies).mean()
    design = _design(tallies, model, terms, parameters)
    mle = _maximize(_Likelihood(tallies, design, model.response, start))
    if mle is None:
        return HugginsFit(*named, NO_CONVERGENCE)
    covariance, p_seen_gradient = mle.covariance(), mle.derivatives[-1]
    # Past e^100 animals for each one seen, the figures below would overflow.
    if covariance is None or mle.log_p_seen.min() < -100:
        return HugginsFit(*named, NO_MAXIMUM, loglik=mle.loglik)
    weight = np.exp(-mle.log_p_seen)
    population = tallies.animals * weight
    gradient, size = population @ p_seen_gradient, float(population.sum())
    # Huggins's variance: sum((1 - p*) / p*^2), plus the delta method's for the parameters.
    # Values that were filled in add nothing to what is known of those.
    parameter_variance = gradient @ covariance @ gradient / tallies.complete
    se = math.sqrt(population @ (weight * mle.stays.prod(axis=1)) + parameter_variance)
    if se > _MAX_RELATIVE_SE * size:
        return HugginsFit(*named, NO_MAXIMUM, loglik=mle.loglik)
    effects = dict(_coefficients(tallies, model, mle.theta, covariance, intercepts))
    return HugginsFit(*named, None, size, se, mle.loglik, effects, mle.p, population)


def _initial_logits(tallies: CovariateData) -> Array:
    """Each visit's logit, if Schnabel's estimate were right."""
    caught = (tallies.first + tallies.again).sum(axis=0)
    size = caught @ tallies.marked.sum(axis=0) / (tallies.again.sum() + 1)
    p = np.clip(caught / max(size, tallies.seen), 1e-9, 0.95)
    return np.log(p / (1 - p))


def _maximize(current: _Likelihood) -> _Likelihood | None:
    """Newton's method, with steps halved until they gain."""
    for _ in range(_MAX_ITERATIONS):
        if (covariance := current.covariance()) is None:
            return None
        score = current.derivatives[0]
        step = covariance @ score
        if score @ step < _TOLERANCE:
            return current
        longest = np.abs(current.design @ step).max() + abs(step[-1]) * current.response
        step *= min(1, _MAX_STEP * (1 + np.abs(current.theta).max()) / longest)
        for _ in range(30):
            trial = _Likelihood(
                current.tallies, current.design, current.response, current.theta + step
            )
            if trial.loglik > current.loglik:
                break
            step /= 2
        else:
            # No step gains, so this is the maximum to within rounding.
            return current
        current = trial
    return None


def _coefficients(
    tallies: CovariateData, model: Model, theta: Array, covariance: Array, start: int
) -> Iterator[tuple[str, tuple[float, float]]]:
    ses = np.sqrt(covariance.diagonal())
    if model.shape == "line" and not model.by_visit:
        for place, (name, unit) in enumerate(tallies.term_units(), start):
            yield name, (float(theta[place] / unit), float(ses[place] / unit))
    if model.response:
        yield "recapture", (float(theta[-1]), float(ses[-1]))

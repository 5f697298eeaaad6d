"""The joint answer for a pool of groups: each one's size, and draws for totals and ratios."""

import math
import zlib
from collections.abc import Sequence
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from mrcli.core.errors import UsageError
from mrcli.core.progress import tracked
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.designs.heterogeneity.unseen import relative
from mrcli.designs.monitoring import grid, unseen
from mrcli.designs.monitoring.grid import CVs
from mrcli.designs.sharing import hierarchy
from mrcli.designs.sharing.evidence import (
    Evidence,
    cvs_for,
    evidence_of,
    fault_of,
    is_removal,
    of_first_captures,
)
from mrcli.designs.sharing.faults import Fault
from mrcli.designs.sharing.hierarchy import DRAWS, Common
from mrcli.rows import Reported
from mrcli.stats.search import bisect
from mrcli.stats.special import profile_cutoff, z_value

# It leaves two draws beyond each limit.
_HIGHEST_LEVEL = 0.999


class Size(NamedTuple):
    """One group's size. Draws with the same index belong together, in every group."""

    estimate: float | None
    lower: float
    upper: float
    draws: Array
    # The probability that its chance of capture is unlike the others'.
    outsider: float = 0.0


class Pool(NamedTuple):
    sizes: list[Size]
    # The chance of capture on one visit: in a typical group, and one SD below and above it.
    chances: tuple[float, float, float]
    # None where the animals' differences were assumed.
    cv: float | None
    fault: Fault | None


class _Fit(NamedTuple):
    common: Common
    # For each group: its posterior over the log odds of escape, its sizes, and `Size.outsider`.
    masses: Array
    draws: list[Array]
    outsiders: list[float]


def generator(key: object) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(ascii(key).encode()))


@cache
def _normal_points() -> Array:
    return np.array([NormalDist().inv_cdf((i + 0.5) / DRAWS) for i in range(DRAWS)])


def fit_pool(
    studies: Sequence[Study],
    key: object,
    level: float,
    assumed_cv: float | None,
    *,
    share: bool,
    for_ratios: bool,
) -> Pool:
    """Without `share` only the CV is common. `key` names the pool, and seeds its draws.

    The error for the shape of catchability is taken at its worst: common to the groups of a total,
    and each group's own in a ratio. The studies come in an order that the file's cannot move.
    """
    removal, cvs, rng = is_removal(studies[0]), cvs_for(studies, assumed_cv), generator(key)
    evidence = evidence_of(studies, cvs)
    cv_shown = len(cvs) > 1 and any(one.visits > 2 for one in evidence)

    def fit(evidence: Sequence[Evidence]) -> _Fit:
        common = hierarchy.sample(hierarchy.posterior(evidence, cvs, cv_shown=cv_shown), rng)
        return _fit(evidence, common, cvs, rng, removal=removal, share=share, for_ratios=for_ratios)

    common, masses, draws, outsiders = fit(evidence)
    fault = fault_of(studies)
    if fault and fault.weight:
        other = fit([of_first_captures(*x, cvs) for x in zip(studies, evidence, strict=True)])
        masses = (1 - fault.weight) * masses + fault.weight * other.masses
        chosen = generator("response").permutation(DRAWS) < fault.weight * DRAWS
        for own, others in zip(draws, other.draws, strict=True):
            own[chosen] = others[chosen]
    seen = np.array([max(one.seen, 1) for one in evidence], float)
    pooled = np.sum([one.loglik[0] for one in evidence], axis=0)
    limits = unseen.sizes(masses, seen, level).tolist()
    sizes = []
    for index, one in enumerate(evidence):
        estimate, lower, upper = (size - one.dead for size in limits[index])
        if not one.seen:
            estimate, lower, upper = 0.0, 0.0, _most_if_none_caught(masses[index], level)
        if not _sets_a_limit(pooled if share else one.loglik[0], level):
            estimate, upper = None, math.inf
        sizes.append(Size(estimate, lower, upper, draws[index], outsiders[index]))
    mean, sd = np.median(hierarchy.MEANS[common.mean]), np.median(hierarchy.SDS[common.sd])
    typical, low, high = (1 / (1 + math.exp(-logit)) for logit in (mean, mean - sd, mean + sd))
    cv = cvs[common.cv[DRAWS // 2]] if cv_shown else None
    return Pool(sizes, (typical, low, high), cv, fault)


def _fit(
    evidence: Sequence[Evidence],
    common: Common,
    cvs: CVs,
    rng: np.random.Generator,
    *,
    removal: bool,
    share: bool,
    for_ratios: bool,
) -> _Fit:
    normal, hidden = _common_errors(cvs, removal=removal)
    error_sd = unseen.log_odds_error(cvs)[common.cv]
    posteriors, draws, outsiders = [], [], []
    each = zip(evidence, hierarchy.log_catches(evidence), strict=True)
    for one, x in tracked(each, len(evidence), "Fitting groups together"):
        posterior, logits, outsider = _given_common(one, common, x if share else None, rng)
        posteriors.append(posterior)
        log_odds = grid.log_odds_unseen(one.visits, cvs)[common.cv, logits]
        error = error_sd * (rng.permutation(normal) if for_ratios else normal)
        odds = np.exp(unseen.with_hidden(log_odds + error, hidden))
        missed = rng.poisson(odds * rng.standard_gamma(max(one.seen, 1), DRAWS))
        draws.append((one.seen - one.dead + missed).astype(np.float32))
        outsiders.append(outsider)
    masses = np.empty((len(evidence), unseen.LOG_ODDS.size))
    for visits in {one.visits for one in evidence}:
        places = [place for place, one in enumerate(evidence) if one.visits == visits]
        block = np.array([posteriors[place] for place in places])
        masses[places] = unseen.odds_mass(block, visits, cvs, removal=removal)
    return _Fit(common, masses, draws, outsiders)


def _common_errors(cvs: CVs, *, removal: bool) -> tuple[Array, Array]:
    """Each draw's standard normal error, and its hidden share. All pools err alike."""
    rng = generator("common")
    error = rng.permutation(_normal_points())
    shares, probabilities = unseen.hidden_shares(cvs, removal=removal)
    return error, rng.permutation(np.repeat(shares, np.rint(probabilities * DRAWS).astype(int)))


def _given_common(
    one: Evidence, common: Common, x: float | None, rng: np.random.Generator
) -> tuple[Array, Array, float]:
    """A group's posterior on the grid, a logit for each draw, and its probability as an outsider.

    With no `x` its chance of capture is its own.
    """
    priors = hierarchy.OWN_PRIOR[None]
    prior = np.zeros(DRAWS, int)
    if x is not None:
        priors = hierarchy.priors().reshape(-1, grid.LOGITS.size)
        prior = common.sd * hierarchy.MEANS.size + common.mean_at(x)
    kinds, kind, counts = np.unique(
        common.cv * len(priors) + prior, return_inverse=True, return_counts=True
    )
    cv, likelihood = kinds // len(priors), relative(one.loglik)
    rows = likelihood[cv] * priors[kinds % len(priors)]
    marginal = rows.sum(axis=1)
    rows /= marginal[:, None]
    # Each row adds up to 1, so in one running sum row i lies between i and i + 1.
    places = np.searchsorted(rows.cumsum(), kind + (rng.permutation(DRAWS) + 0.5) / DRAWS)
    weights = counts / DRAWS
    posterior = ((cv == np.arange(len(likelihood))[:, None]) * weights) @ rows
    outsider = hierarchy.OUTSIDER * (likelihood @ hierarchy.OWN_PRIOR)[cv] / marginal
    return posterior, places % grid.LOGITS.size, float(weights @ outsider)


def _sets_a_limit(loglik: Array, level: float) -> bool:
    """Whether the data rule out a chance of capture near 0. If not, only the prior would."""
    return bool(loglik.max() - loglik[0] > profile_cutoff(level))


def _most_if_none_caught(mass: Array, level: float) -> float:
    """The largest size at which catching nothing has a probability of (1 - level) / 2 or more."""
    log_escape = -np.logaddexp(0, -unseen.LOG_ODDS)
    found = bisect(lambda size: (1 - level) / 2 - mass @ np.exp(size * log_escape), 0.1, 1e9)
    return float(np.floor(found))


def from_interval(answer: Reported, level: float, key: object) -> Size:
    """A size that another method gave, as log-normal on each side of its estimate."""
    assert answer.lower is not None and answer.upper is not None
    lower = max(answer.lower, 1e-9)
    middle = max(answer.estimate or 0, lower)
    below = math.log(middle / lower)
    above = math.log(max(answer.upper / middle, 1)) if math.isfinite(answer.upper) else below
    z = generator(key).permutation(_normal_points()) / z_value(level)
    draws = middle * np.exp(z * np.where(z < 0, below, above))
    return Size(answer.estimate, answer.lower, answer.upper, draws)


def quantiles(draws: Array, level: float) -> list[float]:
    """The median and the equal-tailed limits."""
    if level > _HIGHEST_LEVEL:
        raise UsageError(
            f"Ratios and shared totals come from {DRAWS:,} draws, too few for that level. "
            f"Use {spelled(level=_HIGHEST_LEVEL)} or less."
        )
    return list(np.quantile(draws, [0.5, (1 - level) / 2, (1 + level) / 2]).tolist())


def total(sizes: Sequence[Size], level: float) -> tuple[float | None, float, float]:
    """Empty groups together caught nothing, so they add one group's upper limit and no more."""
    if len(sizes) == 1:
        return sizes[0][:3]
    draws = np.zeros(DRAWS)
    for size in sizes:
        if size.lower:
            draws += size.draws
    estimate, lower, upper = quantiles(draws, level)
    upper += max((size.upper for size in sizes if not size.lower), default=0)
    return (
        None if any(size.estimate is None for size in sizes) else float(round(estimate)),
        float(math.floor(lower)),
        math.inf if any(size.upper == math.inf for size in sizes) else float(math.ceil(upper)),
    )

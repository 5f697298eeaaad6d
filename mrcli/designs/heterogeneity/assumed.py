"""What follows from an assumed CV of catchability, where the data cannot measure it.

Rates are gamma, as in `mr simulate data`: a visit of effort e misses a share L(e) of the animals,
with L(e) = (1 + e cv^2)^(-1/cv^2). A size is matched to the size of a population of like animals
that would give as many recaptures from the same catches.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from mrcli.core.samples import Array, Counts
from mrcli.core.study import Study, stacked_counts
from mrcli.designs.heterogeneity.figures import Unequal
from mrcli.stats.estimators.many_visit import schnabel_adjusted
from mrcli.stats.estimators.two_visit import chapman
from mrcli.stats.search import bisect
from mrcli.stats.special import z_value

# Below this CV the formulas lose their digits, and the animals are taken to be alike.
LEAST_CV = 1e-6
_FAR = 1e24


def log_missed(effort: Array, cv: float) -> Array:
    return -np.log1p(effort * cv**2) / cv**2


def shares_and_efforts(size: Array, caught: Array, cv: float) -> tuple[Array, Array]:
    share = np.minimum(caught / size[..., None], 1 - 1e-12)
    return share, np.expm1(np.minimum(-(cv**2) * np.log1p(-share), 300)) / cv**2


def recapture_variance(size: Array, caught: Array, cv: float) -> Array:
    """The variance of the total of recaptures, given the catches.

    It is that of the number never caught, less what the numbers missed on each visit explain.
    """
    cv = max(cv, LEAST_CV)
    _, effort = shares_and_efforts(size, caught, cv)
    missed, never = log_missed(effort, cv), log_missed(effort.sum(axis=-1), cv)
    both = log_missed(effort[..., None] + effort[..., None, :], cv)
    # Each visit's misses are divided by their mean, so that a covariance is a ratio less 1.
    covariance = np.expm1(both - missed[..., None] - missed[..., None, :])
    odds = np.expm1(-missed)
    diagonal = np.arange(caught.shape[-1])
    covariance[..., diagonal, diagonal] = np.where(caught > 0, odds, 1)
    explained = (odds * np.linalg.solve(covariance, odds[..., None])[..., 0]).sum(axis=-1)
    return np.maximum(size * np.exp(never) * (-np.expm1(never) - np.exp(never) * explained), 1e-9)


def expected_recaptures(size: Array, counts: Counts, cv: float) -> Array:
    """The marks that the visits would find, where marks are a fair sample of the animals seen."""
    cv = max(cv, LEAST_CV)
    share, effort = shares_and_efforts(size, counts.caught, cv)
    before = np.cumsum(effort, axis=-1) - effort
    missed = log_missed(before, cv)
    seen = -np.expm1(missed)
    # Those not yet seen are the harder to catch: their rates are smaller by this factor.
    new_share = -np.expm1(log_missed(effort / (1 + before * cv**2), cv))
    among_seen = new_share + (share - new_share) / np.maximum(seen, 1e-300)
    # Each visit's catch joins the marks, less those not marked or lost, and stays until refound.
    joined = np.diff(counts.marked, axis=-1) + counts.recaptured[..., :-1]
    escapes = np.log1p(-np.clip(among_seen[..., :0:-1], 0, 1 - 1e-15))
    return (joined * -np.expm1(escapes.cumsum(axis=-1)[..., ::-1])).sum(axis=-1)


def size_giving(recaptures: Array, counts: Counts, cv: float) -> Array:
    """The size at which so many recaptures are expected."""
    low = np.broadcast_to(np.maximum(counts.caught.max(axis=-1), 1), np.shape(recaptures))
    return bisect(lambda size: recaptures - expected_recaptures(size, counts, cv), low, low * _FAR)


def size_at(size: float, counts: Counts, cv: float) -> float:
    """One study's estimate for like animals, at this CV."""
    recaptures = expected_recaptures(np.array([size]), counts, 0)
    return float(size_giving(recaptures, counts, cv)[0])


def moved(sizes: Array, counts: Counts, cv: float, level: float) -> Array:
    """The usual estimates, lower limits and upper limits, a row each, at this CV.

    Each stands for an expected total of recaptures. That total varies more when animals differ, so
    the limits' distances from the estimate take on the extra variance, on the log scale.
    """
    if cv < LEAST_CV:
        return sizes
    usual = np.clip(sizes, 1, _FAR)
    totals = np.maximum(expected_recaptures(usual, counts, 0), 1e-100)
    estimate = np.minimum(size_giving(totals[0], counts, cv), _FAR)
    extra = recapture_variance(estimate, counts.caught, cv)
    extra = np.maximum(extra - recapture_variance(usual[0], counts.caught, 0), 0)
    extra_half_width = z_value(level) * np.sqrt(extra) / np.maximum(totals[0], 1)
    distance = np.hypot(np.log(totals / totals[0]), extra_half_width)
    found = size_giving(totals[0] * np.exp(np.array([[0], [1], [-1]]) * distance), counts, cv)
    informed = np.isfinite(sizes) & counts.informative.any(axis=-1)
    return np.where(informed, np.maximum(found, np.minimum(counts.seen, sizes[1])), sizes)


def at_assumed(
    studies: Sequence[Study],
    exact: Sequence[tuple[float, float]],
    cv: float,
    level: float,
    estimates: Sequence[float] | None = None,
) -> list[Unequal]:
    """The usual answers, moved to an assumed CV. Without `estimates`, Chapman's form is moved."""
    by_visits = defaultdict(list)
    for index, study in enumerate(studies):
        by_visits[study.visits].append(index)
    sizes = np.empty((3, len(studies)))
    sizes[1:] = np.reshape(exact, (-1, 2)).T
    for members in by_visits.values():
        counts = stacked_counts([studies[index] for index in members])
        if estimates is None:
            usual = (chapman if counts.visits == 2 else schnabel_adjusted)(counts)
        else:
            usual = np.array([estimates[index] for index in members])
        sizes[0, members] = np.clip(usual, *sizes[1:, members])
        sizes[:, members] = moved(sizes[:, members], counts, cv, level)
    rows = zip(
        sizes[0].tolist(), np.floor(sizes[1]).tolist(), np.ceil(sizes[2]).tolist(), strict=True
    )
    return [Unequal(*row, cv) for row in rows]

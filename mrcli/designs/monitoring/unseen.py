"""From a posterior on the grid to the number of animals never caught.

With a prior of 1/N on N, that number is negative binomial at given odds of escape.
"""

from functools import lru_cache

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.heterogeneity.shapes import lattice
from mrcli.designs.monitoring import grid
from mrcli.designs.monitoring.grid import CVs

# Other shapes than the gamma fit the animals caught as well, and differ on the rest (Link 2003).
# So the log odds of escape get a normal error with this SD for each unit of CV.
_SHAPE_ERROR = 0.2
# And one of half the grid's step, so that no answer is more exact than the grid.
_GRID_ERROR = 0.05
LOG_ODDS = lattice(grid.LEAST_LOG_ODDS, 12, 0.1)
# Removal cannot show animals that no pass can catch, and counted populations have up to 40% of
# them. These are their shares, and the probability of each.
_HIDDEN = np.array([0, 0.04, 0.12, 0.2, 0.28, 0.36]), np.array([0.9, *[0.02] * 5])
_NONE_HIDDEN = np.zeros(1), np.ones(1)
# Posterior mass that moves no limit. Leaving it out saves time with thousands of sites.
_NEGLIGIBLE = 1e-12
# Points of the grid to a block.
_BAND = 38


def hidden_shares(cvs: CVs, *, removal: bool) -> tuple[Array, Array]:
    """A CV that the user gives is the whole of the animals' differences."""
    return _HIDDEN if removal and len(cvs) > 1 else _NONE_HIDDEN


def with_hidden(log_odds: Array, share: Array) -> Array:
    return np.log((np.exp(log_odds) + share) / (1 - share))


def log_odds_error(cvs: CVs) -> Array:
    return np.hypot(_GRID_ERROR, _SHAPE_ERROR * np.array(cvs))


def _spreading(visits: int, cvs: CVs, *, removal: bool) -> Array:
    """For each point of the grid, the distribution over `LOG_ODDS`."""
    gaps = LOG_ODDS - grid.log_odds_unseen(visits, cvs)[..., None]
    z = np.abs(gaps) / log_odds_error(cvs)[:, None, None]
    weights = np.exp(-(np.minimum(z, 12) ** 2) / 2).reshape(-1, LOG_ODDS.size)
    # Each move is divided between the two nearest points.
    moves = sum(
        probability
        * np.maximum(1 - np.abs(LOG_ODDS - with_hidden(LOG_ODDS, share)[:, None]) / 0.1, 0)
        for share, probability in zip(*hidden_shares(cvs, removal=removal), strict=True)
    )
    return (weights / weights.sum(axis=1, keepdims=True)) @ moves


@lru_cache(8)
def _bands(visits: int, cvs: CVs, *, removal: bool) -> list[tuple[slice, slice, Array]]:
    """The spreading matrix is nearly all zeros. These are the blocks that are not."""
    spreading, bands = _spreading(visits, cvs, removal=removal), []
    for start in range(0, len(spreading), _BAND):
        rows = slice(start, start + _BAND)
        used = np.flatnonzero(spreading[rows].max(axis=0) > _NEGLIGIBLE)
        columns = slice(used[0], used[-1] + 1)
        bands.append((rows, columns, spreading[rows, columns].copy()))
    return bands


def odds_mass(posterior: Array, visits: int, cvs: CVs, *, removal: bool) -> Array:
    """Each study's posterior over `LOG_ODDS`."""
    flat, mass = posterior.reshape(len(posterior), -1), np.zeros((len(posterior), LOG_ODDS.size))
    for rows, columns, block in _bands(visits, cvs, removal=removal):
        mass[:, columns] += flat[:, rows] @ block
    return mass


def _negative_binomial_cdf(seen: float, log_odds: Array, counts: Array) -> Array:
    """P(unseen <= u) = P(Gamma(u + 1) > odds * Gamma(seen)), by log odds and count u.

    The cube root of a gamma variable is close to normal (Wilson and Hilferty 1931).
    """
    scale, root = np.cbrt(seen * np.exp(log_odds))[:, None], np.cbrt(counts + 1)
    gap = root * (1 - 1 / (9 * root**3)) - scale * (1 - 1 / (9 * seen))
    z = gap / np.sqrt(1 / (9 * root) + scale**2 / (9 * seen))
    # NumPy has no normal distribution function. This is within 0.0002 of it.
    return (1 + np.tanh(0.7988 * z * (1 + 0.04417 * z * z))) / 2


def sizes(mass: Array, seen: Array, level: float) -> Array:
    """A row a study: the median of N and its equal-tailed limits, in whole animals."""
    found = np.empty((len(seen), 3))
    for total in set(seen.tolist()):
        studies = np.flatnonzero(seen == total)
        # ln(1 + unseen), midway between the odds: in a huge catch each of those is a sharp step.
        logs = np.log(total) + LOG_ODDS + 0.05
        logs = np.concatenate([[0], logs[logs > 0]])
        likely = mass[studies].max(axis=0) > _NEGLIGIBLE
        given_odds = _negative_binomial_cdf(total, LOG_ODDS[likely], np.expm1(logs))
        cdf = mass[studies][:, likely] @ given_odds
        for column, share in enumerate((0.5, (1 - level) / 2, (1 + level) / 2)):
            above = np.clip((cdf < share).sum(axis=1), 1, logs.size - 1)
            low, high = (cdf[np.arange(studies.size), at] for at in (above - 1, above))
            between = np.clip((share - low) / np.maximum(high - low, 1e-300), 0, 1)
            log = logs[above - 1] + between * np.diff(logs)[above - 1]
            found[studies, column] = total + np.ceil(np.expm1(log))
    return found

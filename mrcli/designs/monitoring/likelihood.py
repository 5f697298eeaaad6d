"""The log-likelihood of a study's records on the grid, given the number of animals caught."""

import math
from functools import cache, lru_cache

import numpy as np

from mrcli.core.samples import Array, Counts, Histories
from mrcli.designs.heterogeneity.posterior import MOST_RECAPTURED
from mrcli.designs.heterogeneity.shapes import lattice
from mrcli.designs.monitoring import grid
from mrcli.designs.monitoring.grid import CVs

_TINY = 1e-300
# The rates over which a history's chance is averaged, and the histories averaged at once.
_LOG_RATES = lattice(-20, 24, 0.2)
_BLOCK = 1000


def tempering_exponent(animals: Array | float) -> Array:
    """Real visits stray from any model, so no study counts for more than 500 animals."""
    return MOST_RECAPTURED / np.maximum(animals, MOST_RECAPTURED)


def _first_captures(effort: Array, cvs: CVs) -> tuple[Array, Array]:
    """By visit: ln of the share of all animals first caught on it, and the share caught by then."""
    escape = grid.log_escape(np.concatenate([[0], effort.cumsum()]), cvs)
    first = escape[:-1] + np.log(np.maximum(-np.expm1(np.diff(escape, axis=0)), _TINY))
    return first, -np.expm1(escape[1:])


@lru_cache(32)
def _log_pass_shares(effort: tuple[float, ...], cvs: CVs) -> Array:
    first, seen = _first_captures(np.array(effort) / np.mean(effort), cvs)
    return first - np.log(seen[-1])


def of_passes(caught: Array, effort: tuple[float, ...], cvs: CVs) -> Array:
    """Multinomial, with shares (S(E[j-1]) - S(E[j])) / (1 - S(E[k])). E is the effort so far."""
    tempered = caught * tempering_exponent(caught.sum(axis=-1, keepdims=True))
    return np.tensordot(tempered, _log_pass_shares(effort, cvs), 1)


def of_counts(counts: Counts, effort: Array, cvs: CVs) -> Array:
    """First captures as removal passes, and each visit's recaptures as binomial among the marks.

    It is exact for two visits, and for animals that are alike.
    """
    first, seen = _first_captures(effort, cvs)
    caught = -np.expm1(grid.log_escape(effort[1:], cvs))
    again = np.clip((caught - np.exp(first[1:])) / seen[:-1], _TINY, 1 - 1e-12)
    recaptured, missed = counts.recaptured[1:], (counts.marked - counts.recaptured)[1:]
    loglik = np.tensordot(counts.unmarked, first - np.log(seen[-1]), 1)
    loglik += np.tensordot(recaptured, np.log(again), 1) + np.tensordot(missed, np.log1p(-again), 1)
    return loglik * tempering_exponent(counts.recaptures)


@cache
def _gamma_weights() -> Array:
    """The share of the animals at each of `_LOG_RATES`, for each point of the grid with CV > 0."""
    shapes = np.array(grid.FREE_CVS[1:])[:, None, None] ** -2
    logs = _LOG_RATES[:, None] - np.log(grid.mean_rates(grid.FREE_CVS)[1:, None])
    constant = shapes * np.log(shapes) - np.vectorize(math.lgamma)(shapes)
    weights = 0.2 * np.exp(np.maximum(constant + shapes * (logs - np.exp(logs)), -300))
    return np.moveaxis(weights, 1, 0).reshape(_LOG_RATES.size, -1)


def of_histories(histories: Histories, effort: Array) -> Array:
    """Each history's chance, averaged over the animals' rates, at every one of `FREE_CVS`."""
    alike = grid.mean_rates(grid.FREE_CVS)[0]
    exposure = np.outer(effort, np.concatenate([alike, np.exp(_LOG_RATES)]))
    gone = histories.lost[:, None] & (np.arange(effort.size) > histories.last[:, None])
    caught = histories.patterns.astype(bool)
    missed = ~caught & ~gone
    loglik = np.zeros(len(grid.FREE_CVS) * alike.size)
    for start in range(0, len(caught), _BLOCK):
        block = slice(start, start + _BLOCK)
        logs = caught[block] @ np.log(-np.expm1(-exposure)) - missed[block] @ exposure
        top = logs.max(axis=1, keepdims=True)
        averages = np.exp(np.maximum(logs[:, alike.size :] - top, -300)) @ _gamma_weights()
        each = np.hstack([logs[:, : alike.size], top + np.log(averages)])
        loglik += histories.animals[block] @ each
    log_seen = -np.logaddexp(0, grid.log_odds_unseen(effort.size, grid.FREE_CVS))
    loglik = loglik.reshape(log_seen.shape) - histories.seen * log_seen
    return loglik * tempering_exponent(histories.caught.sum() - histories.seen)

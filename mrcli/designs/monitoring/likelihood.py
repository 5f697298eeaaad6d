"""The log-likelihood of a study's records on the grid, given the number of animals caught."""

from functools import lru_cache

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.heterogeneity.posterior import MOST_RECAPTURED
from mrcli.designs.monitoring import grid
from mrcli.designs.monitoring.grid import CVs

_TINY = 1e-300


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

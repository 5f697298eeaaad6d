"""A made-up study in which large fish are easier to catch on every visit."""

from typing import TYPE_CHECKING

import numpy as np

from mrcli.core.samples import Array
from mrcli.stats.search import bisect

if TYPE_CHECKING:
    from numpy.random import Generator

_MEAN_LENGTH, _LENGTH_SD = 300.0, 50.0
# A gamma of this shape has the mild skew of an adult stock.
_LENGTH_SHAPE = (_MEAN_LENGTH / _LENGTH_SD) ** 2
# The rise in the logit of capture for each standard deviation of length.
SELECTIVITY = 0.9


def selective_study(
    size: int, catches: tuple[int, ...], heterogeneity: float, rng: "Generator"
) -> tuple[Array, Array]:
    """Each fish's length in whole millimetres, and its history. `catches` are the mean catches."""
    lengths = np.rint(rng.gamma(_LENGTH_SHAPE, _MEAN_LENGTH / _LENGTH_SHAPE, size))
    odds = np.exp(SELECTIVITY * (lengths - _MEAN_LENGTH) / _LENGTH_SD)
    if heterogeneity:
        odds *= rng.gamma(heterogeneity**-2, heterogeneity**2, size)

    def chances(effort: Array) -> Array:
        return 1 - 1 / (1 + odds[:, None] * effort)

    effort = bisect(
        lambda effort: chances(effort).sum(axis=0) - catches, np.full(len(catches), 1e-12), 1e12
    )
    return lengths.astype(int), rng.random((size, len(catches))) < chances(effort)

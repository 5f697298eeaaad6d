"""Turn the tail probabilities of a count of recaptures into limits for N."""

from collections.abc import Callable

import numpy as np

from mrcli.core.samples import Array
from mrcli.stats.search import first_positive

# A tail of exactly alpha/2 must not pass for "above" by rounding.
_TIE = 1e-12


def invert_tails(
    tails: Callable[[Array, Array], Array],
    seen: Array,
    recaptures: Array,
    guesses: tuple[Array, Array],
    level: float,
    tie_weight: float,
) -> tuple[Array, Array]:
    """The first and last N >= seen at which both tails exceed alpha/2.

    `tails(N, which)` gives three rows: P(S < s), P(S = s) and P(S > s).
    """
    half_alpha = (1 - level) / 2 * (1 + _TIE)

    def margin(tail: Array) -> Array:
        # On the log scale a tail is nearly straight in N, so interpolation needs few steps.
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(tail, 0) / half_alpha)

    def large_enough(size: Array, which: Array) -> Array:
        fewer, same, _ = tails(size, which)
        return margin(fewer + tie_weight * same)

    bounded = np.flatnonzero(recaptures > 0)

    def too_large(size: Array, which: Array) -> Array:
        _, same, more = tails(size, bounded[which])
        return -margin(more + tie_weight * same)

    lower = first_positive(large_enough, seen, guesses[0])
    upper = np.full(lower.shape, np.inf)
    upper[bounded] = first_positive(too_large, lower[bounded] + 1, guesses[1][bounded]) - 1
    return lower, upper

"""The tails of the total of recaptures at any N, from its distribution at one N.

Where every animal is marked and none is lost, the probability of r distinct animals is
N! / (N - r)!, over the product of each visit's N! / (N - n)!, times a factor that is free of N
(Darroch 1958). The total of recaptures is the total catch less r.
"""

import numpy as np

from mrcli.core.samples import Array
from mrcli.stats.running_total import RunningTotal
from mrcli.stats.special import log_falling


class Reweighting:
    """One row a study. `known` is the distribution at `size`."""

    def __init__(self, known: RunningTotal, size: Array, caught: Array, observed: Array) -> None:
        self._known, self._size, self._caught = known, size, caught
        self._distinct = caught.sum(axis=1) - observed
        self._side = np.sign(known.totals - observed[:, None])
        self._base = self._log_factor(size, np.arange(len(size)))

    def _log_factor(self, size: Array, which: Array) -> Array:
        """The part of the observed total's log-probability that depends on N."""
        each_visit = log_falling(size[:, None], self._caught[which])
        return log_falling(size, self._distinct[which]) - each_visit.sum(axis=1)

    def tails(self, size: Array, which: Array) -> Array:
        """Rows of P(S < s), P(S = s) and P(S > s).

        Only the tail that shrinks on the way from the known size is summed, as its terms stay
        within the known window. The other is what is left.
        """
        side, known_size = self._side[which], self._size[which, None]
        smaller = size <= self._size[which]
        distinct = self._caught[which].sum(axis=1, keepdims=True) - self._known.totals[which]
        with np.errstate(divide="ignore", invalid="ignore"):
            # One more distinct animal multiplies the likelihood ratio by this.
            ratio = np.maximum(size[:, None] - distinct, 0) / np.maximum(known_size - distinct, 1)
            fewer = np.where(side < 0, np.roll(ratio, -1, axis=1), 1)[:, ::-1]
            more = np.where(side > 0, 1 / ratio, 1)
        fewer, more = np.where(smaller[:, None], fewer, 0), np.where(smaller[:, None], 0, more)
        at_observed = np.exp(self._log_factor(size, which) - self._base[which])
        pmf = self._known.pmf[which] * at_observed[:, None]
        below = (pmf * fewer.cumprod(axis=1)[:, ::-1] * (side < 0)).sum(axis=1)
        above = (pmf * more.cumprod(axis=1) * (side > 0)).sum(axis=1)
        same = (pmf * (side == 0)).sum(axis=1)
        rest = 1 - same - below - above
        return np.array([np.where(smaller, below, rest), same, np.where(smaller, rest, above)])

"""The distribution of S, the total of recaptures over many visits, at a given N."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mrcli.core.samples import Array, Counts
from mrcli.stats.intervals.reweighting import Reweighting
from mrcli.stats.intervals.tail_search import invert_tails
from mrcli.stats.running_total import RunningTotal
from mrcli.stats.search import first_positive
from mrcli.stats.special import divide, z_value

# The approximation takes over where one pass would fill more cells than this, and never with
# fewer recaptures than this.
MOST_CELLS = 2_500_000
_MIN_RECAPTURES_TO_APPROXIMATE = 200
# A block of studies of this many totals in all stays in the processor's cache.
_BLOCK_TOTALS = 16_000


@dataclass(frozen=True)
class RecaptureTotals:
    """Studies reduced to what their intervals depend on, one a row.

    Marks at large before a visit are `marks` less the recaptures so far, since each recapture
    is one new mark fewer. In a resighting study they are `marks` whatever happens.
    """

    caught: Array
    marks: Array
    resighting: Array
    observed: Array
    seen: Array

    @classmethod
    def of(cls, counts: Counts) -> RecaptureTotals:
        later = counts.informative
        has_more = later[:, ::-1].cumsum(axis=1)[:, ::-1] > 1
        most = np.where(later, counts.marked, 0).max(axis=1, keepdims=True)
        steady = ((counts.marked == most) | ~later).all(axis=1)
        # If no unmarked animal went back unmarked, a steady M is just everything being recaptured.
        resighting = steady & (later & has_more & (counts.unmarked > 0)).any(axis=1)
        so_far = (counts.recaptured.cumsum(axis=1) - counts.recaptured) * ~resighting[:, None]
        marks = (counts.marked + so_far) * (counts.caught > 0)
        return cls(counts.caught, marks, resighting, counts.recaptures, counts.seen)

    def __getitem__(self, rows: Any) -> RecaptureTotals:
        return RecaptureTotals(*(part[rows] for part in vars(self).values()))

    def distinct(self) -> tuple[RecaptureTotals, Array]:
        """The different studies, and which of them each is. Simulated ones share few totals."""
        whole = np.ascontiguousarray(np.column_stack(list(vars(self).values())))
        keys = whole.view(f"V{whole.shape[1] * whole.itemsize}").ravel()
        _, first, copies = np.unique(keys, return_index=True, return_inverse=True)
        return self[first], copies

    @property
    def all_marked(self) -> Array:
        """Which studies marked every animal caught, and lost none."""
        earlier = (self.caught.cumsum(axis=1) - self.caught) * (self.caught > 0)
        return (self.marks == earlier).all(axis=1) & ~self.resighting

    def _distribution(self, size: Array) -> RunningTotal:
        """For one block."""
        running = RunningTotal.none_yet(len(size))
        step = RunningTotal.after_resighting if self.resighting[0] else RunningTotal.after_marking
        for visit in np.flatnonzero(self.marks.any(axis=0)):
            columns = (size, self.marks[:, visit], self.caught[:, visit])
            running = step(running, *(column[:, None] for column in columns))
        return running

    def exact_tails(self, size: Array) -> Array:
        """Rows of P(S < s), P(S = s) and P(S > s)."""
        tails = np.empty((3, len(size)))
        for rows in self._blocks():
            running = self[rows]._distribution(size[rows])
            side = np.sign(running.totals - self.observed[rows, None])
            tails[:, rows] = [(running.pmf * (side == sign)).sum(axis=1) for sign in (-1, 0, 1)]
        return tails

    def reweighted_limits(self, level: float, tie_weight: float) -> tuple[Array, Array]:
        """The exact limits where all were marked, from one pass at a size between them."""
        guesses = np.array(self.guesses(level))
        middle = np.maximum(np.floor(guesses.mean(axis=0)), self.seen)
        limits = np.empty(guesses.shape)
        for rows in self._blocks():
            some = self[rows]
            known = some._distribution(middle[rows])
            tails = Reweighting(known, middle[rows], some.caught, some.observed).tails
            start = guesses[0, rows], guesses[1, rows]
            limits[:, rows] = invert_tails(
                tails, some.seen, some.observed, start, level, tie_weight
            )
        return limits[0], limits[1]

    def _blocks(self) -> Iterator[Array]:
        """Studies of one kind whose totals spread about as widely."""
        bands = np.ceil(np.log2(self.observed + 8)).astype(int)
        kinds = 2 * bands + self.resighting
        for kind in set(kinds.tolist()):
            rows = np.flatnonzero(kinds == kind)
            step = max(int(_BLOCK_TOTALS / (15 * 2 ** (kind // 2 / 2))), 1)
            yield from (rows[begin : begin + step] for begin in range(0, len(rows), step))

    def _cumulants(self, size: Array) -> Iterator[tuple[Array, Array, Array, Array]]:
        """After each visit: the total's first three cumulants, and that visit's own variance."""
        mean = variance = third = np.zeros(len(size))
        moves, size = ~self.resighting, np.maximum(size, 1)
        shares = self.caught.T / size
        carry_overs = 1 - shares * moves
        scales = shares * (1 - shares) / np.maximum(size - 1, 1)
        skews = (size - 2 * self.caught.T) / (size * np.maximum(size - 2, 1))
        visits = zip(self.marks.T, shares, carry_overs, scales, skews, strict=True)
        for marks, share, carry_over, scale, skew in visits:
            marked = np.minimum(np.maximum(marks - mean * moves, 0), size)
            carried = variance * moves
            own = np.maximum(scale * (marked * (size - marked) - carried), 0)
            third = carry_over**3 * third + (size - 2 * marked) * (
                own * skew - 3 * carry_over * carried * scale
            )
            variance = carry_over**2 * variance + own
            mean = mean + share * marked
            yield mean, variance, third, own

    def approximate_tails(self, size: Array) -> Array:
        """From a shifted, scaled Poisson with the total's mean, variance and skewness.

        Unlike the normal approximation it holds when nearly every animal has been seen.
        """
        from scipy.special import gammainc, gammaincc, ndtr

        *_, (mean, variance, third, _) = self._cumulants(size)
        gaps = self.observed + np.array([[-0.5], [0.5]]) - mean
        symmetric = (third**2 <= 1e-9 * variance**3) | (variance < 1e-12)
        step = np.where(symmetric, 1, divide(third, variance))
        rate = variance / step**2
        shape = np.maximum(rate + gaps / step + 0.5, 1e-300)
        skewed = np.where(step > 0, gammaincc(shape, rate), gammainc(shape, rate))
        fewer, at_most = np.where(symmetric, ndtr(gaps / (np.sqrt(variance) + 1e-9)), skewed)
        return np.array([fewer, at_most - fewer, 1 - at_most])

    def moment_estimate(self) -> Array:
        """The N at which about as many recaptures are expected as were seen."""
        size = least = np.maximum(self.seen, 1)
        for _ in range(8):
            *_, (mean, _, _, _) = self._cumulants(size)
            size = np.maximum(size * (mean + 0.5) / (self.observed + 0.5), least)
        return size

    def cells(self) -> Array:
        """About how many pairs of a total so far and a visit's recaptures one pass meets."""
        steps = zip(self._cumulants(self.moment_estimate()), self.caught.T > 0, strict=True)
        return np.sum(
            [on * (15 * total**0.5 + 8) * (15 * own**0.5 + 12) for (_, total, _, own), on in steps],
            axis=0,
        )

    def too_large(self) -> Array:
        large = self.observed >= _MIN_RECAPTURES_TO_APPROXIMATE
        if large.any():
            large[large] = self[large].cells() > MOST_CELLS
        return large

    def guesses(self, level: float) -> tuple[Array, Array]:
        """A start for the search: where Cornish and Fisher's quantiles of S reach the total."""
        z, estimate = z_value(level), self.moment_estimate()
        factor = np.exp(z / np.sqrt(self.observed + 1))
        # Both limits are sought at once, the upper ones after the lower.
        both = self[np.tile(np.arange(len(estimate)), 2)]
        side = np.repeat([-1, 1], len(estimate))

        def passed(size: Array, which: Array) -> Array:
            *_, (mean, variance, third, _) = both[which]._cumulants(size)
            skew = np.clip(third / (variance + 1e-9), -1, 1) * (z**2 - 1) / 6
            quantile = mean + side[which] * z * np.sqrt(variance) + skew * np.minimum(variance, 1)
            return np.maximum(both.observed[which] - side[which] / 2, 0.5) - quantile

        start = np.append(self.seen + (estimate - self.seen) / factor, estimate * factor)
        lower, upper = first_positive(passed, both.seen, start).reshape(2, -1)
        return lower, upper

    def limits(
        self, tails: Callable[[RecaptureTotals, Array], Array], level: float, tie_weight: float
    ) -> tuple[Array, Array]:
        def some_tails(size: Array, which: Array) -> Array:
            return tails(self[which], size)

        guesses = self.guesses(level)
        return invert_tails(some_tails, self.seen, self.observed, guesses, level, tie_weight)


def many_visit_limits(counts: Counts, level: float, tie_weight: float) -> tuple[Array, Array]:
    totals, copies = RecaptureTotals.of(counts).distinct()
    large = totals.too_large()
    lower, upper = np.zeros(len(large)), np.full(len(large), np.inf)
    exact = ~large & (totals.seen > 0)
    if (plain := exact & totals.all_marked).any():
        lower[plain], upper[plain] = totals[plain].reweighted_limits(level, tie_weight)
    for rows, tails in (
        (exact & ~plain, RecaptureTotals.exact_tails),
        (large, RecaptureTotals.approximate_tails),
    ):
        if rows.any():
            lower[rows], upper[rows] = totals[rows].limits(tails, level, tie_weight)
    return lower[copies], upper[copies]

"""The exact and mid-p intervals: every N that the total of recaptures does not reject."""

from collections.abc import Callable

import numpy as np

from mrcli.core.samples import Array, Counts
from mrcli.stats import hypergeometric
from mrcli.stats.intervals.recapture_total import RecaptureTotals, many_visit_limits
from mrcli.stats.intervals.tail_search import invert_tails
from mrcli.stats.special import z_value


def exact_limits(counts: Counts, level: float, *, mid_p: bool = False) -> tuple[Array, Array]:
    """Limits for a batch of studies, one a row."""
    tie_weight = 0.5 if mid_p else 1.0
    if counts.visits == 2:
        guesses = _two_visit_guesses(counts, level)
        tails = _two_visit_tails(counts)
        return invert_tails(tails, counts.seen, counts.recaptures, guesses, level, tie_weight)
    return many_visit_limits(counts, level, tie_weight)


def is_approximated(counts: Counts) -> Array:
    """Which studies are so large that their tails come from the large-count approximation."""
    return RecaptureTotals.of(counts).too_large() & (counts.visits > 2)


def _two_visit_tails(counts: Counts) -> Callable[[Array, Array], Array]:
    marked, caught, recaptured = counts.last

    def tails(size: Array, which: Array) -> Array:
        found = np.empty((3, size.size))
        blocks = hypergeometric.distributions(size, marked[which], caught[which])
        for rows, values, pmf in blocks:
            observed = recaptured[which[rows], None]
            for part, cells in enumerate(
                (values < observed, values == observed, values > observed)
            ):
                found[part, rows] = (pmf * cells).sum(axis=1)
        return found

    return tails


def _two_visit_guesses(counts: Counts, level: float) -> tuple[Array, Array]:
    """A start for the search: a log-normal range for the number never seen."""
    marked, caught, both = counts.last
    first_only, second_only = marked - both + 0.5, caught - both + 0.5
    unseen = first_only * second_only / (both + 0.5)
    error = np.sqrt(1 / (both + 0.5) + 1 / first_only + 1 / second_only + 1 / (unseen + 1))
    factor = np.exp(z_value(level) * error)
    return counts.seen + unseen / factor, counts.seen + unseen * factor

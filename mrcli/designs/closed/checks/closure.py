"""The published tests of closure. Every array has a row a study."""

from dataclasses import dataclass

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.closed.checks.tallies import VisitTallies
from mrcli.stats.search import bisect
from mrcli.stats.significance import Tests, total
from mrcli.stats.special import divide, log_falling_slope

# Stanley and Burnham leave out a table with a cell that expects fewer animals than this.
_MIN_EXPECTED = 2
# A count that varies less than this is fixed by the others, and tests nothing.
_NO_VARIANCE = 1e-6


def otis(tallies: VisitTallies) -> Tests:
    """Are an animal's first and last captures closer than chance puts them? Otis et al. (1978)."""
    visits, times = tallies.length[:, None], tallies.times
    used = (tallies.frequencies > 0) & (times >= 2) & (times < visits)
    animals = np.where(used, tallies.frequencies, np.inf)
    deviation = tallies.spans / animals - (times - 1) * (visits + 1) / (times + 1)
    variance = 2 * (visits - times) * (times - 1) * (visits + 1) / ((times + 2) * (times + 1) ** 2)
    return Tests.normal(divide(total(deviation * used), np.sqrt(total(variance / animals))), "low")


@dataclass(frozen=True)
class Component:
    statistic: Array
    df: Array


@dataclass(frozen=True)
class StanleyBurnham:
    """The parts of Stanley and Burnham's (1999) test. JS is the open model of Jolly and Seber."""

    no_recruitment_against_js: Component
    no_mortality_against_js: Component
    closed_against_no_recruitment: Component

    def overall(self) -> Tests:
        gains, losses = self.no_recruitment_against_js, self.closed_against_no_recruitment
        return Tests.chi_squared(gains.statistic + losses.statistic, gains.df + losses.df)


def stanley_burnham(tallies: VisitTallies) -> StanleyBurnham:
    first, last, again, marked = tallies.first, tallies.last, tallies.recaptured, tallies.marked
    seen_later = tallies.caught - last
    skipped = marked - (last.cumsum(axis=1) - last) - again
    still_unmarked = tallies.seen[:, None] - marked
    return StanleyBurnham(
        _two_by_two(again, skipped, first, still_unmarked - first),
        _two_by_two(skipped, marked - again - skipped, seen_later, last),
        _against_closed(tallies, seen_later, again + skipped + still_unmarked),
    )


def _two_by_two(*cells: Array) -> Component:
    """Pearson's chi-squared over the inner visits' tables, less those that are too sparse."""
    a, b, c, d = (cell[:, 1:-1] for cell in cells)
    animals = a + b + c + d
    least_expected = divide(np.minimum(a + b, c + d) * np.minimum(a + c, b + d), animals)
    pearson = divide(animals * (a * d - b * c) ** 2, (a + b) * (c + d) * (a + c) * (b + d))
    kept = least_expected >= _MIN_EXPECTED
    return Component(total(np.where(kept, pearson, 0)), total(kept))


def _against_closed(tallies: VisitTallies, seen_later: Array, known_alive: Array) -> Component:
    caught = tallies.caught
    p = caught / _full_likelihood_size(tallies)[:, None]
    from_here_on = 1 - np.cumprod((1 - p)[:, ::-1], axis=1)[:, ::-1]
    trials = np.hstack([caught[:, :-1], known_alive[:, :-1]])
    successes = np.hstack([seen_later[:, :-1], caught[:, :-1]])
    probability = np.hstack([from_here_on[:, 1:], divide(p, from_here_on)[:, :-1]])
    variance = trials * probability * (1 - probability)
    defined = variance > _NO_VARIANCE
    statistic = total(
        np.where(defined, divide((successes - trials * probability) ** 2, variance), 0)
    )
    return Component(statistic, np.maximum(tallies.visits - 2 - total(~defined), 0))


def _full_likelihood_size(tallies: VisitTallies) -> Array:
    """Model Mt's N: the root of digamma(N + 1) - digamma(N - D + 1) + sum(ln(1 - n/N))."""
    caught, seen = tallies.caught, tallies.seen

    def minus_score(unseen: Array) -> Array:
        size = seen + unseen
        with np.errstate(divide="ignore"):
            return -log_falling_slope(size, seen) - total(np.log1p(-caught / size[:, None]))

    return seen + bisect(minus_score, np.full(len(seen), 1e-9), 10 * seen**2)

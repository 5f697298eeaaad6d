"""An open population's size, survival and arrivals by visit; Jolly (1965) and Seber (1965).

Visits lie on the last axis. A figure that a visit cannot have is NaN: the size on the first and
last visits, survival from the last two, and arrivals after any of these.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mrcli.core.samples import Array, Histories
from mrcli.stats.special import divide, z_value

# Manly (1984) found these by simulation, for 95% limits: the standard errors down and up.
_SIZE_REACH = (1.6, 2.4)
_SURVIVAL_REACH = (1.9, 2.1)
# With fewer recaptures or returns than this, his upper limits are too low up to one time in ten.
# They then reach further, by a factor that was also found by simulation.
FEWEST = 7
_SPARSE_STRETCH = 1.3


def _next(values: Array) -> Array:
    """Each visit's value on the visit after it."""
    return np.concatenate([values[..., 1:], np.full((*values.shape[:-1], 1), np.nan)], axis=-1)


@dataclass(frozen=True)
class JollyStatistics:
    """What Jolly and Seber count on each visit, with their symbols."""

    caught: Array  # n
    recaptured: Array  # m
    released: Array  # R, with a mark
    returned: Array  # r: of those released, caught again later
    missed: Array  # z: caught before and after, but not on this visit

    @classmethod
    def of(cls, histories: Histories) -> "JollyStatistics":
        caught, last = histories.caught, histories.tally(histories.last)
        recaptured, returned = caught - histories.tally(histories.first), caught - last
        missed = (returned - recaptured).cumsum(axis=-1) - returned
        released = caught - histories.tally(histories.last, histories.lost)
        return cls(caught, recaptured, released, returned, missed)

    @cached_property
    def marked(self) -> Array:
        """M = m + (R + 1) z / (r + 1), the marked animals alive just before the visit."""
        marked = self.recaptured + (self.released + 1) * self.missed / (self.returned + 1)
        marked[..., -1] = np.nan
        return marked

    @property
    def marked_after(self) -> Array:
        """G = M - m + R."""
        return self.marked - self.recaptured + self.released

    @property
    def known_alive(self) -> Array:
        return self.caught + self.missed

    @property
    def bounded(self) -> Array:
        """Whether the data set an upper limit. It takes a marked share, and a rate of return."""
        return (self.recaptured > 0) & (self.returned > 0)

    @property
    def sparse(self) -> Array:
        return np.minimum(self.recaptured, self.returned) < FEWEST

    @property
    def return_spread(self) -> Array:
        """Manly's 1/(r + 1) - 1/(R + 1)."""
        return 1 / (self.returned + 1) - 1 / (self.released + 1)


def size(tallies: JollyStatistics) -> Array:
    """N = (n + 1) M / (m + 1), and at least n. With no marked animal known alive there is none."""
    found = (tallies.caught + 1) * tallies.marked / (tallies.recaptured + 1)
    return np.where(tallies.marked > 0, np.maximum(found, tallies.caught), np.nan)


def size_error(tallies: JollyStatistics) -> Array:
    """Jolly's: the root of N (N - n) [G (1/r - 1/R) / M + (N - M) / (Nm)]."""
    found, marked = size(tallies), tallies.marked
    with np.errstate(divide="ignore", invalid="ignore"):
        of_marks = tallies.marked_after * (1 / tallies.returned - 1 / tallies.released) / marked
        of_share = (found - marked) / (found * tallies.recaptured)
        return np.sqrt(found * (found - tallies.caught) * (of_marks + of_share))


def survival(tallies: JollyStatistics) -> Array:
    """M on the next visit over G on this one. Sampling error can take it past 1."""
    return divide(_next(tallies.marked), tallies.marked_after)


def arrivals(tallies: JollyStatistics, removed: Array) -> Array:
    """The next visit's N, less the survivors of this one's. Sampling error can make it negative."""
    found = size(tallies)
    return _next(found) - survival(tallies) * (found - removed)


def _reach(at_95: tuple[float, float], level: float, sparse: Array) -> tuple[Array, Array]:
    scale = z_value(level) / z_value(0.95)
    return np.array(-at_95[0] * scale), at_95[1] * scale * np.where(sparse, _SPARSE_STRETCH, 1)


def size_limits(tallies: JollyStatistics, level: float) -> tuple[Array, Array]:
    """Manly's (1984) limits, on a scale where the estimate is close to normal."""
    found, caught = size(tallies), tallies.caught
    share = caught / found
    centre = found * (1 - share / 2 + np.sqrt(1 - share)) / 2
    of_marks = (tallies.marked_after + 1) * tallies.return_spread / (tallies.marked + 1)
    error = np.sqrt(of_marks + 1 / (tallies.recaptured + 1) + 1 / (caught + 1))

    def limit(reach: Array) -> Array:
        # The scale turns back on itself at n / 4, where N = n.
        moved = np.maximum(centre * np.exp(reach * error), caught / 4)
        return (4 * moved + caught) ** 2 / (16 * moved)

    lower, upper = map(limit, _reach(_SIZE_REACH, level, tallies.sparse))
    lower, upper = np.fmax(lower, tallies.known_alive), np.where(tallies.bounded, upper, np.inf)
    for limits in (lower, upper):
        limits[..., [0, -1]] = np.nan
    return lower, upper


def survival_limits(tallies: JollyStatistics, level: float) -> tuple[Array, Array]:
    """Manly's (1984) limits, kept between 0 and 1."""
    found, marked, after = survival(tallies), tallies.marked, tallies.marked_after
    unseen = (marked - tallies.recaptured + 1) * tallies.return_spread
    least = 1 / (_next(marked) + 1)
    variance = least + _next(unseen * (after + 1) / (marked + 1) ** 2) + unseen / (after + 1)
    bend = least / variance
    root = np.sqrt(np.maximum(1 - bend * found, 0))

    def limit(reach: Array) -> Array:
        moved = np.minimum((1 - root) / (1 + root) * np.exp(reach * np.sqrt(variance)), 1)
        return 4 * moved / (bend * (1 + moved) ** 2)

    lower, upper = map(limit, _reach(_SURVIVAL_REACH, level, _next(tallies.sparse) == 1))
    # Even with every fate known the limit would be a binomial one, which Manly's passes near 1.
    lower = np.minimum(lower, _wilson_lower(np.minimum(found, 1), after, level))
    # With no marked animal seen again, or no rate of return to scale by, any survival would fit.
    upper = np.where((found == 0) | (_next(tallies.returned) == 0) | (found > 1), 1, upper)
    return lower, np.where(np.isnan(found), np.nan, np.minimum(upper, 1))


def _wilson_lower(share: Array, trials: Array, level: float) -> Array:
    pull = divide(z_value(level) ** 2, trials)
    with np.errstate(invalid="ignore"):
        return share**2 / (share + pull / 2 + np.sqrt(pull * share * (1 - share) + pull**2 / 4))

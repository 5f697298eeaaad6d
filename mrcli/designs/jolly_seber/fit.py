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
_SIZE_Z = (1.6, 2.4)
_SURVIVAL_Z = (1.9, 2.1)
# With fewer recaptures or returns than this, his upper limits are too low up to one time in ten.
# They then reach further, by a factor that was also found by simulation.
FEWEST = 7
_SPARSE_FACTOR = 1.3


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


def size(counts: JollyStatistics) -> Array:
    """N = (n + 1) M / (m + 1), and at least n. With no marked animal known alive there is none."""
    estimate = (counts.caught + 1) * counts.marked / (counts.recaptured + 1)
    return np.where(counts.marked > 0, np.maximum(estimate, counts.caught), np.nan)


def size_error(counts: JollyStatistics) -> Array:
    """Jolly's: the root of N (N - n) [G (1/r - 1/R) / M + (N - M) / (Nm)]."""
    estimate, marked = size(counts), counts.marked
    with np.errstate(divide="ignore", invalid="ignore"):
        of_marks = counts.marked_after * (1 / counts.returned - 1 / counts.released) / marked
        of_share = (estimate - marked) / (estimate * counts.recaptured)
        return np.sqrt(estimate * (estimate - counts.caught) * (of_marks + of_share))


def survival(counts: JollyStatistics) -> Array:
    """M on the next visit over G on this one. Sampling error can take it past 1."""
    return divide(_next(counts.marked), counts.marked_after)


def arrivals(counts: JollyStatistics, removed: Array) -> Array:
    """The next visit's N, less the survivors of this one's. Sampling error can make it negative."""
    estimate = size(counts)
    return _next(estimate) - survival(counts) * (estimate - removed)


def _z_values(at_95: tuple[float, float], level: float, sparse: Array) -> tuple[Array, Array]:
    scale = z_value(level) / z_value(0.95)
    return np.array(-at_95[0] * scale), at_95[1] * scale * np.where(sparse, _SPARSE_FACTOR, 1)


def size_limits(counts: JollyStatistics, level: float) -> tuple[Array, Array]:
    """Manly's (1984) limits, on a scale where the estimate is close to normal."""
    estimate, caught = size(counts), counts.caught
    share = caught / estimate
    centre = estimate * (1 - share / 2 + np.sqrt(1 - share)) / 2
    of_marks = (counts.marked_after + 1) * counts.return_spread / (counts.marked + 1)
    se = np.sqrt(of_marks + 1 / (counts.recaptured + 1) + 1 / (caught + 1))

    def limit(z: Array) -> Array:
        # The transformation is monotone only above n / 4, where N = n.
        transformed = np.maximum(centre * np.exp(z * se), caught / 4)
        return (4 * transformed + caught) ** 2 / (16 * transformed)

    lower, upper = map(limit, _z_values(_SIZE_Z, level, counts.sparse))
    lower, upper = np.fmax(lower, counts.known_alive), np.where(counts.bounded, upper, np.inf)
    for limits in (lower, upper):
        limits[..., [0, -1]] = np.nan
    return lower, upper


def survival_limits(counts: JollyStatistics, level: float) -> tuple[Array, Array]:
    """Manly's (1984) limits, kept between 0 and 1."""
    estimate, marked, after = survival(counts), counts.marked, counts.marked_after
    unseen = (marked - counts.recaptured + 1) * counts.return_spread
    least = 1 / (_next(marked) + 1)
    variance = least + _next(unseen * (after + 1) / (marked + 1) ** 2) + unseen / (after + 1)
    a = least / variance
    root = np.sqrt(np.maximum(1 - a * estimate, 0))

    def limit(z: Array) -> Array:
        transformed = np.minimum((1 - root) / (1 + root) * np.exp(z * np.sqrt(variance)), 1)
        return 4 * transformed / (a * (1 + transformed) ** 2)

    lower, upper = map(limit, _z_values(_SURVIVAL_Z, level, _next(counts.sparse) == 1))
    # Even with every fate known the limit would be a binomial one, which Manly's passes near 1.
    lower = np.minimum(lower, _wilson_lower(np.minimum(estimate, 1), after, level))
    # With no marked animal seen again, or no rate of return to scale by, any survival would fit.
    upper = np.where((estimate == 0) | (_next(counts.returned) == 0) | (estimate > 1), 1, upper)
    return lower, np.where(np.isnan(estimate), np.nan, np.minimum(upper, 1))


def _wilson_lower(share: Array, trials: Array, level: float) -> Array:
    """The lower score limit of a proportion; Wilson (1927)."""
    k = divide(z_value(level) ** 2, trials)
    with np.errstate(invalid="ignore"):
        return share**2 / (share + k / 2 + np.sqrt(k * share * (1 - share) + k**2 / 4))

"""Is every animal as easy to catch as any other, and on one visit as on another?"""

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.closed.checks.tallies import VisitTallies
from mrcli.stats.significance import Tests, standardised, total
from mrcli.stats.special import divide


def unequal_catchability(tallies: VisitTallies) -> Tests:
    """Are more animals caught again and again than chance allows, given each visit's catch?

    A score test on the pairs of captures of one animal, less what the catches and the number
    seen already explain.
    """
    p, times = tallies.chance, tallies.times
    missed, unexplained = _never_caught(p)
    variance = tallies.size * (_pairs(p * (1 - p)) - (missed * _pairs(p)) ** 2 / unexplained)
    excess = total(tallies.frequencies * times * (times - 1) / 2) - tallies.size * _pairs(p)
    z, ratio = standardised(excess, variance), divide(excess, variance)
    # The excess is skewed like a count of triple captures, which the two-thirds power undoes.
    transformed = 1.5 * standardised(variance, variance) * (np.cbrt(1 + ratio) ** 2 - 1)
    return Tests.normal(np.where(ratio > -1, transformed, z), "high")


def _never_caught(p: Array) -> tuple[Array, Array]:
    """The chance of that, and the part of its variance that the catches leave unexplained."""
    missed = np.exp(total(np.log1p(-p)))
    unexplained = missed * (1 - missed) - missed**2 * total(p / (1 - p))
    return missed, np.where(unexplained > 0, unexplained, np.nan)


def _pairs(values: Array) -> Array:
    return (total(values) ** 2 - total(values**2)) / 2


def time_variation(tallies: VisitTallies) -> Tests:
    """Do catches differ between visits more than chance allows? Cochran's (1950) Q.

    Q = t (t - 1) sum((n - mean n)^2) / sum(f_k k (t - k)), on t - 1 degrees of freedom.
    """
    visits, times = tallies.visits, tallies.times
    within_animals = total(tallies.frequencies * times * (visits - times))
    between_visits = total((tallies.caught - tallies.caught.mean(axis=1, keepdims=True)) ** 2)
    statistic = divide(visits * (visits - 1) * between_visits, within_animals)
    return Tests.chi_squared(statistic, np.where(within_animals > 0, visits - 1, 0))

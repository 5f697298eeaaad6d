"""Whether unequal catchability shows only as too many animals seen once, as misread tags would."""

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.closed.checks.tallies import VisitTallies
from mrcli.stats.search import bisect
from mrcli.stats.significance import standardised, total

# The factor on the visits' odds is sought between its inverse and itself.
_MAX_FACTOR = 1e9


def spread_of_repeats(tallies: VisitTallies) -> Array:
    """The score for unequal catchability among the animals caught twice or more.

    A misread tag makes up an animal that is seen once, and leaves these alike. If they are alike,
    the number caught k times is proportional to a factor to the power k, times the sum of the
    products of k visits' odds. The score is that of k squared, less what k explains.
    """
    times, animals = tallies.times[1:], tallies.frequencies[:, 1:]
    log_ways = _log_elementary_symmetric(np.log(tallies.chance) - np.log1p(-tallies.chance))[:, 2:]

    def expected_at(factor: Array) -> Array:
        log_weight = log_ways + np.log(factor)[:, None] * times
        weight = np.exp(log_weight - log_weight.max(axis=1, keepdims=True))
        return weight * (total(animals) / total(weight))[:, None]

    factor = bisect(
        lambda factor: total((expected_at(factor) - animals) * times),
        np.full(len(animals), 1 / _MAX_FACTOR),
        _MAX_FACTOR,
    )
    expected = expected_at(factor)
    with np.errstate(divide="ignore", invalid="ignore"):
        linear = times - (total(expected * times) / total(expected))[:, None]
        quadratic = linear**2 - (total(expected * linear**2) / total(expected))[:, None]
        quadratic -= (
            linear * (total(expected * quadratic * linear) / total(expected * linear**2))[:, None]
        )
    return standardised(total(animals * quadratic), total(expected * quadratic**2))


def _log_elementary_symmetric(log_values: Array) -> Array:
    """The elementary symmetric functions of each row, of order 0, 1, 2 and so on, as logs."""
    sums = np.full((len(log_values), log_values.shape[1] + 1), -np.inf)
    sums[:, 0] = 0
    for count, value in enumerate(log_values.T, 1):
        sums[:, 1 : count + 1] = np.logaddexp(
            sums[:, 1 : count + 1], sums[:, :count] + value[:, None]
        )
    return sums

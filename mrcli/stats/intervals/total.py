"""An interval for the sum of independent groups."""

import numpy as np

from mrcli.core.samples import Array
from mrcli.stats.special import z_value


def total_limits(
    estimate: Array, error: Array, lower: Array, upper: Array, seen: Array, level: float
) -> tuple[Array, Array]:
    """Add the groups' distances to their own limits in quadrature; groups on the last axis.

    A group's lower limit is close to its estimate because of skew, which a sum loses. So each
    downward distance is at least z standard errors, short of passing the sum of the lower limits.
    """
    below = np.fmax(estimate - lower, z_value(level) * error)
    above = np.maximum(upper - estimate, 0)
    total = estimate.sum(axis=-1)
    floor = np.maximum(lower.sum(axis=-1), seen.sum(axis=-1))
    least = np.maximum(total - np.sqrt((np.maximum(below, 0) ** 2).sum(axis=-1)), floor)
    return least, np.maximum(total + np.sqrt((above**2).sum(axis=-1)), least)

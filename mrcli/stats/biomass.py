"""Weights from lengths, the error of a mean weight, and limits for a size times that mean."""

import math
from typing import NamedTuple

import numpy as np

from mrcli.core.samples import Array
from mrcli.core.weights import Weights
from mrcli.stats.special import z_value

FEWEST_PAIRS = 10
# A few skewed weights understate their spread, so it is drawn toward a CV of 1 by this many.
_PRIOR_ANIMALS = 2
# A weight is at odds with its length past this factor, and this many robust SDs, from the line.
_ODD_FACTOR, _ODD_DEVIATIONS = 5, 6


class LengthWeight(NamedTuple):
    """W = a L^b, by least squares of ln W on ln L, with a set so that the weights add up."""

    a: float
    b: float
    pairs: int
    # The mean and the sum of squares of ln L, and the residual variance of ln W.
    centre: float
    squares: float
    variance: float

    @classmethod
    def fit(cls, length: Array, weight: Array) -> "LengthWeight | None":
        """None with too few animals that have both."""
        both = ~np.isnan(length + weight)
        x, y = np.log(length[both]), np.log(weight[both])
        if len(x) < FEWEST_PAIRS or np.ptp(x) == 0:
            return None
        centre = float(x.mean())
        squares = float(((x - centre) ** 2).sum())
        b = float((x - centre) @ y / squares)
        variance = float(np.var(y - b * x, ddof=2))
        a = float(weight[both].sum() / np.exp(b * (x - centre)).sum())
        return cls(a, b, len(x), centre, squares, variance)

    def predict(self, length: Array) -> Array:
        """`a` is the weight at the central length."""
        return np.asarray(self.a * np.exp(self.b * (np.log(length) - self.centre)))

    def error_of_sum(self, length: Array, count: Array, between: float = 0) -> float:
        """The SE of some animals' predicted weight. `between` is the variance of groups' ln a."""
        each = self.predict(length)
        total = float(count @ each)
        offset = float((count * each) @ np.log(length)) / total - self.centre
        line = self.variance * (1 / self.pairs + offset**2 / self.squares) + between
        return math.sqrt(total**2 * line + self.variance * float(count @ each**2))


def at_odds(length: Array, weight: Array) -> Array:
    """Where one of the two must be a slip. The line joins the outer thirds' medians (Tukey)."""
    odd, both = np.zeros(len(length), dtype=bool), np.flatnonzero(~np.isnan(length + weight))
    if len(both) < FEWEST_PAIRS:
        return odd
    x, y = np.log(length[both]), np.log(weight[both])
    order = np.argsort(x)
    short, long = order[: len(x) // 3], order[-(len(x) // 3) :]
    if not (run := np.median(x[long]) - np.median(x[short])):
        return odd
    residual = y - x * (np.median(y[long]) - np.median(y[short])) / run
    distance = np.abs(residual - np.median(residual))
    odd[both] = distance > max(math.log(_ODD_FACTOR), _ODD_DEVIATIONS * 1.48 * np.median(distance))
    return odd


def mean_weight(weight: Array, count: Array) -> tuple[float, float]:
    """The mean and its relative variance. A row is one observation, whatever it stands for."""
    rows, share = len(weight), count / count.sum()
    mean = float(share @ weight)
    squares = float(((rows * share * (weight / mean - 1)) ** 2).sum())
    return mean, (squares + _PRIOR_ANIMALS) / (rows - 1 + _PRIOR_ANIMALS) / rows


def sampling_error(weights: Weights, most: float) -> float:
    """The relative SE of the mean, where the population has at `most` so many animals."""
    unweighed = max(1 - weights.animals / most, 0) if most else 0
    return math.sqrt(weights.sampling_variance * unweighed)


def widened(
    middle: float, lower: float, upper: float, error: float, level: float
) -> tuple[float, float]:
    """Limits with an independent relative `error` added in quadrature, on the log scale."""
    if not middle:
        return lower, upper
    spread = z_value(level) * error
    least = lower and middle * math.exp(-math.hypot(math.log(middle / lower), spread))
    return least, middle * math.exp(math.hypot(math.log(upper / middle), spread))

"""The mean rates to try for a study, and averages over animals at each of them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mrcli.core.samples import Array
from mrcli.designs.heterogeneity import shapes


class RateGrid(NamedTuple):
    """Log mean rates, measured from a rough one, at every `stride`th point of a lattice."""

    lowest: float
    highest: float
    step: float
    stride: int

    @classmethod
    def suiting(cls, recaptured: float) -> RateGrid:
        """A mean rate is known to about 1/sqrt(recaptured): the grid is finer than that."""
        if recaptured < 8:
            return cls(-11, 3, 0.1, 2)
        return cls(-4.5, 2, 0.1, 1) if recaptured < 100 else cls(-3.5, 1.5, 0.05, 1)

    @property
    def log_means(self) -> Array:
        return shapes.lattice(self.lowest, self.highest, self.step)[:: self.stride]

    def rates(self, rough: Array) -> Array:
        """Every rate that an animal can have at any of the means, on a last axis."""
        logs = shapes.lattice(self.lowest + shapes.LOWEST, self.highest + shapes.HIGHEST, self.step)
        return rough[..., None] * np.exp(logs)

    def log_average(self, values: Array, weights: Array) -> Array:
        """ln of the mean over animals. The axis of rates becomes two: mean rate, then shape."""
        windows = sliding_window_view(values, weights.shape[-1], -1)[..., :: self.stride, :]
        return np.log(np.ascontiguousarray(windows) @ weights.T)

    def banded(self, weights: Array) -> Array:
        """Weights by rate, mean rate and shape, for `log_banded_average`."""
        means, reach = self.log_means.size, weights.shape[-1]
        band = np.zeros((self.rates(np.ones(())).size, means, len(weights)))
        for mean in range(means):
            band[mean * self.stride : mean * self.stride + reach, mean] = weights.T
        return band


def log_banded_average(values: Array, band: Array) -> Array:
    """As `RateGrid.log_average`, and quicker for a few shapes, since it copies no windows."""
    averages = values @ band.reshape(len(band), -1)
    return np.log(averages).reshape(*values.shape[:-1], *band.shape[1:])

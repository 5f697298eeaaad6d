"""Cut a simulation into seeded blocks, and say how far its figures can be trusted."""

import math

import numpy as np
from numpy.random import Generator

from mrcli.core.samples import Array

_BLOCK_CELLS = 1_000_000


def blocks(reps: int, cells_a_study: int, most: int, *seed: int) -> list[tuple[int, Generator]]:
    """Block sizes with their generators. Neither depends on the number of jobs."""
    step = max(1, min(most, _BLOCK_CELLS // cells_a_study))
    starts = range(0, reps, step)
    return [(min(step, reps - start), np.random.default_rng([*seed, start])) for start in starts]


def share_error(share: float, reps: int) -> float:
    return math.sqrt(max(share * (1 - share), 0) / reps)


def mean_error(values: Array) -> float:
    return float(values.std(ddof=1) / math.sqrt(len(values))) if len(values) > 1 else math.nan


def quantile_with_error(ordered: Array, share: float) -> tuple[float, float]:
    """A quantile, and half the distance between the values one standard error to each side."""
    reach = share_error(share, len(ordered))
    shares = np.clip([share - reach, share, share + reach], 0, 1)
    low, middle, high = ordered[np.rint(shares * (len(ordered) - 1)).astype(int)].tolist()
    return middle, (high - low) / 2

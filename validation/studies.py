"""Simulated studies under each model, drawn without the product's own generators."""

import numpy as np
from numpy.random import Generator

from mrcli.core.samples import Histories
from mrcli.core.study import Study


def study_of(
    rng: Generator, size: int, capture: object, visits: int, odds_ratio: float = 1
) -> Study:
    """`capture` broadcasts over (animal, visit); `odds_ratio` applies after a first capture."""
    first = np.broadcast_to(np.asarray(capture, dtype=float), (size, visits))
    again = first * odds_ratio / (1 - first + first * odds_ratio)
    patterns, seen = np.zeros((size, visits), dtype=bool), np.zeros(size, dtype=bool)
    for visit in range(visits):
        patterns[:, visit] = rng.random(size) < np.where(seen, again[:, visit], first[:, visit])
        seen |= patterns[:, visit]
    histories = Histories(patterns, np.ones(size), np.zeros(size, dtype=bool)).distinct()
    return Study.from_histories([str(visit + 1) for visit in range(visits)], histories)


def two_classes(rng: Generator, size: int, low: float, high: float) -> object:
    """A column of capture chances: each animal is equally likely to have either."""
    return rng.choice([low, high], (size, 1))

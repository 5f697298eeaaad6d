"""Simulate an open population of steady size: each animal that leaves is replaced."""

import numpy as np
from numpy.random import Generator

from mrcli.core.samples import Array, Histories


def draw(
    size: int, chances: Array, survival: float | Array, rng: Generator, heterogeneity: float = 0.0
) -> Histories:
    """The histories of the animals caught, given each visit's chance of capture.

    `survival` is to the next visit. With `heterogeneity`, catchability follows a gamma curve.
    """
    visits = len(chances)
    arrived = np.ones((size, visits), dtype=bool)
    arrived[:, 1:] = rng.random((size, visits - 1)) >= survival
    # A row is a place in the population, which one animal after another holds.
    animal = arrived.cumsum().reshape(size, visits) - 1
    if spread := heterogeneity**2:
        chances = chances * rng.gamma(1 / spread, spread, animal.max() + 1)[animal]
    place, visit = np.nonzero(rng.random((size, visits)) < chances)
    seen, row = np.unique(animal[place, visit], return_inverse=True)
    patterns = np.zeros((len(seen), visits), dtype=bool)
    patterns[row, visit] = True
    return Histories(patterns, np.ones(len(seen)), np.zeros(len(seen), dtype=bool))

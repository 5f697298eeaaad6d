"""Simulated studies in which the pooled estimate fails: poor mixing, a trap, lost tags, repeats."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mrcli.core.samples import Array
from mrcli.designs.strata.table import StrataTable


def catchabilities(size: int, heterogeneity: float, rng: Generator) -> Array:
    """Gamma weights with a mean of 1 and this coefficient of variation."""
    if not heterogeneity:
        return np.ones(size)
    return rng.gamma(heterogeneity**-2, heterogeneity**2, size) + np.finfo(float).tiny


def catch(weights: Array, animals: int, rng: Generator) -> Array:
    """Which animals a catch of this size takes: those whose exponential waits are shortest."""
    caught = np.zeros(len(weights), dtype=bool)
    caught[np.argsort(np.log(rng.exponential(size=len(weights))) - np.log(weights))[:animals]] = (
        True
    )
    return caught


@dataclass(frozen=True, eq=False)
class Areas:
    """Each animal's area at both events, and whether it was caught: a row an event."""

    area: Array
    caught: Array
    areas: int

    def table(self) -> StrataTable:
        places = np.where(self.caught, self.area, self.areas)
        cells = np.bincount(places[0] * (self.areas + 1) + places[1], None, (self.areas + 1) ** 2)
        cells[-1] = 0
        labels = tuple((str(area + 1),) for area in range(self.areas))
        return StrataTable(labels, labels, cells.reshape(self.areas + 1, -1).astype(float))


def poor_mixing(
    weights: Array,
    sizes: tuple[int, ...],
    rng: Generator,
    *,
    areas: int = 3,
    contrast: float = 4.0,
    straying: float = 0.2,
) -> Areas:
    """Areas in a line. Animals in the first are `contrast` times as easy to catch as in the last.

    Between the events a share `straying` of them tries to move one area up or down.
    """
    first = rng.integers(areas, size=len(weights))
    moves = rng.choice([-1, 0, 1], len(weights), p=[straying / 2, 1 - straying, straying / 2])
    area = np.stack([first, (first + moves).clip(0, areas - 1)])
    ease = np.geomspace(contrast, 1, areas)[area] * weights
    return Areas(area, np.stack([catch(ease[i], sizes[i], rng) for i in range(2)]), areas)


def trap_season(
    size: int, released: Array, rng: Generator, *, efficiency: float = 0.1, spread: float = 0.6
) -> tuple[Array, Array]:
    """Each period's recaptures and unmarked catch, from a run of `size` that includes the marks.

    The run peaks in mid-season. The trap's log odds vary between periods with an SD of `spread`.
    """
    shape = np.exp(-(np.linspace(-2, 2, len(released)) ** 2) / 2)
    passing = rng.multinomial(size - released.sum(), shape / shape.sum())
    odds = efficiency / (1 - efficiency) * np.exp(spread * rng.normal(size=len(released)))
    return rng.binomial(released, odds / (1 + odds)), rng.binomial(passing, odds / (1 + odds))


def tags_kept(marks: int, loss: float, rng: Generator) -> Array:
    """Which of its two tags each marked animal still has."""
    return rng.random((marks, 2)) >= loss


def sightings(weights: Array, count: int, rng: Generator) -> Array:
    """The animal at each of so many sightings."""
    return rng.choice(len(weights), count, p=weights / weights.sum())

"""Made-up studies of a population whose size is known."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mrcli.core.samples import Array, Counts, Histories


@dataclass(frozen=True)
class Scenario:
    size: int
    # The catch of each visit, or its mean. Empty where `cells` gives two lists instead.
    sizes: tuple[int, ...] = ()
    cells: tuple[float, ...] | None = None
    catches: str = "fixed"
    # The coefficient of variation of catchability between animals.
    heterogeneity: float = 0.0
    # How many times as catchable an animal is once it has been caught.
    trap_response: float = 1.0
    # The share of each visit's unmarked catch that gets a mark, if not all does.
    marking: tuple[float, ...] | None = None

    @property
    def visits(self) -> int:
        return len(self.sizes) or 2

    @property
    def animals_differ(self) -> bool:
        return self.heterogeneity > 0 or self.trap_response != 1

    @property
    def mean_catch(self) -> float:
        if self.cells is not None:
            both, first, second, _ = self.cells
            return self.size * math.sqrt((both + first) * (both + second))
        return math.exp(sum(map(math.log, self.sizes)) / len(self.sizes))

    @property
    def estimand(self) -> float:
        """What Chapman's estimator aims at when two lists depend on each other."""
        if self.cells is None:
            return float(self.size)
        both, first, second, _ = self.cells
        return self.size * (first * second / both + both + first + second)

    def cells_a_study(self, *, histories: bool) -> int:
        """How much memory one simulated study takes, in array cells."""
        return self.visits * (self.size if histories or self.animals_differ else 1)

    def draw(
        self, studies: int, rng: Generator, *, histories: bool
    ) -> tuple[Counts, Histories | None]:
        if self.cells is not None:
            cells = rng.multinomial(self.size, self.cells, studies)[:, :3].astype(float)
            patterns = np.array([[1, 1], [1, 0], [0, 1]], dtype=bool)
            drawn = Histories(patterns, cells, np.zeros(3, dtype=bool))
        elif histories or self.animals_differ:
            drawn = self._follow_animals(self._catches(studies, rng), rng)
        else:
            return draw_counts(self.size, self._catches(studies, rng), self.marking, rng), None
        return drawn.counts(), drawn

    def _catches(self, studies: int, rng: Generator) -> Array:
        means = np.tile(self.sizes, (studies, 1))
        if self.catches == "poisson":
            return np.minimum(rng.poisson(means), self.size)
        return rng.binomial(self.size, means / self.size) if self.catches == "binomial" else means

    def _follow_animals(self, catches: Array, rng: Generator) -> Histories:
        """Each visit takes the animals whose exponential waiting times are shortest."""
        shape = (len(catches), self.size)
        rates = np.ones(shape)
        if self.heterogeneity:
            rates = rng.gamma(self.heterogeneity**-2, size=shape).clip(1e-200)
        patterns = np.zeros((*shape, self.visits), dtype=bool)
        seen = np.zeros(shape, dtype=bool)
        for visit, caught in enumerate(catches.T):
            waits = rng.standard_exponential(shape) / (
                rates * np.where(seen, self.trap_response, 1)
            )
            ends = np.unique(np.maximum(caught - 1, 0))
            ordered = np.partition(waits, ends, axis=1) if len(ends) < 4 else np.sort(waits, axis=1)
            longest = ordered[np.arange(len(caught)), np.maximum(caught - 1, 0)]
            patterns[..., visit] = waits <= np.where(caught > 0, longest, -1)[:, None]
            seen |= patterns[..., visit]
        # Only the animals seen matter from here on.
        most = max(int(seen.sum(axis=1).max()), 1)
        rows = np.arange(len(catches))[:, None], np.argsort(~seen, axis=1, kind="stable")[:, :most]
        return Histories(
            patterns[rows], seen[rows].astype(float), np.zeros((len(catches), most), bool)
        )


def draw_counts(
    size: int, catches: Array, marking: tuple[float, ...] | None, rng: Generator
) -> Counts:
    """Equally catchable animals, with one row of catches a study."""
    marked, recaptured = np.zeros_like(catches), np.zeros_like(catches)
    for visit in range(1, catches.shape[1]):
        new = catches[:, visit - 1] - recaptured[:, visit - 1]
        if marking is not None:
            new = np.rint(new * marking[visit - 1]).astype(catches.dtype)
        marked[:, visit] = marks = marked[:, visit - 1] + new
        recaptured[:, visit] = rng.hypergeometric(marks, size - marks, catches[:, visit])
    return Counts.of(catches, recaptured, marked)

"""McNair's spatial simulation: fish with positions, which move between two visits."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mrcli.core.samples import Array, Counts
from mrcli.planning.dispersal import Scheme
from mrcli.stats.estimators.two_visit import chapman

_MOVE_SHAPE = 4


@dataclass(frozen=True)
class Stream:
    """Lengths are in units of the original reach, which is centred on 0."""

    size: int
    longest_move: float
    # The density of fish outside the reach sampled, against that inside.
    inflow: float

    def fish(self, scheme: Scheme) -> tuple[int, int]:
        """The fish in the reach sampled, and in each buffer from which one could enter it."""
        return round(self.size * scheme.length), math.ceil(self._density * self.longest_move)

    @property
    def _density(self) -> float:
        return self.size * self.inflow

    def survey(self, scheme: Scheme, studies: int, rng: Generator) -> Array:
        """Rows of: the estimate, the second abundance, the recaptures, the share that left."""
        inside, buffer = self.fish(scheme)
        half = scheme.length / 2
        central = round(self.size * scheme.marking_length)
        # The stream is symmetric, so it is enough to know each fish's distance from the centre.
        zones = [
            (central, 0.0, scheme.marking_length / 2),
            (inside - central, scheme.marking_length / 2, half),
            (2 * buffer, half, half + (buffer / self._density if buffer else 0)),
        ]
        start = np.hstack([rng.uniform(near, far, (studies, fish)) for fish, near, far in zones])
        moves = self.longest_move * (2 * rng.beta(_MOVE_SHAPE, _MOVE_SHAPE, start.shape) - 1)
        present = np.abs(start + moves) <= half
        marked = rng.random((studies, central)) < scheme.q1
        caught = present & (rng.random(start.shape) < scheme.q2)
        recaptures = (marked & caught[:, :central]).sum(axis=1)
        estimate = chapman(Counts.two_visits(marked.sum(axis=1), caught.sum(axis=1), recaptures))
        left = 1 - present[:, :inside].mean(axis=1)
        return np.array([estimate, present.sum(axis=1), recaptures, left])

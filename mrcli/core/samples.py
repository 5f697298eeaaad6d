"""The plain arrays that formulas take.

Visits lie on the last axis. Any leading axes hold groups, bootstrap replicates or simulated
studies.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


@dataclass(frozen=True)
class Counts:
    """Each visit's catch, the marked animals in it, and the marks at large before it."""

    caught: Array
    recaptured: Array
    marked: Array

    @classmethod
    def of(cls, caught: Any, recaptured: Any, marked: Any) -> Counts:
        # Floats, because products of counts in the millions overflow integers.
        return cls(*(np.asarray(part, dtype=float) for part in (caught, recaptured, marked)))

    @classmethod
    def two_visits(cls, marked: Any, caught: Any, recaptured: Any) -> Counts:
        marked, caught, recaptured = np.broadcast_arrays(marked, caught, recaptured)
        none = np.zeros(marked.shape)
        pairs = ((marked, caught), (none, recaptured), (none, marked))
        return cls.of(*(np.stack(pair, axis=-1) for pair in pairs))

    def __getitem__(self, index: Any) -> Counts:
        return Counts(self.caught[index], self.recaptured[index], self.marked[index])

    def __len__(self) -> int:
        return len(self.caught)

    @property
    def visits(self) -> int:
        return int(self.caught.shape[-1])

    @property
    def unmarked(self) -> Array:
        return self.caught - self.recaptured

    @property
    def recaptures(self) -> Array:
        return self.recaptured.sum(axis=-1)

    @property
    def seen(self) -> Array:
        """The most animals known to have been there at once."""
        return (self.marked + self.unmarked).max(axis=-1)

    @property
    def informative(self) -> Array:
        """The visits that could have had a recapture."""
        return (self.caught > 0) & (self.marked > 0)

    @property
    def last(self) -> tuple[Array, Array, Array]:
        """M, n and m of a two-visit study."""
        return self.marked[..., -1], self.caught[..., -1], self.recaptured[..., -1]


@dataclass(frozen=True, eq=False)
class Histories:
    """Capture histories (rows of `patterns`) and how many animals have each.

    A `lost` history left no mark at large after its last capture: it died, or was never tagged.
    """

    patterns: Array
    animals: Array
    lost: Array

    def __getitem__(self, index: Any) -> Histories:
        """Pick studies along the leading axis, which the patterns may share."""
        if self.patterns.ndim <= self.animals.ndim:
            return Histories(self.patterns, self.animals[index], self.lost)
        return Histories(self.patterns[index], self.animals[index], self.lost[index])

    def __len__(self) -> int:
        return len(self.animals)

    def as_batch(self) -> Histories:
        return Histories(self.patterns, self.animals[None], self.lost)

    def distinct(self) -> Histories:
        """One study with equal histories merged, in an order that the file's order cannot move."""
        present = (self.animals > 0) & (self.captures > 0)
        kept = slice(None) if present.all() else present
        patterns, lost = self.patterns[kept], self.lost[kept]
        packed = np.packbits(np.concatenate([patterns, lost[:, None]], axis=1), axis=1)
        if packed.shape[1] <= 8:
            keys = packed @ 256 ** np.arange(packed.shape[1] - 1, -1, -1, dtype=np.uint64)
        else:
            keys = np.ascontiguousarray(packed).view(f"V{packed.shape[1]}").ravel()
        _, rows, inverse = np.unique(keys, return_index=True, return_inverse=True)
        return Histories(patterns[rows], np.bincount(inverse, self.animals[present]), lost[rows])

    @property
    def visits(self) -> int:
        return int(self.patterns.shape[-1])

    @cached_property
    def captures(self) -> Array:
        return self.patterns.sum(axis=-1)

    @cached_property
    def first(self) -> Array:
        return self.patterns.argmax(axis=-1)

    @cached_property
    def last(self) -> Array:
        return self.visits - 1 - self.patterns[..., ::-1].argmax(axis=-1)

    @property
    def seen(self) -> Array:
        return self.animals.sum(axis=-1)

    @cached_property
    def caught(self) -> Array:
        return np.einsum("...h,...hv->...v", self.animals, self.patterns, dtype=float)

    @cached_property
    def frequencies(self) -> Array:
        """How many animals were caught once, twice and so on."""
        return self.tally(np.maximum(self.captures - 1, 0))

    def tally(self, visit: Array, where: Array | bool = True) -> Array:
        """The number of animals by a per-history visit index."""
        weights = self.animals * where
        if weights.ndim == 1:
            return np.bincount(visit, weights, self.visits)
        shape = weights.shape[:-1]
        studies = int(np.prod(shape))
        cells = visit + self.visits * np.arange(studies).reshape(*shape, 1)
        totals = np.bincount(cells.ravel(), weights.ravel(), studies * self.visits)
        return totals.reshape(*shape, self.visits)

    def counts(self) -> Counts:
        new = self.tally(self.first)
        gained = new - self.tally(self.last, self.lost)
        return Counts.of(self.caught, self.caught - new, gained.cumsum(axis=-1) - gained)


@dataclass(frozen=True)
class Passes:
    """The catch of each pass of a removal study."""

    caught: Array

    def __getitem__(self, index: Any) -> Passes:
        return Passes(self.caught[index])

    def __len__(self) -> int:
        return len(self.caught)

    @property
    def visits(self) -> int:
        return int(self.caught.shape[-1])

    @cached_property
    def seen(self) -> Array:
        return self.caught.sum(axis=-1)


Sample: TypeAlias = Counts | Histories | Passes

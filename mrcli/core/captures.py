"""A study's captures one by one, with what the sheet says of each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

# In `Captures.animal`: it has no tag of its own. In `Captures.flagged`: the sheet does not say.
UNKNOWN = -1


@dataclass(frozen=True, eq=False)
class Variable:
    """One column's value at each capture: a number, or a place in `levels`. NaN is a blank."""

    name: str
    values: NDArray[Any]
    # The categories, in their natural order. None for a number.
    levels: Sequence[str] | None = None

    def __getitem__(self, index: Any) -> Variable:
        return Variable(self.name, self.values[index], self.levels)


@dataclass(frozen=True, eq=False)
class Captures:
    """One entry a capture. An animal handled twice on one visit has two."""

    visit: NDArray[Any]
    # Numbered from 0, or UNKNOWN.
    animal: NDArray[Any]
    # How many like animals the entry stands for.
    count: NDArray[Any]
    # What the sheet's own recapture flag says: 1, 0 or UNKNOWN.
    flagged: NDArray[Any]
    # Whether the animal went back alive with a mark.
    released: NDArray[Any]
    length: Variable | None = None
    covariates: tuple[Variable, ...] = ()
    stratum: Variable | None = None
    # How many of the tag columns are filled, where there are several.
    tags_held: NDArray[Any] | None = None
    # A column of areas that the estimate pools over, to test that against.
    area: Variable | None = None
    # Which of two tags it has, by the column each was given in: 1, 2, or 3 for both.
    tag_kinds: NDArray[Any] | None = None

    @cached_property
    def recaptured(self) -> NDArray[Any]:
        """Whether it carried a mark from an earlier visit, by its tag or else by the flag."""
        known = self.animal != UNKNOWN
        first = np.full(self.animal.max(initial=0) + 1, self.visit.max(initial=0))
        np.minimum.at(first, self.animal[known], self.visit[known])
        return np.where(known, self.visit > first[self.animal], self.flagged == 1)

    @property
    def all_tagged(self) -> bool:
        return bool((self.animal != UNKNOWN).all())

    @property
    def partly_tagged(self) -> bool:
        return not self.all_tagged and bool((self.animal != UNKNOWN).any())

    def on_visits(self, kept: Sequence[int]) -> Captures:
        """Renumbered, once visits with no capture are left out."""
        return replace(self, visit=np.searchsorted(kept, self.visit).clip(0, len(kept) - 1))

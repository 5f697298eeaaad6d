"""A reading that the values suggest."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Proposal:
    """A reading that a table's values suggest. It is built before anyone sees it."""

    # Keywords as in `ReadOptions`, to add to those that the user gave.
    options: Mapping[str, Any]
    # In points, which add up as log odds do. `weights.py` has the scale.
    evidence: float

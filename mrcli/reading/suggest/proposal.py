"""A reading that the values suggest, and the scale of its evidence."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Proposal:
    """A reading that a table's values suggest. It is built before anyone sees it."""

    # Keywords as in `ReadOptions`, to add to those that the user gave.
    options: Mapping[str, Any]
    # In points, which add up as log odds do. `WEAK`, `FAIR` and `STRONG` give the scale.
    evidence: float


# Worth listing; likelier than not; and enough to be taken unasked, if no rival comes near.
WEAK, FAIR, STRONG = 2.0, 5.0, 9.0

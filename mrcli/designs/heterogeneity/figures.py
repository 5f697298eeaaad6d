"""What an answer that lets animals differ comes to."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Unequal:
    """A size with its limits, and the coefficient of variation of catchability."""

    estimate: float
    lower: float
    upper: float
    heterogeneity: float

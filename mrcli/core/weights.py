"""What a group's catch weighed."""

from typing import NamedTuple

# Those that can have a row for each animal.
LAYOUTS = ("log", "catches", "histories", "double-tags", "frequencies", "removal")


class Weights(NamedTuple):
    # The animals whose weight was measured or filled in from their length.
    animals: float
    mean: float
    # The relative variance of that mean as a sample's, and the relative error from filling in.
    sampling_variance: float
    filling_error: float
    # The sum of the weights that were measured.
    measured: float
    # A column, and a value of it that would divide the catch into two size classes.
    split: tuple[str, float]

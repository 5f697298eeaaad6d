"""What the simulations of two events share."""

import numpy as np
from numpy.random import Generator

from mrcli.core.errors import UsageError
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array
from mrcli.designs.protocol import Simulation


def catchabilities_for(
    wanted: Simulation, kind: str, layouts: tuple[str, ...], rng: Generator
) -> Array:
    """Each animal's catchability, once the options are found to suit this kind of study."""
    if len(wanted.sizes) != 2:
        raise UsageError(f"A study {kind} has two catches, as in {spelled(sizes=[300, 300])}.")
    if wanted.layout not in layouts:
        raise UsageError(
            f"{spelled(layout=wanted.layout)} cannot hold a study {kind}. "
            f"Use one of: {', '.join(layouts)}."
        )
    return catchabilities(wanted.size, wanted.heterogeneity, rng)


def tag_name(number: int, letter: str = "T") -> str:
    return f"{letter}{number + 1:04}"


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

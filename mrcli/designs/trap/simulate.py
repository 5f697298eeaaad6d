"""A simulated season of a trap."""

import numpy as np
from numpy.random import Generator

from mrcli.core.errors import UsageError
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array
from mrcli.designs.protocol import Records, Simulation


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


def field_sheet(wanted: Simulation, rng: Generator) -> Records:
    """The sizes are the marks released in each period."""
    if sum(wanted.sizes) >= wanted.size or wanted.heterogeneity:
        raise UsageError(
            f"For a trap, {spelled(sizes=...)} gives the marks released in each period, which "
            f"must add up to less than the run, and {spelled(heterogeneity=...)} does not apply."
        )
    again, unmarked = trap_season(wanted.size, np.array(wanted.sizes), rng)
    periods = enumerate(zip(wanted.sizes, again.tolist(), unmarked.tolist(), strict=True), 1)
    return [
        {"period": period, "released": marks, "recaptured": back, "unmarked": catch}
        for period, (marks, back, catch) in periods
    ]

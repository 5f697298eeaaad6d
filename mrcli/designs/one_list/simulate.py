"""A simulated list with repeat contacts."""

from typing import Any

import numpy as np
from numpy.random import Generator

from mrcli.core.errors import DataError
from mrcli.designs.common.field_sheets import as_records
from mrcli.designs.one_list.record import Frequencies
from mrcli.designs.protocol import Simulation


def field_sheet(wanted: Simulation, rng: Generator) -> list[dict[str, Any]]:
    """The catches add up to the contacts expected. Contact rates follow a gamma curve."""
    rates, spread = np.full(wanted.size, sum(wanted.sizes) / wanted.size), wanted.heterogeneity**2
    if spread:
        rates *= rng.gamma(1 / spread, spread, wanted.size)
    contacts = rng.poisson(rates)
    times, counts = np.unique(contacts[contacts > 0], return_counts=True)
    if not times.size:
        raise DataError("Nobody was seen in this simulated study. Raise the catches.")
    return as_records(Frequencies(tuple(times.tolist()), tuple(counts.tolist())))

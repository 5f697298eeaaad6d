"""A made-up study in which large fish are easier to catch on every visit."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.random import Generator

from mrcli.core.errors import DataError, UsageError
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array, Histories
from mrcli.designs.common import field_sheets
from mrcli.designs.protocol import Simulation
from mrcli.stats.search import bisect

if TYPE_CHECKING:
    from numpy.random import Generator

_MEAN_LENGTH, _LENGTH_SD = 300.0, 50.0
# A gamma of this shape has the mild skew of an adult stock.
_LENGTH_SHAPE = (_MEAN_LENGTH / _LENGTH_SD) ** 2
# The rise in the logit of capture for each standard deviation of length.
SELECTIVITY = 0.9


def selective_study(
    size: int, catches: tuple[int, ...], heterogeneity: float, rng: "Generator"
) -> tuple[Array, Array]:
    """Each fish's length in whole millimetres, and its history. `catches` are the mean catches."""
    lengths = np.rint(rng.gamma(_LENGTH_SHAPE, _MEAN_LENGTH / _LENGTH_SHAPE, size))
    odds = np.exp(SELECTIVITY * (lengths - _MEAN_LENGTH) / _LENGTH_SD)
    if heterogeneity:
        odds *= rng.gamma(heterogeneity**-2, heterogeneity**2, size)

    def chances(effort: Array) -> Array:
        return 1 - 1 / (1 + odds[:, None] * effort)

    effort = bisect(
        lambda effort: chances(effort).sum(axis=0) - catches, np.full(len(catches), 1e-12), 1e12
    )
    return lengths.astype(int), rng.random((size, len(catches))) < chances(effort)


_LAYOUTS = ("log", "catches", "histories")


def field_sheet(wanted: Simulation, rng: Generator) -> list[dict[str, Any]]:
    if wanted.layout not in _LAYOUTS:
        raise UsageError(
            f"{spelled(layout=wanted.layout)} has no row for each animal's length. "
            f"Use one of: {', '.join(_LAYOUTS)}."
        )
    lengths, patterns = selective_study(wanted.size, wanted.sizes, wanted.heterogeneity, rng)
    seen = np.flatnonzero(patterns.any(axis=1))
    if not seen.size:
        raise DataError("Nothing was caught in this simulated study. Raise the catches.")
    seen = seen[np.argsort(patterns[seen].argmax(axis=1), kind="stable")]
    histories = Histories(patterns[seen], np.ones(len(seen)), np.zeros(len(seen), dtype=bool))
    records = field_sheets.WRITERS[wanted.layout](histories)
    name = (wanted.option or "").strip()
    if not name or name in records[0] or name == "simulated_N":
        raise UsageError(f"{spelled(covariate=...)} needs a name of its own, such as length.")
    animal = seen if wanted.layout == "histories" else seen[np.nonzero(histories.patterns.T)[1]]
    return [row | {name: size} for row, size in zip(records, lengths[animal].tolist(), strict=True)]

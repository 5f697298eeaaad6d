"""Counts that are written a pot, a net or a day at a time, several rows to a visit."""

from collections.abc import Sequence

import numpy as np

from mrcli.core.samples import Array
from mrcli.reading.columns.values import BAD, Parsed
from mrcli.reading.sheet import Sheet, combined


def add_up(sheet: Sheet, visit: Array, counts: Sequence[Parsed]) -> None:
    """Move each visit's counts to its first row, and leave its other rows idle.

    Marks at large cannot be added, and rows of different sites or species are not one visit's.
    """
    size = len(sheet.table)
    kept_apart = combined([*sheet.by, *sheet.populations()], size)
    cell = kept_apart * (visit.max() + 2) + visit + 1
    _, first, cell = np.unique(cell, return_index=True, return_inverse=True)
    if len(first) == size or "marked" in sheet.used.values():
        return
    for parsed in counts:
        if (bad := np.flatnonzero(parsed.values == BAD)).size:
            raise parsed.error(bad[0])
        parsed.values[first] = np.bincount(cell, parsed.values.clip(0))
    sheet.idle = np.ones(size, dtype=bool)
    sheet.idle[first] = False
    sheet.note("rows-added", "The rows of each visit were added up, with a blank as 0.")

"""The length or area that each group's estimate is divided by."""

import math
from collections.abc import Callable

import numpy as np

from mrcli.core.errors import UsageError
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array
from mrcli.reading.columns import values
from mrcli.reading.sheet import Sheet


def typed_extent(per: str | None) -> float | None:
    """The number given for every group, or None if a column was named."""
    try:
        extent = float(per or "")
    except ValueError:
        return None
    if not 0 < extent < math.inf:
        raise UsageError(f"{spelled(per=...)} is {per}. Give a length or an area above 0.")
    return extent


def extents(sheet: Sheet) -> Callable[[Array], float | None]:
    """A function from a group's rows to its extent. It may be written on only one of them."""
    per, table = sheet.options.per, sheet.table
    if (typed := typed_extent(per)) or per is None:
        return lambda _: typed
    column = sheet.use(table.find(per, spelled(per=...)), "per")
    sizes = values.measures(table, column)
    written = ~column.rows_with(values.no_values(column))

    def extent(rows: Array) -> float:
        given = rows[written[rows]]
        if not given.size:
            raise table.error(rows[0], column, "this group has no length or area. Fill it in.")
        if (bad := given[~(sizes[given] > 0)]).size:
            raise table.error(bad[0], column, "this is not a length or area above 0. Correct it.")
        if (other := given[~np.isclose(sizes[given], sizes[given[0]])]).size:
            problem = (
                f"this is {column[other[0]]}, but line {table.lines[given[0]]} has "
                f"{column[given[0]]}. One population has one length or area: correct it, or "
                "estimate each site on its own."
            )
            raise table.error(other[0], column, problem)
        return float(sizes[given[0]])

    return extent

"""The length or area that each group's estimate is divided by."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from mrcli.core.errors import UsageError
from mrcli.core.notices import Notice, warning
from mrcli.core.remedies import command_name, spelled
from mrcli.core.samples import Array
from mrcli.reading.columns import hints, values
from mrcli.reading.sheet import Sheet

# The header of a column that says where each animal was caught, as "trap night" does not.
_TRAP = re.compile(r"(\w+ )?(trap|station|detector) ?(id|no|nr|num|number|name|code|loc\w*|[#xy])?")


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


def warning_of_edges(sheet: Sheet, parts: Sequence[tuple[object, Array]]) -> list[Notice]:
    """Traps draw animals from beyond the ground that they stand on."""
    for column in sheet.table.columns if sheet.options.per else ():
        named = column not in sheet.used and _TRAP.fullmatch(hints.words_of(column.name))
        if named and any(np.ptp(column.codes[rows]) for _, rows in parts):
            said = (
                "Density assumes that animals stay within the length or area. Traps "
                f"({column.name!r}) also catch animals from outside, so it is probably too high, "
                "and can be more than double the truth. Spatial capture-recapture, as in R's secr, "
                f"allows for that. For a stream reach, see {command_name('dispersal')}."
            )
            return [warning("edge-effect", said)]
    return []

"""Several columns named for one count: parts to add up, or a column for each species or site."""

from dataclasses import replace

import numpy as np

from mrcli.core.notices import note
from mrcli.core.wording import listing, quoted
from mrcli.reading.columns import values
from mrcli.reading.options import Options
from mrcli.reading.table import Column, Table, end_to_end, squashed

GROUP = "column"


def _several(table: Table, options: Options, role: str) -> list[Column]:
    name = options.col.get(role, "")
    one = any(squashed(column.name) == squashed(name) for column in table.columns)
    return table.find_all(name, f"--col {role}") if {",", ":"} & set(name) and not one else []


def with_recaptures_summed(table: Table, options: Options) -> tuple[Table, Options]:
    """Recaptures that are tallied by the colour of the mark, or by the visit that gave it."""
    if len(parts := _several(table, options, "recaptured")) < 2:
        return table, options
    rows = np.arange(len(table))
    total = sum(values.counts(table, c).at(rows, may_be_missing=True).clip(0) for c in parts)
    summed = Column.of("sum of recaptures", map(str, np.asarray(total).tolist()))
    names = listing((quoted(column.name) for column in parts), 4)
    table.notices.append(note("columns-added", f"Added up {names}, with a blank as 0."))
    columns = [*(column for column in table.columns if column not in parts), summed]
    named = {**options.col, "recaptured": summed.name}
    return replace(table, columns=columns), replace(options, col=named)


def with_catches_stacked(table: Table, options: Options) -> tuple[Table, Options]:
    """Removal catches with a column for each species or site, each of which becomes a group."""
    if options.layout != "removal" or len(parts := _several(table, options, "caught")) < 2:
        return table, options
    names = Column.of(GROUP, (column.name for column in parts))
    label = names.take(np.repeat(np.arange(len(parts)), len(table)))
    catch = end_to_end("catch in the column", parts)
    rest = replace(table, columns=[column for column in table.columns if column not in parts])
    stacked = rest.take(np.tile(np.arange(len(table)), len(parts)))
    stacked = replace(stacked, columns=[*stacked.columns, label, catch])
    named = {**options.col, "caught": catch.name}
    by = tuple(dict.fromkeys([*options.by, GROUP]))
    return stacked, replace(options, col=named, by=by)

"""A row that holds an animal's first capture and perhaps a later one, as a row a capture."""

from dataclasses import replace

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import note
from mrcli.core.wording import listing, quoted
from mrcli.reading.columns import values
from mrcli.reading.columns.vocabulary import REVISIT, usual_role
from mrcli.reading.options import Options
from mrcli.reading.sheet import Sheet
from mrcli.reading.table import Column, Table, end_to_end
from mrcli.reading.tidying.stacking import holds_dates


def with_revisits_stacked(table: Table, options: Options) -> tuple[Table, Options]:
    if not (across := _visit_columns(table, options)):
        return table, options
    when = end_to_end(across[0].name, across)
    first = np.arange(len(when.codes)) < len(table)
    # A row's flags and counts say nothing of any one of its captures.
    kept = [c for c in table.columns if c not in across and usual_role(c.name) != "recaptured"]
    named = {role: name for role, name in options.col.items() if role != REVISIT}
    if "tag" not in named and not any(usual_role(column.name) == "tag" for column in kept):
        kept.append(Column.of("animal on line", map(str, table.lines.tolist())))
        named["tag"] = kept[-1].name
    stacked = replace(table, columns=kept).take(np.tile(np.arange(len(table)), len(across)))
    stacked = replace(stacked, columns=[*stacked.columns, when])
    names = listing((quoted(column.name) for column in across), 4)
    table.notices.append(note("dates-across", f"Each visit in {names} was read as a capture."))
    options = replace(options, layout=options.layout or "log", col={**named, "visit": when.name})
    return stacked.take(first | ~when.rows_with(values.no_values(when))), options


def _visit_columns(table: Table, options: Options) -> list[Column]:
    asked = options.col.get("visit", "")
    if REVISIT in options.col:
        if not asked:
            raise DataError(
                f"A later capture needs the first. Name its column with {Sheet.hint('visit')}."
            )
        later = table.find_all(options.col[REVISIT], f"--col {REVISIT}")
        return [table.find(asked, "--col visit"), *later]
    # Other columns, such as a session and a night, are the parts of one visit's name.
    named = table.find_all(asked, "--col visit") if "," in asked and "(" not in asked else []
    return named if len(named) > 1 and all(map(_tells_when, named)) else []


def _tells_when(column: Column) -> bool:
    return holds_dates(column) and all(any(map(str.isdigit, x)) for x in column.levels if x[4:])

"""A row that holds an animal's first capture and perhaps a later one, as a row a capture."""

import re
from dataclasses import replace

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import note
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array
from mrcli.core.wording import listing, quoted
from mrcli.reading.columns import values
from mrcli.reading.columns.vocabulary import REVISIT, usual_role
from mrcli.reading.options import Options
from mrcli.reading.sheet import Sheet
from mrcli.reading.table import Column, Table, end_to_end, squashed
from mrcli.reading.tidying.stacking import holds_dates
from mrcli.reading.tidying.wide import masked

_THREE_PARTS = re.compile(r"\w[-/., ]+\w+[-/., ]+\w|\d{8}")


def with_revisits_stacked(table: Table, options: Options) -> tuple[Table, Options]:
    if not (across := _visit_columns(table, options)):
        return table, options
    if options.strata is not None:
        raise DataError(
            f"{table.name} has two captures on a row, and {spelled(strata=...)} needs the place "
            "of each. Give each capture a row."
        )
    when = end_to_end(across[0].name, across)
    first = np.arange(len(when.codes)) < len(table)
    # A row's flags and counts say nothing of any one of its captures.
    kept = [c for c in table.columns if c not in across and usual_role(c.name) != "recaptured"]
    named = {role: name for role, name in options.col.items() if role != REVISIT}
    if "tag" not in named and not any(usual_role(column.name) == "tag" for column in kept):
        kept.append(Column.of("animal on line", map(str, table.lines.tolist())))
        named["tag"] = kept[-1].name
    stacked = replace(table, columns=kept).take(np.tile(np.arange(len(table)), len(across)))
    made = first | ~when.rows_with(values.no_values(when))
    columns = [
        _on_last(c, made, len(table)) if _is_death(c, options) else c for c in stacked.columns
    ]
    stacked = replace(stacked, columns=[*columns, when])
    names = listing((quoted(column.name) for column in across), 4)
    table.notices.append(note("dates-across", f"Each visit in {names} was read as a capture."))
    options = replace(options, layout=options.layout or "log", col={**named, "visit": when.name})
    return stacked.take(made), options


def _is_death(column: Column, options: Options) -> bool:
    named = options.col.get("dead")
    return squashed(named) == squashed(column.name) if named else usual_role(column.name) == "dead"


def _on_last(deaths: Column, made: Array, animals: int) -> Column:
    """An animal that was caught again had not died before."""
    to_come = made.reshape(-1, animals)[::-1].cumsum(axis=0)[::-1].ravel()
    return masked(deaths, to_come > 1, "0")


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
    return named if len(named) > 1 and all(map(_has_whole_dates, named)) else []


def _has_whole_dates(column: Column) -> bool:
    """In a season with no recapture, it has nothing else."""
    texts = [text for text in column.levels if text.casefold() not in values.NO_VALUE]
    return not texts or (holds_dates(column) and bool(_THREE_PARTS.search(texts[0])))

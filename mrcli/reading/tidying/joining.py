"""Add the columns of a table of sites or visits to each row that it matches."""

from dataclasses import replace
from typing import SupportsIndex

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import note, warning
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array
from mrcli.core.wording import listing, plural, quoted
from mrcli.reading.columns.vocabulary import kind_of
from mrcli.reading.sheet import combined
from mrcli.reading.table import Column, Table, end_to_end


def joined(table: Table, other: Table) -> Table:
    theirs = [c for c in other.columns if table.named([c.name]) and kind_of(c.name) != "remark"]
    theirs = [column for column in theirs if not column.name.startswith("column ")]
    if not theirs:
        raise DataError(
            f"{table.name} and {other.name} have no header in common for {spelled(join=...)} to "
            f"match. The first has {table.headers()}, and the second {other.headers()}. Give the "
            "column of sites or visits one name in both."
        )
    ours = [table.find(column.name, "--join") for column in theirs]
    both = [_keys(end_to_end("", pair)) for pair in zip(ours, theirs, strict=True)]
    codes = combined(both, len(table) + len(other))
    own, keys = codes[: len(table)], codes[len(table) :]
    added = [column for column in other.columns if not table.named([column.name])]
    row_of = np.full(codes.max() + 1, len(other))
    row_of[keys[::-1]] = np.arange(len(other))[::-1]
    names = listing(quoted(column.name) for column in ours)
    _refuse_rival_rows(other, added, row_of[keys], np.isin(keys, own), names)
    if (unmatched := row_of[own] == len(other)).all():
        raise DataError(
            f"No row of {table.name} matches one of {other.name} on {names}: the first has "
            f"{_key(ours, 0)}, and the second {_key(theirs, 0)}. Write them alike, or rename a "
            "column that is not to be matched."
        )
    message = f"Added the columns of {other.name}, by {names}."
    if (absent := np.flatnonzero(~np.isin(keys, own))).size:
        message += f" The data have no row for {listing((_key(theirs, x) for x in absent), 4)}."
    notices = [*table.notices, *(x for x in other.notices if x.warning), note("join", message)]
    if unmatched.any():
        rows = np.flatnonzero(unmatched)
        firsts = rows[np.unique(own[rows], return_index=True)[1]]
        message = (
            f"{other.name} has no row for {listing((_key(ours, row) for row in firsts), 4)}, so "
            f"its columns are blank on {plural(len(rows), 'row')} ({table.line_list(rows)})."
        )
        notices.append(warning("join-unmatched", message))
    blank = Column.of("", [""])
    columns = [end_to_end(column.name, [column, blank]).take(row_of[own]) for column in added]
    return replace(table, columns=[*table.columns, *columns], notices=notices)


def _keys(column: Column) -> Column:
    """Letter case does not count, nor the ".0" that a spreadsheet puts after a whole number."""
    return column.relabelled([x.casefold().removesuffix(".0") for x in column.levels])


def _key(columns: list[Column], row: SupportsIndex) -> str:
    return quoted(", ".join(column[row] for column in columns))


def _refuse_rival_rows(
    other: Table, added: list[Column], first: Array, needed: Array, names: str
) -> None:
    for column in added:
        for row in np.flatnonzero(needed & (column.codes != column.codes[first])):
            problem = (
                f"line {other.lines[first[row]]} has the same {names}, but "
                f"{quoted(column[first[row]])} in place of {quoted(column[row])}. Keep one of the "
                "rows, or give both files the column that tells them apart."
            )
            raise other.error(row, column, problem)

"""Take each so many visits in a row as one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, warning
from mrcli.core.remedies import spelled
from mrcli.core.wording import plural
from mrcli.reading.columns.schedule import UNPLACED, spelled_day
from mrcli.reading.columns.visit_column import Visits, choose
from mrcli.reading.options import Options
from mrcli.reading.sheet import Final, Sheet, split
from mrcli.reading.table import Column, Table, compact
from mrcli.reading.tidying import periods, wide


def with_runs_merged(table: Table, options: Options) -> tuple[Table, Options]:
    if (size := options.merge_visits) is None:
        return table, options
    sheet = Sheet(replace(table, notices=[]), options)
    if options.layout in (None, "log") and "history" not in options.col:
        visits = choose(sheet, row_a_visit=False) if sheet.candidates("tag") else None
        if visits:
            return _of_log(table, options, visits, size)
    if options.layout in (None, "histories"):
        if len(strings := sheet.candidates("history")) == 1:
            return _of_strings(table, strings[0], size), options
        if len(columns := wide.visit_columns(table, options)) > 1:
            _check_counts(table, [len(columns)], size)
            names = [f"visit {place // size + 1}" for place in range(len(columns))]
            return wide.merged_into(table, options, columns, names)
    raise DataError(
        f"{table.name}: {spelled(merge_visits=...)} needs tags and visits, or capture histories. "
        "Counts do not tell which animals were caught twice within a merged visit."
    )


def _of_log(table: Table, options: Options, visits: Visits, size: int) -> tuple[Table, Options]:
    column, visit = visits.column, visits.of_every_row
    schedule = visits.schedule
    dated = schedule.ordered_by == "date"
    # The dates that showed whether the day or the month comes first may be merged away.
    names = [spelled_day(int(day)) for day in schedule.days or ()] if dated else schedule.names
    # A visit that cannot be placed stays as it is, to be named in the error.
    codes, counts = len(names) + column.codes, []
    placed = np.flatnonzero(visit != UNPLACED)
    for rows in split(periods.sites(table, options)[placed], placed) if placed.size else []:
        present, place = compact(visit[rows])
        codes[rows] = present[place // size * size]
        counts.append(len(present))
        table.notices.extend(_gaps([names[index] for index in present.tolist()]))
    _check_counts(table, counts, size)
    merged = Column(column.name, codes, [*names, *column.levels]).take(np.arange(len(table)))
    merged = merged.relabelled(tuple(merged.levels))
    options = replace(
        options,
        col={**options.col, "visit": column.name},
        date_format=None if dated else options.date_format,
    )
    return replace(table, columns=[merged if c is column else c for c in table.columns]), options


def _gaps(names: Sequence[str]) -> list[Notice]:
    """A visit that caught nothing has no row, and so moves the later ones up."""
    numbers = [int(name) for name in names if name.isdecimal()]
    steps = np.diff(numbers)
    if len(numbers) < len(names) or len(set(steps.tolist())) < 2:
        return []
    message = (
        f"No row has visit {numbers[steps.argmax()] + steps.min()}, so it was not counted in "
        "merging. If it was made, give it a row with no tag."
    )
    return [warning("uneven-merge", message)]


def _of_strings(table: Table, history: Column, size: int) -> Table:
    texts = [text.replace(" ", "") for text in history.levels]
    visits = max(map(len, texts))
    for level, text in zip(history.levels, texts, strict=True):
        if len(text) < visits or text.strip("01"):
            problem = f"only histories of {visits} zeros and ones can be merged. Correct it."
            raise table.error(history.rows_with([level]).argmax(), history, problem)
    _check_counts(table, [visits], size)
    starts = range(0, visits, size)
    merged = history.relabelled(["".join(max(x[i : i + size]) for i in starts) for x in texts])
    return replace(table, columns=[merged if c is history else c for c in table.columns])


def _check_counts(table: Table, counts: Sequence[int], size: int) -> None:
    """`counts` has each site's number of visits."""
    if (most := max(counts, default=0)) <= size:
        raise Final(
            f"{table.name} has {plural(most, 'visit')}, so {spelled(merge_visits=size)} leaves "
            "only one. Merge fewer."
        )
    if uneven := next((count for count in counts if count % size), None):
        message = (
            f"{uneven} visits do not divide by {size}, so the last merged visit holds only "
            f"{uneven % size}. Methods that take every visit's effort to be equal will be off."
        )
        table.notices.append(warning("uneven-merge", message))

"""Tidy a table's rows and columns before its layout is worked out."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import note, warning
from mrcli.core.terms import word
from mrcli.reading.columns.date_parts import calendar_parts
from mrcli.reading.columns.vocabulary import IGNORE, kind_of, role_of, usual_role
from mrcli.reading.files import summaries
from mrcli.reading.options import Options
from mrcli.reading.sheet import combined
from mrcli.reading.table import Column, Table, squashed
from mrcli.reading.tidying import periods, stacking, wide
from mrcli.reading.tidying.codes import with_visits_decoded
from mrcli.reading.tidying.count_columns import with_catches_stacked, with_recaptures_summed
from mrcli.reading.tidying.merging import with_runs_merged
from mrcli.reading.tidying.revisits import with_revisits_stacked
from mrcli.reading.tidying.spellings import one_spelling
from mrcli.reading.tidying.totals import without_totals
from mrcli.reading.tidying.where import where

# Fewer blanks in a row than this are likelier a slip than a value left unrepeated.
_SHORTEST_RUN = 3
_NOT_LABELS = ("tag", "visit", "history")


def prepared(table: Table, options: Options, *, all_kinds: bool = False) -> tuple[Table, Options]:
    """With `all_kinds`, the rows of the kinds of animal that `where` leaves out stay."""
    table = stacking.with_blocks_stacked(wide.transposed(table, options))
    table, options = stacking.with_dates_stacked(table, options)
    table, options = stacking.with_tags_stacked(table, options)
    table, options = stacking.with_tag_lists_split(table, options)
    table, options = with_revisits_stacked(table, options)
    table = wide.with_lists_matched(table, options)
    table = replace(table, columns=[_filled_down(table, column) for column in table.columns])
    table = periods.with_years_from_dates(table, options)
    table, options = wide.with_visits_picked(_with_one_spelling(table, options), options)
    whole = wide.with_periods_stacked(table, options)
    table = where(whole, options)
    # Events and merged visits are cut from the days on which any kind of animal was caught.
    by_event = "event" in (options.visit_by, *map(squashed, options.by))
    if not (all_kinds or by_event or options.merge_visits):
        table = _chosen(table)
    table = table if summaries.of_visits(table) else without_totals(table, options, whole)
    for step in (with_recaptures_summed, with_catches_stacked):
        table, options = step(table, options)
    for step in (_without_ignored, _as_own_summary, _with_one_visit_column):
        table, options = step(table, options)
    table = periods.with_periods(table, options, options.by)
    for step in (wide.with_visits_merged, periods.with_merged_visits, with_visits_decoded):
        table, options = step(table, options)
    table, options = with_runs_merged(table, options)
    table = table if all_kinds else _chosen(table)
    if not len(table):
        raise DataError(
            f"{table.name} has no capture in the rows and columns chosen. Choose others."
        )
    return table, options


def _chosen(table: Table) -> Table:
    return table if table.chosen is None else replace(table, chosen=None).take(table.chosen)


def _with_one_spelling(table: Table, options: Options) -> Table:
    """Merge the spellings of each group's label. Tags and visits have rules of their own."""
    # The groups of a summary were told apart when it was written.
    if summaries.is_summary(table):
        return table
    own_rules = table.named(",".join(options.col.get(x, "") for x in _NOT_LABELS).split(","))
    own_rules += [column for column in table.columns if usual_role(column.name) in _NOT_LABELS]
    labels = table.named(options.by) + [c for c in table.named(options.where) if c not in own_rules]
    return replace(
        table, columns=[one_spelling(table, c) if c in labels else c for c in table.columns]
    )


def _filled_down(table: Table, column: Column) -> Column:
    """A site or date written once above blanks, as merged cells are, holds until the next."""
    labels_rows = kind_of(column.name) == "population" or role_of(column.name) == ("visit", False)
    if not labels_rows or not column.varies or not column[0]:
        return column
    written = column.codes[column.filled]
    message = f"Blanks in {column.name!r} were taken to repeat the value above them"
    if 2 * len(written) <= len(table) and not (written[1:] == written[:-1]).any():
        table.notices.append(note("filled-down", f"{message}."))
    elif not kind_of(column.name) and _written_once_a_run(column):
        lines = table.line_list(np.flatnonzero(~column.filled))
        advice = f"If those rows are of other {word('visits')}, fill them in."
        table.notices.append(warning("filled-down", f"{message} ({lines}). {advice}"))
    else:
        return column
    return column.take(np.flatnonzero(column.filled)[column.filled.cumsum() - 1])


def _written_once_a_run(column: Column) -> bool:
    """Whether every run of blanks is long, and lies under the first row of a new value."""
    edges = np.flatnonzero(np.diff(column.filled, append=True))
    above, last = edges[::2], edges[1::2]
    fresh = (above == 0) | (column.codes[above] != column.codes[above - 1])
    return bool(above.size and fresh.all() and (last - above >= _SHORTEST_RUN).all())


def _without_ignored(table: Table, options: Options) -> tuple[Table, Options]:
    if IGNORE not in options.col:
        return table, options
    ignored = table.find_all(options.col[IGNORE], f"--col {IGNORE}", namesakes=True)
    kept = [column for column in table.columns if column not in ignored]
    if not kept:
        raise DataError(f"Every column of {table.name} is to be ignored. Ignore fewer.")
    named = {role: name for role, name in options.col.items() if role != IGNORE}
    return replace(table, columns=kept), replace(options, col=named)


def _as_own_summary(table: Table, options: Options) -> tuple[Table, Options]:
    if (own := summaries.of_visits(table)) is None:
        return table, options
    layout, by = own
    return table, replace(options, layout=options.layout or layout, by=options.by or by)


def _with_one_visit_column(table: Table, options: Options) -> tuple[Table, Options]:
    """Join month and day, or the columns of --col visit=A,B, into a column of their own."""
    asked = options.col.get("visit", "")
    # The joined column can be named too, as it is in messages.
    own = re.fullmatch(r"date \((.+)\)", asked) and squashed(asked) not in _headers(table)
    named = table.find_all(asked, "--col visit") if asked and not own else []
    parts = calendar_parts(named or table.columns)
    wanted = {squashed(name) for name in (*options.by, *options.bin, options.strata or "")}
    if parts[1] and parts[1].varies and squashed(parts[1].name) not in wanted:
        parts[0] = next(filter(_is_day_of_month, named or table.columns), parts[0])
    dated = [column for column in parts if column]
    if parts[0] and parts[1] and len(named) in (0, len(dated)):
        joined = _joined(dated, f"date ({', '.join(column.name for column in dated)})", _as_date)
        used = dated
    elif len(named) > 1:
        joined, used = _joined(named, " + ".join(column.name for column in named), " ".join), named
    else:
        return table, options
    kept = [c for c in table.columns if c not in used or squashed(c.name) in wanted]
    if asked:
        options = replace(options, col={**options.col, "visit": joined.name})
    return replace(table, columns=[*kept, joined]), options


def _is_day_of_month(column: Column) -> bool:
    """A "date" of 1 to 31 beside a month. A "day" beside both then counts the days of trapping."""
    days = (
        level.isdecimal() and len(level) < 3 and int(level) <= 31
        for level in column.levels
        if level
    )
    return squashed(column.name) == "date" and all(days)


def _headers(table: Table) -> set[str]:
    return {squashed(column.name) for column in table.columns}


def _joined(columns: Sequence[Column], name: str, spell: Callable[[list[str]], str]) -> Column:
    codes = combined(columns, len(columns[0].codes))
    rows = np.unique(codes, return_index=True)[1]
    cells = [[column[row] for column in columns] for row in rows]
    labels = Column.of(name, (spell(parts) if all(parts) else "" for parts in cells))
    return Column(name, labels.codes[codes], labels.levels)


def _as_date(parts: list[str]) -> str:
    """Day, month and perhaps year, with the month named so that the order leaves no doubt."""
    day, month, *year = (re.sub(r"\.0+$", "", part) for part in parts)
    if re.fullmatch("0?[1-9]|1[0-2]", month):
        import calendar

        month = calendar.month_abbr[int(month)]
    return "-".join([day, month, *year])

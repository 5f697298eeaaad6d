"""Tables with a column a visit: turn them, pick and merge their visits, and split their periods."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mrcli.core import limits
from mrcli.core.errors import DataError
from mrcli.core.notices import note
from mrcli.core.samples import Array
from mrcli.core.terms import word
from mrcli.core.wording import listing
from mrcli.reading.columns import dates, values
from mrcli.reading.columns.schedule import arrange, nested_periods
from mrcli.reading.columns.tags import has_tag
from mrcli.reading.columns.vocabulary import usual_role
from mrcli.reading.options import Options
from mrcli.reading.table import Column, Table, squashed
from mrcli.reading.tidying.periods import label_of, missing_periods

NOT_MADE = "NA"
# A list seldom names anyone twice.
_DISTINCT = 0.8


def transposed(table: Table, options: Options) -> Table:
    """The first column names the visits, and every other column is an animal."""
    if not options.transpose:
        return table
    first, *animals = table.columns
    if not animals or len(table) > limits.VISITS:
        raise DataError(
            f"{table.name} cannot be transposed. That takes a first column that names at most "
            f"{limits.VISITS:,} visits, and a column for each animal."
        )
    columns = [Column.of("animal", (animal.name for animal in animals))]
    columns += [
        Column.of(first[row], (animal[row] for animal in animals)) for row in range(len(table))
    ]
    lines = np.arange(2, len(animals) + 2)
    return replace(table, name=f"{table.name} (transposed)", columns=columns, lines=lines)


def hold_identifiers(columns: Sequence[Column]) -> bool:
    """Whether each column lists who was found, from the top down, and some are in two."""
    if len(columns) < 2 or any(values.flag_share(column) == 1 for column in columns):
        return False
    lists = []
    for column in columns:
        listed = has_tag(column)
        names = set(column.levels) - set(values.no_tags(column))
        if len(names) < max(_DISTINCT * listed.sum(), 2) or not listed[: listed.sum()].all():
            return False
        lists.append(names)
    return len(set().union(*lists)) < sum(map(len, lists))


def with_lists_matched(table: Table, options: Options) -> Table:
    """Lists of identifiers side by side become a row a person, with a 0 or 1 for each list."""
    if "history" not in options.col or options.layout == "removal" or "history" in options.yes:
        return table
    lists = table.find_all(options.col["history"], "--col history")
    if not hold_identifiers(lists):
        return table
    members = [set(column.levels) - set(values.no_tags(column)) for column in lists]
    line_of: dict[str, int] = {}
    for column in lists:
        for row in np.flatnonzero(has_tag(column)).tolist():
            line_of.setdefault(column[row], table.lines[row])
    columns = [
        Column.of(column.name, ("1" if name in found else "0" for name in line_of))
        for column, found in zip(lists, members, strict=True)
    ]
    names = listing(column.name for column in lists)
    table.notices.append(note("id-lists", f"{names} were read as lists of identifiers."))
    return replace(table, columns=columns, lines=np.array(list(line_of.values())), origin=None)


def visit_columns(table: Table, options: Options) -> list[Column]:
    """The columns named as histories, or else those of yes and no whose headers are numbered."""
    if "history" in options.col:
        return table.find_all(options.col["history"], "--col history")
    numbered = [column for column in table.columns if re.search(r"\d", column.name)]
    if "history" in options.yes:
        return numbered
    flags = [column for column in numbered if values.flag_share(column) == 1]
    # A log has its visits down the rows, and columns that are all empty hold no history.
    return flags if options.layout != "log" and any(c.filled.any() for c in flags) else []


def periods_of(columns: Sequence[Column], span: str, options: Options) -> list[str] | None:
    """Each column's year, event or the like, if the headers tell."""
    names = [dates.without_prefix(column.name) for column in columns]
    if len(names) < 2:
        return None
    schedule = arrange(names, options.date_format, "the header")
    if schedule.days and schedule.visit_of.min() >= 0:
        labels = label_of(schedule.days, span, options.year_starts)
        return [labels[schedule.days[visit]] for visit in schedule.visit_of]
    return nested_periods(names) if span == "event" else None


def with_periods_stacked(table: Table, options: Options) -> Table:
    """A row for each animal in each year or event, in which the other visits were not made."""
    asked = missing_periods(table, [*options.by, *options.where])
    visits = visit_columns(table, options) if asked else []
    if not visits or (periods := periods_of(visits, asked[-1], options)) is None:
        return table
    caught = np.column_stack([_caught(table, column, options) for column in visits])
    names = list(dict.fromkeys(periods))
    of_visit = np.array([names.index(period) for period in periods])
    seen = np.array([caught[:, of_visit == place].any(axis=1) for place in range(len(names))])
    period, rows = np.nonzero(seen)
    stacked = table.take(rows)
    last = len(names) - 1 - seen[::-1].argmax(axis=0)
    columns = []
    for before, column in zip(table.columns, stacked.columns, strict=True):
        if before in visits:
            column = masked(column, period != of_visit[visits.index(before)], NOT_MADE)
        elif usual_role(column.name) == "dead":
            column = masked(column, period != last[rows], "0")
        columns.append(column)
    for name in asked:
        labels = dict(zip(periods, periods_of(visits, name, options) or periods, strict=True))
        columns.append(Column(name, period, names).relabelled([labels[x] for x in names]))
    return replace(stacked, columns=columns)


def with_visits_merged(table: Table, options: Options) -> tuple[Table, Options]:
    visits = visit_columns(table, options) if options.visit_by else []
    if not visits or (periods := periods_of(visits, options.visit_by or "", options)) is None:
        return table, options
    return merged_into(table, replace(options, visit_by=None), visits, periods)


def merged_into(
    table: Table, options: Options, visits: Sequence[Column], periods: Sequence[str]
) -> tuple[Table, Options]:
    """A column of histories for each period, in place of its visits' columns."""
    merged = []
    for name in dict.fromkeys(periods):
        parts = [column for column, period in zip(visits, periods, strict=True) if period == name]
        caught = np.any([_caught(table, column, options) for column in parts], axis=0)
        unmade = np.all([column.rows_with([NOT_MADE]) for column in parts], axis=0)
        merged.append(masked(Column(name, caught.astype(np.int32), ["0", "1"]), unmade, NOT_MADE))
    named = {**options.col, "history": ",".join(column.name for column in merged)}
    yes = {role: patterns for role, patterns in options.yes.items() if role != "history"}
    columns = [*(column for column in table.columns if column not in visits), *merged]
    options = replace(options, col=named, yes=yes, date_format=None)
    return replace(table, columns=columns), options


def with_visits_picked(table: Table, options: Options) -> tuple[Table, Options]:
    """Let --where visit=1..3 count the columns, as it counts the digits of a history."""
    asked = [name for name in options.where if squashed(name) == "visit"]
    if not asked or any(squashed(column.name) == "visit" for column in table.columns):
        return table, options
    if len(visits := visit_columns(table, options)) < 2:
        return table, options
    kept = np.ones(len(visits), dtype=bool)
    for name in asked:
        kept &= _chosen(table, len(visits), options.where[name]) != name.endswith("!")
    picked = [column for column, keep in zip(visits, kept, strict=True) if keep]
    if len(picked) < 2 or any(usual_role(column.name) == "dead" for column in table.columns):
        raise DataError(
            f"{table.name}: visits cannot be picked so. At least two must be left, and a column "
            "of deaths does not say on which visit they fell."
        )
    table.notices.append(
        note("where", f"Kept the {word('visits')} {listing(c.name for c in picked)}.")
    )
    named = {**options.col, "history": ",".join(column.name for column in picked)}
    where = {name: wanted for name, wanted in options.where.items() if name not in asked}
    columns = [column for column in table.columns if column in picked or column not in visits]
    return replace(table, columns=columns), replace(options, col=named, where=where)


def _chosen(table: Table, visits: int, wanted: Sequence[str]) -> Array:
    chosen = np.zeros(visits, dtype=bool)
    for part in ",".join(wanted).split(","):
        ends = re.fullmatch(r"\s*(\d{1,9})(?:\.\.(\d{1,9}))?\s*", part)
        if not ends or not 1 <= int(ends[1]) <= visits:
            raise DataError(f"{table.name} has no visit {part!r}. They run from 1 to {visits}.")
        chosen[int(ends[1]) - 1 : int(ends[2] or ends[1])] = True
    return chosen


def _caught(table: Table, column: Column, options: Options) -> Array:
    parsed = values.flags(table, column, "history", options.yes.get("history"))
    return parsed.at(np.arange(len(table)), may_be_missing=True) == 1


def masked(column: Column, rows: Array, text: str) -> Column:
    """The column with one text in some rows."""
    texts = Column.of(column.name, [*column.levels, text])
    codes = texts.codes[np.where(rows, len(column.levels), column.codes)]
    return Column(column.name, codes, texts.levels).take(np.arange(len(rows)))

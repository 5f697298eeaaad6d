"""Within its group, a tagged animal keeps its species, sex and size class when it is back."""

from dataclasses import replace

import numpy as np

from mrcli.core.notices import note
from mrcli.core.samples import Array
from mrcli.core.wording import plural
from mrcli.reading.columns import hints, values
from mrcli.reading.columns.schedule import arrange
from mrcli.reading.columns.tags import first_rows, has_tag, identified
from mrcli.reading.columns.vocabulary import role_of, usual_role
from mrcli.reading.options import Options
from mrcli.reading.sheet import combined, within
from mrcli.reading.table import Column, Table
from mrcli.reading.tidying.periods import with_periods

# A bare "id" with more rows to a value than this is likelier a site's.
_MOST_CAPTURES = 5


def with_kinds_carried(table: Table, options: Options, kept: Array) -> Table:
    """Take them from the tag, or its recaptures would be lost to its group or filter.

    A tag is followed only within its site and season, and among the rows that are `kept`.
    """
    kinds = [c for c in table.named([*options.by, *options.where]) if hints.names_kind(c.name)]
    doubtful = any(values.no_values(c) or hints.names_size(c.name) for c in kinds)
    if not doubtful or not (tags := tag_columns(table, options)):
        return table
    settled = [c for c in group_columns(table, options) if c not in kinds]
    # Each species may have tags from 1 up, so what is surest comes first.
    for column in sorted(kinds, key=_doubtfulness):
        group = 2 * combined(settled, len(table)) + kept
        if not hints.names_size(column.name):
            carried = _blanks_filled(table, column, tags[0], group)
        elif column in table.named(options.by):
            carried = _first_class(table, options, column, group)
        else:
            continue
        table = replace(table, columns=[carried if c is column else c for c in table.columns])
        settled.append(carried)
    return table


def group_columns(table: Table, options: Options) -> list[Column]:
    """The columns of `by`, with years and events worked out from the dates."""
    return with_periods(table, options, options.by).named(options.by)


def _doubtfulness(column: Column) -> tuple[bool, bool, bool]:
    name = column.name
    return hints.names_size(name), not hints.suggests(name, "species"), not column.filled.all()


def tag_columns(table: Table, options: Options) -> list[Column]:
    if "tag" in options.col:
        return table.find_all(options.col["tag"], "--col tag")
    named = [column for column in table.columns if role_of(column.name) == ("tag", False)]
    weak = [column for column in table.columns if role_of(column.name) == ("tag", True)]
    return named or [c for c in weak if len(table) <= _MOST_CAPTURES * len(c.levels)]


def _blanks_filled(table: Table, column: Column, tag: Column, group: Array) -> Column:
    blank, tagged = column.rows_with(values.no_values(column)), has_tag(tag)
    if not blank.any():
        return column
    known, animal = tagged & ~blank, within(group, tag.codes)
    least, most = np.full(animal.max() + 1, len(column.levels)), np.full(animal.max() + 1, -1)
    np.minimum.at(least, animal[known], column.codes[known])
    np.maximum.at(most, animal[known], column.codes[known])
    # A tag that has had two values cannot say which.
    rows = np.flatnonzero(blank & tagged & (least == most)[animal])
    if not rows.size:
        return column
    said = (
        f"{plural(rows.size, 'row')} with no {column.name!r} took it from another row with the "
        f"same tag ({table.line_list(rows)})."
    )
    table.notices.append(note("kind-by-tag", said))
    codes = column.codes.copy()
    codes[rows] = most[animal[rows]]
    return Column(column.name, codes, column.levels).take(np.arange(len(codes)))


def _first_class(table: Table, options: Options, column: Column, group: Array) -> Column:
    codes = column.codes[first_sized(table, options, column, group)]
    if not (rows := np.flatnonzero(codes != column.codes)).size:
        return column
    said = (
        f"{plural(rows.size, 'row')} took the {column.name!r} that was first written for the same "
        f"tag ({table.line_list(rows)})."
    )
    table.notices.append(note("kind-by-tag", said))
    return Column(column.name, codes, column.levels).take(np.arange(len(codes)))


def first_sized(table: Table, options: Options, size: Column, group: Array) -> Array:
    """For each row, the first in its group that gives its animal's size; with no tag, itself."""
    visits = [column for column in table.columns if usual_role(column.name) == "visit"]
    if "visit" in options.col:
        visits = table.named([options.col["visit"]])
    if not visits or not (tags := tag_columns(table, options)):
        return np.arange(len(table))
    place = f"{table.name}, column {visits[0].name!r}"
    visit = arrange(visits[0].levels, options.date_format, place).visit_of[visits[0].codes]
    sized = ~np.isnan(values.measures(table, size))
    if not sized.any():
        # Classes such as small and large.
        sized = ~size.rows_with(values.no_values(size))
    animals = identified(tags, group)
    return first_rows(within(group, animals.column.codes), visit, animals.tagged, sized)

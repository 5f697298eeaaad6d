"""A tagged animal keeps its species, sex and size class, whatever is written when it is back."""

from dataclasses import replace

import numpy as np

from mrcli.core.notices import note
from mrcli.core.samples import Array
from mrcli.core.wording import plural
from mrcli.reading.columns import hints, values
from mrcli.reading.columns.schedule import arrange
from mrcli.reading.columns.tags import has_tag
from mrcli.reading.columns.vocabulary import role_of, tells_kind, usual_role
from mrcli.reading.options import Options
from mrcli.reading.table import Column, Table, squashed

# A bare "id" with more rows to a value than this is likelier a site's.
_MOST_CAPTURES = 5


def with_kinds_carried(table: Table, options: Options) -> Table:
    """Fill such blanks from the tag, or its recaptures would be lost to its group or filter."""
    asked = {squashed(name) for name in (*options.by, *options.where)}
    kinds = [c for c in table.columns if squashed(c.name) in asked and _is_kind_with_blanks(c)]
    if not kinds or not (tags := tag_columns(table, options)):
        return table
    carried = {column: _carried(table, column, tags[0]) for column in kinds}
    return replace(table, columns=[carried.get(column, column) for column in table.columns])


def _is_kind_with_blanks(column: Column) -> bool:
    named = tells_kind(column.name) or hints.suggests(column.name, "species")
    return named and bool(values.no_values(column))


def tag_columns(table: Table, options: Options) -> list[Column]:
    if "tag" in options.col:
        return table.find_all(options.col["tag"], "--col tag")
    named = [column for column in table.columns if role_of(column.name) == ("tag", False)]
    weak = [column for column in table.columns if role_of(column.name) == ("tag", True)]
    return named or [c for c in weak if len(table) <= _MOST_CAPTURES * len(c.levels)]


def _carried(table: Table, column: Column, tag: Column) -> Column:
    blank, tagged = column.rows_with(values.no_values(column)), has_tag(tag)
    known = tagged & ~blank
    least, most = np.full(len(tag.levels), len(column.levels)), np.full(len(tag.levels), -1)
    np.minimum.at(least, tag.codes[known], column.codes[known])
    np.maximum.at(most, tag.codes[known], column.codes[known])
    # A tag that has had two values cannot say which.
    rows = np.flatnonzero(blank & tagged & (least == most)[tag.codes])
    if not rows.size:
        return column
    said = (
        f"{plural(rows.size, 'row')} with no {column.name!r} took it from another row with the "
        f"same tag ({table.line_list(rows)})."
    )
    table.notices.append(note("kind-by-tag", said))
    codes = column.codes.copy()
    codes[rows] = most[tag.codes[rows]]
    return Column(column.name, codes, column.levels).take(np.arange(len(codes)))


def later_captures(table: Table, options: Options, kept: Array) -> Array:
    """The other rows of the animals that are kept, from their first kept visit on."""
    visits = [column for column in table.columns if usual_role(column.name) == "visit"]
    if "visit" in options.col:
        visits = [c for c in table.columns if squashed(c.name) == squashed(options.col["visit"])]
    if not visits or not (tags := tag_columns(table, options)):
        return np.zeros(len(table), dtype=bool)
    place = f"{table.name}, column {visits[0].name!r}"
    visit = arrange(visits[0].levels, options.date_format, place).visit_of[visits[0].codes]
    tag, tagged = tags[0], has_tag(tags[0])
    first = np.full(len(tag.levels), visit.max())
    np.minimum.at(first, tag.codes[kept & tagged], visit[kept & tagged])
    return ~kept & tagged & (visit > first[tag.codes])

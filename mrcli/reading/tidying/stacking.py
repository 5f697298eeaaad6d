"""Captures that are written across a sheet, put one under another as a log has them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import note
from mrcli.core.remedies import spelled
from mrcli.core.wording import listing, quoted
from mrcli.reading.columns import dates, hints, values
from mrcli.reading.columns.tags import listed_in, stray_words
from mrcli.reading.columns.vocabulary import TAG_LIST, tells_time, usual_role
from mrcli.reading.options import Options
from mrcli.reading.table import Column, Table, end_to_end, squashed

BLOCK = "block"
# How many of a column's values are looked at, to tell whether they are dates.
_SAMPLE = 30


def with_blocks_stacked(table: Table) -> Table:
    """Logs side by side under the same headers, as when each visit has a block of its own."""
    times = Counter(column.name for column in table.columns)
    repeated = [name for name in times if times[name] > 1]
    tags = [x for x in repeated if usual_role(x) == "tag" or hints.suggests(x, "tag")]
    if len(repeated) < 2 or not tags or BLOCK in times:
        return table
    own = {x: [c for c in table.columns if c.name == x] for x in repeated}
    own = {name: columns for name, columns in own.items() if len(columns) == times[tags[0]]}
    places = np.array([list(map(table.columns.index, columns)) for columns in own.values()])
    # What has one header for the whole row describes one animal, as a release and a recovery do.
    whole = any(c.filled.mean() > 0.5 for c in table.columns if times[c.name] == 1 and _headed(c))
    if len(own) < 2 or whole or (places.min(axis=0)[1:] < places.max(axis=0)[:-1]).any():
        return table
    size, blocks = len(table), times[tags[0]]
    block = Column(BLOCK, np.repeat(np.arange(blocks), size), [str(n + 1) for n in range(blocks)])
    columns = [end_to_end(name, parts) for name, parts in own.items()]
    stacked = replace(
        table, columns=[block, *columns], lines=np.tile(table.lines, blocks), origin=None
    )
    message = f"The blocks side by side were stacked, and numbered in a column {BLOCK!r}."
    table.notices.append(note("blocks", message))
    return stacked.take(np.any([column.filled for column in columns], axis=0))


def _headed(column: Column) -> bool:
    return not column.name.startswith("column ")


def holds_dates(column: Column) -> bool:
    texts = [x for x in column.levels[:_SAMPLE] if x.casefold() not in values.NO_VALUE]
    whole = [dates.split_time(text)[0] for text in texts if len(text) > 4 and text.strip("01")]
    found = sum(any(dates.parse(text, order) for order in dates.ORDERS) for text in whole)
    return 2 * found > len(texts)


def holds_years(column: Column) -> bool:
    texts = [x for x in column.levels[:_SAMPLE] if x.casefold() not in values.NO_VALUE]
    return bool(texts) and all(re.fullmatch(r"(19|20)\d\d", text) for text in texts)


def _refuse_named(table: Table, options: Options, across: Sequence[Column], **made: Column) -> None:
    """The columns across the sheet give these roles, so no other column can."""
    for role, column in made.items():
        if squashed(named := options.col.get(role, column.name)) != squashed(column.name):
            raise DataError(
                f"{table.name}: the {role}s cannot be both in {quoted(named)} and across "
                f"{listing((quoted(c.name) for c in across), 3)}. Leave out "
                f"{spelled(col={role: named})}, or the columns of history."
            )


def with_dates_stacked(table: Table, options: Options) -> tuple[Table, Options]:
    """A row an animal, whose columns of history hold the dates or years on which it was caught."""
    if "history" not in options.col or "history" in options.yes:
        return table, options
    across = table.find_all(options.col["history"], "--col history")
    # 2019 may also be a tag or a catch.
    years = holds_years(across[0]) and (
        "tag" in options.col or all(tells_time(column.name) for column in across)
    )
    if len(across) < 2 or not (holds_dates(across[0]) or years):
        return table, options
    rows = np.tile(np.arange(len(table)), len(across))
    when = end_to_end("date of capture", across)
    _refuse_named(table, options, across, visit=when)
    animal = Column.of("animal on line", map(str, table.lines.tolist()))
    kept = [*(c for c in table.columns if _describes_the_animal(c, across)), animal]
    stacked = replace(table, columns=kept).take(rows)
    stacked = replace(stacked, columns=[*stacked.columns, when])
    names = listing((quoted(column.name) for column in across), 4)
    table.notices.append(note("dates-across", f"Each date in {names} was read as a capture."))
    named = {role: name for role, name in options.col.items() if role != "history"}
    options = replace(options, layout="log", col={"tag": animal.name, **named, "visit": when.name})
    return stacked.take(~when.rows_with(values.no_values(when))), options


def with_tags_stacked(table: Table, options: Options) -> tuple[Table, Options]:
    """A row a trap and a column a visit, whose cells hold the tag of what it caught."""
    if "history" not in options.col or options.layout != "log":
        return table, options
    across = table.find_all(options.col["history"], "--col history")
    tag = end_to_end("tag in the cell", across)
    names = Column.of("column of the visit", (column.name for column in across))
    visit = names.take(np.repeat(np.arange(len(across)), len(table)))
    _refuse_named(table, options, across, tag=tag, visit=visit)
    stacked = replace(table, columns=[c for c in table.columns if c not in across])
    stacked = stacked.take(np.tile(np.arange(len(table)), len(across)))
    stacked = replace(stacked, columns=[*stacked.columns, visit, tag])
    states = trap_states(tag)
    message = f"Each cell of {listing((quoted(c.name) for c in across), 3)} was read as a tag"
    message += f", but for {listing(map(quoted, states), 6)}, as no catch." if states else "."
    table.notices.append(note("tags-across", message))
    named = {role: name for role, name in options.col.items() if role != "history"}
    options = replace(options, col={**named, "tag": tag.name, "visit": visit.name})
    if not (caught := ~tag.rows_with([*states, *values.no_values(tag)])).any():
        raise DataError(
            f"{table.name} has no tag in {quoted(across[0].name)} or the like. Name others."
        )
    return stacked.take(caught), options


def with_tag_lists_split(table: Table, options: Options) -> tuple[Table, Options]:
    """A row a trap or a visit, whose cells list the tags of what it caught."""
    if TAG_LIST not in options.col:
        return table, options
    across = table.find_all(options.col[TAG_LIST], f"--col {TAG_LIST}")
    cells = end_to_end(across[0].name, across)
    blanks = set(values.no_values(cells))
    lists = listed_in(["" if cell in blanks else cell for cell in cells.levels])
    names = listing((quoted(column.name) for column in across), 4)
    found = [(row % len(table), x) for row, code in enumerate(cells.codes) for x in lists[code]]
    if not found:
        raise DataError(f"{table.name} has no tag in {names}. Name other columns.")
    found.sort(key=lambda pair: pair[0])
    kept = [c for c in table.columns if _describes_the_animal(c, across)]
    stacked = replace(table, columns=kept).take(np.array([row for row, _ in found]))
    tag = Column.of(cells.name, (text for _, text in found))
    table.notices.append(note("tags-across", f"Each tag listed in {names} was read as a capture."))
    named = {k: name for k, name in options.col.items() if k not in (TAG_LIST, "recaptured")}
    options = replace(options, layout=options.layout or "log", col={**named, "tag": tag.name})
    return replace(stacked, columns=[*stacked.columns, tag]), options


def trap_states(cells: Column) -> list[str]:
    """What is written among numbered tags for a trap that was empty, sprung or robbed."""
    words = [x for x in stray_words(cells) if x.casefold() not in values.NO_VALUE]
    return words + ["0"] * ("0" in cells.levels)


def _describes_the_animal(column: Column, across: Sequence[Column]) -> bool:
    """A row's flags and counts are of all its captures, and say nothing of any one."""
    return column not in across and usual_role(column.name) not in ("recaptured", "count", "dead")

"""Join files that are each one visit or one list."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mrcli.core.notices import note
from mrcli.reading.columns import hints
from mrcli.reading.columns.details import is_length
from mrcli.reading.columns.schedule import arrange
from mrcli.reading.columns.values import flags
from mrcli.reading.columns.vocabulary import role_of, usual_role
from mrcli.reading.layouts.history_columns import binary_columns
from mrcli.reading.options import Options
from mrcli.reading.sheet import Doubt, Sheet, col
from mrcli.reading.table import Column, Table, end_to_end, squashed
from mrcli.reading.tidying import retraps

FILE = "file"


def are_parts_of_one_study(tables: Sequence[Table], options: Options) -> bool:
    """Whether every file lists captures, as opposed to holding a whole study's counts."""
    if options.layout is not None or "tag" in options.col:
        return options.layout in (None, "log", "catches")
    return all(map(_lists_captures, tables))


def _lists_captures(table: Table) -> bool:
    sheet = Sheet(replace(table, notices=[]), Options())
    has = sheet.candidates
    cells = [column for column in binary_columns(sheet) if not role_of(column.name)]
    # In a grid of histories every animal has a capture. Other yes-or-no columns leave gaps.
    grid = len(cells) > 1 and (
        not has("visit") or np.any([flags(table, c).values == 1 for c in cells], axis=0).all()
    )
    counted = has("caught") or has("unmarked") or has("history") or has("n11") or grid
    return bool(has("tag") or has("recaptured")) and not counted


def joined(tables: Sequence[Table], options: Options) -> tuple[Table, Options]:
    """One table with a `file` column, and the options to read it by."""
    tagged = [bool(_tag_columns(table, options)) for table in tables]
    if any(tagged) and not all(tagged) and options.layout != "catches":
        raise Sheet(tables[tagged.index(False)], Options()).lacks("tag", "log")
    table, options = stacked(tables, options)
    if "visit" not in options.col and FILE not in options.by:
        visit = _visit_column(table, options).name
        options = replace(options, col={**options.col, "visit": visit})
    return table, options


def stacked(tables: Sequence[Table], options: Options) -> tuple[Table, Options]:
    """The files' rows, under the columns that match. Each may have its own name for the tags."""
    names = [table.name for table in tables]
    origin = Column(FILE, np.repeat(np.arange(len(tables)), list(map(len, tables))), names)
    tags = [_tag_columns(table, options) for table in tables]
    one_each = all(len(own) == 1 for own in tags)
    if asked := options.col.get("tag"):
        # At least one file must have the column that was named.
        named = {squashed(name) for name in (asked, *asked.split(","))}
        one_each &= any(squashed(column.name) in named for own in tags for column in own)
    keyed = [_keyed(table, own * one_each) for table, own in zip(tables, tags, strict=True)]
    if one_each and (matched := retraps.with_headers_matched(keyed)) != keyed:
        whole = {key: _stacked([x.get(key) for x in matched], tables) for key in matched[0]}
        dates = (column for column in whole.values() if usual_role(column.name) == "visit")
        if any(retraps.share_days(origin, whole[" tag"], x, options) for x in dates):
            keyed = matched
    keys = dict.fromkeys(key for columns in keyed for key in columns if key != FILE)
    columns = {key: _stacked([c.get(key) for c in keyed], tables) for key in keys}
    stems = origin.relabelled([re.sub(r"\.\w{1,4}$", "", name) for name in names])
    table = Table(
        f"{len(tables)} files",
        [stems if len(stems.levels) == len(names) else origin, *columns.values()],
        np.concatenate([table.lines for table in tables]),
        tables[0].decimal,
        [notice for table in tables for notice in table.notices],
        origin,
    )
    if one_each and (options.layout != "catches" or "tag" in options.col):
        options = replace(options, col={**options.col, "tag": columns[" tag"].name})
    return table, options


def _tag_columns(table: Table, options: Options) -> list[Column]:
    if (asked := options.col.get("tag")) is None:
        return Sheet(replace(table, notices=[]), Options()).candidates("tag")
    named = {squashed(name) for name in (asked, *asked.split(","))}
    if found := [column for column in table.columns if squashed(column.name) in named]:
        return found
    # The name given may be another file's, as "Mark Tag" is beside "Recap Tag".
    alike = [column for column in table.columns if hints.suggests(column.name, "tag")]
    return alike if len(alike) == 1 and "," not in asked and hints.suggests(asked, "tag") else []


def _keyed(table: Table, tag: Sequence[Column]) -> dict[str, Column]:
    """The columns by what matches them across files. The first of two alike stands."""
    length = next((column for column in table.columns if is_length(column.name)), None)
    keyed: dict[str, Column] = {}
    for column in table.columns:
        key = " tag" if column in tag else " length" if column is length else squashed(column.name)
        keyed.setdefault(key, column)
    return keyed


def _stacked(parts: Sequence[Column | None], tables: Sequence[Table]) -> Column:
    name = next(part.name for part in parts if part is not None)
    blanks = (Column(name, np.zeros(len(table), np.int32), [""]) for table in tables)
    return end_to_end(name, [part or blank for part, blank in zip(parts, blanks, strict=True)])


def _visit_column(table: Table, options: Options) -> Column:
    """The files are the visits, unless their own dates give the order or say otherwise."""
    file, finer = table.columns[0], []
    if options.lists:
        return file
    tags = _tag_columns(table, options)
    for column in Sheet(table, Options()).candidates("visit"):
        if tags and retraps.share_days(file, tags[0], column, options):
            said = f"The files hold new animals and recaptures of the same days, so {column.name!r}"
            table.notices.append(note("files-by-status", f"{said} was taken for the visits."))
            return column
        if "" in column.levels or not column.varies:
            continue
        place = f"{table.name}, column {column.name!r}"
        visit = arrange(column.levels, options.date_format, place).visit_of[column.codes]
        pairs = len(set(zip(file.codes.tolist(), visit.tolist(), strict=True)))
        if pairs == len(file.levels) == len(set(visit.tolist())) and not options.visit_by:
            return column
        if pairs > len(file.levels) or options.visit_by:
            finer.append(column)
    if finer and not options.visit_by:
        raise Doubt(
            f"The visits could be the {len(file.levels)} files, or the values of {finer[0].name!r}",
            [col(visit=file), col(visit=finer[0])],
        )
    return finer[0] if finer else file

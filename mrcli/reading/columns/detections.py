"""Logs that also have a row for each time that an animal was looked for and not found."""

import re

import numpy as np

from mrcli.core.remedies import Remedy
from mrcli.core.samples import Array
from mrcli.core.terms import either, word
from mrcli.core.wording import plural
from mrcli.reading.columns import hints, values
from mrcli.reading.columns.tags import Tags
from mrcli.reading.sheet import Sheet, col, combined, within
from mrcli.reading.table import Column

_FOUND = re.compile(
    r"(is |was )?(det|detect(ed|ions?)?|seen|sighted|obs|observed|present|presence|found|caught"
    r"|captured?|encounter(ed)?)( y n| yn| flag)?"
)
# A few animals may all be caught on every visit. This many are not.
_FEWEST_ANIMALS = 10
_NEARLY_FULL = 0.95


def says_found(column: Column) -> bool:
    return bool(_FOUND.fullmatch(hints.words_of(column.name)))


def answers(column: Column) -> Array | None:
    """Which rows say yes, if the column holds nothing but yes and no, and some of each."""
    if len(column.levels) > 10:
        return None
    said = [values.flag_value(text) for text in column.levels]
    if values.BAD in said or 1 not in said or min(said) == 1:
        return None
    return (np.array(said) == 1)[column.codes]


def is_roll_call(sheet: Sheet, animal: Array, tagged: Array, visit: Array) -> bool:
    """Whether each animal has a row on every visit of its group, from its first row on."""
    rows = np.flatnonzero(tagged & (visit >= 0))
    if not rows.size:
        return False
    group = combined(sheet.by, len(visit))[rows]
    visit, last = within(group, visit[rows]), np.zeros(group.max() + 1, dtype=np.int64)
    np.maximum.at(last, group, visit)
    # This rules out most logs at little cost.
    if 2 * (visit == last[group]).sum() < np.count_nonzero(np.bincount(animal[rows])):
        return False
    animal = within(group, animal[rows])
    first = np.full(animal.max() + 1, visit.max())
    np.minimum.at(first, animal, visit)
    final = np.zeros_like(first)
    final[animal] = last[group]
    later_rows = within(animal, visit).max() + 1 - len(first)
    return bool(
        (final > first).sum() >= _FEWEST_ANIMALS
        and later_rows >= _NEARLY_FULL * (final - first).sum()
    )


def missed(sheet: Sheet, tags: Tags, visit: Array, batches: values.Parsed | None) -> Array:
    """The rows whose animal was not caught, by a flag that says so or by a count of 0."""
    table = sheet.table
    absent = np.zeros(len(table), bool) if batches is None else tags.tagged & (batches.values == 0)
    column = sheet.pick("caught") if "caught" in sheet.named else None
    flags = [c for c in sheet.unused() if says_found(c) and c not in sheet.filtered]
    flags = [c for c in flags if answers(c) is not None]
    if not column and flags and is_roll_call(sheet, tags.column.codes, tags.tagged, visit):
        column = sheet.use(flags[0], "caught")
    if column is not None:
        said = values.flags(table, column, "caught", sheet.yes("caught"))
        absent |= said.at(np.arange(len(table)), may_be_missing=True) != 1
    if absent.any() and (source := column or (batches and batches.column)):
        rows = np.flatnonzero(absent)
        message = f"By {source.name!r}, {plural(rows.size, 'row')} had no {word('capture')}"
        remedy = Remedy(
            either("If every row is a capture", "If every row counts"), col(ignore=source)
        )
        guessed = source.name not in sheet.options.col.values()
        sheet.note("not-detected", f"{message} ({table.line_list(rows)}).", *[remedy] * guessed)
    return absent


def could_tell(sheet: Sheet, column: Column) -> bool:
    """Whether an unused column may say which rows are captures, by its header or by its values."""
    if "caught" in sheet.used.values() or (yes := answers(column)) is None:
        return False
    traces = sheet.traces
    if says_found(column) or traces is None or traces.animal is None or traces.tagged is None:
        return says_found(column)
    # What describes an animal is the same on all of its rows.
    changes = (np.bincount(traces.animal, yes) * np.bincount(traces.animal, ~yes)).any()
    return bool(changes) and is_roll_call(sheet, traces.animal, traces.tagged, traces.visit)

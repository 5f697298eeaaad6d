"""A table's capture histories as cells: from 0/1 columns, or from strings such as 00101."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, warning
from mrcli.core.remedies import Remedy
from mrcli.core.samples import Array
from mrcli.core.study import check_visit_limit
from mrcli.core.terms import word
from mrcli.core.wording import listing, quoted
from mrcli.reading.columns import dates, hints, values
from mrcli.reading.columns.schedule import Schedule, arrange
from mrcli.reading.columns.values import BAD, MISSING
from mrcli.reading.layouts import history_columns
from mrcli.reading.sheet import Sheet, col, combined
from mrcli.reading.table import Column

_IN_TIME = re.compile(r"\d|spring|summer|autumn|fall|winter|early|late|morning|evening", re.I)
_ANY_MARK = Remedy("To take everything but 0 as a yes", {"yes": {"history": "*"}})


@dataclass(frozen=True)
class Grid:
    labels: list[str]
    # A row of the table by a visit: 1, 0, MISSING or BAD.
    cells: Array
    # The cells that say NA, or hold a dot. A group with nothing else did not make that visit.
    unmade: Array
    # Why the cell in a row and a visit cannot be used.
    error: Callable[[int, int], DataError]
    schedule: Schedule | None = None
    lists: bool = False


def from_columns(sheet: Sheet, columns: list[Column]) -> Grid:
    check_visit_limit(len(columns))
    columns = history_columns.without_traits(sheet, columns)
    history_columns.refuse_odd_ones_out(sheet, columns)
    names = [dates.without_prefix(sheet.use(column, "history").name) for column in columns]
    schedule = arrange(names, sheet.options.date_format, f"{sheet.table.name}, header")
    if ordered := len(schedule.names) == len(columns):
        columns = [columns[place] for place in np.argsort(schedule.visit_of)]
    unordered = schedule.ordered_by == "appearance"
    named = unordered and all(map(_names_a_source, names))
    lists = named or all(hints.suggests(name, "list") for name in names)
    if lists and len(columns) > 2:
        sheet.note("lists", "The 0/1 columns were taken as lists of people, by their names.")
    elif unordered and len(columns) > 2:
        message = "The 0/1 columns were taken as visits, from left to right."
        sheet.note("lists", message, Remedy("If they are lists of people", {"lists": True}))
    if (lists or unordered) and "dead" not in sheet.named and (dead := sheet.candidates("dead")):
        raise sheet.ask(
            f"{dead[0].name!r} could mean that one died when last found, and so left the "
            "population, or could only describe those on the lists",
            [col(dead=dead[0]), col(ignore=dead[0])],
        )
    yes = sheet.yes("history")
    parsed = [values.flags(sheet.table, column, "history", yes) for column in columns]
    # Where a sheet writes its zeros, a blank is a gap in the record and not a zero.
    zeros = any(values.flag_value(text) == 0 for column in columns for text in column.levels)
    unmade = []
    for one in parsed:
        blanks = values.no_values(one.column)
        blank = one.column.rows_with(blanks)
        if zeros and not yes:
            one.values[blank] = 0 if blank.all() else MISSING
        said = [x for x in blanks if x.isalpha() or (zeros and (x or not blank.all()))]
        unmade.append(one.column.rows_with(said))
    cells = np.column_stack([one.values for one in parsed])
    if unordered and "history" not in sheet.named:
        sheet.notices += _never_alone(columns, cells == 1)
    return Grid(
        [column.name for column in columns],
        cells,
        np.column_stack(unmade),
        lambda row, place: parsed[place].error(row),
        schedule if ordered else None,
        lists,
    )


def _names_a_source(header: str) -> bool:
    """Such as "police". A letter, a number or a season may have its place in time."""
    return len(header) > 1 and not _IN_TIME.search(header) and not hints.suggests(header, "visit")


def _never_alone(columns: list[Column], patterns: Array) -> list[Notice]:
    """A trait such as "pregnant" is never the only 1 on a row, as a list usually is on some."""
    alone = patterns[patterns.sum(axis=1) == 1].any(axis=0)
    odd = [columns[place] for place in np.flatnonzero(~alone & patterns.any(axis=0))]
    if not odd or 2 * len(odd) > len(columns):
        return []
    message = (
        f"Nobody is in {listing((quoted(c.name) for c in odd), 4, ' or ')} alone. If that only "
        "describes those found and is no list, its overlaps are false and the estimate is too low."
    )
    return [warning("possible-trait", message, Remedy("To leave it out", col(ignore=odd)))]


def from_strings(sheet: Sheet, column: Column) -> Grid:
    sheet.use(column, "history")
    texts = [text.replace(" ", "") for text in column.levels]
    meaning = _meanings(sheet, column, Counter("".join(texts)))
    bad = {mark for mark, value in meaning.items() if value == BAD}
    sound = [bool(text) and (not bad or bad.isdisjoint(text)) for text in texts]
    lengths = Counter(len(text) for text, fine in zip(texts, sound, strict=True) if fine)
    visits = max(lengths, key=lambda length: (lengths[length], length), default=0)
    digits = "".join(text for text, fine in zip(texts, sound, strict=True) if fine).isdecimal()
    if len(lengths) > 1 and sheet.by and _a_length_a_group(sheet.by, column, texts):
        # The shorter ones' groups made fewer visits.
        visits = max(lengths)
        texts = [text.ljust(visits, ".") for text in texts]
    elif len(lengths) > 1 and digits and not any(text[0] == "0" for text in texts if text[1:]):
        visits = max(lengths)
        texts = [text.zfill(visits) for text in texts]
        message = (
            f"The histories in {column.name!r} differ in length and none starts with 0, as when a "
            f"spreadsheet drops leading zeros. They were padded to {visits} digits. If a digit is "
            "missing instead, the estimate is wrong: store the column as text."
        )
        sheet.notices.append(warning("zeros-restored", message))
    check_visit_limit(visits)

    def error(row: int, _: int = 0) -> DataError:
        text = texts[column.codes[row]]
        if "." in text and len(text) == visits:
            problem = (
                f"{quoted(text)} has a dot for a {word('visit')} that was not made, and other rows "
                f"have a 0 or a 1 there. Estimate the {word('animals')} with the same "
                f"{word('visits')} as a group."
            )
            return sheet.table.error(row, column, problem)
        wanted = f"{visits} digits" if visits else "digits"
        problem = f"{quoted(column[row])} is not a history of {wanted}, each 0 or 1. Correct it."
        labels = [x for x in sheet.unused() if 2 * len(x.levels) <= len(sheet.table)]
        apart = [
            Remedy(f"If each {x.name!r} had its own {word('visits')}", {"by": [x.name]})
            for x in labels
            if len(lengths) > 1 and _a_length_a_group([x], column, texts)
        ]
        return DataError(sheet.table.error(row, column, problem), remedies=[*apart[:1], _ANY_MARK])

    if not visits:
        raise error(0)
    usable = np.array([fine and len(x) == visits for x, fine in zip(texts, sound, strict=True)])
    joined = "".join(x if fine else "0" * visits for x, fine in zip(texts, usable, strict=True))
    as_bytes = joined.translate({ord(mark): value + 2 for mark, value in meaning.items()}).encode()
    cells = np.frombuffer(as_bytes, np.int8).reshape(len(texts), visits) - 2
    cells[~usable] = BAD
    cells = cells[column.codes]
    return Grid([str(visit + 1) for visit in range(visits)], cells, cells == MISSING, error)


def _a_length_a_group(labels: list[Column], column: Column, texts: list[str]) -> bool:
    """Whether the histories of each group are all as long as each other."""
    group = combined(labels, len(column.codes))
    length = np.array(list(map(len, texts)))[column.codes]
    longest = np.zeros(group.max() + 1, dtype=int)
    np.maximum.at(longest, group, length)
    return bool((length == longest[group]).all())


def _meanings(sheet: Sheet, column: Column, marks: Counter[str]) -> dict[str, int]:
    """What each character stands for. Among 1s, a letter is likelier a slip than a state."""
    if yes := sheet.yes("history"):
        meaning = {mark: int(values.matches(mark, yes)) for mark in marks}
        return meaning | {"0": 0, ".": MISSING}
    letters = sorted(mark for mark in marks if mark.isalpha())
    lettered = marks["0"] > 0 and marks["1"] == 0 and bool(letters)
    if lettered:
        message = f"Each letter in {column.name!r} ({listing(letters)}) was read as a 1."
        sheet.note("letters", message)
    meaning = {mark: 1 if lettered and mark.isalpha() else BAD for mark in marks}
    return meaning | {"0": 0, "1": 1, ".": MISSING}

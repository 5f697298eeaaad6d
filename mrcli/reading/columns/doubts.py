"""What an unused column could be that would change the answer."""

import re

import numpy as np

from mrcli.core.notices import Notice, warning
from mrcli.core.remedies import Remedy
from mrcli.core.terms import either, word
from mrcli.core.wording import plural, quoted
from mrcli.reading.columns import detections, hints, tags, values
from mrcli.reading.columns.vocabulary import kind_of
from mrcli.reading.sheet import Sheet, col, combined, spoken
from mrcli.reading.table import Column, Table

# These are searched in a header's words.
_COUNT = re.compile(r"\b(weights|counts?|freq(uency)?|abundance|qty|quantity|individuals)$")
_FISHED = re.compile(r"\bdays\b|frac|operat|fishing|sampled|revolutions")
_RECORD = re.compile(
    r"\b(rec(ord)?|row|line|entry|serial|object|event|obs(ervation)?|uu)? ?id$|^rec"
)
# The layouts in which a row may stand for several animals.
_WITH_COUNTS = ("log", "catches", "histories", "frequencies", "double-tags")
# Fewer rows than this may count upwards, or differ from each other, by chance.
_FEWEST_ROWS = 10
_MOSTLY = 0.8
_MOST_COUNTS = 1000


def about(sheet: Sheet, column: Column, layout: str) -> Notice | None:
    """The warning for the first thing that the column could be, if any."""
    checks = (_detection, _count, _time_fished, _second_tag, _record_number)
    return next(filter(None, (check(sheet, column, layout) for check in checks)), None)


def _unused(column: Column, doubt: str, *remedies: Remedy) -> Notice:
    leave = Remedy("If not", col(ignore=column))
    return warning("unused-column", f"Not used: {quoted(column.name)}, {doubt}", *remedies, leave)


def _detection(sheet: Sheet, column: Column, layout: str) -> Notice | None:
    if layout not in ("log", "catches") or not detections.could_tell(sheet, column):
        return None
    yes = [text for text in column.levels if values.flag_value(text) == 1]
    options = col(caught=column) if layout == "log" else {"where": {spoken(column): yes}}
    doubt = (
        f"which may say whether the {word('animal')} was found. Every row was counted as "
        f"{either('a capture', 'an entry')}, so the estimate is off if some were not."
    )
    return _unused(column, doubt, Remedy("If it says so", options))


def _count(sheet: Sheet, column: Column, layout: str) -> Notice | None:
    if layout not in _WITH_COUNTS or "count" in sheet.used.values():
        return None
    if not _COUNT.search(hints.words_of(column.name)) or len(column.levels) > _MOST_COUNTS:
        return None
    counts = values.counts(sheet.table, column).values
    several = counts > 1
    # A count of ticks or eggs has its zeros, and one tag is one animal.
    tagged = [tags.has_tag(tag) for tag in sheet.candidates("tag")]
    if not several.any() or (counts == 0).any() or (counts == values.BAD).any():
        return None
    if any((several & rows).any() for rows in tagged) or _is_set_aside(sheet, column):
        return None
    doubt = "which may be how many each row stands for. Each row was counted as one."
    return _unused(column, doubt, Remedy("If it is a count", col(count=column)))


def _is_set_aside(sheet: Sheet, column: Column) -> bool:
    return any(x.code == "row-sums" and repr(column.name) in x.statement for x in sheet.notices)


def _time_fished(sheet: Sheet, column: Column, layout: str) -> Notice | None:
    if layout != "trap" or not column.varies:
        return None
    from mrcli.reading.columns import effort

    if not (effort.hints_at_effort(column.name) or _FISHED.search(hints.words_of(column.name))):
        return None
    spent = effort.amounts(sheet.table, column).values
    if len(np.unique(spent[spent > 0])) < 2:
        return None
    doubt = (
        "which may be how long the trap fished. The estimate leaves out what passed while it was "
        "stopped, unless the marks passed then too. If so, scale each catch up to its whole period."
    )
    return _unused(column, doubt)


def _second_tag(sheet: Sheet, column: Column, layout: str) -> Notice | None:
    """Unless the tags are named, such a column is read with them."""
    named = sheet.named.get("tag", [])
    if layout != "log" or len(named) != 1 or sheet.traces is None:
        return None
    if not (hints.suggests(column.name, "tag") or hints.suggests(column.name, "replaced")):
        return None
    group = combined(sheet.by, len(sheet.table))
    if not tags.is_companion(named[0], column, sheet.traces.visit, group):
        return None
    doubt = (
        f"which may be a second {word('tag')}. It shows {word('recaptures')} that "
        f"{quoted(named[0].name)} misses, so the estimate may be too high."
    )
    return _unused(
        column, doubt, Remedy(either("If it is a tag", "If it is one"), col(tag=[*named, column]))
    )


def is_serial(table: Table, column: Column) -> bool:
    """Whether it numbers the rows, perhaps starting again at each visit or page."""
    if len(table) < _FEWEST_ROWS or len(column.levels) < 3:
        return False
    opening = column.take(np.arange(min(len(table), _MOST_COUNTS)))
    numbers = values.counts(table, opening).values
    steps, fresh = np.diff(numbers), numbers[1:] == 1
    return bool((steps == 1).mean() > 0.5 and ((steps == 1) | fresh).mean() >= _MOSTLY)


def _record_number(sheet: Sheet, column: Column, layout: str) -> Notice | None:
    """Rows that are the same even in their record number were entered twice."""
    table = sheet.table
    # A tag that comes twice has a notice of its own.
    if layout == "log" or column in sheet.candidates("tag") or kind_of(column.name):
        return None
    if any(hints.suggests(column.name, topic) for topic in ("trap", "place", "body")):
        return None
    named = _RECORD.search(hints.words_of(column.name))
    unique = named and _FEWEST_ROWS <= len(column.levels) < len(table) <= 2 * len(column.levels)
    if not unique and (len(column.levels) == len(table) or not is_serial(table, column)):
        return None
    whole = combined(table.columns, len(table))
    again = np.delete(np.arange(len(table)), np.unique(whole, return_index=True)[1])
    if not again.size or (whole.max() >= len(column.levels) and not is_serial(table, column)):
        return None
    doubt = (
        f"which may number the records. {plural(again.size, 'row')} repeated an earlier one, "
        f"number and all ({table.line_list(again)}), and counted again. If they were entered "
        "twice, the estimate is off: remove them."
    )
    return _unused(column, doubt)


def surveys(sheet: Sheet, passes: Column, sizes: list[Column]) -> list[Column]:
    """The unused columns under which a site's passes begin again, for the same classes of fish."""

    def distinct(*more: Column) -> int:
        return int(combined([*sites, *more], len(sheet.table)).max()) + 1

    sites = [*sheet.by, *sheet.populations()]
    if distinct(passes, *sizes) == len(sheet.table):
        return []
    free = [c for c in sheet.unused() if c not in (*sites, *sizes, *sheet.filtered) and c.varies]
    return [
        column
        for column in free
        if not (kind_of(column.name) or hints.suggests(column.name, "body"))
        and distinct(passes, *sizes, column) == len(sheet.table)
        # Each of its values has passes of its own, unlike a fish's number.
        and distinct(passes, column) >= 1.5 * distinct(column)
    ]


def surveys_added(column: Column) -> Notice:
    doubt = (
        "under which a site's passes begin again. Their catches were added up, so the estimate "
        "and any density are of them all together."
    )
    return _unused(
        column, doubt, Remedy("If each is a survey of its own", {"by": [spoken(column)]})
    )

"""Signs of one list with repeat counts."""

import re
from collections.abc import Iterator

import numpy as np

from mrcli.reading.columns import hints, values
from mrcli.reading.columns.vocabulary import tells_time
from mrcli.reading.layouts.frequencies import INDIVIDUALS, columns_across
from mrcli.reading.sheet import Sheet, col
from mrcli.reading.suggest.proposal import Proposal
from mrcli.reading.suggest.weights import FAIR, WEAK, OneList
from mrcli.reading.table import Column, squashed

# Crews seldom make more passes than this, and some people have many more contacts.
_MOST_PASSES = 8
# Those seen once outnumber any class in the table's second half by at least this.
_TAIL = 3


def proposals(sheet: Sheet) -> Iterator[Proposal]:
    if sheet.candidates("times") or sheet.candidates("recaptured"):
        return
    size, columns = len(sheet.table), sheet.table.columns
    tags = sheet.candidates("tag") or (columns if len(columns) == 1 else [])
    if tags and 1 < len(tags[0].levels) < size and not sheet.candidates("visit"):
        # Years or months may serve as visits, which tell more than the counts alone.
        timed = any(tells_time(column.name) and column.varies for column in sheet.unused())
        likely = sheet.candidates("tag") and not timed
        yield Proposal({"layout": "frequencies"}, FAIR if likely else WEAK)
    if len(columns) == 2 and size > 2 and _could_be_times(sheet, columns[0]):
        plain = sheet.candidates("count") and not sheet.candidates("visit")
        people = re.fullmatch(INDIVIDUALS, squashed(columns[1].name))
        worded = any(hints.suggests(c.name, x) for c in columns for x in ("pass", "caught"))
        unlike_passes = size > _MOST_PASSES and not worded and _tails_off(sheet, columns[1])
        named = col(times=columns[0], count=columns[1])
        points = OneList.PEOPLE_OR_LONG_TAIL if people or unlike_passes else FAIR if plain else WEAK
        yield Proposal({"layout": "frequencies", **named}, points)
    if columns_across(sheet):
        # They could as well be three fishings, so this is offered and not taken.
        yield Proposal({"layout": "frequencies"}, OneList.COLUMNS_ACROSS)


def _tails_off(sheet: Sheet, column: Column) -> bool:
    """Far more are seen once than many times. A column beside mere row numbers does not do that."""
    counts = values.counts(sheet.table, column).values
    return bool(counts[0] > _TAIL * max(counts[len(counts) // 2 :].max(), 0))


def _could_be_times(sheet: Sheet, column: Column) -> bool:
    """It rises from 1 or 0, and goes through 2. "visits" may count them; "visit" numbers them."""
    if column in sheet.candidates("visit") and not re.search("[^s]s$", squashed(column.name)):
        return False
    times = values.counts(sheet.table, column).values
    return bool(times[0] >= 0 and (np.diff(times) > 0).all() and np.isin([1, 2], times).all())

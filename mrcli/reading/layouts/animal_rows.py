"""What the layouts with a row an animal share: deaths, and rows that may stand for several."""

import numpy as np

from mrcli.core.samples import Array
from mrcli.core.terms import word
from mrcli.reading.columns.doubts import is_serial
from mrcli.reading.columns.values import counts, flag_share, flag_value, flags, means_dead
from mrcli.reading.columns.vocabulary import kind_of, may_count_animals, role_of
from mrcli.reading.sheet import Sheet, col, combined, is_row_number
from mrcli.reading.table import squashed

_SURVIVAL = ("alive", "released", "releasedalive")


def refuse_unnamed_count(sheet: Sheet) -> None:
    """Ask about a column of numbers where the rows look like tallies, or its name like a count."""
    size = len(sheet.table)
    labels = [
        *sheet.used,
        *(c for c in sheet.unused() if kind_of(c.name) in ("population", "trait")),
    ]
    tallies = combined(labels, size).max() + 1 == size
    for column in sheet.unused():
        if kind_of(column.name) or role_of(column.name) or is_row_number(column):
            continue
        if not tallies and not (may_count_animals(column.name) and "1" in column.levels):
            continue
        numbers = counts(sheet.table, column).values
        if numbers.min() >= 0 and numbers.max() > 1 and not is_serial(sheet.table, column):
            raise sheet.ask(
                f"{column.name!r} could be the number of {word('animals')} on each row",
                [col(count=column), col(ignore=column)],
            )


def deaths(sheet: Sheet) -> Array | None:
    """Which captures ended in a death, or with the animal kept, if a column says."""
    column = sheet.pick("dead")
    yes = sheet.yes("dead")
    if column is not None and kind_of(column.name) == "status" and not yes:
        return column.rows_with(filter(means_dead, column.levels))
    if column is not None:
        return flags(sheet.table, column, "dead", yes).at(np.arange(len(sheet.table)), True) == 1
    for column in sheet.unused():
        if squashed(column.name) in _SURVIVAL and flag_share(column) == 1:
            sheet.use(column, "returned")
            return column.rows_with(text for text in column.levels if flag_value(text) == 0)
    return None


def tally(visit: Array, weights: Array, visits: int) -> tuple[int, ...]:
    return tuple(np.bincount(visit, weights, visits).astype(np.int64).tolist())

"""What the layouts share: the catch from its columns, and errors that name their line."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.remedies import Remedy
from mrcli.core.samples import Array
from mrcli.core.study import ImpossibleVisit
from mrcli.reading.columns.values import MISSING, Parsed
from mrcli.reading.sheet import Sheet


def catch(rows: Array, recaptured: Array, caught: Parsed | None, unmarked: Parsed | None) -> Array:
    """The catch from its own column, from recaptured plus unmarked, or from both if they agree."""
    if caught is None:
        assert unmarked is not None
        return recaptured + unmarked.at(rows)
    total = caught.at(rows)
    if unmarked is not None:
        others = unmarked.at(rows, may_be_missing=True)
        for index in np.flatnonzero((others != MISSING) & (others + recaptured != total)):
            raise caught.table.error(
                rows[index],
                caught.column,
                f"{total[index]:,} caught, but {recaptured[index]:,} recaptured and "
                f"{others[index]:,} unmarked make {recaptured[index] + others[index]:,}. "
                "Correct the one that is wrong.",
            )
    return total


@contextmanager
def naming_lines(sheet: Sheet, row_of_visit: Sequence[int] | Array) -> Iterator[None]:
    """Give impossible counts the line and the column that they came from."""
    try:
        yield
    except ImpossibleVisit as error:
        raise on_its_line(error, sheet, row_of_visit[error.visit]) from None


def on_its_line(error: ImpossibleVisit, sheet: Sheet, row: int) -> DataError:
    column = next((c for c, role in sheet.used.items() if role == error.role), None)
    remedy = f"Correct the count; or, if a column was misread, name it with {sheet.hint('ROLE')}."
    placed = sheet.table.error(row, column, f"{error}. {remedy}")
    repeats = Remedy("If an animal could be counted twice", {"with_replacement": True})
    may_repeat = error.role == "recaptured" and not sheet.options.lists
    return DataError(placed, remedies=[repeats] * may_repeat)

"""Check a column of marks at large against the visits before it."""

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note
from mrcli.core.remedies import Remedy
from mrcli.core.samples import Array
from mrcli.reading.columns.values import Parsed
from mrcli.reading.sheet import col


def follows(marked: Array, gained: Array) -> bool:
    return bool((np.diff(marked) == gained[:-1]).all())


def counts_own_visit(marked: Array, gained: Array) -> bool:
    """Whether each row already holds the marks that its own visit added."""
    early = np.diff(marked) == gained[1:]
    # Nothing need be marked on the last visit.
    return bool(marked[0] >= gained[0] > 0 and early.size and early[: max(early.size - 1, 1)].all())


def reconcile(
    column: Parsed,
    rows: Array,
    visits: tuple[Array, Array, Array],
    *,
    stated: bool,
    notices: list[Notice],
) -> tuple[int, Array]:
    """The marks at large before the first row, and how much each row adds to them.

    `visits` holds the catch, the recaptures and the expected change. `stated` says that another
    column gave that change, so that the two must agree.
    """
    caught, recaptured, expected = visits
    place, table, name = np.arange(len(rows)), column.table, column.column.name
    marked = column.at(rows, (place == 0) | (place == len(rows) - 1)).clip(0)
    if not stated and len(rows) > 1 and _holds_new_marks(marked, expected, recaptured):
        message = (
            f"{name!r} was read as each visit's new marks, since it equals the unmarked catch."
        )
        notices.append(note("marked-as-new", message))
        return 0, expected
    column.at(rows, place == 0)
    if follows(marked, expected):
        return int(marked[0]), expected
    if counts_own_visit(marked, expected) or (marked[0] == caught[0] > 0 == recaptured[0]):
        error = table.error(
            rows[0],
            column.column,
            f"{marked[0]:,} marked includes the new marks of the same visit, which would inflate "
            "the estimate. The column must hold the marks at large before each visit: move it down "
            "one row, or remove it.",
        )
        as_new = Remedy("If it holds new marks", col(newly_marked=column.column))
        raise DataError(error, remedies=[as_new])
    change = np.append(np.diff(marked), expected[-1])

    def disagreement(visit: int) -> str:
        return (
            f"{marked[visit + 1]:,} marked at large, but the visit before leaves "
            f"{marked[visit] + expected[visit]:,}"
        )

    impossible = (change != expected) if stated else (change > expected) | (change < -recaptured)
    for visit in np.flatnonzero(impossible).tolist():
        problem = f"{disagreement(visit)}. Correct the one that is wrong."
        if not stated and change[visit] > expected[visit]:
            problem += " If marks were put out beside the catch, add a newly_marked column."
        studies = Remedy("If each row is a study", {"layout": "two-visit"})
        raise DataError(table.error(rows[visit + 1], column.column, problem), remedies=[studies])
    if len(set(marked.tolist()) - {0}) == 1:
        notices.append(note("resighting", f"{name!r} never changes: read as a resighting study."))
    else:
        visit = int(np.flatnonzero(change != expected)[0])
        message = (
            f"{table.place(rows[visit + 1], column.column)}: {disagreement(visit)}. The column was "
            "trusted, taking the difference as animals that died or were not marked. If it is a "
            "slip, the estimate is off: correct it. A newly_marked column would confirm it."
        )
        notices.append(Notice("marks-shortfall", message))
    return int(marked[0]), change


def _holds_new_marks(marked: Array, expected: Array, recaptured: Array) -> bool:
    same = marked == expected
    opens = marked[0] > 0 == recaptured[0]
    return bool(opens and same[:-1].all() and (same[-1] or marked[-1] == 0))

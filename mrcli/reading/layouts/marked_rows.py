"""Rows of marked, caught and recaptured: the visits of one study, or a study each?"""

import numpy as np

from mrcli.core.samples import Array
from mrcli.reading.columns import values
from mrcli.reading.layouts import marks_at_large
from mrcli.reading.sheet import Sheet, combined, split


def layout_of(sheet: Sheet) -> str | None:
    """The layout of a table of counts, or "either". Visits' marks follow from those before."""
    table, has = sheet.table, sheet.candidates
    if not (has("recaptured") and (has("caught") or has("unmarked"))):
        return None
    if not has("marked"):
        return "visits"
    if len(table) == 1:
        return "two-visit"
    if has("newly_marked") or has("returned"):
        return "visits"
    marked, recaptured, gained = _counts(sheet)
    dated = any(column.varies for column in has("visit"))
    counted = {
        c for role in ("marked", "recaptured", "caught", "unmarked", "dead") for c in has(role)
    }
    labelled = any(c.varies for c in sheet.unused() if c not in counted and c not in has("visit"))

    def carried_on(rows: Array) -> bool:
        """The marks follow from the rows before, or would but for the usual slip of one row."""
        marks, new = marked[rows], gained[rows]
        telling = len(rows) > 2 or not recaptured[rows[0]]
        follows = marks_at_large.follows(marks, new) and marks[-1] > marks[0]
        return bool(follows or (telling and marks_at_large.counts_own_visit(marks, new)))

    def shaped_like_visits(rows: Array) -> bool:
        """It opens with a visit that only marks, or it resights one batch of marks."""
        marks, first = marked[rows], rows[0]
        opens = recaptured[first] == 0 and marks[0] in (0, gained[first])
        ordered_by_date = dated and (marks[-1] == 0 or marks.min() == marks.max())
        return bool(carried_on(rows) or (opens and (dated or not labelled)) or ordered_by_date)

    everything, populations = np.arange(len(table)), sheet.populations()
    trials = [(sheet.by, carried_on), ([*sheet.by, *populations], shaped_like_visits)]
    for columns, one_study in trials:
        parts = split(combined(columns, len(table)), everything)
        several = [rows for rows in parts if len(rows) > 1]
        if 2 * len(several) >= len(parts) and 2 * sum(map(one_study, several)) >= len(several):
            return "visits"
    if not several or (labelled and not dated) or (sheet.by and not dated):
        return "two-visit"
    return "either"


def refuse_either(sheet: Sheet) -> None:
    if sheet.options.layout is not None or layout_of(sheet) != "either":
        return
    table, (marked, _, gained) = sheet.table, _counts(sheet)
    parts = split(combined([*sheet.by, *sheet.populations()], len(table)), np.arange(len(table)))
    rows = next(rows for rows in parts if len(rows) > 1)
    doubt = "the rows could be the visits of one study, or a study each"
    if (breaks := np.flatnonzero(np.diff(marked[rows]) != gained[rows][:-1])).size:
        before, after = rows[breaks[0]], rows[breaks[0] + 1]
        doubt += (
            f": line {table.lines[after]} has {marked[after]:,} marked, but the row "
            f"before leaves {marked[before] + gained[before]:,}"
        )
    raise sheet.ask(doubt, [{"layout": name} for name in ("visits", "two-visit", "trap")])


def _counts(sheet: Sheet) -> tuple[Array, Array, Array]:
    """Each row's marks at large, recaptures and new marks."""
    has = sheet.candidates
    marked, recaptured, catch = (
        values.counts(sheet.table, columns[0]).values.clip(0)
        for columns in (has("marked"), has("recaptured"), has("unmarked") or has("caught"))
    )
    return marked, recaptured, catch if has("unmarked") else catch - recaptured

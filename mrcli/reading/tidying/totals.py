"""Set aside the totals and averages that people put among their rows."""

import re
from collections.abc import Iterator

import numpy as np

from mrcli.core.notices import Notice, note
from mrcli.core.samples import Array
from mrcli.core.wording import plural
from mrcli.reading.columns import values
from mrcli.reading.columns.vocabulary import (
    is_known_header,
    kind_of,
    pass_number,
    role_of,
    usual_role,
)
from mrcli.reading.options import Options
from mrcli.reading.sheet import combined, split
from mrcli.reading.table import Column, Table, squashed

_TOTAL = re.compile(
    r"(.* )?(grand ?|sub-?)?totals?:?|totals?[ :(].*|(sum|summe|somme|suma|totale|totaal):?",
    re.IGNORECASE,
)
# In a table of animals these are more likely a real value than a sum.
_TOTAL_OF_COUNTS = re.compile(
    r"(all|overall|combined|pooled)( \w+)?|(mean|average|avg|median)[.:]?", re.IGNORECASE
)
# "All Saints" and "Total Creek" are places, unless their counts say otherwise.
_MAYBE_A_NAME = re.compile(r"(?:All|Total) ([A-Z][a-z]+)")
_MAYBE_A_SUM = ("", "both")
# Each is compared with all the rows above it, which is quadratic.
_MOST_DOUBTFUL = 1000
_CATCHES = ("caught", "unmarked", "n11", "pass")
_COUNTS = (*_CATCHES, "marked", "recaptured", "n10", "n01")


def without_totals(table: Table, options: Options) -> Table:
    named = {squashed(name): role for role, name in options.col.items()}
    roles = {c: named.get(squashed(c.name)) or _role(c) for c in table.columns}
    per_animal = "tag" in roles.values() and not {"caught", "unmarked"} & set(roles.values())
    of_counts = not per_animal and any(
        role in _CATCHES and values.flag_share(column) < 1 for column, role in roles.items()
    )
    totals, doubtful = np.zeros((2, len(table)), dtype=bool)
    for place, (column, role) in enumerate(roles.items()):
        labels_rows = place == 0 or role in ("visit", "tag", "history")
        if kind_of(column.name) == "remark" or (per_animal and not labels_rows):
            continue
        found = _total_labels(column, of_counts=of_counts)
        names = [label for label in found if of_counts and _may_be_a_name(label)]
        totals |= column.rows_with(set(found) - set(names))
        doubtful |= column.rows_with(names)
    if of_counts:
        counted = [column for column, role in roles.items() if role in _COUNTS]
        # A subtotal leaves the finest label blank: the one just before the counts.
        for finest in table.columns[: table.columns.index(counted[0])][-1:]:
            if finest.varies:
                doubtful |= finest.rows_with(x for x in finest.levels if x.lower() in _MAYBE_A_SUM)
        counts = np.column_stack([values.counts(table, column).values for column in counted])
        for row in np.flatnonzero(doubtful & ~totals)[:_MOST_DOUBTFUL]:
            totals[row] = _run_length(counts[row], counts[:row][~totals[:row]]) > 1
        # One column matches by chance too often to tell.
        if len(counted) > 1:
            by = [c for c in table.columns if squashed(c.name) in map(squashed, options.by)]
            visits = [column for column, role in roles.items() if role == "visit"]
            table.notices.extend(_possible_totals(table, counts, ~totals, by, visits))
    if not totals.any() or totals.all():
        return table
    rows = np.flatnonzero(totals)
    message = f"Set aside {plural(len(rows), 'total row')}, so that nothing counts twice: "
    table.notices.append(note("total-rows", f"{message}{table.line_list(rows)}."))
    return table.take(~totals)


def _role(column: Column) -> str:
    return usual_role(column.name) or ("pass" if pass_number(column.name) else "")


def _total_labels(column: Column, *, of_counts: bool) -> list[str]:
    everything = "\n".join(column.levels).casefold()
    if not of_counts and not any(word in everything for word in ("tota", "sum", "somme")):
        return []
    found = [level for level in column.levels if _TOTAL.fullmatch(level)]
    found += [level for level in column.levels if of_counts and _TOTAL_OF_COUNTS.fullmatch(level)]
    return found if len(found) < len(column.levels) else []


def _may_be_a_name(label: str) -> bool:
    if not (match := _MAYBE_A_NAME.fullmatch(label)) or match[1] == "Fish" or role_of(match[1]):
        return False
    plurals = (match[1], match[1][:-1], match[1][:-2]) if match[1].endswith("s") else ()
    return not any(map(is_known_header, plurals))


def _possible_totals(
    table: Table, counts: Array, kept: Array, by: list[Column], visits: list[Column]
) -> Iterator[Notice]:
    """The last row of the table, or of a group, where it sums the rest and is no numbered visit."""
    everything = np.arange(len(table))
    groups = split(combined(by, len(table)), everything) if by else []
    for rows in (rows for rows in (everything, *groups) if len(rows) > 2):
        last = rows[-1]
        if not kept[last] or any(re.search(r"\d", column[last]) for column in visits):
            continue
        above = counts[rows[:-1][kept[rows[:-1]]]]
        if _run_length(counts[last], above) == len(above) > 1:
            message = (
                f"Line {table.lines[last]} equals the sum of the rows above it, and was read as "
                "data. If it is a total, everything counts twice: remove it, or label it 'Total'."
            )
            yield Notice("possible-total", message)


def _run_length(counts: Array, above: Array) -> int:
    """The most rows, counting up from the last, that add up to the counts given."""
    given = counts >= 0
    if not counts[given].any():
        return 0
    sums = np.maximum(above[::-1, given], 0).cumsum(axis=0)
    matches = np.flatnonzero((sums == counts[given]).all(axis=1))
    return int(matches[-1]) + 1 if matches.size else 0

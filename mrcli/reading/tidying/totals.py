"""Set aside the totals and averages that people put among their rows."""

import re
from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np

from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import Remedy
from mrcli.core.samples import Array
from mrcli.core.terms import word
from mrcli.core.wording import listing, plural, quoted
from mrcli.reading.columns import hints, values
from mrcli.reading.columns.vocabulary import (
    IGNORE,
    is_known_header,
    kind_of,
    pass_number,
    role_of,
    usual_role,
)
from mrcli.reading.options import Options
from mrcli.reading.sheet import combined, split, spoken
from mrcli.reading.table import Column, Table, squashed
from mrcli.reading.tidying import sums

_TOTAL = re.compile(
    r"(.* )?(grand ?|sub-?)?totals?:?|totals?[ :(].*|(sum|summe|somme|suma|totale|totaal):?",
    re.IGNORECASE,
)
# In a table of animals these are more likely real values.
_ALL = re.compile(r"(all|overall|combined|pooled)( \w+)?", re.IGNORECASE)
_AVERAGE = re.compile(r"(mean|average|avg|median)[.:]?", re.IGNORECASE)
# "All Saints" and "Total Creek" are places, unless their counts say otherwise.
_MAYBE_A_NAME = re.compile(r"(?:All|Total) ([A-Z][a-z]+)")
_MAYBE_A_SUM = ("", "both")
# Each is compared with all the rows above it, which is quadratic.
_MOST_DOUBTFUL = 1000
_CATCHES = ("caught", "unmarked", "n11", "pass")
_COUNTS = (*_CATCHES, "marked", "recaptured", "n10", "n01")

Roles: TypeAlias = dict[Column, str]


def without_totals(table: Table, options: Options, whole: Table) -> Table:
    """`whole` also has the rows that `where` left out, which a total may include."""
    roles = _roles(table, options)
    if _holds_counts(roles):
        totals = _totals_of_counts(table, options, table if len(whole) == len(table) else whole)
    else:
        totals = _totals_of_animals(table, roles)
    if not totals.any() or totals.all():
        return table
    rows = np.flatnonzero(totals)
    message = f"Set aside {plural(len(rows), 'total row')}, so that nothing counts twice: "
    table.notices.append(note("total-rows", f"{message}{table.line_list(rows)}."))
    return table.take(~totals)


def _roles(table: Table, options: Options) -> Roles:
    named = {squashed(name): role for role, name in options.col.items() if role != IGNORE}
    return {
        c: named.get(squashed(c.name)) or usual_role(c.name) or "pass" * bool(pass_number(c.name))
        for c in table.columns
    }


def _has_tags(roles: Roles) -> bool:
    return "tag" in roles.values() and not {"caught", "unmarked"} & set(roles.values())


def _holds_counts(roles: Roles) -> bool:
    return not _has_tags(roles) and any(
        role in _CATCHES and values.flag_share(column) < 1 for column, role in roles.items()
    )


def _labels(column: Column, *patterns: re.Pattern[str]) -> list[str]:
    if kind_of(column.name) == "remark":
        return []
    found = [x for x in column.levels if any(pattern.fullmatch(x) for pattern in patterns)]
    return found if len(found) < len(column.levels) else []


def _totals_of_animals(table: Table, roles: Roles) -> Array:
    """With no counts to add up, a total is a row so labelled that cannot be a capture."""
    totals = np.zeros(len(table), dtype=bool)
    for place, (column, role) in enumerate(roles.items()):
        if _has_tags(roles) and place > 0 and role not in ("visit", "tag", "history"):
            continue
        everything = "\n".join(column.levels).casefold()
        if any(word in everything for word in ("tota", "sum", "somme")):
            totals |= column.rows_with(_labels(column, _TOTAL))
    given = set(roles.values())
    if not totals.any() or "visit" not in given or given & {"count", "caught"}:
        return totals
    visits = [c for c, role in roles.items() if role == "visit"]
    usual = [c.filled & np.isin(c.codes, c.codes[~totals]) for c in visits]
    for column in (c for c, role in roles.items() if role == "recaptured"):
        said = values.flags(table, column, "recaptured").values
        # A subtotal may have 0 or 1 recaptures, but not Y or N.
        worded = column.rows_with(filter(str.isalpha, column.levels))
        totals &= ~(np.all(usual, axis=0) & (said >= 0) & worded)
    for column in (c for c, role in roles.items() if role == "tag"):
        tagged = column.rows_with(x for x in column.levels if not x.isdecimal() or len(x) > 3)
        tagged &= column.filled & ~column.rows_with(_labels(column, _TOTAL))
        totals &= ~(np.all(usual, axis=0) & tagged)
    return totals


def _totals_of_counts(table: Table, options: Options, whole: Table) -> Array:
    roles = _roles(table, options)
    counted = [column for column, role in roles.items() if role in _COUNTS]
    totals, doubtful = np.zeros((2, len(table)), dtype=bool)
    labelled = {c: found for c in table.columns if (found := _labels(c, _TOTAL, _ALL, _AVERAGE))}
    if labelled:
        totals = _adding_up(whole, options)
        totals = totals if whole is table else np.isin(table.lines, whole.lines[totals])
    # A subtotal leaves the finest label blank: the one just before the counts.
    for finest in table.columns[: table.columns.index(counted[0])][-1:]:
        if finest.varies:
            doubtful |= finest.rows_with(x for x in finest.levels if x.lower() in _MAYBE_A_SUM)
    counts = np.column_stack([values.counts(table, column).values for column in counted])
    for row in np.flatnonzero(doubtful & ~totals)[:_MOST_DOUBTFUL]:
        totals[row] = sums.run_length(counts[row], counts[:row][~totals[:row]]) > 1
    table.notices.extend(_not_adding_up(table, labelled, ~totals))
    # One column matches by chance too often to tell.
    if len(counted) > 1:
        by = [c for c in table.columns if squashed(c.name) in map(squashed, options.by)]
        visits = [column for column, role in roles.items() if role == "visit"]
        table.notices.extend(_possible_totals(table, counts, ~totals, by, visits))
    return totals


def _adding_up(table: Table, options: Options) -> Array:
    """The averages, and the rows labelled as totals whose counts are the sum of other rows'."""
    roles = _roles(table, options)
    counts = np.column_stack([values.measures(table, c) for c in roles if roles[c] in _COUNTS])
    says = {c: c.rows_with(_labels(c, _TOTAL, _ALL, _AVERAGE)) for c in table.columns}
    labelled = np.any(list(says.values()), axis=0)
    totals = np.any([c.rows_with(_labels(c, _AVERAGE)) for c in table.columns], axis=0)
    naming = [
        (column, ~says[column] & ~column.rows_with(values.no_values(column)))
        for column, role in roles.items()
        if role not in _COUNTS and (role == "visit" or _names_rows(column, options))
    ]
    # Names come first, so that a total counts those of their rows that were data after all.
    groups = [(c, label) for c in table.columns for label in _labels(c, _TOTAL, _ALL)]
    for column, label in sorted(groups, key=lambda pair: not _may_be_a_name(pair[1])):
        rows = np.flatnonzero(column.rows_with([label]))
        parts = np.where(labelled[:, None], np.nan, counts)
        plain = bool(_TOTAL.fullmatch(label)) and not _may_be_a_name(label)
        namesakes = sums.of_namesakes(parts, rows, naming)
        spans = [namesakes, *sums.of_neighbours(parts, rows, np.flatnonzero(labelled))]
        spans += sums.of_neighbours(parts, rows, rows)
        if plain:
            totals[rows] |= _plainly_totals(counts, parts, rows, spans)
        else:
            totals[rows] |= _totals_by_their_counts(counts[rows], spans)
        labelled[rows] = totals[rows] | plain
    return totals


def _plainly_totals(counts: Array, parts: Array, rows: Array, spans: Sequence[sums.Sums]) -> Array:
    """Half of a total's columns will do, since marks at large and the like do not add up."""
    stated = counts[rows]
    fits: Array = np.any([sums.agreement(stated, found) >= 0.5 for found, _ in spans], axis=0)
    # A row that lacks a count which all the data have is a remark, as "Estimated total" is.
    data = parts[~np.isnan(parts).all(axis=1)]
    fits |= np.isnan(stated)[:, ~np.isnan(data[1:]).any(axis=0)].any(axis=1)
    for place in np.flatnonzero(~fits)[:_MOST_DOUBTFUL]:
        above = np.nan_to_num(parts[: rows[place]])
        fits[place] = sums.run_length(np.nan_to_num(stated[place], nan=-1), above) > 0
    return fits


def _totals_by_their_counts(stated: Array, spans: Sequence[sums.Sums]) -> Array:
    """Of the rows under a name such as "All Gear", one may add up by chance, but most will not."""
    namesakes, parts = spans[0]
    alike = (sums.agreement(stated, namesakes) == 1) & (parts > 0)
    summed = np.any([(sums.agreement(stated, x) > 0.5) & (size > 1) for x, size in spans], axis=0)
    telling = (stated > 0).any(axis=1)
    # A site with no other rows has no say.
    compared = telling & ((parts > 0) | summed | ~alike.any())
    most = 2 * (summed & compared).sum() > compared.sum()
    fits: Array = alike | summed
    return fits & (most or (compared.any() and fits[compared].all()))


def _names_rows(column: Column, options: Options) -> bool:
    """As opposed to an effort or a weight, which a total's row may add up too."""
    if squashed(column.name) in map(squashed, options.by) or hints.suggests(column.name, "class"):
        return True
    if kind := kind_of(column.name):
        return kind in ("population", "trait")
    return all(values.number(text) is None for text in column.levels[:100])


def _not_adding_up(
    table: Table, labelled: dict[Column, list[str]], kept: Array
) -> Iterator[Notice]:
    for column, labels in labelled.items():
        rows = kept & column.rows_with(x for x in labels if not _may_be_a_name(x))
        if not rows.any():
            continue
        kept = kept & ~rows
        found = list(column.take(rows).levels)
        message = (
            f"{listing(map(quoted, found), 3)} in {column.name!r} is not the sum of other rows "
            f"({table.line_list(np.flatnonzero(rows))}), and was read as data. If it is a total, "
            f"{word('animals')} count twice, and it or one of its rows has a slip."
        )
        leave_out = Remedy("To leave it out", {"where": {f"{spoken(column)}!": found}})
        yield warning("possible-total", message, leave_out)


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
        if sums.run_length(counts[last], above) == len(above) > 1:
            message = (
                f"Line {table.lines[last]} equals the sum of the rows above it, and was read as "
                "data. If it is a total, everything counts twice: remove it, or label it 'Total'."
            )
            yield Notice("possible-total", message)

"""Which columns of whole numbers could be catches and recaptures. They are offered, never taken."""

import math
from collections.abc import Iterator
from itertools import combinations, permutations

import numpy as np

from mrcli.core.remedies import merged
from mrcli.core.samples import Array
from mrcli.reading.columns import values
from mrcli.reading.columns.vocabulary import kind_of, tells_time, usual_role
from mrcli.reading.sheet import Sheet, col, combined, is_row_number, split
from mrcli.reading.suggest.evidence import visits
from mrcli.reading.suggest.evidence.profiles import header_points, open_to, profile, says
from mrcli.reading.suggest.proposal import Proposal
from mrcli.reading.suggest.weights import CEILING, FAIR, WEAK, Count
from mrcli.reading.table import Column

_MOST_COLUMNS = 10
_MOST_ROWS = 50_000
# A longer table is one of animals, unless its headers speak of marks and catches.
_MOST_UNNAMED_STUDIES = 100
_ROLES = ("caught", "recaptured", "marked", "unmarked", "count", "pass")


def count_columns(sheet: Sheet) -> dict[Column, Array]:
    """The columns of whole numbers that are not labels, measurements or 0s and 1s."""
    named = [c for role in _ROLES for c in sheet.named.get(role, [])]
    found = {}
    for column in [*named, *open_to(sheet, "")] if len(sheet.table) <= _MOST_ROWS else ():
        numbers = profile(column).counts
        label = tells_time(column.name) or usual_role(column.name) in ("visit", "tag")
        numbered = len(sheet.table) > 2 and is_row_number(column) and not says(column, "recaptured")
        if numbers is not None and not (label or kind_of(column.name) or numbered):
            found[column] = numbers
    kept = sorted(found, key=lambda column: not says(column, *_ROLES))[:_MOST_COLUMNS]
    return {column: numbers for column, numbers in found.items() if column in kept}


def squeezed(points: float) -> float:
    """Points held below the ceiling, in the same order."""
    return min(points, CEILING - 2) + 2 * math.tanh(max(points - CEILING + 2, 0) / 10)


def _hint(sheet: Sheet, column: Column, role: str) -> float:
    if named := sheet.named.get(role):
        return Count.NAMED_BY_USER if column in named else -math.inf
    if any(column in columns for columns in sheet.named.values()):
        return -math.inf
    # "Marked in the second sample" speaks of marks and of a catch, and is the recaptures.
    if role == "recaptured" and says(column, "marked") and says(column, "caught"):
        return max(header_points(column, role) / 2, Count.NEAR_NAME)
    if role == "caught" and usual_role(column.name) == "count":
        return Count.NEAR_NAME
    rival = role != "recaptured" and says(column, "recaptured")
    points = header_points(column, role)
    return min(points, points / 2) + Count.SPEAKS_OF_RECAPTURES * rival


def visit_tables(sheet: Sheet) -> Iterator[Proposal]:
    columns, size = count_columns(sheet), len(sheet.table)
    if size < 2 or len(columns) < 2:
        return
    site = combined([*sheet.by, *sheet.populations()], size)
    guesses = visits.guesses(sheet, row_a_capture=False)
    own = [x for x in guesses if len(np.unique(site * (size + 1) + x.visit)) == size]
    when = next(iter(own or guesses), None)
    visit = np.arange(size) if when is None else when.visit
    parts = split(site, np.arange(size))
    parts = parts if 2 * len(parts) <= size else [np.arange(size)]
    tallied = _summed_recaptures(sheet, columns)
    columns |= tallied
    for (catch, n), (again, m) in permutations(columns.items(), 2):
        if (when and when.column in (catch, again)) or n.max() <= 1 or m.max() <= 0:
            continue
        if again in tallied and says(catch, "recaptured") or catch in tallied:
            continue
        n, m = n.clip(0), m.clip(0)
        for role, caught in (("caught", n), ("unmarked", n + m)):
            hints = _hint(sheet, catch, role) + _hint(sheet, again, "recaptured")
            if hints < -2:
                continue
            tallies = [_by_visit(visit[rows], caught[rows], m[rows]) for rows in parts[:200]]
            # A species that was seldom there says nothing either way.
            tallies = [tally for tally in tallies if len(tally[0]) > 1] or tallies
            fits = [fit for tally in tallies if (fit := _schnabel_fit(*tally)) is not None]
            if len(fits) < 0.7 * len(tallies):
                continue
            others = [x.clip(0) for c, x in columns.items() if c not in (catch, again)]
            # A column of their sum is the catch, and one of their difference bears this one out.
            points = WEAK + hints + float(np.mean(fits)) + (role == "caught")
            # A catch differs from visit to visit, and does not count them.
            steps = np.concatenate([np.diff(n[rows]) for rows in parts[:200]])
            points += Count.EVEN_STEPS * (steps.size > 3 and len(set(steps.tolist())) == 1)
            points += (
                Count.DIFFERENCE_BESIDE
                * any((x == n - m).all() for x in others)
                * (role == "caught")
            )
            points += (
                Count.SUM_BESIDE * any((x == n + m).all() for x in others) * (role == "caught")
            )
            options = {"layout": "visits", **col(**{role: catch, "recaptured": again})}
            if again in tallied:
                options, points = (
                    merged(options, {"col": {"recaptured": again.name}}),
                    points + Count.SEVERAL_TALLIES,
                )
            options = merged(options, col(visit=when.column) if when else {})
            yield Proposal(options, squeezed(points))


def _summed_recaptures(sheet: Sheet, columns: dict[Column, Array]) -> dict[Column, Array]:
    """A stand-in for the sum of several tallies of recaptures, unless the sheet has that sum."""
    parts = {c: x.clip(0) for c, x in columns.items() if says(c, "recaptured")}
    if len(parts) < 2 or "recaptured" in sheet.named:
        return {}
    total = np.sum(list(parts.values()), axis=0)
    if any((2 * part == total).all() for part in parts.values()):
        return {}
    name = col(recaptured=list(parts))["col"]["recaptured"]
    return {Column.of(name, map(str, total.tolist())): total}


def _by_visit(visit: Array, caught: Array, again: Array) -> tuple[Array, Array]:
    place = np.unique(visit, return_inverse=True)[1]
    caught, again = np.bincount(place, caught), np.bincount(place, again)
    return caught[caught + again > 0], again[caught + again > 0]


def _schnabel_fit(caught: Array, again: Array) -> float | None:
    """Points for recaptures that rise with the marks at large. None if they cannot be."""
    marked = (caught - again).cumsum() - (caught - again)
    if len(caught) < 2 or (again > np.minimum(caught, marked)).any():
        return None
    if len(caught) < 3 or not again.any():
        return Count.TOO_FEW_TO_FIT
    expected = caught * marked * again.sum() / (caught * marked).sum()
    misfit = ((again - expected) ** 2 / (expected + 1)).sum() / (len(caught) - 2)
    # A first visit with no recaptures is itself a sign.
    return Count.FITS - min(math.log1p(misfit), Count.FITS)


def two_visit_tables(sheet: Sheet) -> Iterator[Proposal]:
    columns = count_columns(sheet)
    numeric = [c for c in sheet.unused() if profile(c).measured or profile(c).counts is not None]
    measures = {column: values.measures(sheet.table, column) for column in numeric[:30]}
    for again, m in columns.items():
        for pair in combinations((column for column in columns if column is not again), 2):
            # The estimate is the same either way round, so only the headers can tell.
            first, second = max(
                (pair, pair[::-1]),
                key=lambda x: _hint(sheet, x[0], "marked") + _hint(sheet, x[1], "caught"),
            )
            marked, n = columns[first], columns[second]
            role = max(("caught", "unmarked"), key=lambda role: _hint(sheet, second, role))
            caught = n + m * (role == "unmarked")
            filled = (marked > 0) & (n >= 0) & (m >= 0)
            if filled.mean() < 0.5 or m.max() <= 0 or min(marked.max(), n.max()) <= 1:
                continue
            if (m <= np.minimum(marked, caught))[filled].mean() < 0.9:
                continue
            points = Count.TWO_VISITS + _hint(sheet, first, "marked") + _hint(sheet, second, role)
            points += _hint(sheet, again, "recaptured") - (m.max() == 1)
            if len(m) > _MOST_UNNAMED_STUDIES and points < FAIR:
                continue
            estimate = (marked + 1.0) * (caught + 1) / (m.clip(0) + 1)
            stated = (x[filled] for c, x in measures.items() if c not in (first, second, again))
            points += Count.ESTIMATE_BESIDE * any(
                np.median(abs(x / estimate[filled] - 1)) < 0.1 for x in stated
            )
            named = col(**{"marked": first, role: second, "recaptured": again})
            yield Proposal({"layout": "two-visit", **named}, squeezed(points))

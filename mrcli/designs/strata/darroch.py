"""Darroch's (1961) estimate, on strata pooled until each has enough recaptures."""

import math
from dataclasses import dataclass

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.strata import likelihood
from mrcli.designs.strata.table import Pool, StrataTable, pool_starts
from mrcli.stats.estimators import two_visit
from mrcli.stats.intervals.exact import exact_limits
from mrcli.stats.sample_size import FEWEST_RECAPTURES
from mrcli.stats.significance import Test, chi_squared

# The interval keeps apart a stratum with so many recaptures, or whose lack of them is significant.
# With fewer, the upper limit only reflects how small the stratum is.
_FEWEST_APART = 3
# More strata than this cost the search much time, and add little to the interval.
_MOST_APART = 30
# Each stratum past the first few asks for so many recaptures in all of them.
_FEW_STRATA, _PER_STRATUM = 4, 3
# Odds below this share of the pooled odds have run to their bound: Darroch's would be negative.
_BOUNDARY_ODDS = 1e-4
# A square table with a larger condition number is singular but for rounding.
_MAX_CONDITION = 1e10


@dataclass(frozen=True, eq=False)
class Solution:
    table: StrataTable
    estimate: float
    se: float
    # Each stratum's size at the event. Only the side with no more strata than the other has them.
    at_release: Array | None
    at_recovery: Array | None


@dataclass(frozen=True, eq=False)
class Darroch:
    solution: Solution
    lower: float
    upper: float
    # The recaptures that each stratum was pooled up to.
    fewest: int
    # Whether strata with recaptures enough were pooled too, because one came out impossible.
    forced: bool
    # Strata that should have had recaptures and had none, which leaves no upper limit.
    unsolved: tuple[Pool, ...]
    # Of the model's fit, where a side has more strata than the other.
    fit: Test | None


def darroch(table: StrataTable, level: float) -> Darroch:
    """The estimate comes from the pooled strata. The interval does not take them to be alike."""
    table = table.without_empty()
    fewest = _fewest_for(table)
    pooled = ample = table.with_at_least(fewest)
    while (repooled := _pool_infeasible(pooled)) is not None:
        pooled = repooled
    if min(pooled.shape) == 1:
        solution, (lower, upper) = _as_one(table), _exact_limits(table, level)
    else:
        solution, (lower, upper) = solve(pooled), profile_limits(pooled, level)
        lower = table.seen + (lower - table.seen) / (1 + _bias(solution))
    finest, fit = _finest(table), None
    empty = np.flatnonzero(finest.recaptured.sum(axis=1) == 0)
    if empty.size:
        upper = math.inf
    elif len(finest.releases) > 1:
        fit = _fit_test(finest)
        if finest.cells.size > solution.table.cells.size:
            least, most = profile_limits(finest, level)
            lower, upper = min(lower, least), max(upper, most)
    unsolved = tuple(finest.releases[row] for row in empty)
    return Darroch(solution, lower, upper, fewest, pooled is not ample, unsolved, fit)


def _bias(solution: Solution) -> float:
    """The relative bias of the number unseen: about (1 - m/M) / m in a stratum with m of M back.

    The lower limit carries this bias, which adds up over strata while their errors cancel.
    """
    table = _wide_form(solution.table)
    sizes = solution.at_release if table is solution.table else solution.at_recovery
    assert sizes is not None
    again = table.recaptured.sum(axis=1)
    return float((sizes / sizes.sum()) @ (1 / again - 1 / table.marked))


def _fewest_for(table: StrataTable) -> int:
    """With m recaptures in each of k strata, the sum's bias is about sqrt(k / m) standard errors.

    So the more strata there are, the more recaptures each must have.
    """
    recaptures, fewest = _wide_form(table).recaptured.sum(axis=1), FEWEST_RECAPTURES
    while _PER_STRATUM * (len(pool_starts(recaptures, fewest)) - _FEW_STRATA) > fewest:
        fewest = math.ceil(1.2 * fewest)
    return fewest


def _finest(table: StrataTable) -> StrataTable:
    """Only strata that are small are pooled, not those whose marks are seldom caught again."""
    wide = _wide_form(table)
    recaptures = wide.recaptured.sum(axis=1)
    expected = wide.marked * recaptures.sum() / wide.marked.sum()
    # With so many expected, the chance that any stratum has none is 5%.
    due = expected * (expected >= math.log(len(expected) / 0.05))
    fewest = max(_FEWEST_APART, recaptures.sum() / _MOST_APART if len(due) > _MOST_APART else 0)
    return wide.rows_pooled(pool_starts(np.maximum(recaptures, due), math.ceil(fewest)))


def _fit_test(table: StrataTable) -> Test | None:
    fit, (rows, columns) = likelihood.observed_fit(table.cells), table.shape
    at_bound = int((fit.odds < _BOUNDARY_ODDS * likelihood.pooled_odds(table.cells)).sum())
    return chi_squared(2 * max(fit.half_deviance, 0), columns - rows + at_bound)


def solve(table: StrataTable) -> Solution:
    """The maximum likelihood estimate on the table as it is."""
    wide = _wide_form(table)
    cells, (rows, columns) = wide.cells, wide.shape
    fit = likelihood.observed_fit(cells)
    by_row, by_column = wide.marked * (1 + fit.odds), None
    if rows == columns and (odds := _exact_odds(wide.transposed())) is not None:
        by_column = wide.caught * (1 + odds)
    sizes = (by_row, by_column) if wide is table else (by_column, by_row)
    return Solution(
        table,
        table.seen + likelihood.unseen_of(cells, fit),
        math.sqrt(max(likelihood.unseen_variance(cells, fit), 0)),
        *sizes,
    )


def profile_limits(table: StrataTable, level: float) -> tuple[float, float]:
    cells = _wide_form(table).cells
    fewest, most = likelihood.unseen_limits(cells, likelihood.observed_fit(cells), level)
    return table.seen + fewest, table.seen + most


def _wide_form(table: StrataTable) -> StrataTable:
    """With no more rows than columns, as the likelihood needs."""
    rows, columns = table.shape
    return table if rows <= columns else table.transposed()


def _exact_odds(table: StrataTable) -> Array | None:
    """Each row's odds of going unmarked that fit a square table exactly, if only one set does."""
    if np.linalg.cond(table.recaptured) > _MAX_CONDITION:
        return None
    return np.linalg.solve(table.recaptured.T, table.cells[-1, :-1]).round(9)


def _pool_infeasible(table: StrataTable) -> StrataTable | None:
    """The table with its most infeasible stratum pooled, or None if it has none."""
    rows, columns = table.shape
    if min(rows, columns) == 1:
        return None
    if rows <= columns and (row := _infeasible_row(table)) is not None:
        return min(table.ways_to_pool(row), key=_half_deviance)
    if rows >= columns and (column := _infeasible_row(table.transposed())) is not None:
        return min(table.transposed().ways_to_pool(column), key=_half_deviance).transposed()
    return None


def _half_deviance(table: StrataTable) -> float:
    return likelihood.observed_fit(table.cells).half_deviance


def _infeasible_row(table: StrataTable) -> int | None:
    """A row that would hold fewer animals than were caught in it, or that the others repeat."""
    left, singular_values, _ = np.linalg.svd(table.recaptured, full_matrices=False)
    if singular_values[-1] * _MAX_CONDITION < singular_values[0]:
        return int(np.abs(left[:, -1]).argmax())
    if table.shape[0] == table.shape[1]:
        odds, least = _exact_odds(table), 0.0
    else:
        odds = likelihood.observed_fit(table.cells).odds
        least = _BOUNDARY_ODDS * likelihood.pooled_odds(table.cells)
    assert odds is not None
    return int(odds.argmin()) if odds.min() < least else None


def _as_one(table: StrataTable) -> Solution:
    """With one stratum on a side, Darroch's estimate is Petersen's; Chapman's has less bias."""
    counts = table.pooled_counts
    whole = table.rows_pooled([0]).transposed().rows_pooled([0]).transposed()
    size = two_visit.chapman(counts)
    return Solution(
        whole, float(size[0]), math.sqrt(two_visit.chapman_variance(counts)[0]), size, size
    )


def _exact_limits(table: StrataTable, level: float) -> tuple[float, float]:
    lower, upper = exact_limits(table.pooled_counts, level)
    return float(lower[0]), float(upper[0])

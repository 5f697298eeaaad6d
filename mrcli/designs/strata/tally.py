"""The stratified table of a two-visit study, from its captures."""

from dataclasses import dataclass

import numpy as np

from mrcli.core.captures import UNKNOWN, Captures, Variable
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.designs.strata.consistency import Consistency
from mrcli.designs.strata.table import StrataTable


@dataclass(frozen=True, eq=False)
class Tally:
    # None where no mark, no catch or no recapture has its strata.
    table: StrataTable | None
    # The share of the marks, of the catch or of the recaptures that lacks a stratum: the largest.
    unplaced: float
    # False for batch marks, which do not tell where they were given.
    tagged: bool = True
    # Made on the captures that have a stratum, since those shared out are no evidence.
    tests: Consistency | None = None


def tally(study: Study, stratum: Variable) -> Tally:
    """Animals with no stratum are shared out in proportion to those that have one."""
    each, labels = study.captures, list(stratum.levels or ())
    assert each is not None and study.visits == 2
    size, place = len(labels), np.nan_to_num(stratum.values, nan=UNKNOWN).astype(int)
    marking, catching = (each.visit == 0) & each.released, each.visit == 1
    marks, catch = (_once(event & (place != UNKNOWN), each) for event in (marking, catching))
    every_mark, whole_catch = _once(marking, each), _once(catching, each)
    # The spare last entry is what an UNKNOWN animal looks up.
    origin = np.full(each.animal.max(initial=0) + 2, UNKNOWN)
    origin[each.animal[marks]] = place[marks]
    origin[UNKNOWN] = UNKNOWN

    def by_stratum(rows: Array, strata: Array = place) -> Array:
        known = rows[strata[rows] != UNKNOWN]
        return np.bincount(strata[known], each.count[known], size)

    home, back = origin[each.animal], whole_catch[each.recaptured[whole_catch]]
    followed = catch[home[catch] != UNKNOWN]
    moves = np.bincount(home[followed] * size + place[followed], minlength=size**2)
    placed = by_stratum(marks), by_stratum(catch), moves.reshape(size, size)
    totals = (each.count[rows].sum() for rows in (every_mark, whole_catch, back))
    shares = [
        part.sum() / total if total else 1.0 for part, total in zip(placed, totals, strict=True)
    ]
    if min(shares) == 0:
        return Tally(None, 1.0, bool((each.animal != UNKNOWN).any()))
    by_recovery = by_stratum(catch[each.recaptured[catch]])
    tests = Consistency.of(by_stratum(back, home), placed[0], by_recovery, placed[1])
    marked, caught = placed[0] / shares[0], placed[1] / shares[1]
    recaptured = _with_all_recaptures(placed[2], by_recovery, each.count[back].sum())
    missed, unmarked = marked - recaptured.sum(axis=1), caught - recaptured.sum(axis=0)
    table = StrataTable.of(labels, labels, recaptured, missed.clip(0), unmarked.clip(0))
    return Tally(table.without_empty(), max(float(1 - min(shares)), 0.0), tests=tests)


def _with_all_recaptures(moves: Array, by_recovery: Array, total: float) -> Array:
    """A recapture of unknown origin, such as one that lost its tag, stays where it was caught.

    It takes the origins of the others caught there, or of all if there are none.
    """
    if not total:
        return moves
    origins = np.where(moves.any(axis=0), moves, moves.sum(axis=1, keepdims=True))
    return origins * by_recovery / origins.sum(axis=0) * (total / by_recovery.sum())


def _once(chosen: Array, each: Captures) -> Array:
    """The chosen captures, with only the first of each tagged animal."""
    rows = np.flatnonzero(chosen)
    tagged = each.animal[rows] != UNKNOWN
    first = np.unique(each.animal[rows[tagged]], return_index=True)[1]
    return np.concatenate([rows[tagged][first], rows[~tagged]])

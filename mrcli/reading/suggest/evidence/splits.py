"""Judge a column by the captures: whether it divides them into populations, seasons or events.

A population's column splits the tags or the dates. A season has recaptures of its own, and the
events of one study have theirs between them.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mrcli.core.events import LONGEST_SEASON, SHORTEST_GAP, SHORTEST_OFF_SEASON, events_of, in_bouts
from mrcli.core.samples import Array
from mrcli.core.terms import either, word
from mrcli.reading.columns.vocabulary import kind_of, tells_time, usual_role
from mrcli.reading.grouping import of_animals
from mrcli.reading.sheet import Sheet, Traces, col, combined
from mrcli.reading.suggest.evidence.profiles import alike_by_chance, profile, says, successive
from mrcli.reading.suggest.weights import CLEAR, DOUBTFUL, Group
from mrcli.reading.table import Column, compact, ordered_by, squashed
from mrcli.reading.tidying import periods

# More of the recaptures than this crossing between its values makes a column's areas one study's.
_STRAYS = 0.1
# Over more days than this, any period is nearer to closed than the whole study is.
_TWO_YEARS = 730
# With fewer recaptures than this to expect on the opening visits, none may be chance.
_MISSED_ON_OWN_DAYS, _MISSED_ON_SHARED_DAYS = 2, 5
# Under a header that says nothing, more numbers than this are likelier to count the rows.
_MOST_NUMBERED_SITES = 50
_MOSTLY_FILLED = 0.75
_TRAIT = re.compile(r"[mfuajyn01]|(fe)?male|adult|juv\w*|sub\W?adult|unk\w*|yes|no", re.IGNORECASE)
_NAME = re.compile(r"[^\W\d].+")
_SESSION = re.compile("ses+i|period|phase|primary|trip|bout|campa|season")


@dataclass(frozen=True, eq=False)
class Split:
    column: Column
    points: float
    # What the values show, for a warning. Empty where the header is reason enough.
    why: str = ""
    timed: bool = False


def viable(sheet: Sheet, way: Sequence[Split]) -> bool:
    """Whether most captures are left in groups that have several visits."""
    group = combined([*sheet.by, *(split.column for split in way)], len(sheet.table))
    if sheet.traces is None:
        sizes = np.bincount(group)
        return bool((sizes[group] > 1).mean() >= 0.5 and np.median(sizes) > 1)
    return bool((_distinct_within(group, sheet.traces.visit + 1)[group] > 1).mean() >= 0.6)


def _distinct_within(outer: Array, inner: Array) -> Array:
    """How many different inner codes each outer code has."""
    width = int(inner.max()) + 1
    return np.bincount(compact(outer.astype(np.int64) * width + inner)[0] // width)


def is_named(column: Column) -> bool:
    hinted = says(column, "species", "place") and not says(column, "idle")
    return (kind_of(column.name) == "population" or hinted) and profile(column).filled.mean() > 0.5


def is_timed(column: Column) -> bool:
    hinted = says(column, "visit") and not says(column, "idle", "identifier", "place")
    named = tells_time(column.name) or usual_role(column.name) == "visit" or hinted
    born = "birth" in squashed(column.name)
    return named and not born and profile(column).filled.mean() > 0.5


class Judge:
    """Judges columns by the captures, one a row."""

    def __init__(self, sheet: Sheet, traces: Traces, within: Sequence[Column] = ()) -> None:
        """`within` are columns to take as groups already, beside the sheet's own."""
        self.sheet, self.traces, self.by = sheet, traces, [*sheet.by, *within]
        self.size = len(sheet.table)
        self.live = (traces.visit >= 0) & of_animals(sheet)
        self.group = combined(self.by, self.size)
        self.dated = traces.day is not None and not np.isnan(traces.day).all()
        self.day = traces.visit + 1
        if traces.day is not None:
            self.day = np.unique(np.nan_to_num(traces.day), return_inverse=True)[1]

    def _pairs(self, group: Array) -> tuple[Array, Array] | None:
        if self.traces.animal is None or self.traces.tagged is None:
            return None
        animal = self.traces.animal.astype(np.int64) * (group.max() + 1) + group
        return successive(animal, np.flatnonzero(self.traces.tagged & self.live), self.traces.visit)

    def population(self, column: Column) -> Split | None:
        if len(np.unique(column.codes[self.live])) < 2:
            return None
        if says(column, "species") and not says(column, "idle"):
            return Split(column, Group.SPECIES)
        named, filled = is_named(column), profile(column).filled[self.live].mean()
        described = says(column, "idle", "trait", "status", "recaptured") or kind_of(column.name)
        worded = all(_TRAIT.fullmatch(level) for level in profile(column).sample)
        unfit = usual_role(column.name) or profile(column).measured or filled < 0.9
        if not named and (described or worded or unfit):
            return None
        if filled < _MOSTLY_FILLED:
            # The place of the last capture, say, which an animal's first has none of.
            return Split(column, DOUBTFUL)
        days = self.group * (self.day.max() + 1) + self.day
        own_days = (_distinct_within(days, column.codes)[days] == 1)[self.live].mean() > 0.9
        serial = len(column.levels) > _MOST_NUMBERED_SITES and profile(column).counts is not None
        if serial and not named and not own_days:
            return None
        if (pairs := self._pairs(self.group)) is not None:
            return self._by_tags(column, pairs, named=named, own_days=bool(own_days))
        if self.traces.flagged is None:
            return Split(column, CLEAR) if named else None
        missed = self._fresh_starts(column)
        if named:
            # Stretches that are worked on the same days are likelier parts of one study's area.
            within = says(column, "stretch") and not own_days
            return Split(column, DOUBTFUL if missed is None or within else CLEAR)
        if missed is None or not viable(self.sheet, [Split(column, 0)]):
            return None
        if own_days and missed >= _MISSED_ON_OWN_DAYS:
            return Split(column, CLEAR, "they share no date, and each begins with no recapture")
        if missed >= _MISSED_ON_SHARED_DAYS:
            return Split(column, CLEAR, "each begins with no recapture when others have some")
        return None

    def _by_tags(
        self, column: Column, pairs: tuple[Array, Array], *, named: bool, own_days: bool
    ) -> Split | None:
        before, after = pairs
        crossed = column.codes[before] != column.codes[after]
        if named:
            # One number in two places at once is two animals.
            twice = crossed & (self.traces.visit[before] == self.traces.visit[after])
            reused = twice.sum() > max(0.15 * crossed.sum(), 0.02 * self.live.sum())
            apart = crossed.sum() <= _STRAYS * len(crossed) or reused
            again = len(np.unique(column.codes[before[~crossed]])) > 1
            return Split(column, CLEAR if apart or (own_days and again) else DOUBTFUL)
        chance = alike_by_chance(column.codes[self.live])
        animals = self.live.sum() - len(before)
        # A second tag never changes either, but it has a value for each animal.
        if crossed.sum() > 0.02 * len(crossed) or 4 * len(column.levels) > animals:
            return None
        if chance ** len(crossed) > 0.01 or not viable(self.sheet, [Split(column, 0)]):
            return None
        if own_days and not self._sections_of_two_events(column):
            return Split(column, CLEAR, f"they share no date and no {word('tag')}")
        # Codes of species or sites, or else one of the animals' many traits.
        coded = profile(column).distinct > 2 and profile(column).share(_NAME) > 0.7 and not own_days
        points = Group.CODES_SHARE_NO_TAG if coded else Group.TRAIT_SHARES_NO_TAG
        return Split(column, points, f"no {word('tag')} is found under two")

    def _sections_of_two_events(self, column: Column) -> bool:
        """A crew works along a shore to mark, and again to recapture, a section a day."""
        days = [] if self.traces.day is None else np.unique(self.traces.day[self.live]).tolist()
        two = len(events_of(days)) == 2 and in_bouts(days)
        return two and _distinct_within(column.codes, self.day).max() <= 2

    def _fresh_starts(self, column: Column) -> float | None:
        """The recaptures to expect, were it one population, on the visits that open its values.

        None where those visits do have recaptures.
        """
        assert self.traces.flagged is not None
        visit, flagged = self.traces.visit[self.live], self.traces.flagged[self.live]
        part = combined([*self.by, column], self.size)[self.live]
        first = np.full(part.max() + 1, visit.max())
        np.minimum.at(first, part, visit)
        opening = visit == first[part]
        if opening.all() or (np.bincount(part, opening & flagged)[part] > 0).mean() > 0.3:
            return None
        late = opening & (visit > 0)
        # A slip is allowed for, but one real recapture speaks against several that are missing.
        return float(late.sum() * flagged[~opening].mean() - 3 * flagged[late].sum())

    def period(self, column: Column, places: Sequence[Column]) -> Split | None:
        group = combined([*self.sheet.by, *places], self.size)
        if not column.varies or not viable(self.sheet, [Split(column, 0)]):
            return None
        part = compact(group * len(column.levels) + column.codes)[1]
        visits = compact(group * (self.traces.visit.max() + 2) + self.traces.visit + 1)[1]
        studies = (_distinct_within(part, visits) > 1).sum()
        if studies <= (_distinct_within(group, visits) > 1).sum():
            return None
        # The crew's own sessions know better than the calendar, which may cut one in two.
        points = CLEAR + Group.SESSION * bool(_SESSION.search(squashed(column.name)))
        # Of two that do as well, the one with the shorter periods is likelier to be closed.
        points += float(Group.SHORT_PERIODS * part.max() / (part.max() + group.max() + 2))
        # New Year may fall within a season, and a long gap cannot.
        points += Group.EVENT * (column.name == "event")
        if (_distinct_within(visits, column.codes)[visits] > 1).mean() > 0.5:
            if (self.traces.day is not None and not self._own_days(column)) or self._cohorts(part):
                return None
            return Split(
                column,
                points + Group.VISITS_START_AGAIN,
                either("each has visits with the same numbers", "each has the same lists"),
                timed=True,
            )
        if self._between_events(column, group):
            return None
        shortest = SHORTEST_OFF_SEASON if column.name == "event" else SHORTEST_GAP
        closed = not self.dated or self._seasons(part, group, shortest)
        if not closed and self._runs_for_years() and self._is_a_run_of_days(part, group):
            return Split(column, points - CLEAR / 2, timed=True)
        return Split(column, points if closed else DOUBTFUL, timed=True)

    def _runs_for_years(self) -> bool:
        assert self.traces.day is not None
        return bool(np.nanmax(self.traces.day) - np.nanmin(self.traces.day) > _TWO_YEARS)

    def _is_a_run_of_days(self, part: Array, group: Array) -> bool:
        """Whether the parts follow each other, as years do and as the months of any year do not."""
        gaps, spans = self._gaps_and_spans(part, group)
        return bool(gaps.size and (gaps >= 0).mean() > 0.9 and np.median(spans) <= _TWO_YEARS / 2)

    def _cohorts(self, part: Array) -> bool:
        """Whether each part begins on a visit of its own, as the animals first marked on it do."""
        first = np.full(part.max() + 1, self.traces.visit.max() + 1)
        np.minimum.at(first, part[self.live], self.traces.visit[self.live])
        return len(np.unique(first)) > max(len(first) / 2, 2)

    def _own_days(self, column: Column) -> bool:
        days = self.group * (self.day.max() + 1) + self.day
        return bool((_distinct_within(days, column.codes)[days] == 1).mean() > 0.5)

    def _seasons(self, part: Array, group: Array, shortest_gap: int) -> bool:
        """Whether the parts are short enough to be closed, with gaps between them."""
        gaps, spans = self._gaps_and_spans(part, group)
        apart = gaps.size and (gaps >= shortest_gap).mean() > 0.7
        return bool(apart and np.median(spans) <= LONGEST_SEASON)

    def _gaps_and_spans(self, part: Array, group: Array) -> tuple[Array, Array]:
        """The days between a group's parts, and how long each capture's part lasts."""
        assert self.traces.day is not None
        dated = self.live & ~np.isnan(self.traces.day)
        first, last = np.full(part.max() + 1, np.inf), np.full(part.max() + 1, -np.inf)
        np.minimum.at(first, part[dated], self.traces.day[dated])
        np.maximum.at(last, part[dated], self.traces.day[dated])
        owner = np.zeros(len(first), dtype=int)
        owner[part] = group
        order = np.lexsort((first, owner))
        order = order[np.isfinite(first[order])]
        gaps = (first[order[1:]] - last[order[:-1]])[np.diff(owner[order]) == 0]
        return gaps, (last - first)[part[dated]]

    def _between_events(self, column: Column, group: Array) -> bool:
        """Whether the recaptures fall between the column's periods, and seldom within one."""
        visit = self.traces.visit
        part = compact(group * len(column.levels) + column.codes)[1]
        first = np.full(part.max() + 1, visit.max())
        np.minimum.at(first, part[self.live], visit[self.live])
        later = self.live & (visit > first[part])
        if (pairs := self._pairs(group)) is not None:
            before, after = pairs
            moved = visit[before] != visit[after]
            between = (moved & (part[before] != part[after])).sum()
            within = moved.sum() - between
            two = _distinct_within(group, column.codes).max() == 2
            return bool(between > 2 * within and (two or within < 0.02 * max(later.sum(), between)))
        if (flagged := self.traces.flagged) is None:
            return False
        start = np.full(group.max() + 1, visit.max())
        np.minimum.at(start, group[self.live], visit[self.live])
        marking = later & (first[part] == start[group])
        if not marking.any() or not (rest := self.live & (first[part] > start[group])).any():
            return False
        return bool(flagged[marking].mean() < 0.1 * flagged[rest].mean())

    def merged_visits(self, places: Sequence[Split]) -> Iterator[tuple[Mapping[str, Any], float]]:
        """Ways to take each event as one visit."""
        sheet, columns = self.sheet, [split.column for split in places]
        if self.traces.animal is None and self.traces.flagged is None:
            return
        group = combined([*sheet.by, *columns], self.size)
        options = replace(sheet.options, by=(*sheet.options.by, *(c.name for c in columns)))
        own = list(filter(is_timed, sheet.unused()))
        ways = [(column, col(visit=column)) for column in own if column.varies]
        if self.dated and (events := periods.events(sheet.table, options)) is not None:
            ways.append((events, {"visit_by": "event"}))
            scratch = replace(sheet.table, notices=[])
            years = periods.with_periods(scratch, options, ["year"]).columns[len(scratch.columns) :]
            ways += [(column, {"visit_by": "year"}) for column in years]
        order = np.flatnonzero(self.live)
        order = order[ordered_by(group[order], self.traces.visit[order])]
        for column, way in ways:
            part = compact(group * len(column.levels) + column.codes)[1][order]
            periods_in_all, groups = len(compact(part)[0]), len(compact(group[order])[0])
            visits = _distinct_within(group[order], self.traces.visit[order]).sum()
            # Each period must be one run of visits.
            if groups < periods_in_all < visits and (np.diff(part) != 0).sum() < periods_in_all:
                # Over years, a period that has recaptures of its own makes a better closed study.
                points = (
                    Group.EVENTS_OVER_YEARS
                    if self.dated and self._runs_for_years()
                    else Group.EVENTS_AS_VISITS
                )
                yield (
                    way,
                    points
                    if self._between_events(column, group)
                    else Group.RECAPTURES_WITHIN_EVENTS,
                )

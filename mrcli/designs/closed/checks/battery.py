"""Run every test that each study allows, with like studies as one batch."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from mrcli.core.samples import Array
from mrcli.core.study import Study, stacked_counts
from mrcli.designs.closed.checks import catchability, catches, closure
from mrcli.designs.closed.checks.seen_once import spread_of_repeats
from mrcli.designs.closed.checks.tallies import Survivors, VisitTallies
from mrcli.designs.closed.checks.timing import Timing, timing
from mrcli.designs.closed.checks.trap_response import trap_response
from mrcli.stats.alarms import FALSE_ALARMS, FEWEST_VISITS, WEIGHTS
from mrcli.stats.significance import Test, Tests

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Order:
    """What the order of the captures says, beside its tests' p-values."""

    timing: Timing
    response_suspected: Array


@dataclass(frozen=True)
class Batch:
    # Each study's place among those that were given.
    places: list[int]
    tests: Mapping[str, Tests]
    tallies: VisitTallies | None = None
    order: Order | None = None

    @cached_property
    def spread_of_repeats(self) -> Array:
        return (
            spread_of_repeats(self.tallies) if self.tallies else np.full(len(self.places), np.nan)
        )

    def misleads_otis(self, row: int) -> bool:
        """Otis's test takes every visit to be alike, which uneven or empty ones are not."""
        if self.tallies is None:
            return False
        uneven = self.tests["time-variation"].p[row] < FALSE_ALARMS
        return bool(uneven or self.tallies.length[row] > self.tallies.visits)

    def failures(self, row: int, alpha: float) -> dict[str, Test]:
        """A study's tests with p below `alpha`, among those that bear on the estimate."""
        harmless = ["time-variation", *["closure-otis"] * self.misleads_otis(row)]
        own = {name: tests[row] for name, tests in self.tests.items() if name not in harmless}
        return {name: test for name, test in own.items() if test and test.p < alpha}

    def lowest_level(self) -> Array:
        """The least rate of false alarms at which each study would raise one. NaN if untested."""
        names = [name for name in self.tests if name in WEIGHTS]
        p = np.column_stack([self.tests[name].p for name in names])
        weights = np.array([WEIGHTS[name] for name in names])
        return np.fmin.reduce(p / weights, axis=1) * (~np.isnan(p) @ weights)


def batches(studies: Sequence[Study]) -> Iterator[Batch]:
    """A study that allows no test is in none of them."""
    survivors = _testable(studies)
    kinds = {
        place: (
            study.ordered,
            study.visits,
            len(survivors[place].visits) if place in survivors else 0,
        )
        for place, study in enumerate(studies)
        if study.visits >= FEWEST_VISITS and not study.with_replacement
    }
    for (ordered, _, visits), places in _by_kind(kinds).items():
        alike = [studies[place] for place in places]
        tests = {"marked-share": catches.marked_share(stacked_counts(alike))}
        if visits:
            yield _with_histories(
                places, tests, [survivors[at] for at in places], lists=not ordered
            )
        else:
            yield Batch(places, tests)


def unequal_p_values(studies: Sequence[Study]) -> list[float | None]:
    """Each study's test of equal catchability alone. None where it cannot be made."""
    survivors = _testable(studies)
    found: list[float | None] = [None] * len(studies)
    for places in _by_kind({at: len(kept.visits) for at, kept in survivors.items()}).values():
        tests = catchability.unequal_catchability(VisitTallies.of([survivors[at] for at in places]))
        for row, place in enumerate(places):
            found[place] = test.p if (test := tests[row]) else None
    return found


def _testable(studies: Sequence[Study]) -> dict[int, Survivors]:
    """By place, the studies that have histories over enough visits, with a recapture."""
    every = {
        place: Survivors.of(study.histories)
        for place, study in enumerate(studies)
        if study.histories is not None and study.visits >= FEWEST_VISITS
    }
    return {
        place: kept
        for place, kept in every.items()
        if len(kept.visits) >= FEWEST_VISITS and kept.histories.captures.max() > 1
    }


def _by_kind(kinds: Mapping[int, Key]) -> dict[Key, list[int]]:
    places: dict[Key, list[int]] = {}
    for place, kind in kinds.items():
        places.setdefault(kind, []).append(place)
    return places


def _with_histories(
    places: list[int], of_counts: dict[str, Tests], survivors: list[Survivors], *, lists: bool
) -> Batch:
    tallies = VisitTallies.of(survivors)
    tests = of_counts | {
        "unequal-catchability": catchability.unequal_catchability(tallies),
        "time-variation": catchability.time_variation(tallies),
    }
    if lists:
        return Batch(places, tests, tallies)
    response, moved = trap_response(tallies), timing(survivors)
    tests |= {
        "closure-otis": closure.otis(tallies),
        "closure-stanley-burnham": closure.stanley_burnham(tallies).overall(),
        "closure-conditional": moved.closure(),
        "trap-response": response.tests,
    }
    return Batch(places, tests, tallies, Order(moved, response.suspected))

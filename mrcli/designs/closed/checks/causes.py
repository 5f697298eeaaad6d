"""The one likeliest cause of a study's failed tests.

The faults mimic each other: unequal catchability alone sets off the usual tests of closure and of
trap response. So a further cause is named only where it stands out among animals that differ.
"""

import math
from collections.abc import Mapping
from enum import Enum, auto

import numpy as np

from mrcli.designs.closed.checks.battery import Batch
from mrcli.stats.significance import Test
from mrcli.stats.special import normal_tail

CLOSURE = ("closure-stanley-burnham", "closure-conditional", "closure-otis")

# The level at which a conditional test confirms a cause. Closure, trap-happiness and trap shyness
# together then stay well under one false naming in ten.
_CONFIRMED = 0.02
# The conditional tests take a visit to multiply every animal's odds by one factor. Where it acts
# on another scale, their scores drift in step with the score for unequal catchability, however
# large the study. These shares of that score are taken off; they were chosen by simulation.
_DRIFT = 0.1
# If a visit multiplies the chance instead, falling catches make first captures look late, and
# rising ones make last captures look early. This is the share for a change of one in log catch.
_DRIFT_WITH_TREND = 0.25
# The level at which a conditional test is enough to back a stronger one.
_LEANING = 0.1
# The score up to which animals caught twice or more count as alike. validation/assumptions.py
# measures how often that names misread tags, rightly and wrongly.
_REPEATS_ALIKE = 0.5
# The best of several waves of arrivals gains about this much on a single score by chance.
_LUCK_OF_WAVES = 0.3
# The score for short stays is about 0.7 of the score for late first captures under trap-happiness,
# and 1.7 times it where animals come and go. This lies between.
_LEAD_OF_TURNOVER = 1.15


class Cause(Enum):
    UNEQUAL = auto()
    # Unequal catchability or misread tags: no data can tell these two apart.
    SEEN_ONCE = auto()
    TRAP_HAPPY = auto()
    TRAP_SHY = auto()
    ARRIVALS = auto()
    DEPARTURES = auto()
    TURNOVER = auto()
    # A published test of closure fails, and the conditional one does not bear it out.
    MAYBE_OPEN = auto()
    # A test of the counts fails, and nothing tells why.
    SHARE_HIGH = auto()
    SHARE_LOW = auto()


OPEN = (Cause.ARRIVALS, Cause.DEPARTURES, Cause.TURNOVER, Cause.MAYBE_OPEN)


def checks_of(cause: Cause) -> tuple[str, ...]:
    """The checks that are aimed at a cause."""
    match cause:
        case Cause.UNEQUAL | Cause.SEEN_ONCE:
            return ("unequal-catchability",)
        case Cause.TRAP_HAPPY | Cause.TRAP_SHY:
            return ("trap-response",)
        case Cause.SHARE_HIGH | Cause.SHARE_LOW:
            return ("marked-share",)
    return CLOSURE


def likeliest(batch: Batch, row: int, failed: Mapping[str, Test], *, drawn_out: bool) -> Cause:
    """Of a study with these failed tests. It is `drawn_out` if its dates make closure doubtful."""
    if batch.order and (further := _further(batch, row, failed, drawn_out=drawn_out)):
        return further
    # A test that is aimed at one cause says more than one that any fault can fail.
    aimed = (name for name in ("unequal-catchability", "trap-response") if name in failed)
    check = next(aimed, None) or min(failed, key=lambda name: failed[name].p)
    high = failed[check].direction >= 0
    match check:
        case "unequal-catchability":
            alike = batch.spread_of_repeats[row] < _REPEATS_ALIKE
            return Cause.SEEN_ONCE if alike else Cause.UNEQUAL
        case "trap-response":
            return Cause.TRAP_HAPPY if high else Cause.TRAP_SHY
        case "marked-share":
            return Cause.SHARE_HIGH if high else Cause.SHARE_LOW
    return Cause.MAYBE_OPEN


def _further(
    batch: Batch, row: int, failed: Mapping[str, Test], *, drawn_out: bool
) -> Cause | None:
    """Openness or trap response, if unequal catchability cannot account for it."""
    unequal = max(test.statistic, 0) if (test := batch.tests["unequal-catchability"][row]) else 0
    scores = _beyond_drift(batch, row, unequal)
    happy, shy = scores.pop(Cause.TRAP_HAPPY), scores.pop(Cause.TRAP_SHY)
    response = _response(failed.get("trap-response"), happy, unequal)
    if batch.tests["closure-conditional"][row] is None:
        # Where a long study's animals never outstay a period, only the published tests see it.
        otis = batch.tests["closure-otis"][row]
        agreed = "closure-stanley-burnham" in failed and otis and otis.p < _CONFIRMED
        return Cause.TURNOVER if agreed else response
    movement = max(scores, key=lambda cause: scores[cause])
    # Steady arrivals give the same histories as trap-happiness, so only the dates can decide.
    if response is Cause.TRAP_HAPPY and drawn_out and not failed.keys().isdisjoint(CLOSURE):
        return movement if scores[movement] > happy else Cause.ARRIVALS
    conditional = failed.get("closure-conditional")
    if not (conditional and max(conditional.p, normal_tail(scores[movement])) < _CONFIRMED):
        return response
    needed = max(happy, shy) * (_LEAD_OF_TURNOVER if movement is Cause.TURNOVER else 1)
    return response if response and scores[movement] < needed else movement


def _beyond_drift(batch: Batch, row: int, unequal: float) -> dict[Cause, float]:
    """Each further cause's conditional score, less what could be drift. Untested is -inf."""
    assert batch.order is not None and batch.tallies is not None
    timing, trend = batch.order.timing, batch.tallies.trend[row]
    of_first, of_last = (
        (_DRIFT + _DRIFT_WITH_TREND * max(adverse, 0)) * unequal for adverse in (-trend, trend)
    )
    departure = np.fmax(timing.early_last[row], timing.departure[row] - _LUCK_OF_WAVES)
    scores = {
        Cause.TRAP_HAPPY: timing.late_first[row] - of_first,
        Cause.TRAP_SHY: -timing.late_first[row] - of_last,
        Cause.ARRIVALS: timing.arrival[row] - _LUCK_OF_WAVES - of_first,
        Cause.DEPARTURES: departure - of_last,
        Cause.TURNOVER: timing.short_stay[row] - _DRIFT * unequal,
    }
    return {cause: -math.inf if math.isnan(z) else float(z) for cause, z in scores.items()}


def _response(test: Test | None, happy: float, unequal: float) -> Cause | None:
    """A failed test stands if it outweighs the animals' spread, or the conditional score agrees.

    Shyness errs the other way from unequal catchability, so it is named only where it outweighs it.
    """
    if test is None:
        return None
    outweighs = abs(test.statistic) > unequal
    if test.direction < 0:
        return Cause.TRAP_SHY if outweighs else None
    # Rising effort and unequal animals together pass for Mb, but leave the conditional score alone.
    confirmed = normal_tail(happy) < (_LEANING if outweighs else _CONFIRMED)
    return Cause.TRAP_HAPPY if confirmed else None

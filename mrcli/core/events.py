"""Days that fall into short bouts between long gaps."""

import math
from collections.abc import Iterable
from itertools import accumulate, pairwise

# A weekend off is no gap between events; the best part of a week is.
SHORTEST_GAP = 5
# Bouts that the sheet does not name are one study, unless this many days lie between them.
SHORTEST_OFF_SEASON = 14
# A field season may run for half a year. Longer, and the population is not closed over it.
LONGEST_SEASON = 183
# How many times longer than any pause within an event the gaps between them must be.
_CONTRAST = 3
# A run of yearly visits is no bout.
_YEAR = 365

Events = list[list[float]]


def events_of(days: Iterable[float]) -> Events:
    """The distinct days in order, cut at the long gaps. Evenly spread days are one event."""
    ordered = sorted(set(days))
    events = _cut(ordered, _clear_step(ordered))
    return [bout for event in events for bout in _bouts_within(event)]


def in_bouts(days: Iterable[float]) -> bool:
    return _are_bouts(events_of(days))


def _are_bouts(events: Events) -> bool:
    """Whether there are several events, of which at least half last some days or months."""
    bouts = sum(0 < event[-1] - event[0] < _YEAR for event in events if event)
    return len(events) > 1 and 2 * bouts >= len(events)


def _bouts_within(days: list[float]) -> Events:
    """The longest gaps may lie between years, each of which has its own sessions."""
    step = _clear_step(days)
    if days and days[-1] - days[0] > LONGEST_SEASON:
        step = min(step, _blurred_step(days))
    elif step < SHORTEST_OFF_SEASON:
        return [days]
    events = _cut(days, step)
    return [x for event in events for x in _bouts_within(event)] if _are_bouts(events) else [days]


def _gaps(days: list[float]) -> list[float]:
    return sorted(max(after - before, 1) for before, after in pairwise(days))


def _clear_step(days: list[float]) -> float:
    """The shortest long gap. They begin where a gap is the most times the next shorter one."""
    steps = [(b / a, b) for a, b in pairwise(_gaps(days)) if b >= SHORTEST_GAP]
    contrast, gap = max(steps, default=(0, 0))
    return gap if contrast >= _CONTRAST else math.inf


def _blurred_step(days: list[float]) -> float:
    """The same for years of sessions, in which some gap of every length turns up.

    The gaps' logarithms are split into the two classes that differ most (Otsu 1979).
    """
    gaps = _gaps(days)
    sums, splits = list(accumulate(map(math.log, gaps))), []
    for short in range(1, len(gaps)):
        long = len(gaps) - short
        apart = (sums[-1] - sums[short - 1]) / long - sums[short - 1] / short
        if gaps[short] > gaps[short - 1] and gaps[short] >= SHORTEST_GAP:
            splits.append((short * long * apart**2, apart, gaps[short]))
    _, apart, gap = max(splits, default=(0, 0, 0))
    # Days that fall by chance also split, into classes some five times apart.
    return gap if apart >= math.log(_CONTRAST**2) else math.inf


def _cut(days: list[float], gap: float) -> Events:
    events = [days[:1]]
    for before, day in pairwise(days):
        if day - before >= gap:
            events.append([])
        events[-1].append(day)
    return events

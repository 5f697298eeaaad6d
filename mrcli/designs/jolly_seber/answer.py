"""An open population: Jolly-Seber's size, survival and arrivals by visit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from mrcli.core.arguments import finite
from mrcli.core.errors import DataError
from mrcli.core.events import events_of, in_bouts
from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import Remedy, spelled
from mrcli.core.request import Request
from mrcli.core.samples import Histories
from mrcli.core.study import Study
from mrcli.core.wording import listing, p_value
from mrcli.designs.common.runs import runs_asked
from mrcli.designs.jolly_seber import fit
from mrcli.designs.jolly_seber.fit import FEWEST, JollyStatistics
from mrcli.designs.jolly_seber.transients import transients
from mrcli.designs.protocol import Answer
from mrcli.rows import EstimateRow
from mrcli.stats.alarms import FALSE_ALARMS
from mrcli.stats.significance import Test

METHOD, INTERVAL = "jolly-seber", "manly"
FEWEST_VISITS = 3
# Gaps within this ratio count as even: months and years differ a little in length.
_EVEN_GAPS = 1.15
# Spans to merge visits into, with their days.
_SPANS = {"week": 7, "month": 30, "year": 365}
# Merged visits must still leave a series.
_FEWEST_MERGED = 4


@dataclass(frozen=True)
class Series:
    # The day number of each row's visit, where the sheet has dates.
    days: tuple[float, ...] | None
    # The days from each row's visit to the next with a catch, where those gaps are uneven.
    gaps: tuple[float | None, ...] | None
    transients: Test | None
    # For the visits with a catch, and their names.
    counts: JollyStatistics
    visits: tuple[str, ...]


def active_histories(study: Study) -> Histories:
    """The histories over the visits that caught something."""
    if study.histories is None:
        raise DataError(
            f"{spelled(open=True)} needs to know which animal was caught when, and counts do not "
            "say. Use a tag log or capture histories."
        )
    if not study.ordered:
        raise DataError(f"lists have no order in time, so {spelled(open=True)} does not apply.")
    whole = study.histories
    active = whole.caught > 0
    if active.sum() < FEWEST_VISITS:
        raise DataError(
            f"an open population needs three visits with a catch, and this has {active.sum()}."
        )
    return whole if active.all() else replace(whole, patterns=whole.patterns[:, active])


def answer(study: Study, request: Request) -> Answer[Series]:
    runs_asked(request, {METHOD: (INTERVAL,)}, METHOD)
    histories, level = active_histories(study), request.level
    assert study.histories is not None
    active = np.flatnonzero(study.histories.caught)
    tallies = JollyStatistics.of(histories)
    # An animal let go without a tag leaves the marks, but not the population.
    removed = np.array(study.lost)[active]
    survival, arrivals = fit.survival(tallies), fit.arrivals(tallies, removed)
    figures = {
        "estimate": fit.size(tallies),
        "se": fit.size_error(tallies),
        "survival": np.minimum(survival, 1),
        "arrivals": np.maximum(arrivals, 0),
    }
    figures["lower"], figures["upper"] = fit.size_limits(tallies, level)
    limits = fit.survival_limits(tallies, level)
    figures["survival_lower"], figures["survival_upper"] = limits
    rows = _bare_rows(study, level)
    for place, visit in enumerate(active.tolist()):
        own: dict[str, Any] = {name: finite(values[place]) for name, values in figures.items()}
        if 0 < place < len(active) - 1:
            own["upper"], own["sample_ok"] = (
                figures["upper"][place].item(),
                not tallies.sparse[place],
            )
            own["warnings"] = _codes(tallies, place)
        rows[visit] = replace(rows[visit], **own)
    gaps, names = _uneven_gaps(study, active.tolist()), tuple(study.labels[i] for i in active)
    series = Series(study.days, gaps, transients(histories), tallies, names)
    notices = list(_about_visits(rows, study))
    if series.transients and series.transients.p < FALSE_ALARMS:
        notices.append(warning("transients", passing_through(series.transients)))
    if beyond := [study.labels[visit] for visit in active[(survival > 1) | (arrivals < 0)]]:
        said = "Sampling error took survival past 100%, or arrivals below 0, after"
        notices.append(note("capped", f"{said} {_visits(beyond)}. They are given at that bound."))
    return Answer(rows, notices, series)


def _bare_rows(study: Study, level: float) -> list[EstimateRow]:
    numbered = all(label.isdecimal() and len(label) < 9 for label in study.labels)
    return [
        EstimateRow(
            group={},
            visit=int(label) if numbered else label,
            visits=study.visits,
            seen=study.caught[visit],
            recaptures=study.recaptured[visit],
            method=METHOD,
            interval=INTERVAL,
            level=level,
            recommended=True,
            losses=study.lost[visit] or None,
        )
        for visit, label in enumerate(study.labels)
    ]


def _codes(tallies: JollyStatistics, place: int) -> tuple[str, ...]:
    if not tallies.bounded[place]:
        return ("no-recaptures",)
    return ("few-recaptures",) if tallies.sparse[place] else ()


def _uneven_gaps(study: Study, active: list[int]) -> tuple[float | None, ...] | None:
    if (days := study.days) is None:
        return None
    gaps = {visit: days[after] - days[visit] for visit, after in pairwise(active)}
    even = max(gaps.values()) <= _EVEN_GAPS * min(gaps.values())
    return None if even else tuple(map(gaps.get, range(study.visits)))


def _visits(labels: Sequence[object]) -> str:
    return f"visit{'s' * (len(labels) > 1)} {listing(labels, 4)}"


def _about_visits(rows: Sequence[EstimateRow], study: Study) -> Iterator[Notice]:
    none, few = (
        [row.visit for row in rows if code in row.warnings]
        for code in ("no-recaptures", "few-recaptures")
    )
    judged = sum(row.sample_ok is not None for row in rows)
    remedies = _merging(study) if 2 * len(none + few) > judged else []
    if none:
        yield warning(
            "no-recaptures",
            f"On {_visits(none)}, no marked animal was caught, or none released was caught again. "
            "The data set no upper limit there, and an estimate is little more than a guess.",
            *remedies * (not few),
        )
    if few:
        yield warning(
            "few-recaptures",
            f"On {_visits(few)}, fewer than {FEWEST} marked animals were caught, or fewer than "
            f"{FEWEST} of those released were caught again. The size there is unsteady and tends "
            "to be low; go by its interval.",
            *remedies,
        )
    if study.days and in_bouts(study.days) and len(events_of(study.days)) >= FEWEST_VISITS:
        yield note(
            "bouts",
            "The visits fall into short bouts. Each bout's closed estimate, with "
            f"{spelled(by='event')} in place of {spelled(open=True)}, is usually the better size.",
            Remedy("For survival from bout to bout", {"visit_by": "event"}),
        )
    if empty := [row.visit for row in rows if not row.seen]:
        said = "so survival runs from the visit before to the next with a catch"
        yield note("empty-visit", f"Nothing was caught on {_visits(empty)}, {said}.")


def _merging(study: Study) -> list[Remedy]:
    """The shortest span that would merge most visits and still leave a series."""
    for span, length in _SPANS.items() if study.days else ():
        merged = len({day // length for day in study.days or ()})
        if _FEWEST_MERGED < merged <= study.visits / 2:
            return [Remedy(f"For steadier figures, a {span} at a time", {"visit_by": span})]
    return []


def passing_through(test: Test) -> str:
    return (
        f"Newly marked animals come back less often than those marked earlier ({p_value(test.p)}). "
        "Some may be passing through or losing their marks, or animals may differ in "
        "catchability. Survival is then too low, and the sizes cannot be trusted."
    )

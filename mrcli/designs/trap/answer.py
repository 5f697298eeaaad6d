"""A run past a trap, from trials of the trap's efficiency in each period."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note, warning
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.wording import animals, listing, plural
from mrcli.designs.closed.rows import POOLED, about_sample, estimate_row
from mrcli.designs.common.runs import runs_asked
from mrcli.designs.protocol import Answer
from mrcli.designs.strata.pooling import Pooling, pools_named
from mrcli.designs.strata.table import joined, pool_name
from mrcli.designs.trap.fit import Periods, Run, run_of, shortfalls
from mrcli.designs.trap.record import Trials
from mrcli.stats.sample_size import FEWEST_RECAPTURES

if TYPE_CHECKING:
    pass

BY_PERIOD = "stratified-chapman"
# Past this share of the catch in periods with no trial, the run rests on borrowed efficiencies.
_MUCH_UNTRIED = 0.25
# Pooling is warned of where periods' own limits, at this level, add this share to the run.
_UNLIKE_LEVEL, _MUCH_HIDDEN = 0.99, 0.1


@dataclass(frozen=True)
class Trapping:
    trials: Trials
    periods: Periods
    run: Run


def answer(study: Study, request: Request) -> Answer[Trapping]:
    trials, periods = periods_of(study)
    level = request.level
    runs = runs_asked(request, {BY_PERIOD: ("combined",), POOLED: ("exact",)}, BY_PERIOD)
    run = run_of(periods, level)
    figures = {BY_PERIOD: (run.estimate, run.se, run.lower, run.upper)}
    if request.compare:
        figures[POOLED] = pooling_of(periods).figures(level)
    rows = [
        estimate_row(study, request, one, figures[one[0]], recommended=one[0] == BY_PERIOD)
        for one in runs
    ]
    detail = Trapping(trials, periods, run)
    notices = [*about_sample(study, rows[0]), *about_gaps(trials), *_about_run(detail)]
    return Answer(rows, notices, detail)


def periods_of(study: Study) -> tuple[Trials, Periods]:
    trials = study.record
    assert isinstance(trials, Trials)
    if not study.caught[1]:
        raise DataError("the trap caught nothing, so there is no estimate. Check the counts.")
    if not study.marked[1]:
        raise DataError(
            "no marks were released while the trap fished, so its efficiency is unknown and there "
            "is no estimate. Check the releases."
        )
    catch = np.array(trials.unmarked, dtype=float)
    fished = np.flatnonzero(~np.isnan(catch))
    released, recaptured = np.array([trials.released, trials.recaptured], dtype=float)[:, fished]
    labels = tuple((trials.labels[period],) for period in fished)
    after_gap = np.diff(fished, prepend=fished[0]) > 1
    return trials, Periods(labels, released, recaptured, catch[fished], after_gap)


def pooling_of(periods: Periods) -> Pooling:
    again = periods.recaptured
    return Pooling.of("period", (again, periods.released, again, again + periods.unmarked))


def about_gaps(trials: Trials) -> Iterator[Notice]:
    out = [catch is None for catch in trials.unmarked]
    starts = [period for period, idle in enumerate(out) if period == 0 or idle != out[period - 1]]
    stretches = joined([(label,) for label in trials.labels], starts)
    gaps = [pool_name(one) for one, start in zip(stretches, starts, strict=True) if out[start]]
    if not gaps:
        return
    said = (
        f"The trap has no catch for {plural(sum(out), 'period')} ({listing(gaps, 6, '; ')}). What "
        "passed then is not in the estimate, which is too low for the whole season unless few did."
    )
    # Rows before the trap went in or after it came out are usual, and are no hole in the record.
    yield Notice("trap-gaps", said, warning=len(gaps) > out[0] + out[-1])


def _about_run(detail: Trapping) -> Iterator[Notice]:
    periods, run = detail.periods, detail.run
    if names := pools_named(run.pools.labels):
        yield note(
            "periods-pooled",
            f"Periods with fewer than {FEWEST_RECAPTURES} recaptures were pooled with their "
            f"neighbours: {names}.",
        )
    hidden = shortfalls(periods, run.pools, _UNLIKE_LEVEL)
    if hidden.sum() > _MUCH_HIDDEN * run.estimate:
        worst = int(hidden.argmax())
        yield warning(
            "periods-unlike",
            f"Period {pool_name(periods.labels[worst])} got back {periods.recaptured[worst]:,.0f} "
            f"of {plural(periods.released[worst], 'mark')}, far fewer than the neighbours that it "
            f"was pooled with. So the run is likely above {animals(run.estimate + hidden.sum())}, "
            "and the upper limit may be too low. If that trial failed, give it no releases.",
        )
    untried = periods.unmarked[periods.released == 0].sum() / max(periods.unmarked.sum(), 1)
    if untried > _MUCH_UNTRIED:
        yield warning(
            "periods-untried",
            f"{untried:.0%} of the catch came in periods with no marks released, which take their "
            "neighbours' efficiency. If the flow or the trap differed then, the estimate is off.",
        )
    marks = float(periods.released.sum())
    yield note(
        "marks-counted",
        f"Without its {plural(marks, 'mark')}, the run is "
        f"{animals(run.estimate - marks)} ({animals(run.lower - marks)} to "
        f"{animals(run.upper - marks)}).",
    )

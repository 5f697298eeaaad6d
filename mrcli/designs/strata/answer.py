"""Two events sorted into areas or periods: whether they may be pooled, and Darroch's estimate."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from mrcli.core.captures import Variable
from mrcli.core.errors import DataError
from mrcli.core.events import events_of
from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import Remedy, spelled
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.wording import animals, listing, p_value, plural, quoted
from mrcli.designs.closed.rows import POOLED, about_sample, estimate_row
from mrcli.designs.closed.sample_rules import require_estimable
from mrcli.designs.common.runs import runs_asked
from mrcli.designs.protocol import Answer
from mrcli.designs.strata.consistency import Consistency
from mrcli.designs.strata.darroch import Darroch, darroch
from mrcli.designs.strata.pooling import Pooling, pools_named
from mrcli.designs.strata.record import Strata
from mrcli.designs.strata.table import MOST_STRATA, StrataTable, pool_name
from mrcli.designs.strata.tally import tally
from mrcli.stats.alarms import FALSE_ALARMS

if TYPE_CHECKING:
    pass

DARROCH = "darroch"
# The share of animals with no stratum that is worth a warning, and that is too much to share out.
_MANY_UNPLACED = 0.1
_MOST_UNPLACED = 0.5
# Stricter than the tests of pooling, so that all of them together keep to one false alarm in 20.
_MISFIT_ALPHA = 0.01


@dataclass(frozen=True)
class Stratified:
    # Before any pooling.
    table: StrataTable
    found: Darroch
    pooling: Pooling


def answer(study: Study, request: Request) -> Answer[Stratified]:
    require_estimable(study)
    table, pooling, notices = table_of(study)
    level = request.level
    runs = runs_asked(request, {DARROCH: ("profile",), POOLED: ("exact",)}, DARROCH)
    found = darroch(table, level)
    figures = {
        DARROCH: (found.solution.estimate, found.solution.se, found.lower, found.upper),
        POOLED: pooling.figures(level),
    }
    rows = [
        estimate_row(study, request, run, figures[run[0]], recommended=run[0] == DARROCH)
        for run in runs
    ]
    detail = Stratified(table, found, pooling)
    notices += about_sample(study, rows[0])
    if study.recaptures:
        notices += [*_about_tests(detail, figures[POOLED], request), *_about_solution(detail)]
    return Answer(rows, notices, detail)


def _variable(study: Study) -> Variable | None:
    each = study.captures
    return None if each is None else each.stratum or each.area


def table_of(study: Study) -> tuple[StrataTable, Pooling, list[Notice]]:
    if isinstance(study.record, Strata):
        table = study.record.table.without_empty()
        return table, _pooling(table), []
    study = study.without_empty_visits()
    stratum = _variable(study)
    assert stratum is not None
    name = quoted(stratum.name)
    if study.visits != 2:
        events = [Remedy("If the dates fall into two events", {"visit_by": "event"})]
        raise DataError(
            f"strata are for two events, one to mark and one to recapture, and this study has "
            f"{plural(study.visits, 'visit')}. Merge them into two, or pick two.",
            remedies=events * (len(events_of(study.days or ())) == 2),
        )
    if len(stratum.levels or ()) > MOST_STRATA:
        raise DataError(
            f"{name} has {len(stratum.levels or ()):,} values, which is past the limit of "
            f"{MOST_STRATA} strata. Name a column of areas or weeks."
        )
    found = tally(study, stratum)
    if found.table is None and not found.tagged:
        raise DataError(
            f"these marks do not tell in which {name} an animal was marked, and Darroch's estimate "
            f"needs that. Use tags, or a table of releases by recoveries. If no animal changed its "
            f"{name}, give {spelled(by=stratum.name, total=True)} instead."
        )
    if found.table is None or found.unplaced > _MOST_UNPLACED:
        raise DataError(
            f"{name} is blank for most of the marks, of the second catch or of the recaptures. "
            f"Fill it in for both events, or leave out {spelled(strata=...)}."
        )
    said = (
        f"Up to {found.unplaced:.1%} of the marks, the catch or the recaptures have no known "
        f"{name} at one event. They were shared among the strata in proportion to the rest."
    )
    blank = Notice("strata-blank", said, warning=found.unplaced > _MANY_UNPLACED)
    return found.table, _pooling(found.table, found.tests), [blank] * (found.unplaced > 0)


def _pooling(table: StrataTable, tests: Consistency | None = None) -> Pooling:
    by_release, by_recovery = table.recaptured.sum(axis=1), table.recaptured.sum(axis=0)
    return Pooling.of("stratum", (by_release, table.marked, by_recovery, table.caught), tests)


def _about_tests(
    detail: Stratified, pooled: tuple[float, float, float, float], request: Request
) -> Iterator[Notice]:
    tests, (size, _, lower, upper) = detail.pooling.tests, pooled
    findings = list(detail.pooling.findings(FALSE_ALARMS))
    if tests.rejects_pooling(FALSE_ALARMS):
        said = f"The strata matter: pooling them all, which gives {animals(size)}, is unsound."
        yield note(findings[0][0], f"{findings[0][2]} {findings[1][2]}")
        yield note(findings[1][0], said)
    elif tests.tested:
        figures = f"{animals(size)} ({animals(lower)} to {animals(upper)})"
        yield note("pooling-sound", f"Pooling the strata passes the tests, and gives {figures}.")
    else:
        yield from detail.pooling.half_tested(FALSE_ALARMS)


def _about_solution(detail: Stratified) -> Iterator[Notice]:
    found, pooled = detail.found, detail.found.solution.table
    matters = detail.pooling.tests.rejects_pooling(FALSE_ALARMS)
    if found.unsolved:
        names = listing((quoted(pool_name(pool)) for pool in found.unsolved), 4)
        yield warning(
            "strata-unsolved",
            f"The strata cannot be solved: {names} had no recaptures where several were due, so "
            "any number of animals could be there. The estimate pools over that and is likely too "
            "low. Only its lower limit holds, unless you leave that stratum out.",
        )
    elif min(detail.table.shape) == 1:
        said = "One event has a single stratum, so this is the pooled estimate (Chapman's)."
        yield note("strata-pooled", said)
    elif pooled.shape == (1, 1):
        cause = (
            "every way to keep them apart gives one an impossible size"
            if found.forced
            else f"they do not have {found.fewest} recaptures each, however they are paired"
        )
        said = (
            f"The strata cannot be solved: {cause}. So the estimate is the pooled one (Chapman's)"
            f"{', and likely too low' * matters}. Its interval still lets them differ."
        )
        yield Notice("strata-unsolved", said, warning=matters)
    elif pooled.shape != detail.table.shape:
        sides = (("release", pooled.releases), ("recovery", pooled.recoveries))
        ways = [f"at {side}, {names}" for side, pools in sides if (names := pools_named(pools))]
        also = ", and none had a negative or impossible size" * found.forced
        yield note(
            "strata-pooled",
            f"Neighbours were pooled until each stratum had {found.fewest} recaptures{also}: "
            f"{'; and '.join(ways)}. The interval still lets them differ.",
        )
    if found.fit and found.fit.p < _MISFIT_ALPHA:
        yield warning(
            "strata-misfit",
            f"No sizes for the strata fit these counts ({p_value(found.fit.p)}). Some animals may "
            "have had no chance of a mark, or marked ones may move differently, and the estimate "
            "cannot be trusted. Check that both events covered the same ground and season.",
        )

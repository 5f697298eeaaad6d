"""Each check's verdict on a study, in words. Only the likeliest cause's checks fail."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mrcli.core.study import Study
from mrcli.core.wording import p_value
from mrcli.designs.closed.checks import explanations
from mrcli.designs.closed.checks.battery import Batch, batches
from mrcli.designs.closed.checks.catalogue import CHECKS, PASSED, PASSED_BY_LISTS
from mrcli.designs.closed.checks.causes import CLOSURE, Cause, checks_of
from mrcli.stats.alarms import FEWEST_VISITS
from mrcli.stats.significance import Test

_OF_ORDER = (*CLOSURE, "trap-response")
_OTIS_MISLED = (
    "No verdict: captures bunch in time, but catches that differ between visits do that too. "
    "Go by the other tests of closure, which allow for them."
)
_UNEVEN = (
    "The chance of capture differs between visits ({p}). That does no harm: the estimates allow "
    "for it, though the jackknife and models without a t in their name do not."
)
_UNEVEN_LISTS = "The lists differ in size ({p}). That does no harm: the estimates allow for it."


@dataclass(frozen=True)
class Finding:
    check: str
    # None where there is no test, or where its p-value cannot be taken at its word.
    ok: bool | None
    message: str
    test: Test | None = None


def findings_of(studies: Sequence[Study], alpha: float) -> list[list[Finding]]:
    """A test fails where p is below `alpha`, unless another cause explains that."""
    tested = {
        place: list(_findings(studies[place], batch, row, alpha))
        for batch in batches(studies)
        for row, place in enumerate(batch.places)
    }
    return [
        tested.get(place) or [_untested(study, name) for name in _checks_for(study)]
        for place, study in enumerate(studies)
    ]


def _checks_for(study: Study) -> list[str]:
    return ["marked-share"] if study.histories is None else list(CHECKS)


def _findings(study: Study, batch: Batch, row: int, alpha: float) -> Iterator[Finding]:
    cause, notice = explanations.explained(study, batch, row, alpha, "check") or (None, None)
    suspected = cause is None and batch.order and batch.order.response_suspected[row]
    for name in _checks_for(study):
        test = batch.tests[name][row] if name in batch.tests else None
        if test is None:
            yield _untested(study, name)
        elif notice and name == notice.code:
            yield Finding(name, False, notice.message, test)
        elif name == "trap-response" and suspected:
            yield Finding(name, None, explanations.possible_response("check").message, test)
        elif test.p >= alpha:
            passed = PASSED[name] if study.ordered else PASSED_BY_LISTS[name]
            yield Finding(name, True, f"{passed} ({p_value(test.p)}).", test)
        elif name == "closure-otis" and batch.misleads_otis(row):
            yield Finding(name, None, _OTIS_MISLED, test)
        else:
            yield _beside(cause, name, test, lists=not study.ordered)


def _beside(cause: Cause | None, name: str, test: Test, *, lists: bool) -> Finding:
    """A test that departs from chance, and is not the one that names the cause."""
    # Cochran's Q holds however the animals differ.
    if name == "time-variation" and (lists or cause in (None, Cause.UNEQUAL, Cause.SEEN_ONCE)):
        message = (_UNEVEN_LISTS if lists else _UNEVEN).format(p=p_value(test.p))
        return Finding(name, False, message, test)
    assert cause is not None
    if name in checks_of(cause):
        message = f"This test too points to an open population ({p_value(test.p)})."
        return Finding(name, False, message, test)
    return Finding(name, None, explanations.side_effect(cause, test.p), test)


def _untested(study: Study, name: str) -> Finding:
    return Finding(name, None, f"Not tested: {_obstacle(study, name)}.")


def _obstacle(study: Study, name: str) -> str:
    if study.with_replacement:
        return "it needs each animal to be counted at most once a visit"
    if not study.ordered and name in _OF_ORDER:
        return "lists have no order in time"
    if study.active_visits < FEWEST_VISITS:
        return f"it takes three {'visits with a catch' if study.ordered else 'lists'} or more"
    if not study.ordered:
        return "the overlaps are too few to compare"
    if study.recaptures == 0:
        return "nothing was recaptured"
    if study.histories is not None and name != "marked-share":
        return _lacking_in_histories(study)
    if study.counts.informative.sum() < 2:
        return "only one visit had both a catch and marks at large"
    if _mostly_marked(study):
        return "too few unmarked animals were caught on the later visits to tell"
    return "too few of the visits had enough recaptures to compare"


def _lacking_in_histories(study: Study) -> str:
    assert study.histories is not None
    histories = study.histories
    if 2 * histories.animals[histories.lost].sum() > histories.seen:
        return "most animals died or went back untagged, and only the others can be tested"
    if _mostly_marked(study):
        return "nearly every animal was caught early on, which leaves too little to compare"
    return "too few animals were caught again and again to tell"


def _mostly_marked(study: Study) -> bool:
    """Whether marked animals made up most of the catch, on the visits that could have had any."""
    counts = study.counts
    return bool(2 * counts.recaptures > counts.caught[counts.informative].sum())

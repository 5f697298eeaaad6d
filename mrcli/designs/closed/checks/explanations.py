"""What each cause does to the estimate, and what to do about it with this study."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mrcli.core.events import events_of, in_bouts
from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import Remedy
from mrcli.core.samples import Histories
from mrcli.core.study import Study
from mrcli.core.terms import either
from mrcli.core.wording import p_value
from mrcli.designs.closed.checks.battery import Batch
from mrcli.designs.closed.checks.causes import OPEN, Cause, checks_of, likeliest
from mrcli.stats.alarms import FALSE_ALARMS

# Past a season, births and deaths are likelier than a lasting trap response.
_SEASON_IN_DAYS = 90

_STATEMENTS = {
    Cause.UNEQUAL: "Unequal catchability: some animals are caught far more often than others "
    "({p}). That makes the usual estimate too low, and its interval too. The estimate for "
    "unequally catchable animals allows for it.",
    Cause.SEEN_ONCE: "Too many animals were seen only once ({p}). If some are hard to catch, the "
    "usual estimate is too low, but not the one for unequally catchable animals. If tags were "
    "misread, both are too high.",
    Cause.TRAP_HAPPY: "Trap response: marked animals are caught more readily than unmarked ones "
    "({p}), which makes the usual estimate too low. A steady arrival of new animals looks the "
    "same.",
    Cause.TRAP_SHY: "Trap response: marked animals are caught less readily than unmarked ones "
    "({p}), which makes the usual estimate too high. Falling effort can look the same.",
    Cause.ARRIVALS: "The population is not closed: animals seem to arrive during the study ({p}). "
    "An estimate for a closed population is then too high for the early visits. "
    "Trap-happiness can look the same.",
    Cause.DEPARTURES: "The population is not closed: animals seem to die, leave or lose their "
    "marks during the study ({p}). An estimate for a closed population is then too high for the "
    "late visits.",
    Cause.TURNOVER: "The population is not closed: animals seem to come and go during the study "
    "({p}). An estimate for a closed population is then too high for any one time.",
    Cause.MAYBE_OPEN: "The population may not be closed: its histories fit a closed one poorly "
    "({p}). Gains and losses usually inflate the estimate. Visits that depend on each other can "
    "look the same.",
    Cause.SHARE_HIGH: "The marked share does not follow the marks at large, and runs high late in "
    "the study ({p}). Unmarked animals may be leaving, or marked ones easier to catch, which "
    "makes the estimate too low.",
    Cause.SHARE_LOW: "The marked share does not follow the marks at large, and runs low late in "
    "the study ({p}). Animals may be arriving, losing marks or differing in catchability, so the "
    "estimate and its interval cannot be trusted.",
}
_LISTS_DIFFER = (
    "The lists overlap more than independent ones would ({p}): some cases are easier to list than "
    "others, or lists feed each other. That makes formulas for independent lists too low. The "
    "answer to report allows for it."
)
_LISTS_DEPEND = (
    "Some lists overlap more than others ({p}), so they depend on each other. Formulas for "
    "independent lists may then err either way. The answer to report allows for it."
)
_SHORT_NAMES = {
    Cause.UNEQUAL: "unequal catchability",
    Cause.SEEN_ONCE: "the excess of animals seen once",
    Cause.TRAP_HAPPY: "trap response",
    Cause.TRAP_SHY: "trap response",
    Cause.SHARE_HIGH: "the drift in the marked share",
    Cause.SHARE_LOW: "the drift in the marked share",
    **dict.fromkeys(OPEN, "an open population"),
}


def _drawn_out(study: Study) -> bool:
    """Whether the dates alone make it doubtful that the population was closed."""
    return study.days is not None and max(study.days) - min(study.days) > _SEASON_IN_DAYS


def explained(
    study: Study, batch: Batch, row: int, alpha: float, caller: str
) -> tuple[Cause, Notice] | None:
    """The likeliest cause, if a test fails, and its warning for someone who ran `caller`."""
    if not (failed := batch.failures(row, alpha)):
        return None
    cause = likeliest(batch, row, failed, drawn_out=_drawn_out(study))
    if not study.ordered and cause is Cause.SEEN_ONCE:
        cause = Cause.UNEQUAL
    check = next(name for name in checks_of(cause) if name in failed)
    statement = _STATEMENTS[cause]
    if not study.ordered:
        statement = _LISTS_DEPEND if check == "marked-share" else _LISTS_DIFFER
    remedies = _remedies(study, cause, caller)
    if cause in OPEN and not remedies:
        statement += " Estimate over a shorter period."
    return cause, warning(check, statement.format(p=p_value(failed[check].p)), *remedies)


def notices(study: Study, batch: Batch, row: int, caller: str) -> list[Notice]:
    """For a study that has raised an alarm."""
    named = explained(study, batch, row, FALSE_ALARMS, caller)
    assert named is not None, "a test that fails at its share of the level fails at the whole"
    cause, notice = named
    return [notice, _misread_tags()] if cause is Cause.SEEN_ONCE else [notice]


def side_effect(cause: Cause, p: float) -> str:
    """For a test that fails only because of the cause."""
    name = either(_SHORT_NAMES[cause], "dependence between the lists")
    return f"No verdict: it departs from chance ({p_value(p)}), but {name} does that."


def _misread_tags() -> Notice:
    return note(
        "misread-tags",
        "A misread tag or a missed match makes up an animal that is seen once, and the estimates "
        "that allow animals to differ suffer most. Compare those animals' tags with the others.",
    )


def possible_response(caller: str) -> Notice:
    return note(
        "possible-trap-response",
        "Trap response is possible: the catches fit it, but they fit a chance of capture that "
        "changes between visits about as well. If your effort was steady, the usual estimate may "
        "be far off.",
        *_offer(caller, "models", "To compare it with model Mb"),
    )


def _remedies(study: Study, cause: Cause, caller: str) -> list[Remedy]:
    if not study.ordered:
        return _offer(caller, "models", "To model how the lists overlap", {"loglinear": True})
    if cause is Cause.UNEQUAL:
        return _offer(caller, "estimate", "To see it")
    remedies = []
    if cause in (Cause.TRAP_HAPPY, Cause.TRAP_SHY):
        remedies += _offer(caller, "models", "To allow for trap response")
    if cause in (*OPEN, Cause.TRAP_HAPPY):
        purpose = "To allow for arrivals" if cause is Cause.TRAP_HAPPY else None
        remedies += for_an_open_population(study, caller, purpose)
    return remedies


def for_an_open_population(study: Study, caller: str, purpose: str | None = None) -> list[Remedy]:
    """A closed estimate for each bout of visits is the better answer, where there are bouts."""
    assert study.histories is not None
    if study.days and _has_bouts(study.histories, study.days):
        purpose = purpose or "To estimate each bout of visits on its own"
        return _offer(caller, "estimate", purpose, {"by": "event"})
    if _suits_jolly_seber(study.histories):
        purpose = purpose or "To estimate the size at each visit, with survival and arrivals"
        return _offer(caller, "estimate", purpose, {"open": True})
    return []


def _has_bouts(histories: Histories, days: Sequence[float]) -> bool:
    """Whether the visits fall into bouts, and at least half have a recapture of their own."""
    if not in_bouts(days):
        return False
    bouts = [histories.patterns[:, np.isin(days, event)] for event in events_of(days)]
    return 2 * sum(bool((bout.sum(axis=1) > 1).any()) for bout in bouts) >= len(bouts)


def _suits_jolly_seber(histories: Histories) -> bool:
    """Whether some visit both caught marked animals and released some that were caught again."""
    marked, caught_later = (
        histories.caught - histories.tally(end) for end in (histories.first, histories.last)
    )
    return bool((marked * caught_later).any())


def _offer(
    caller: str, command: str, purpose: str, options: Mapping[str, Any] | None = None
) -> list[Remedy]:
    """A remedy, unless it is what the caller has just run."""
    if command != caller:
        return [Remedy(purpose, options or {}, command)]
    return [Remedy(purpose, options)] if options else []

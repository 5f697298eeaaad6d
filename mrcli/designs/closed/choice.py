"""The recommended estimator for marks and recaptures, and why."""

from collections.abc import Sequence

from mrcli.core.errors import NotApplicable
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.wording import animals
from mrcli.designs.closed.estimators import ESTIMATORS, FALLBACK, usual_for
from mrcli.designs.common.choice import Choice, choice_among
from mrcli.designs.common.outcomes import Outcome, Runner
from mrcli.stats.estimators.estimator import below_seen
from mrcli.stats.intervals.catalogue import intervals_for


def choose(study: Study, request: Request) -> Choice:
    if study.active_visits == 2:
        study = study.without_empty_visits()
    if request.odds_ratio is not None and study.visits != 2 and study.ordered:
        raise NotApplicable(
            f"{spelled(odds_ratio=...)} is for lists, or for two visits. Leave it out, or if these "
            f"are lists, add {spelled(lists=True)}."
        )
    if study.visits == 2:
        reason = "Chapman has the least bias and spread for two visits"
    else:
        reason = "adjusted Schnabel has the least bias for three or more visits"
    return choice_among(ESTIMATORS, study, usual_for(study.visits), reason, request)


def with_fallbacks(choices: Sequence[Choice], request: Request, runner: Runner) -> list[Choice]:
    """Recommend the maximum likelihood estimate wherever the data rule out the usual formula's."""
    outcomes = runner.run([choice.default_job for choice in choices])
    revised = list(choices)
    for index, (choice, outcome) in enumerate(zip(choices, outcomes, strict=True)):
        if fault := _straying(choice, outcome, request):
            reason = f"adjusted Schnabel would give {outcome.estimate:,.1f}, {fault}"
            revised[index] = choice_among(ESTIMATORS, choice.study, FALLBACK, reason, request)
    return revised


def _straying(choice: Choice, outcome: Outcome, request: Request) -> str | None:
    study = choice.surviving
    if study.visits == 2 or not study.recaptures:
        return None
    # A textbook interval that was asked for belongs to the usual estimator.
    if request.interval and request.interval not in intervals_for(FALLBACK, study.visits):
        return None
    if below_seen(outcome.estimate, study.seen):
        return f"below the {animals(study.seen)} animals seen"
    return "outside its interval" if outcome.excludes(outcome.estimate) else None

"""Which estimators and intervals to run on a study, and why."""

from collections.abc import Sequence
from dataclasses import dataclass

from mrcli.core.errors import DataError
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.wording import animals, listing
from mrcli.designs.closed.estimators import ESTIMATORS, FALLBACK, Estimator, below_seen, usual_for
from mrcli.designs.common.outcomes import Job, Outcome, Runner
from mrcli.stats.intervals.catalogue import BOOTSTRAP, intervals_for


@dataclass(frozen=True)
class Choice:
    # With two visits that caught something, the empty ones are gone.
    study: Study
    # The same, less the animals that died before any mark was out.
    surviving: Study
    recommended: Estimator
    # The recommended estimator as a sentence opens with it, and why it is recommended.
    reason: tuple[str, str]
    # Each estimator with its interval. `lead` is the one that verdicts are based on.
    runs: list[tuple[Estimator, str]]
    lead: int

    def explained(self, *, beside_unequal: bool) -> str:
        name, why = self.reason
        return f"{name} was chosen{' for equal catchability' * beside_unequal}: {why}."

    @property
    def jobs(self) -> list[Job]:
        return [(self.surviving, *run) for run in self.runs]

    @property
    def default_job(self) -> Job:
        """The recommended estimator with its own interval, whatever was asked for."""
        return self.surviving, self.recommended, self.recommended.intervals[0]


def choose(study: Study, request: Request) -> Choice:
    if study.active_visits == 2 and not study.removal:
        study = study.without_empty_visits()
    if request.odds_ratio is not None and (study.visits != 2 or study.removal):
        raise DataError(f"{spelled(odds_ratio=...)} is for two lists or two visits. Leave it out.")
    if study.removal:
        reason = "Carle-Strub", "it is the steadiest removal estimator"
    elif study.visits == 2:
        reason = "Chapman", "it has the least bias and spread for two visits"
    else:
        reason = "Adjusted Schnabel", "it has the least bias for three or more visits"
    return _choice(study, usual_for(study.visits, removal=study.removal), reason, request)


def with_fallbacks(choices: Sequence[Choice], request: Request, runner: Runner) -> list[Choice]:
    """Recommend the likelihood's top wherever the usual formula strays from what the data allow."""
    outcomes = runner.run([choice.default_job for choice in choices])
    revised = list(choices)
    for index, (choice, outcome) in enumerate(zip(choices, outcomes, strict=True)):
        if fault := _straying(choice, outcome, request):
            why = f"the adjusted Schnabel estimate, {outcome.estimate:,.1f}, is {fault}"
            reason = "The hypergeometric MLE", why
            revised[index] = _choice(choice.study, FALLBACK, reason, request)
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


def _choice(
    study: Study, recommended: Estimator, reason: tuple[str, str], request: Request
) -> Choice:
    chosen = ESTIMATORS.get(request.method or "", recommended)
    if obstacle := chosen.obstacle(study):
        others = listing((name for name, e in ESTIMATORS.items() if not e.obstacle(study)), 30)
        raise DataError(
            f"{spelled(method=chosen.name)} does not apply: {obstacle}. Use one of: {others}."
        )
    offered = intervals_for(chosen, study.active_visits)
    interval = request.interval or offered[0]
    if interval not in offered:
        names = listing((name for name in offered if not name.startswith(BOOTSTRAP)), 12)
        raise DataError(
            f"the {interval} interval does not apply to {chosen.name} on these data. "
            f"Use {spelled(interval=...)} with one of: {names}; "
            f"or choose another {spelled(method=...)}."
        )
    runs = [(chosen, interval)]
    if request.compare == "intervals":
        runs = [(chosen, name) for name in offered]
    elif request.compare == "methods":
        runs = [
            (e, _nearest(e, study, request)) for e in ESTIMATORS.values() if not e.obstacle(study)
        ]
    lead = runs.index((chosen, interval))
    return Choice(study, study.surviving(), recommended, reason, runs, lead)


def _nearest(estimator: Estimator, study: Study, request: Request) -> str:
    offered = intervals_for(estimator, study.active_visits)
    return request.interval if request.interval in offered else offered[0]

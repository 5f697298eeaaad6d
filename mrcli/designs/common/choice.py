"""Which of a table's estimators and intervals to run on a study."""

from collections.abc import Mapping
from dataclasses import dataclass

from mrcli.core.defaults import BOOTSTRAP
from mrcli.core.errors import NotApplicable
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.wording import listing
from mrcli.designs.common.outcomes import Job
from mrcli.stats.estimators.estimator import Estimator
from mrcli.stats.intervals.catalogue import intervals_for

# Any formula can be added up over groups, and bootstrapped.
FORMULA_OPTIONS = frozenset({"total", "reps", "seed"})


@dataclass(frozen=True)
class Choice:
    study: Study
    # The same, less the animals that died before any mark was out.
    surviving: Study
    recommended: Estimator
    # Why it is recommended, as a clause.
    reason: str
    # Each estimator with its interval. `lead` is the one that verdicts are based on.
    runs: list[tuple[Estimator, str]]
    lead: int

    @property
    def jobs(self) -> list[Job]:
        return [(self.surviving, *run) for run in self.runs]

    @property
    def default_job(self) -> Job:
        """The recommended estimator with its own interval, whatever was asked for."""
        return self.surviving, self.recommended, self.recommended.intervals[0]

    @property
    def ignored(self) -> frozenset[str]:
        """The options that none of its runs has a use for."""
        drawn = any(interval.startswith(BOOTSTRAP) for _, interval in self.runs)
        series = any(estimator.name == "schnabel-series" for estimator, _ in self.runs)
        uses = {"reps": drawn, "seed": drawn, "terms": series}
        return frozenset(name for name, used in uses.items() if not used)


def choice_among(
    estimators: Mapping[str, Estimator],
    study: Study,
    recommended: Estimator,
    reason: str,
    request: Request,
) -> Choice:
    chosen = estimators.get(request.method or "", recommended)
    if obstacle := chosen.obstacle(study):
        others = listing((name for name, e in estimators.items() if not e.obstacle(study)), 30)
        raise NotApplicable(
            f"{spelled(method=chosen.name)} does not apply: {obstacle}. Use one of: {others}."
        )
    offered = intervals_for(chosen, study.active_visits)
    interval = request.interval or offered[0]
    if interval not in offered:
        names = listing((name for name in offered if not name.startswith(BOOTSTRAP)), 12)
        raise NotApplicable(
            f"the {interval} interval does not apply to {chosen.name} on these data. "
            f"Use {spelled(interval=...)} with one of: {names}; "
            f"or choose another {spelled(method=...)}."
        )
    runs = [(chosen, interval)]
    if request.compare == "intervals":
        runs = [(chosen, name) for name in offered]
    elif request.compare == "methods":
        able = (estimator for estimator in estimators.values() if not estimator.obstacle(study))
        runs = [(estimator, _nearest(estimator, study, request)) for estimator in able]
    lead = runs.index((chosen, interval))
    return Choice(study, study.surviving(), recommended, reason, runs, lead)


def _nearest(estimator: Estimator, study: Study, request: Request) -> str:
    offered = intervals_for(estimator, study.active_visits)
    return request.interval if request.interval in offered else offered[0]

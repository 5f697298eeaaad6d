"""The rows that a table of formulas gives, and the warnings that any formula can earn."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from mrcli.core.arguments import finite
from mrcli.core.defaults import BOOTSTRAP
from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import Remedy, spelled
from mrcli.core.request import Request
from mrcli.core.terms import counted
from mrcli.core.wording import animals
from mrcli.designs.common.choice import Choice
from mrcli.designs.common.outcomes import Outcome, Runner
from mrcli.stats.estimators.estimator import Estimator, below_seen
from mrcli.stats.intervals.catalogue import FROM_DATA


class Run(NamedTuple):
    """One estimator with one interval on one study."""

    estimator: Estimator
    interval: str
    outcome: Outcome
    recommended: bool
    # The formula's own value, before any move into the interval.
    formula_value: float


def run_all(choices: Sequence[Choice], request: Request, runner: Runner) -> Iterator[list[Run]]:
    outcomes = iter(runner.run([job for choice in choices for job in choice.jobs]))
    defaults = runner.run([choice.default_job for choice in choices])
    for choice, default in zip(choices, defaults, strict=True):
        yield [_run(choice, *run, next(outcomes), default, request) for run in choice.runs]


def _run(
    choice: Choice,
    estimator: Estimator,
    interval: str,
    found: Outcome,
    default: Outcome,
    request: Request,
) -> Run:
    outcome, recommended = found, estimator is choice.recommended
    strays = default.excludes(found.estimate) or found.estimate < choice.surviving.seen
    if strays and request.method == estimator.name:
        # A formula that was named gives its own value, but is then not recommended.
        recommended = False
    elif strays and recommended:
        outcome = found._replace(estimate=min(max(found.estimate, default.lower), default.upper))
    if request.compare == "intervals" and interval != estimator.intervals[0]:
        recommended = False
    return Run(estimator, interval, outcome, recommended, found.estimate)


def row_fields(choice: Choice, run: Run, request: Request) -> dict[str, Any]:
    outcome, seen, odds_ratio = run.outcome, choice.surviving.seen, request.odds_ratio

    def scaled(size: float) -> float:
        return size if odds_ratio is None else seen + odds_ratio * (size - seen)

    drawn = run.interval.startswith(BOOTSTRAP)
    return {
        "group": {},
        "seen": choice.study.handled,
        "method": run.estimator.name,
        "estimate": finite(scaled(outcome.estimate)),
        "se": finite(outcome.se * (odds_ratio or 1)),
        "interval": run.interval,
        "level": request.level,
        # An estimator that pools visits may count fewer animals than the visits themselves show.
        "lower": scaled(max(outcome.lower, float(seen))),
        "upper": scaled(max(outcome.upper, float(seen))),
        "recommended": run.recommended,
        "approximation": "large-count" if outcome.approximated else None,
        "median": None if math.isnan(outcome.median) else scaled(outcome.median),
        "reps": request.settings.reps if drawn else None,
        "seed": request.settings.seed if drawn else None,
        "odds_ratio": odds_ratio,
        "losses": choice.study.losses or None,
    }


def about_estimate(run: Run, seen: int) -> Iterator[Notice]:
    name, estimate = run.estimator.name, run.outcome.estimate
    if abs(estimate - run.formula_value) >= 1:
        yield note(
            "estimate-moved",
            f"The {name} formula gives {run.formula_value:,.1f}, which these data rule out. "
            f"The estimate is the nearest size that they allow, {animals(estimate)}.",
        )
    if math.isfinite(estimate) and below_seen(estimate, seen):
        yield warning(
            "below-seen",
            f"{name} gives {estimate:,.1f}, fewer than the {counted(seen, 'animal')} seen, so "
            "it is too low. Use the recommended method, or the interval.",
        )
    if caveat := run.estimator.caveat:
        said = f"{name} is for comparison only: {caveat}. Prefer the recommended method."
        yield warning("comparison-only", said)


def about_interval(run: Run, seen: int, extreme: str | None, safe: str) -> Iterator[Notice]:
    """`extreme` says why a large-sample interval fails here. `safe` names one that holds."""
    interval, outcome = run.interval, run.outcome
    if extreme and interval not in FROM_DATA:
        bootstrap = interval.startswith(BOOTSTRAP)
        yield warning(
            "bootstrap-unreliable" if bootstrap else "interval-unreliable",
            f"With {extreme}, {'every bootstrap' if bootstrap else 'a large-sample interval'} "
            f"can be far too short. Use {spelled(interval=safe)} in its place.",
        )
    if outcome.raised and math.isfinite(outcome.estimate):
        said = f"The {interval} lower limit was raised to the {counted(seen, 'animal')} seen."
        yield note("lower-raised", said)
    inside = outcome.lower - 1 < max(outcome.estimate, seen) < outcome.upper + 1
    if math.isfinite(outcome.estimate) and not inside:
        yield warning(
            "outside-interval",
            f"The {run.estimator.name} estimate lies outside the {interval} interval, which comes "
            "from the data alone. Either that estimator does not suit these data, or an "
            "assumption fails.",
            Remedy("To see which", command="check"),
        )
    if outcome.approximated:
        said = f"At this size the {interval} interval uses a large-count approximation."
        yield note("approximation", said)


def warning_codes(notices: Sequence[Notice]) -> tuple[str, ...]:
    return tuple(notice.code for notice in notices if notice.warning)

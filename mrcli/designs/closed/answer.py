"""The rows and notices of a study that the catalogue's formulas answer."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from mrcli.core.arguments import finite
from mrcli.core.notices import Notice
from mrcli.core.request import Request
from mrcli.designs.closed import advice
from mrcli.designs.closed.checks.diagnosis import diagnoses
from mrcli.designs.closed.choice import Choice
from mrcli.designs.closed.estimators import Estimator, recommended_size
from mrcli.designs.closed.sample_rules import sample_fields
from mrcli.designs.common.outcomes import Outcome, Runner
from mrcli.designs.registry import bearing_on
from mrcli.stats.estimators.likelihood import schnabel_series_bound
from mrcli.stats.intervals.catalogue import BOOTSTRAP


@dataclass(frozen=True)
class Draft:
    """A row's fields, but for those of its group, and the notices that bear on it."""

    fields: dict[str, Any]
    notices: list[Notice]


def drafts(choices: Sequence[Choice], request: Request, runner: Runner) -> list[list[Draft]]:
    """A draft for each run of each choice."""
    outcomes = iter(runner.run([job for choice in choices for job in choice.jobs]))
    defaults = runner.run([choice.default_job for choice in choices])
    diagnosed = iter(diagnoses([choice.study for choice in choices if choice.study.visits > 2]))
    found = []
    for choice, default in zip(choices, defaults, strict=True):
        own = [next(outcomes) for _ in choice.runs]
        diagnosis = next(diagnosed) if choice.study.visits > 2 else []
        found.append(list(_drafts(choice, own, default, diagnosis, request)))
    return found


def _drafts(
    choice: Choice,
    outcomes: list[Outcome],
    default: Outcome,
    diagnosis: list[Notice],
    request: Request,
) -> Iterator[Draft]:
    study = choice.study
    verdict = _sample_verdict(choice, outcomes[choice.lead], request)
    allowed = "unequal-catchability" if choice.runs[choice.lead][0].lets_animals_differ else None
    # Only catches that fall give a removal estimate, and the whole batch was tested for that.
    depleted = study.removal and math.isfinite(default.estimate)
    shared = [] if depleted else list(advice.about_counts(study))
    shared += [notice for notice in diagnosis if notice.code != allowed]
    for entry in bearing_on(study):
        shared += entry.approach.advice(study, request)
    if verdict and not verdict["sample_ok"]:
        size = request.n_guess or outcomes[choice.lead].estimate
        shared.append(advice.small_sample(verdict["sample_size"], verdict["sample_needed"], size))
    for (estimator, interval), found in zip(choice.runs, outcomes, strict=True):
        outcome, own = found, list[Notice]()
        recommended = estimator is choice.recommended
        strays = default.excludes(found.estimate) or found.estimate < choice.surviving.seen
        if strays and request.method == estimator.name:
            # Whoever names a formula gets its value, but not our word for it.
            recommended = False
        elif strays and recommended:
            outcome = found._replace(
                estimate=min(max(found.estimate, default.lower), default.upper)
            )
            own += advice.about_moving(estimator, found.estimate, outcome.estimate)
        own += advice.about_run(choice.surviving, estimator, interval, outcome)
        fields = {
            "seen": study.handled,
            "recaptures": None if study.removal else study.recaptures,
            "method": estimator.name,
            "interval": interval,
            "level": request.settings.level,
            "recommended": recommended
            and (request.compare != "intervals" or interval == estimator.intervals[0]),
            "losses": study.losses or None,
            **verdict,
            **_figures(outcome, choice.surviving.seen, request.odds_ratio),
            **_extras(choice, estimator, interval, request),
        }
        yield Draft(fields, shared + own)


def _sample_verdict(choice: Choice, lead: Outcome, request: Request) -> dict[str, Any]:
    if choice.study.removal:
        return {}
    size = request.n_guess or lead.estimate
    known = size if math.isfinite(size) else recommended_size(choice.surviving)
    return sample_fields(choice.study, known)


def _figures(outcome: Outcome, seen: int, odds_ratio: float | None) -> dict[str, Any]:
    def scaled(size: float) -> float:
        return size if odds_ratio is None else seen + odds_ratio * (size - seen)

    return {
        "estimate": finite(scaled(outcome.estimate)),
        "se": finite(outcome.se * (odds_ratio or 1)),
        # An estimator that pools visits may count fewer animals than the visits themselves show.
        "lower": scaled(max(outcome.lower, float(seen))),
        "upper": scaled(max(outcome.upper, float(seen))),
        "median": None if math.isnan(outcome.median) else scaled(outcome.median),
        "odds_ratio": odds_ratio,
        "approximation": "large-count" if outcome.approximated else None,
        "capture_probability": finite(outcome.capture_probability),
    }


def _extras(
    choice: Choice, estimator: Estimator, interval: str, request: Request
) -> dict[str, Any]:
    extras: dict[str, Any] = {}
    if interval.startswith(BOOTSTRAP):
        extras |= {"reps": request.settings.reps, "seed": request.settings.seed}
    if estimator.name == "schnabel-series":
        extras["series_bound"] = finite(schnabel_series_bound(choice.study.counts, request.terms))
    return extras

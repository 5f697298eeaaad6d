"""The rows and warnings of removal passes."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

from mrcli.core.arguments import finite
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, warning
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.common.choice import Choice, choice_among
from mrcli.designs.common.formulas import (
    Run,
    about_estimate,
    about_interval,
    row_fields,
    run_all,
    warning_codes,
)
from mrcli.designs.common.outcomes import Runner
from mrcli.designs.protocol import Answer, attempt
from mrcli.designs.removal import checks, unequal
from mrcli.designs.removal.estimators import ESTIMATORS, USUAL
from mrcli.rows import EstimateRow
from mrcli.stats.significance import Test

_REASON = "Carle-Strub is the steadiest removal estimator"


def answer_all(studies: Sequence[Study], request: Request) -> list[Answer[Choice] | DataError]:
    planned = [attempt(_choice, study, request) for study in studies]
    choices = [one for one in planned if isinstance(one, Choice)]
    runner = Runner(request.settings, request.terms)
    caught = [choice.study.caught for choice in choices]
    usual = runner.run([choice.default_job for choice in choices])
    alike = [(outcome.estimate, outcome.lower, outcome.upper) for outcome in usual]
    found = zip(
        choices,
        run_all(choices, request, runner),
        checks.constant_removal_tests([choice.study for choice in choices]),
        unequal.fields_for(caught, [(1.0,) * len(passes) for passes in caught], alike, request),
        strict=True,
    )
    return [
        one if isinstance(one, DataError) else _answer(*next(found), request) for one in planned
    ]


def _choice(study: Study, request: Request) -> Choice:
    checks.require_passes(study.caught)
    return choice_among(ESTIMATORS, study, USUAL, _REASON, request)


def _answer(
    choice: Choice,
    runs: list[Run],
    test: Test | None,
    unequal_fields: dict[str, Any],
    request: Request,
) -> Answer[Choice]:
    study, rows = choice.study, []
    notices = checks.about_test(test)
    if math.isnan(runs[0].outcome.estimate):
        notices.insert(0, checks.no_depletion(study))
    for run in runs:
        own = list(_about_run(run, study.seen))
        fields = row_fields(choice, run, request)
        fields["capture_probability"] = _capture_probability(run.formula_value, study.caught)
        fields |= unequal_fields
        rows.append(EstimateRow(**fields, visits=study.visits, warnings=warning_codes(own)))
        notices += own
    return Answer(rows, notices, choice, choice.ignored)


def _capture_probability(size: float, caught: Sequence[int]) -> float | None:
    """The total catch over the animals that were there to be caught, summed over the passes."""
    exposed = len(caught) * size - sum(accumulate(caught[:-1]))
    return finite(sum(caught) / exposed) if exposed else None


def _about_run(run: Run, seen: int) -> Iterator[Notice]:
    outcome = run.outcome
    yield from about_estimate(run, seen)
    if math.isfinite(outcome.estimate) and math.isinf(outcome.upper):
        yield warning(
            "weak-depletion",
            "The catches fall too little to set an upper limit, so the estimate may be far too "
            "low. Add a pass.",
        )
    extreme = "nearly every animal removed" if outcome.upper - outcome.lower < 1 else None
    yield from about_interval(run, seen, extreme, "profile")

"""The rows and warnings of a closed population's marks and recaptures."""

import math
from collections.abc import Sequence
from typing import Any

from mrcli.core.arguments import finite
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.closed import advice, unequal
from mrcli.designs.closed.checks.diagnosis import diagnoses
from mrcli.designs.closed.choice import choose, with_fallbacks
from mrcli.designs.closed.estimators import recommended_size
from mrcli.designs.closed.sample_rules import require_estimable, sample_fields
from mrcli.designs.common.choice import Choice
from mrcli.designs.common.formulas import Run, row_fields, run_all, warning_codes
from mrcli.designs.common.outcomes import Runner
from mrcli.designs.protocol import Answer, attempt
from mrcli.rows import EstimateRow
from mrcli.stats.estimators.likelihood import schnabel_series_bound


def answer_all(studies: Sequence[Study], request: Request) -> list[Answer[Choice] | DataError]:
    planned = [attempt(_choice, study, request) for study in studies]
    runner = Runner(request.settings, request.terms)
    choices = with_fallbacks([x for x in planned if isinstance(x, Choice)], request, runner)
    found = zip(
        choices,
        run_all(choices, request, runner),
        diagnoses([choice.study for choice in choices]),
        unequal.fields_for(choices, request, runner),
        strict=True,
    )
    return [
        one if isinstance(one, DataError) else _answer(study, *next(found), request)
        for study, one in zip(studies, planned, strict=True)
    ]


def _choice(study: Study, request: Request) -> Choice:
    require_estimable(study)
    unequal.require_answerable(study, request)
    return choose(study, request)


def _answer(
    whole: Study,
    choice: Choice,
    runs: list[Run],
    diagnosis: list[Notice],
    unequal_fields: dict[str, Any],
    request: Request,
) -> Answer[Choice]:
    study, lead = choice.study, runs[choice.lead]
    size = request.n_guess or lead.formula_value
    verdict = sample_fields(
        study, size if math.isfinite(size) else recommended_size(choice.surviving)
    )
    allowed = "unequal-catchability" if lead.estimator.lets_animals_differ else None
    notices = [*advice.about_counts(study), *(x for x in diagnosis if x.code != allowed)]
    if not verdict["sample_ok"]:
        notices.append(advice.small_sample(verdict["sample_size"], verdict["sample_needed"], size))
    rows = []
    for run in runs:
        own = list(advice.about_run(choice.surviving, run))
        fields = row_fields(choice, run, request) | verdict | unequal_fields
        if run.estimator.name == "schnabel-series":
            fields["series_bound"] = finite(schnabel_series_bound(study.counts, request.terms))
        rows.append(
            EstimateRow(
                **fields,
                visits=whole.visits,
                recaptures=study.recaptures,
                warnings=warning_codes(own),
            )
        )
        notices += own
    notices += unequal.about_unequal(study, rows[0], request)
    measured = {"heterogeneity"} if unequal.can_measure(study) else set()
    return Answer(rows, notices, choice, choice.ignored | measured)

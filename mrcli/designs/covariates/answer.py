"""The estimate that allows for covariates, with its row and warnings."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from mrcli.core.arguments import finite
from mrcli.core.notices import Notice, warning
from mrcli.core.remedies import Remedy, spelled
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.wording import p_value
from mrcli.designs.closed import advice
from mrcli.designs.closed.checks.diagnosis import diagnoses
from mrcli.designs.closed.choice import choose, with_fallbacks
from mrcli.designs.closed.sample_rules import require_estimable, sample_fields
from mrcli.designs.closed.unequal import with_unequal
from mrcli.designs.common.outcomes import Outcome, Runner
from mrcli.designs.common.runs import runs_asked
from mrcli.designs.covariates import residuals
from mrcli.designs.covariates.averaging import VAGUE, Average, average
from mrcli.designs.covariates.tallies import CovariateData, tally
from mrcli.designs.protocol import Answer
from mrcli.rows import EstimateRow
from mrcli.stats import alarms
from mrcli.stats.estimators.estimator import Estimator
from mrcli.stats.sample_size import FEWEST_RECAPTURES

INTERVAL = "log-normal"
# Leads in AIC. The first, near the 5% level, upholds a trap response that the checks found.
# The second, near 0.5%, shows one by itself.
_RESPONSE_STANDS, _RESPONSE_CLEAR = 2, 6


@dataclass(frozen=True)
class Adjusted:
    tallies: CovariateData
    average: Average
    # The answer that ignores the covariates.
    estimator: Estimator
    usual: Outcome

    @property
    def names(self) -> str:
        return self.tallies.names


def answer(study: Study, request: Request) -> Answer[Adjusted]:
    runs_asked(request, {"huggins": (INTERVAL,)}, "huggins")
    require_estimable(study)
    tallies, level = tally(study), request.settings.level
    found, runner = average(tallies), Runner(request.settings, request.terms)
    [choice] = with_fallbacks([choose(study, Request())], Request(), runner)
    [usual], estimator = runner.run([choice.default_job]), choice.recommended
    detail = Adjusted(tallies, found, estimator, usual)
    size, (lower, upper) = found.estimate, found.limits(level)
    # A large-sample error vanishes where nearly every mark was recaptured. Covariates cannot
    # make the data say more than they would if all animals were alike.
    upper = max(upper, size * usual.upper / max(usual.estimate, study.seen))
    verdict = sample_fields(study, request.n_guess or size)
    notices = [*advice.about_counts(study), *tallies.notices, *_doubts(study, detail)]
    if not verdict["sample_ok"]:
        notices.append(advice.small_sample(verdict["sample_size"], verdict["sample_needed"], size))

    def row(method: str, interval: str, *figures: float) -> EstimateRow:
        return EstimateRow(
            group={},
            visits=study.visits,
            seen=study.handled,
            recaptures=study.recaptures,
            method=method,
            estimate=finite(figures[0]),
            se=finite(figures[1]),
            interval=interval,
            level=level,
            lower=figures[2],
            upper=figures[3],
            recommended=method == "huggins",
            losses=study.losses or None,
            **verdict,
        )

    rows = [row("huggins", INTERVAL, size, found.se, lower, upper)]
    if request.compare == "methods":
        rows.append(
            row(estimator.name, "exact", usual.estimate, usual.se, usual.lower, usual.upper)
        )
    return with_unequal(Answer(rows, notices, detail), study, request)


def _doubts(study: Study, detail: Adjusted) -> Iterator[Notice]:
    found = detail.average
    if found.outweighed:
        yield warning(
            "no-finite-fit",
            f"The shapes of catchability in {detail.names} that fit best have no finite estimate, "
            "and stayed out of the average. Some animals may be all but uncatchable, so there is "
            "no upper limit. Estimate only the range that was recaptured.",
        )
    elif study.recaptures >= FEWEST_RECAPTURES and found.se > VAGUE * found.estimate:
        yield warning(
            "few-recaptures",
            "Few of the animals that are hardest to catch were recaptured, so their number, and "
            "with it the estimate, is unsteady. Estimate only the range "
            f"of {detail.names} that was often recaptured.",
        )
    if study.active_visits > 2:
        yield from _assumptions(study, detail)


def _assumptions(study: Study, detail: Adjusted) -> Iterator[Notice]:
    """The usual diagnosis, with what the covariates may account for tested again beside them."""
    lead = residuals.trap_response_lead(detail.tallies)
    # An open population's method takes no covariates, so it cannot be offered beside them.
    said = [
        replace(notice, remedies=tuple(x for x in notice.remedies if "open" not in x.options))
        for notice in diagnoses([study])[0]
    ]
    of_response = [notice for notice in said if "trap-response" in notice.code]
    explained = ("unequal-catchability", "misread-tags")
    yield from (n for n in said if n not in of_response and n.code not in explained)
    if of_response and not lead < _RESPONSE_STANDS:
        yield from of_response
    elif lead > _RESPONSE_CLEAR and study.ordered:
        yield warning(
            "trap-response",
            f"Even allowing for {detail.names}, marked animals seem to be caught at another rate "
            "than unmarked ones, which this estimate leaves out. A steady change in effort can "
            "look the same.",
            Remedy("To allow for trap response", {}, "models"),
        )
    test = residuals.unequal_catchability(detail.tallies, detail.average.capture())
    if test is not None and test.p < alarms.FALSE_ALARMS / 2:
        yield warning(
            "unequal-catchability",
            f"Animals differ in catchability by more than {detail.names} can explain "
            f"({p_value(test.p)}), so the Huggins estimate is likely still too low. Add a "
            f"covariate, or leave out {spelled(covariate=...)} to let them differ in any way.",
        )

"""A methods paragraph that can go into a paper, and the works that it cites."""

from collections.abc import Iterable, Iterator
from typing import Any

from mrcli.analysis.results import Result
from mrcli.core.defaults import VERSION
from mrcli.core.wording import level_name, listing
from mrcli.designs.common.formula_text import INTERVAL_TEXT
from mrcli.designs.common.references import REFERENCES
from mrcli.designs.registry import CHECKS, CLOSED
from mrcli.rows import CheckRow, EstimateRow, ModelRow
from mrcli.stats.estimators.methods import DEPENDENT_LISTS, UNEQUAL
from mrcli.views.unequal import any_shared

_SHARED = (
    "The sizes reported are posterior medians, with equal-tailed limits, from a model in which "
    "groups inform each other. The logit of a group's chance of capture was normal, with its mean "
    "linear in the log catch and its variance estimated. Within groups, catchability was "
    "gamma-distributed with a common coefficient of variation, taken as 0 for counts and two "
    "visits unless one was given. The estimates that follow were made for comparison."
)

_IN_QUADRATURE = "Limits for the total combined the groups' own limits in quadrature."
_SHARED_ERRORS = (UNEQUAL.name, DEPENDENT_LISTS.name)


def paragraph(
    answer: Result[Any],
    checks: Result[CheckRow] | None,
    models: Result[ModelRow] | None,
    more: Iterable[str] = (),
) -> tuple[str, list[str]]:
    references, sentences = dict(REFERENCES), list[str]()
    if checks is None:
        sentences.append(
            "Population size was estimated with Poisson log-linear models of dependence between "
            "the lists (Fienberg 1972), with and without terms for unequal chances of being "
            "listed, assuming that the lists cover one population, correct matching and no "
            "further dependence among all the lists at once. The models were averaged by AIC "
            f"weight (Buckland et al. 1997). {level_name(answer[0].level)} confidence limits "
            f"for the average were found {INTERVAL_TEXT['log-normal']}."
        )
        if classes := next((row.classes for row in answer if row.classes), None):
            sentences.append(
                f"Each list's odds depended additively on {listing(classes[0].values)}."
            )
        if answer[-1].total:
            sentences.append(_IN_QUADRATURE)
    else:
        if any_shared(answer.rows):
            sentences.append(_SHARED)
        for design, answers in answer._context.answers_by_design().items():
            sentences += design.view().methods(answers)
            references |= design.view().references
        sentences = sentences or ["No group could be estimated."]
        sentences += [*_derived(answer), *_checking(checks, models)]
    text = " ".join([*sentences, *more, f"The analysis used mrcli {VERSION}."])
    return text, sorted(full for short, full in references.items() if short in text)


def _derived(estimates: Result[EstimateRow]) -> Iterator[str]:
    if estimates[-1].total and any_shared(estimates.rows):
        yield "Totals and their limits came from the joint posterior."
    elif estimates[-1].total and any(row.reported_method in _SHARED_ERRORS for row in estimates):
        yield "For the total, the groups' limits were added up, since their errors may be shared."
    elif estimates[-1].total:
        yield _IN_QUADRATURE
    if any(notice.code == "outside-marks" for notice in estimates.warnings):
        yield "Animals marked outside the catches were counted as members of the population."
    if any(row.reported_density_lower is not None for row in estimates):
        yield "For density, the size and its limits were divided by a known length or area."
    if any(row.biomass_lower is not None for row in estimates):
        yield (
            "Biomass was the size times the mean weight of the animals caught, each counted once, "
            "which assumes that weight does not affect capture within a group. Its limits combine "
            "those of the size with the mean weight's sampling error, in quadrature on the log "
            "scale."
        )
    if any(notice.code == "weights-filled" for notice in estimates.notes):
        yield (
            "Missing weights were predicted by regressing log weight on log length, and the limits "
            "include the error of that prediction."
        )


def _checking(checks: Result[CheckRow], models: Result[ModelRow] | None) -> Iterator[str]:
    tested = {row.check for row in checks if row.p is not None}
    if checks._context.dataset and checks._context.dataset.of_lists:
        # Those tests' sentences are about visits, and the lists' own test covers them.
        tested -= set(CLOSED.check_names)
    yield from dict.fromkeys(
        x.sentence for name, x in CHECKS.items() if name in tested and x.sentence
    )
    if models is not None and models[0].likelihood == "poisson":
        yield "Poisson log-linear models of dependence between the lists were compared by AIC."
    elif models is not None:
        yield (
            "Models of variation in capture probability (Otis et al. 1978) were fitted by "
            "conditional likelihood (Huggins 1989) and compared by AIC."
        )

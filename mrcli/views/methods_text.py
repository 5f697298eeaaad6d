"""A methods paragraph that can go into a paper, and the works that it cites."""

from collections.abc import Iterator
from typing import Any

from mrcli.analysis.results import Result
from mrcli.core.defaults import VERSION
from mrcli.core.wording import level_name
from mrcli.designs.common.formula_text import INTERVAL_TEXT
from mrcli.designs.common.references import REFERENCES
from mrcli.designs.registry import CHECKS
from mrcli.rows import CheckRow, EstimateRow, ModelRow
from mrcli.stats.estimators.methods import UNEQUAL


def paragraph(
    answer: Result[Any], checks: Result[CheckRow] | None, models: Result[ModelRow] | None
) -> tuple[str, list[str]]:
    references, sentences = dict(REFERENCES), list[str]()
    if checks is None:
        sentences.append(
            "Population size was estimated with Poisson log-linear models of dependence between "
            "the lists (Fienberg 1972), with and without terms for unequal chances of being "
            "listed, assuming a closed population, correct matching and no further "
            "dependence among all the lists at once. The models were averaged by AIC weight "
            f"(Buckland et al. 1997). {level_name(answer[0].level)} confidence limits for the "
            f"average were found {INTERVAL_TEXT['log-normal']}."
        )
    else:
        for design, answers in answer._context.answers_by_design().items():
            sentences += design.view().methods(answers)
            references |= design.view().references
        sentences = sentences or ["No group could be estimated."]
        sentences += [*_derived(answer), *_checking(checks, models)]
    text = " ".join([*sentences, f"The analysis used mrcli {VERSION}."])
    return text, sorted(full for short, full in references.items() if short in text)


def _derived(estimates: Result[EstimateRow]) -> Iterator[str]:
    if estimates[-1].total and any(row.reported_method == UNEQUAL.name for row in estimates):
        yield "For the total, the groups' limits were added up, since their errors may be shared."
    elif estimates[-1].total:
        yield "Limits for the total combined the groups' own limits in quadrature."
    if any(notice.code == "outside-marks" for notice in estimates.warnings):
        yield "Animals marked outside the catches were counted as members of the population."
    if any(row.reported_density_lower is not None for row in estimates):
        yield "For density, the size and its limits were divided by a known length or area."


def _checking(checks: Result[CheckRow], models: Result[ModelRow] | None) -> Iterator[str]:
    tested = {row.check for row in checks if row.p is not None}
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

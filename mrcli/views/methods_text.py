"""A methods paragraph that can go into a paper, and the works that it cites."""

from collections.abc import Iterator
from typing import Any

import mrcli
from mrcli.analysis.answered import Estimation
from mrcli.analysis.results import Result
from mrcli.core.wording import level_name
from mrcli.designs.closed.estimators import ESTIMATORS
from mrcli.designs.closed.unequal import can_measure
from mrcli.designs.common.references import REFERENCES
from mrcli.designs.covariates import selectivity
from mrcli.designs.view import view_of
from mrcli.rows import CheckRow, EstimateRow, ModelRow

_INTERVALS = {
    "exact": "by inverting two one-sided exact tests on the total number of recaptures, with the "
    "catches taken as fixed",
    "mid-p": "by inverting two one-sided mid-p tests on the total number of recaptures",
    "profile": "from the profile likelihood",
    "wald": "from the normal approximation",
    "logit": "by the transformed logit method (Sadinle 2009)",
    "poisson": "from Poisson limits for the number of recaptures (Ricker 1975)",
    "binomial": "from Wilson limits for the marked share of the catch",
    "t": "from Student's t on the reciprocal of the estimate (Seber 2002)",
    "log-normal": "on a log-normal scale for the number never caught (Chao 1987)",
    "bootstrap-imputed": "by the imputed percentile bootstrap (Sangnawakij et al.)",
    "bootstrap-double": "by the double percentile bootstrap (Sangnawakij et al.)",
    "bootstrap-simple": "by the simple percentile bootstrap (Sangnawakij et al.)",
    "bootstrap-binomial": "by the binomial percentile bootstrap (Tyers 2021)",
}


def paragraph(
    answer: Result[Any], checks: Result[CheckRow] | None, models: Result[ModelRow] | None
) -> tuple[str, list[str]]:
    references = dict(REFERENCES)
    if checks is None:
        text = (
            "Population size was estimated with Poisson log-linear models of dependence between "
            "the lists (Fienberg 1972), with and without terms for unequal chances of being "
            "listed, assuming a closed population, correct matching and no further "
            "dependence among all the lists at once. The models were averaged by AIC weight "
            f"(Buckland et al. 1997). {level_name(answer[0].level)} confidence limits for the "
            f"average were found {_INTERVALS['log-normal']}."
        )
    else:
        estimation = answer._context.estimation
        assert estimation is not None
        own: list[str] = []
        for name in dict.fromkeys(one.name for one in estimation.approached):
            view = view_of(name)
            own += view.methods([one.answer for one in estimation.approached if one.name == name])
            references |= view.references
        usual = _estimation(answer, estimation) if estimation.choices or not own else ()
        rest = [*_unequal(answer, estimation), *_design(answer), *_checking(checks, models)]
        text = " ".join([*own, *usual, *rest])
    text += f" The analysis used mrcli {mrcli.__version__}."
    return text, sorted(full for short, full in references.items() if short in text)


def _estimation(estimates: Result[EstimateRow], estimation: Estimation) -> Iterator[str]:
    if not estimation.choices:
        yield "No group could be estimated."
    if rows := [row for row in estimates if row.method in ESTIMATORS]:
        yield from _formulas(rows)
    if losses := sum(choice.study.losses for choice in estimation.choices):
        yield f"The size is that after the deaths or removals ({losses:,}) before the last visit."
    if estimates[-1].total and rows:
        yield "Limits for the total combined the groups' own limits in quadrature."
    visits = {
        choice.study.active_visits for choice in estimation.choices if not choice.study.removal
    }
    rules = dict.fromkeys(
        "Robson and Regier 1964" if k == 2 else "Dettloff 2023" for k in sorted(visits)
    )
    if rules:
        yield f"Sample size was judged against the minimum that limits bias ({'; '.join(rules)})."


def _formulas(rows: list[EstimateRow]) -> Iterator[str]:
    used = [ESTIMATORS[name or ""] for name in dict.fromkeys(row.method for row in rows)]
    methods = " or ".join(f"the {e.prose_name} estimator ({e.source})" for e in used)
    alike = " of equally catchable animals" * (not any(e.lets_animals_differ for e in used))
    each = " in each group" * bool(rows[0].group)
    assuming = f"assuming a closed population{alike}"
    yield f"Population size was estimated{each} with {methods}, {assuming}."
    ways = " or ".join(dict.fromkeys(_INTERVALS[row.interval or ""] for row in rows))
    drawn = next((f", with {row.reps:,} replicates" for row in rows if row.reps), "")
    yield f"{level_name(rows[0].level)} confidence limits were found {ways}{drawn}."
    if any(row.approximation for row in rows):
        yield "For very large counts the tail probabilities came from a three-moment approximation."
    if rows[0].odds_ratio:
        yield f"The unseen count was multiplied by an assumed odds ratio of {rows[0].odds_ratio:g}."


def _unequal(estimates: Result[EstimateRow], estimation: Estimation) -> Iterator[str]:
    measured = [can_measure(choice.study) for choice in estimation.choices]
    if any(measured):
        yield (
            "The size that is reported allows animals to differ in catchability. It is the "
            "posterior median for a closed population, with a prior of 1/N and visit effects. "
            "Since distributions of catchability that fit equally well can imply different sizes "
            "(Link 2003), the posterior was averaged over four (gamma, log-normal, two classes, "
            "and gamma with an uncatchable class) and, where the design allowed, over trap "
            "response and dependence between pairs of visits. Its equal-tailed interval was "
            "widened to hold the exact one."
        )
    if (cv := estimation.request.heterogeneity) is not None and not all(measured):
        yield (
            "For counts or two visits, the estimate and limits that are reported were adjusted for "
            f"gamma-distributed catchability with an assumed coefficient of variation of {cv:g}."
        )
    last = estimates[-1]
    if last.total and last.unequal_lower is not None and estimation.reports_unequal:
        yield "For the total, these limits were added up, since the groups' errors may be shared."


def _design(estimates: Result[EstimateRow]) -> Iterator[str]:
    if any(notice.code == "outside-marks" for notice in estimates.warnings):
        yield "Animals marked outside the catches were counted as members of the population."
    if any(row.density_lower is not None for row in estimates):
        yield "For density, the size and its limits were divided by a known length or area."


def _checking(checks: Result[CheckRow], models: Result[ModelRow] | None) -> Iterator[str]:
    tested = {row.check for row in checks if row.p is not None}
    if "marked-share" in tested:
        yield "The rise of the marked share was checked with a chi-squared test."
    closure = {
        "closure-otis": "Otis et al. 1978",
        "closure-stanley-burnham": "Stanley and Burnham 1999",
    }
    if sources := [source for check, source in closure.items() if check in tested]:
        yield f"Closure was tested from the capture histories ({'; '.join(sources)})."
    if "closure-conditional" in tested:
        yield (
            "Closure was also tested given each animal's number of captures, which allows for "
            "unequal catchability."
        )
    faults = {"unequal-catchability": "unequal catchability", "trap-response": "trap response"}
    if names := [name for check, name in faults.items() if check in tested]:
        yield f"The histories were tested for {' and for '.join(names)}."
    pooling = {"mixing": "recapture of marks", "equal-proportions": "marked share of the catch"}
    if rates := [rate for check, rate in pooling.items() if check in tested]:
        yield (
            f"Strata were compared in their {' and their '.join(rates)} with chi-squared tests "
            "(Seber 2002)."
        )
    if not tested.isdisjoint(selectivity.TITLES):
        yield (
            "Each event was tested for size selectivity by comparing the lengths of recaptured and "
            "other animals with two-sample Kolmogorov-Smirnov tests. To allow for growth, lengths "
            "were compared as they were at the same event, where tags showed that."
        )
    if models is not None and models[0].likelihood == "poisson":
        yield "Poisson log-linear models of dependence between the lists were compared by AIC."
    elif models is not None:
        yield (
            "Models of variation in capture probability (Otis et al. 1978) were fitted by "
            "conditional likelihood (Huggins 1989) and compared by AIC."
        )

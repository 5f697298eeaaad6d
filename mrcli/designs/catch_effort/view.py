"""How a catch-effort answer reads."""

import math
from collections.abc import Sequence
from itertools import accumulate

from mrcli.core.page import Page, grid, size
from mrcli.core.request import Request
from mrcli.core.wording import level_name, p_value
from mrcli.designs.catch_effort import CatchEffort
from mrcli.designs.catch_effort.depletion import LIKELIHOOD, Depletion
from mrcli.designs.protocol import Answer, View
from mrcli.designs.removal import unequal

_WAYS = {
    LIKELIHOOD: "by maximum likelihood, given the total catch (Gould and Pollock 1997)",
    "leslie": "by regressing catch per unit of effort on the catch so far (Leslie and Davis 1939)",
    "delury": "by regressing log catch per unit of effort on the effort up to the middle of each "
    "pass (DeLury 1947; Ricker 1975)",
}
_INTERVALS = {
    (LIKELIHOOD, "profile"): "from the profile likelihood, with the upper limit widened for small "
    "catches",
    ("leslie", "profile"): "by Fieller's method",
}
_TITLES = {method.name: method.title for method in CatchEffort.methods}
_REFERENCES = {
    "DeLury 1947": "DeLury DB (1947). On the estimation of biological populations. Biometrics 3: "
    "145-167.",
    "Gould and Pollock 1997": "Gould WR, Pollock KH (1997). Catch-effort maximum likelihood "
    "estimation of important population parameters. Canadian Journal of Fisheries and Aquatic "
    "Sciences 54: 890-897.",
    "Leslie and Davis 1939": "Leslie PH, Davis DHS (1939). An attempt to determine the absolute "
    "number of rats on a given area. Journal of Animal Ecology 8: 94-113.",
}


def _decimals(fit: Depletion) -> int:
    """Animals are whole. A weight is given to three figures of the total catch."""
    if not fit.passes.weighed:
        return 0
    return max(2 - math.floor(math.log10(sum(fit.passes.caught))), 0)


def amount(value: float, fit: Depletion) -> str:
    return size(value, _decimals(fit))


def _others(fit: Depletion, method: str | None) -> str:
    others = [name for name in fit.methods if name != method]
    parts = (f"{_TITLES[name]}, {amount(fit.of(name).estimate, fit)}" for name in others)
    return f"For comparison: {'; '.join(parts)}."


def _background(answer: Answer[Depletion]) -> Page:
    fit, lead = answer.detail, answer.rows[0]
    page: Page = []
    if lead.method == unequal.METHOD.name:
        return page
    if len(answer.rows) == 1 and lead.estimate is not None:
        page.append(_others(fit, lead.method))
    if lead.estimate is not None:
        taken = min(sum(fit.passes.caught) / lead.estimate, 1)
        rate = fit.of(lead.method or "").catchability
        each = f" (catchability {rate:.3g})" if taken < 1 else ""
        opening = "If they are equally catchable, the" if unequal.leads([answer]) else "The"
        page.append(f"{opening} passes took about {taken:.0%} of what was there{each}.")
    if fit.test and fit.dispersion == 1:
        page.append(f"The catches fit a constant catchability ({p_value(fit.test.p)}).")
    return page


def _methods(answers: Sequence[Answer[Depletion]], request: Request) -> list[str]:
    row = answers[0].rows[0]
    first = unequal.method_sentences(answers, request)
    if row.method == unequal.METHOD.name:
        return first
    run = (row.method or "", row.interval or "")
    what = "Biomass" if answers[0].detail.passes.weighed else "Population size"
    sentences = [
        *first,
        f"{'For comparison, it' if first else what} was estimated from catch and effort "
        f"{_WAYS[run[0]]}, assuming a closed population and a constant catchability.",
        f"{level_name(row.level)} confidence limits were found "
        + _INTERVALS.get(run, "from Student's t")
        + ".",
    ]
    if any(answer.detail.test for answer in answers):
        sentences.append("Constant catchability was checked with Pearson's chi-squared test.")
    if run[0] == LIKELIHOOD and any(answer.detail.dispersion > 1 for answer in answers):
        sentences.append(
            "Where it failed, the log-likelihood was divided by the statistic over its degrees of "
            "freedom."
        )
    return sentences


def _remarks(answers: Sequence[Answer[Depletion]], request: Request) -> Page:
    return [*unequal.assumption(answers, request)] if unequal.leads(answers) else []


def _explain(answer: Answer[Depletion]) -> Page:
    fit = answer.detail
    caught, effort = fit.passes.caught, fit.passes.effort
    rates = (
        f"{catch / spent:.4g}" if spent else "" for catch, spent in zip(caught, effort, strict=True)
    )
    columns = [
        ("Catch", "r", [amount(catch, fit) for catch in caught]),
        ("Effort", "r", [f"{spent:,.10g}" for spent in effort]),
        ("Catch / effort", "r", list(rates)),
        ("Removed before", "r", [amount(x, fit) for x in (0, *accumulate(caught[:-1]))]),
    ]
    return [
        *unequal.working(answer.rows[0]),
        grid(columns),
        "The textbook's method, Leslie's, draws a line through catch / effort against the amount "
        "removed before. N is where that line reaches zero.",
    ]


def _reason(answer: Answer[Depletion]) -> str:
    if answer.detail.passes.weighed:
        return "weights cannot be counted, so only a regression applies"
    return "the likelihood allows for the effort on each pass"


VIEW = View(
    lambda _: [],
    _methods,
    _REFERENCES,
    _remarks,
    reason=_reason,
    explain=_explain,
    background=_background,
    decimals=lambda one: _decimals(one.detail),
)

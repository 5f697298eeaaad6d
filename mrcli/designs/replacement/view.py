"""How Bailey's estimate reads."""

from collections.abc import Sequence

from mrcli.core.page import Page
from mrcli.core.request import Request
from mrcli.core.wording import animals, level_name, plural
from mrcli.designs.common.working import quotient, steps_grid
from mrcli.designs.protocol import Answer, View
from mrcli.designs.replacement.answer import EXACT, Sightings

_INTERVALS = {
    EXACT: "from exact binomial (Clopper-Pearson) limits for the marked share of the sightings",
    "binomial": "from Wilson limits for the marked share of the sightings",
    "wald": "from the normal approximation",
}


def _heading(answer: Answer[Sightings]) -> str:
    _, caught, again = (float(part[0]) for part in answer.detail.sample.last)
    marks = plural(max(answer.detail.study.marked), "mark")
    return f"{marks}, {plural(caught, 'sighting')}, {animals(again)} of them marked"


def _methods(answers: Sequence[Answer[Sightings]], request: Request) -> list[str]:
    row, found = answers[0].rows[0], [answer.detail for answer in answers]
    sentences = [
        "Population size was estimated with Bailey's estimator (Bailey 1951), assuming a closed "
        "population sampled with replacement.",
    ]
    if any(one.study.active_visits > 2 for one in found):
        sentences.append(
            "The visits after marking were pooled, against their mean number of marks at large."
        )
    sentences.append(
        f"{level_name(row.level)} confidence limits were found {_INTERVALS[row.interval or '']}."
    )
    if any(one.test is not None for one in found):
        sentences.append(
            "Equal sighting of the marked animals was checked with a chi-squared test."
        )
    if any(one.spread > 1 for one in found):
        sentences.append(
            "Where it failed, the counts were divided by the statistic over its degrees of freedom."
        )
    return sentences


def _explain(answer: Answer[Sightings]) -> Page:
    marked, caught, again = (float(part[0]) for part in answer.detail.sample.last)
    steps = [
        quotient("Lincoln-Petersen", "M n / m", (marked, caught), again),
        quotient("Bailey", "M (n+1) / (m+1)", (marked, caught + 1), again + 1),
    ]
    said = "M marks were at large, and m of n sightings had one. The added ones lessen the bias."
    return [steps_grid(steps), said]


VIEW = View(
    lambda _: [],
    _methods,
    reason=lambda _: "Bailey lets an animal count more than once on a visit",
    explain=_explain,
    heading=_heading,
)

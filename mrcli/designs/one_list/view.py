"""How the answer for one list reads."""

from collections.abc import Sequence

import numpy as np

from mrcli.core.page import Page, grid, span
from mrcli.core.request import Request
from mrcli.core.wording import animals, level_name
from mrcli.designs.common.working import Step, steps_grid
from mrcli.designs.heterogeneity import view as heterogeneity
from mrcli.designs.one_list import OneList
from mrcli.designs.one_list.answer import USUAL, Listing
from mrcli.designs.protocol import Answer, View

_ASSUMES = {
    USUAL: "the rarely seen are alike",
    "zelterman": "the rarely seen are alike",
    "poisson-truncated": "all are alike",
}
_SOURCES = {
    USUAL: "with Chao's estimator, a lower bound where individuals differ (Chao 1987)",
    "zelterman": "with Zelterman's estimator (Zelterman 1988)",
    "poisson-truncated": "with the zero-truncated Poisson model (van der Heijden et al. 2003)",
}
_INTERVALS = {
    "profile": "from the profile likelihood",
    "log-normal": "on a log-normal scale for the number never seen (Chao 1987)",
}
_TITLES = {method.name: method.title for method in OneList.methods}
_REFERENCES = {
    "Zelterman 1988": "Zelterman D (1988). Robust estimation in truncated discrete distributions "
    "with application to capture-recapture experiments. Journal of Statistical Planning and "
    "Inference 18: 225-237.",
    "van der Heijden et al. 2003": "van der Heijden PGM, Bustami R, Cruyff MJ, Engbersen G, van "
    "Houwelingen HC (2003). Point and interval estimation of the population size using the "
    "truncated Poisson regression model. Statistical Modelling 3: 305-322.",
}


def _details(answer: Answer[Listing]) -> Page:
    lead, table = answer.rows[0], answer.detail.table
    if len(answer.rows) > 1 or table.contacts == table.seen:
        return []
    rows = [answer.detail.of(name) for name in _ASSUMES if name != lead.method]
    columns = [
        ("For comparison", "l", [_TITLES[row.method or ""] for row in rows]),
        ("Estimate", "r", [animals(row.estimate) for row in rows]),
        (f"{level_name(lead.level)} interval", "l", [span(row.lower, row.upper) for row in rows]),
        ("Takes it that", "w", [_ASSUMES[row.method or ""] for row in rows]),
    ]
    return [grid(columns)]


def _methods(answers: Sequence[Answer[Listing]], request: Request) -> list[str]:
    row = answers[0].rows[0]
    sentences = list[str]()
    if row.reported_method == "unequal":
        sentences += heterogeneity.sentences([row], one_list=True)
    if row.method != "unequal":
        subject = "For comparison, it" if sentences else "Population size"
        sentences += [
            f"{subject} was estimated {_SOURCES[row.method or '']}.",
            f"{level_name(row.level)} limits were found {_INTERVALS[row.interval or '']}.",
        ]
    sentences.append(
        "The data were how often each individual appeared on one list, assuming a closed "
        "population, correct matching, and that one contact does not change the chance of another."
    )
    if any(answer.detail.singles for answer in answers):
        sentences.append(
            "An excess of individuals seen once was tested for by likelihood ratio, against a "
            "negative binomial curve through the counts of one to five."
        )
    return sentences


def _explain(answer: Answer[Listing]) -> Page:
    table = answer.detail.table
    page = heterogeneity.working(answer.rows[0], np.array(table.times), np.array(table.counts))
    once, twice = table.seen_exactly(1), table.seen_exactly(2)
    if twice:
        numbers = f"{table.seen:,} + {once:,}^2 / (2 x {twice:,})"
        chao = Step("Chao", "D + f1^2 / (2 f2)", numbers, table.seen + once**2 / (2 * twice))
        page += [steps_grid([chao]), "Of D seen, f1 were seen once and f2 twice."]
    return page


VIEW = View(
    _details,
    _methods,
    _REFERENCES,
    explain=_explain,
    reason=lambda _: "Chao's lower bound lets individuals differ",
)

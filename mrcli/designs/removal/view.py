"""How a removal estimate reads."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from mrcli.core.page import Page, figure, grid
from mrcli.core.request import Request
from mrcli.core.samples import Passes
from mrcli.core.wording import animals
from mrcli.designs.common.choice import Choice
from mrcli.designs.common.formula_text import formula_sentences
from mrcli.designs.common.working import Step, steps_grid
from mrcli.designs.protocol import Answer, View
from mrcli.designs.removal import fit, unequal


def _share_taken(answer: Answer[Choice]) -> Page:
    if len(answer.rows) > 1 or (chance := answer.rows[0].capture_probability) is None:
        return []
    opening = "If they are equally catchable, each" if unequal.leads([answer]) else "Each"
    return [f"{opening} pass took about {chance:.0%} of the animals left."]


def _details(answer: Answer[Choice]) -> Page:
    """After two passes, the line goes to what they cannot show."""
    return [] if _two_pass_answer(answer) else _share_taken(answer)


def _two_pass_answer(answer: Answer[Choice]) -> bool:
    return answer.rows[0].visits == 2 and unequal.leads([answer])


def _methods(answers: Sequence[Answer[Choice]], request: Request) -> list[str]:
    first = unequal.method_sentences(answers, request)
    if request.method == unequal.METHOD.name:
        return first
    subject = "For comparison, it" if first else "Population size"
    return [*first, *formula_sentences(answers, subject)]


def _explain(answer: Answer[Choice]) -> Page:
    caught = answer.detail.study.caught
    passes, k, total = Passes(np.array(caught, float)), len(caught), sum(caught)
    before = [0, *accumulate(caught[:-1])]
    x = sum(before)
    columns = [
        ("Pass", "l", [*answer.detail.study.labels, "Sum"]),
        ("Catch, C", "r", [*map(figure, caught), f"T = {total:,}"]),
        ("Removed before", "r", [*map(figure, before), f"X = {x:,}"]),
    ]
    page: Page = [*unequal.working(answer.rows[0]), grid(columns, [*[False] * k, True])]
    if not fit.depletes(passes):
        return [*page, "The catches do not fall, so the textbook's formulas have no value."]
    if k == 2:
        first, second = caught
        numbers = f"{first:,}^2 / ({first:,} - {second:,})"
        seber = Step("Seber", "C1^2 / (C1 - C2)", numbers, first**2 / (first - second))
        page.append(steps_grid([seber]))
    zippin, ours = float(fit.zippin(passes)), float(fit.carle_strub(passes))
    chance = float(fit.capture_probability(np.array(ours), passes))
    return [
        *page,
        f"Carle-Strub is the first whole N from T up at which (N + 1) / (N - T + 1), times the "
        f"product of (kN - X - T + i) / (kN - X + 1 + i) for i = 1 to k, is below 1. With k = {k} "
        f"passes that is {animals(ours)}, and each pass takes p = T / (kN - X) = {total:,} / "
        f"({k} x {animals(ours)} - {x:,}) = {chance:.3f}.",
        "The textbook's maximum likelihood estimate, Zippin's, is near N = T / (1 - (1 - p)^k), "
        f"and is {animals(zippin)}. It runs wild where the catches barely fall. Carle-Strub "
        "averages over p, which steadies it.",
    ]


VIEW = View(
    _details,
    _methods,
    reason=lambda one: one.detail.reason,
    background=lambda one: _share_taken(one) if _two_pass_answer(one) else [],
    explain=_explain,
    remarks=unequal.assumption,
)

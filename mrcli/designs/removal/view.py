"""How a removal estimate reads."""

from collections.abc import Sequence

from mrcli.core.page import Page
from mrcli.core.request import Request
from mrcli.designs.common.choice import Choice
from mrcli.designs.common.formula_text import formula_sentences
from mrcli.designs.protocol import Answer, View
from mrcli.designs.removal import unequal


def _details(answer: Answer[Choice]) -> Page:
    if len(answer.rows) > 1 or (chance := answer.rows[0].capture_probability) is None:
        return []
    opening = "If they are equally catchable, each" if unequal.leads([answer]) else "Each"
    return [f"{opening} pass took about {chance:.0%} of the animals left."]


def _remarks(answers: Sequence[Answer[Choice]], request: Request) -> Page:
    page: Page = [*unequal.assumption(answers, request)]
    if len(answers) == 1 and not request.method and not unequal.leads(answers):
        page.append(answers[0].detail.explained(beside_unequal=False))
    return page


def _methods(answers: Sequence[Answer[Choice]]) -> list[str]:
    first = unequal.method_sentences(answers)
    subject = "For comparison, it" if first else "Population size"
    return [*first, *formula_sentences(answers, subject)]


VIEW = View(_details, _methods, remarks=_remarks)

"""How a removal estimate reads."""

from collections.abc import Sequence

from mrcli.core.page import Page
from mrcli.core.request import Request
from mrcli.designs.common.choice import Choice
from mrcli.designs.common.formula_text import formula_sentences
from mrcli.designs.protocol import Answer, View


def _details(answer: Answer[Choice]) -> Page:
    if len(answer.rows) > 1 or (chance := answer.rows[0].capture_probability) is None:
        return []
    return [f"Each pass took about {chance:.0%} of the animals left."]


def _remarks(answers: Sequence[Answer[Choice]], request: Request) -> Page:
    page: Page = ["This assumes that all animals are equally catchable. If not, it is too low."]
    if len(answers) == 1 and not request.method:
        page.append(answers[0].detail.explained(beside_unequal=False))
    return page


def _methods(answers: Sequence[Answer[Choice]]) -> list[str]:
    return list(formula_sentences(answers, "Population size"))


VIEW = View(_details, _methods, remarks=_remarks)

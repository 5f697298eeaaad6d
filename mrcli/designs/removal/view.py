"""How a removal estimate reads."""

from collections.abc import Sequence

from mrcli.core.page import Page
from mrcli.designs.common.choice import Choice
from mrcli.designs.common.formula_text import formula_sentences
from mrcli.designs.protocol import Answer, View
from mrcli.designs.removal import unequal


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


def _methods(answers: Sequence[Answer[Choice]]) -> list[str]:
    first = unequal.method_sentences(answers)
    subject = "For comparison, it" if first else "Population size"
    return [*first, *formula_sentences(answers, subject)]


VIEW = View(
    _details,
    _methods,
    reason=lambda one: one.detail.reason,
    background=lambda one: _share_taken(one) if _two_pass_answer(one) else [],
    remarks=unequal.assumption,
)

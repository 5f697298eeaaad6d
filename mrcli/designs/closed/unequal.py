"""Which studies get the answer that lets animals differ, and how it joins their rows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from mrcli.core.errors import NotApplicable
from mrcli.core.notices import Notice, note
from mrcli.core.remedies import Remedy, spelled
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.terms import either, word
from mrcli.designs.closed.choice import choose
from mrcli.designs.common.choice import Choice
from mrcli.designs.common.outcomes import Runner
from mrcli.designs.protocol import Answer, Detail
from mrcli.rows import EstimateRow
from mrcli.stats.estimators.methods import UNEQUAL, UNEQUAL_INTERVAL
from mrcli.stats.sample_size import VERY_WIDE

if TYPE_CHECKING:
    from mrcli.designs.heterogeneity.figures import Unequal

# A spread of catchability to try first, where the data cannot show it.
TRIAL_HETEROGENEITY = 0.5
# From the least that counted populations show, to a spread as large as the mean.
USUAL_CVS = (0.3, 1.0)


def can_measure(study: Study) -> bool:
    """Whether the data themselves can show how much animals differ."""
    return study.histories is not None and study.active_visits > 2


def require_answerable(study: Study, request: Request) -> None:
    if request.method == UNEQUAL.name and request.heterogeneity is None and not can_measure(study):
        purpose = "To assume a spread, and see what follows"
        raise NotApplicable(
            f"{spelled(method=UNEQUAL.name)} needs individual histories over three or "
            f"more {word('visits')}: less cannot show how much {word('animals')} differ.",
            remedies=[Remedy(purpose, {"heterogeneity": TRIAL_HETEROGENEITY})],
        )


def fields_for(choices: Sequence[Choice], request: Request, runner: Runner) -> list[dict[str, Any]]:
    """Each study's `unequal_` fields: measured where they can be, and else at an assumed CV."""
    studies = [choice.surviving for choice in choices]
    measured = [index for index, study in enumerate(studies) if can_measure(study)]
    assumed = []
    if request.heterogeneity is not None:
        assumed = [index for index, study in enumerate(studies) if not can_measure(study)]
    if not measured and not assumed:
        return [{} for _ in choices]
    # Loaded here, so that an estimate from counts starts without them.
    from mrcli.designs.heterogeneity.answers import from_histories
    from mrcli.designs.heterogeneity.assumed import at_assumed

    usual = runner.run([choice.default_job for choice in choices])
    exact = [(outcome.lower, outcome.upper) for outcome in usual]
    found: dict[int, Unequal] = {}
    if measured:
        answers = from_histories(
            [studies[i] for i in measured], [exact[i] for i in measured], request.level
        )
        found.update(zip(measured, answers, strict=True))
    if assumed:
        sizes = [min(max(usual[i].estimate, usual[i].lower), usual[i].upper) for i in assumed]
        some, limits = [studies[i] for i in assumed], [exact[i] for i in assumed]
        answers = at_assumed(some, limits, request.heterogeneity, request.level, sizes)
        found.update(zip(assumed, answers, strict=True))
    return [_fields(found[i], x.seen, request) if i in found else {} for i, x in enumerate(studies)]


def _fields(answer: Unequal, seen: int, request: Request) -> dict[str, Any]:
    figures = {"estimate": answer.estimate, "lower": answer.lower, "upper": answer.upper}
    if ratio := request.odds_ratio:
        figures = {name: seen + ratio * (size - seen) for name, size in figures.items()}
    fields: dict[str, Any] = {f"unequal_{name}": size for name, size in figures.items()}
    fields["heterogeneity"] = answer.heterogeneity
    if request.method == UNEQUAL.name:
        fields |= figures | {"method": UNEQUAL.name, "interval": UNEQUAL_INTERVAL}
        fields |= {"se": None, "approximation": None}
    return fields


def with_unequal(answer: Answer[Detail], study: Study, request: Request) -> Answer[Detail]:
    """Another design's answer, with the `unequal_` fields where the histories give them."""
    if not can_measure(study):
        return answer
    plain = Request(options={"level": request.level})
    [fields] = fields_for([choose(study, plain)], plain, Runner(plain.settings, plain.terms))
    return replace(answer, rows=[replace(row, **fields) for row in answer.rows])


def about_unequal(study: Study, row: EstimateRow, request: Request) -> Iterator[Notice]:
    if not can_measure(study):
        return
    if request.heterogeneity is not None:
        over = either("Histories over three or more visits", "Three or more lists")
        said = f"{over} measure the heterogeneity, so none was assumed."
        yield note("heterogeneity-unused", said)
    if (row.unequal_upper or 0) > VERY_WIDE * (row.unequal_lower or 0):
        if study.ordered:
            cure = "More visits, or a larger catch on each, would narrow it."
        else:
            cure = "Another list, gathered independently of these, would narrow it most."
        yield note(
            "unequal-wide",
            "The interval that allows for unequal catchability is very wide: too few were found "
            f"three times or more to show how many are hard to find. {cure}",
        )

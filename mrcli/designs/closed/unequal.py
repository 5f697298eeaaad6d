"""Which studies get the answer that lets animals differ, and how it joins their rows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from mrcli.analysis.answered import Approached
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note
from mrcli.core.remedies import Remedy, spelled
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.wording import plural
from mrcli.designs.closed.choice import Choice
from mrcli.designs.closed.estimators import usual_for
from mrcli.designs.common.outcomes import Job, Runner
from mrcli.designs.registry import APPROACHES
from mrcli.rows import EstimateRow
from mrcli.stats.estimators.methods import UNEQUAL, UNEQUAL_INTERVAL

if TYPE_CHECKING:
    from mrcli.designs.heterogeneity import Unequal

# An estimate and its limits.
Figures: TypeAlias = tuple[float | None, float | None, float | None]

# A spread of catchability to try first, where the data cannot show it.
TRIAL_HETEROGENEITY = 0.5
# An upper limit this many times the lower is too wide for most decisions.
_VERY_WIDE = 4


def can_measure(study: Study) -> bool:
    """Whether the data themselves can show how much animals differ."""
    return study.histories is not None and study.active_visits > 2 and not study.removal


def require_answerable(study: Study, request: Request) -> None:
    """Refuse to be asked for the answer where there can be none."""
    asked = request.method == UNEQUAL.name
    if study.removal and (asked or request.heterogeneity is not None):
        option = spelled(method=UNEQUAL.name) if asked else spelled(heterogeneity=...)
        raise DataError(f"{option} needs recaptures, and these are removal passes. Leave it out.")
    if asked and request.heterogeneity is None and not can_measure(study):
        purpose = "To assume a spread, and see what follows"
        raise DataError(
            f"{spelled(method=UNEQUAL.name)} needs capture histories or a tag log over three or "
            "more visits: less cannot show how much animals differ.",
            remedies=[Remedy(purpose, {"heterogeneity": TRIAL_HETEROGENEITY})],
        )


def unequal_answers(
    groups: Sequence[Choice | Approached], request: Request, runner: Runner
) -> list[Unequal | None]:
    """Measured where it can be. Elsewhere the usual formulas are moved to an assumed spread."""
    jobs = [_equal_job(group) for group in groups]
    studies = [study for study, _, _ in jobs]
    measured = [
        index
        for index, study in enumerate(studies)
        if can_measure(study) and not _spoiled(groups[index], request)
    ]
    assumed = []
    if request.heterogeneity is not None:
        usual_ones = (i for i, group in enumerate(groups) if isinstance(group, Choice))
        assumed = [index for index in usual_ones if not can_measure(studies[index])]
    answers: list[Unequal | None] = [None] * len(studies)
    if not measured and not assumed:
        return answers
    from mrcli.designs import heterogeneity as unequal

    some, level, split = (
        [studies[i] for i in measured + assumed],
        request.settings.level,
        len(measured),
    )
    usual = runner.run([jobs[place] for place in measured + assumed])
    exact = [(outcome.lower, outcome.upper) for outcome in usual]
    found = unequal.from_histories(some[:split], exact[:split], level) if measured else []
    if assumed and request.heterogeneity is not None:
        sizes = [min(max(one.estimate, one.lower), one.upper) for one in usual[split:]]
        found += unequal.at_assumed(
            some[split:], exact[split:], request.heterogeneity, level, sizes
        )
    for place, answer in zip(measured + assumed, found, strict=True):
        answers[place] = answer
    return answers


def _spoiled(group: Choice | Approached, request: Request) -> bool:
    if isinstance(group, Choice):
        return False
    return APPROACHES[group.name].spoils_histories(group.study, request)


def _equal_job(group: Choice | Approached) -> Job:
    if isinstance(group, Choice):
        return group.default_job
    return group.study.surviving(), usual_for(group.study.visits), "exact"


def unequal_fields(answer: Unequal | None, request: Request) -> dict[str, Any]:
    if answer is None:
        return {}
    figures = {"estimate": answer.estimate, "lower": answer.lower, "upper": answer.upper}
    fields: dict[str, Any] = {f"unequal_{name}": size for name, size in figures.items()}
    fields["heterogeneity"] = answer.heterogeneity
    if request.method == UNEQUAL.name:
        fields |= figures | {"method": UNEQUAL.name, "interval": UNEQUAL_INTERVAL}
        fields |= {"se": None, "approximation": None}
    return fields


def about_unequal(
    studies: Sequence[Study], answers: Sequence[Unequal | None], request: Request
) -> Iterator[Notice]:
    """Notes on all the groups at once."""
    pairs = list(zip(studies, answers, strict=True))
    measured = [(study, answer) for study, answer in pairs if answer and can_measure(study)]
    if request.heterogeneity is not None and (measured or not all(answers)):
        why = (
            "histories over three or more visits show it"
            if measured
            else "the method has no use for it"
        )
        yield note("heterogeneity-unused", f"The assumed heterogeneity was not used where {why}.")
    wide = [study for study, answer in measured if answer.upper > _VERY_WIDE * answer.lower]
    if not wide:
        return
    where = f" in {plural(len(wide), 'group')}" * (len(studies) > 1)
    if wide[0].lists:
        cure = "Another list, gathered independently of these, would narrow it most."
    else:
        cure = "More visits, or a larger catch on each, would narrow it."
    yield note(
        "unequal-wide",
        f"The interval that allows for unequal catchability is very wide{where}: too few were "
        f"found three times or more to show how many are hard to find. {cure}",
    )


def stands_beside(row: EstimateRow) -> bool:
    """Whether the row has the answer as well as another."""
    return row.unequal_lower is not None and row.method != UNEQUAL.name and not row.total


def reported(row: EstimateRow) -> Figures:
    """The estimate and limits that let animals differ, or else the row's own."""
    if row.unequal_lower is None:
        return row.estimate, row.lower, row.upper
    return row.unequal_estimate, row.unequal_lower, row.unequal_upper

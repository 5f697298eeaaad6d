"""Size selectivity: its tests wherever there is a length, and what a covariate would change."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import Remedy, with_remedies
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.wording import animals, quoted
from mrcli.designs.covariates.selectivity import Selectivity
from mrcli.rows import CheckRow
from mrcli.stats.alarms import side_alarm

if TYPE_CHECKING:
    pass


def testable(study: Study) -> bool:
    measured = study.captures is not None and study.captures.length is not None
    return measured and study.active_visits > 1


def checks(study: Study, request: Request) -> list[CheckRow]:
    alpha = 1 - request.level
    if not testable(study):
        return []
    found, rows = Selectivity.of(study), []
    harmful = [event for event in found.both if found.harms(event, alpha)]
    for event in found.both:
        test, message = event.test, found.finding(event, alpha)
        if event.below(alpha):
            message += f" {found.consequence(event, alpha)}"
        if harmful and event is harmful[-1]:
            cure, remedies = _cure(study, "estimate")
            message = with_remedies(f"{message} {cure}".strip(), remedies)
        rows.append(
            CheckRow(
                group={},
                check=event.check,
                ok=None if test is None else not event.below(alpha),
                statistic=test.statistic if test else None,
                p=test.p if test else None,
                message=message,
            )
        )
    return rows


def advice(study: Study, request: Request) -> list[Notice]:
    return list(_advice(study, request)) if testable(study) else []


def _advice(study: Study, request: Request) -> Iterator[Notice]:
    found, alpha = Selectivity.of(study), side_alarm(study)
    selective = [event for event in found.both if event.below(alpha)]
    for event in selective:
        said = found.finding(event, alpha)
        if event is not selective[-1]:
            yield warning(event.check, f"{said} The recapture event was selective too.")
        elif not found.harms(event, alpha):
            yield note(event.check, f"{said} {found.consequence(event, alpha)}")
        else:
            # Options of the usual formulas cannot stay, so the remedy is then a call of its own.
            cure, remedies = _cure(study, None if request.is_plain else "estimate")
            said = f"{said} {found.consequence(event, alpha)} {cure}"
            yield warning(event.check, said.strip(), *remedies)


def _cure(study: Study, command: str | None) -> tuple[str, list[Remedy]]:
    """What allowing for length does here. It is tried, so that it is offered only if it works."""
    from mrcli.designs.covariates.averaging import VAGUE, average
    from mrcli.designs.covariates.tallies import tally

    assert study.captures is not None and study.captures.length is not None
    length = study.captures.length
    if any(variable.name == length.name for variable in study.captures.covariates):
        return f"The estimate with {quoted(length.name)} as a covariate allows for that.", []
    try:
        found = average(tally(study, [length]))
    except DataError as error:
        return f"A covariate cannot mend that here, because {error}", []
    vague = found.outweighed or found.se > VAGUE * found.estimate
    purpose = "To allow for size" + f", which gives about {animals(found.estimate)}" * (not vague)
    return "", [Remedy(purpose, {"covariate": length.name}, command)]

"""Every design, and which of them answers a study."""

from collections.abc import Iterable
from typing import Any

from mrcli.core.errors import Conflict, NotApplicable, require_choice
from mrcli.core.options import TABLES
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.wording import listing
from mrcli.designs import (
    catch_effort,
    closed,
    covariates,
    jolly_seber,
    lists,
    one_list,
    removal,
    replacement,
    strata,
    tag_loss,
    trap,
)
from mrcli.designs.protocol import Design
from mrcli.stats.estimators.methods import UNEQUAL

# The usual design, for marks and recaptures with nothing more.
CLOSED = closed.Closed()
DESIGNS: tuple[Design[Any], ...] = (
    CLOSED,
    lists.SeveralLists(),
    removal.Removal(),
    catch_effort.CatchEffort(),
    jolly_seber.JollySeber(),
    covariates.Covariates(),
    strata.Stratification(),
    tag_loss.TagLoss(),
    replacement.Replacement(),
    trap.Trap(),
    one_list.OneList(),
)
METHODS = {method.name: method for design in DESIGNS for method in design.methods}
CHECKS = {name: check for design in DESIGNS for name, check in design.check_names.items()}
_BY_RECORD = {design.record: design for design in DESIGNS if design.record}
_OPTIONAL = [design for design in DESIGNS if design.option]


def home_of(study: Study) -> Design[Any]:
    """The design that the data themselves call for."""
    design = _BY_RECORD[type(study.record)] if study.record else CLOSED
    return design if design.owns(study) else CLOSED


def bearing_on(study: Study, request: Request | None = None) -> list[Design[Any]]:
    """The designs that have checks or advice for a study, its home first.

    With a request, they include those whose option it gives.
    """
    home, given = home_of(study), request.given if request else {}
    others = [x for x in DESIGNS if x is not home and (x.option in given or x.bears_on(study))]
    return [home, *others]


def check_method(request: Request) -> None:
    if request.method is not None:
        require_choice("--method", request.method, METHODS)
    if request.method == UNEQUAL.name and (request.interval or request.all):
        other = spelled(all=True) if request.all else "another interval"
        raise Conflict.between(spelled(method=request.method), other)


def design_for(study: Study, request: Request) -> Design[Any]:
    """The design that answers a study. It refuses the options that the design does not take."""
    design = _chosen(study, request)
    for name in request.given:
        if name not in design.takes and TABLES[request.command][name].option.untaken == "refuse":
            if design.option and not design.owns(study):
                raise Conflict.between(spelled(**{name: ...}), _asking_for(design, request))
            raise _untaken(name, design)
    return design


def _chosen(study: Study, request: Request) -> Design[Any]:
    home, method = home_of(study), request.method
    if asked := [design for design in _OPTIONAL if design.asked(study, request)]:
        design, *others = asked
        if others:
            raise Conflict.between(_asking_for(design, request), _asking_for(others[0], request))
        if design is not home and not study.marks_on_visits:
            raise _untaken(design.option or "", home)
        if method and not _has_method(design, method):
            raise Conflict.between(spelled(method=method), _asking_for(design, request))
        return design
    if method is None:
        volunteers = (x for x in _OPTIONAL if x.volunteers(study) and request.is_plain)
        return next(volunteers, home)
    named = [design for design in (home, *DESIGNS) if _has_method(design, method)]
    if accepting := next((design for design in named if design.accepts(study)), None):
        return accepting
    names = listing(_names(design for design in DESIGNS if design.accepts(study)), 30)
    to = "" if home is CLOSED else f" to {home.subject}"
    option = named[0].option if study.marks_on_visits else None
    remedy = f"Add {spelled(**{option: ...})}" if option else f"Use one of: {names}"
    raise NotApplicable(
        f"{spelled(method=method)} does not apply{to}: it needs {named[0].needs}. {remedy}."
    )


def _has_method(design: Design[Any], name: str) -> bool:
    return any(method.name == name for method in design.methods)


def _names(designs: Iterable[Design[Any]]) -> list[str]:
    return list(dict.fromkeys(method.name for design in designs for method in design.methods))


def _asking_for(design: Design[Any], request: Request) -> str:
    if design.option in request.given or not request.method:
        return spelled(**{design.option or "": ...})
    return spelled(method=request.method)


def _untaken(option: str, design: Design[Any]) -> NotApplicable:
    return NotApplicable(
        f"{spelled(**{option: ...})} does not apply to {design.subject}. Leave it out."
    )

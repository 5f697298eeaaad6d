"""May the strata be pooled?"""

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, warning
from mrcli.core.remedies import Remedy, spelled
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.closed.sample_rules import require_estimable, sample_checks
from mrcli.designs.strata.answer import table_of
from mrcli.designs.strata.pooling import Pooling
from mrcli.designs.strata.record import Strata
from mrcli.rows import CheckRow
from mrcli.stats.alarms import FALSE_ALARMS


def _tested(study: Study) -> Pooling | list[str]:
    """The tests; or else why there are none, if the user named the strata."""
    try:
        return table_of(study)[1]
    except DataError as error:
        named = study.captures is not None and study.captures.stratum is not None
        return [f"The strata were not tested: {error.statement}"] * named


def _remedy(study: Study, command: str | None) -> list[Remedy]:
    """For a column of areas that was found and not named."""
    if study.captures is None or study.captures.area is None or study.captures.stratum:
        return []
    return [Remedy("To allow for that", {"strata": study.captures.area.name}, command)]


def checks(study: Study, request: Request) -> list[CheckRow]:
    alpha = 1 - request.level
    require_estimable(study)
    rows = sample_checks(study, request) if isinstance(study.record, Strata) else []
    if isinstance(pooling := _tested(study), list):
        return rows + [CheckRow(group={}, check="mixing", message=why) for why in pooling]
    cures = [remedy.sentence() for remedy in _remedy(study, "estimate")]
    return rows + pooling.check_rows(alpha, "".join(cures) or "Darroch's estimate allows for it.")


def advice(study: Study, request: Request) -> list[Notice]:
    if isinstance(pooling := _tested(study), list):
        return [warning("strata-unsolved", why) for why in pooling]
    remedies = _remedy(study, None if request.is_plain else "estimate")
    cure = "" if remedies else f"Leave out {spelled(method=...)} for Darroch's estimate."
    return pooling.warnings(FALSE_ALARMS, cure, *remedies)

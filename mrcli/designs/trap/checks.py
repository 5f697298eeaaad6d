"""May the periods be pooled?"""

from mrcli.core.notices import Notice
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.closed.sample_rules import sample_checks
from mrcli.designs.trap.answer import about_gaps, periods_of, pooling_of
from mrcli.rows import CheckRow
from mrcli.stats.alarms import FALSE_ALARMS


def checks(study: Study, request: Request) -> list[CheckRow]:
    alpha = 1 - request.level
    pooling = pooling_of(periods_of(study)[1])
    cure = "The estimate by period allows for it."
    return sample_checks(study, request) + pooling.check_rows(alpha, cure)


def advice(study: Study, request: Request) -> list[Notice]:
    trials, periods = periods_of(study)
    cure = f"Leave out {spelled(method=...)} for the estimate by period."
    return [*about_gaps(trials), *pooling_of(periods).warnings(FALSE_ALARMS, cure)]

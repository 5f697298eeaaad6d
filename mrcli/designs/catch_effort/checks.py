"""Does the catch per unit of effort fall, and at a steady rate?"""

import math

from mrcli.core import defaults
from mrcli.core.notices import Notice, warning
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.wording import p_value
from mrcli.designs.catch_effort.answer import misfit, no_depletion, passes_of
from mrcli.designs.catch_effort.depletion import fitted
from mrcli.designs.catch_effort.record import Effort
from mrcli.designs.common.runs import check_row
from mrcli.rows import CheckRow


def checks(study: Study, request: Request) -> list[CheckRow]:
    alpha = 1 - request.level
    [fit] = fitted([passes_of(study)], defaults.LEVEL)
    falls = not math.isnan(fit.of(fit.methods[0]).estimate)
    said = "The catch per unit of effort falls, on the whole."
    depletion = CheckRow(
        group={}, check="depletion", ok=falls, message=said if falls else no_depletion(fit.passes)
    )
    if (test := fit.test) is None:
        why = (
            "weights have no known variance"
            if fit.passes.weighed
            else "the passes or catches are too few"
        )
        said = f"Not tested: {why if falls else 'the catches do not fall'}."
    elif test.p >= alpha:
        said = f"A unit of effort takes about the same share on every pass ({p_value(test.p)})."
    else:
        said = misfit(fit)
    return [depletion, check_row("constant-removal", test, alpha, said)]


def advice(study: Study, request: Request) -> list[Notice]:
    """For someone who named a method that assumes counts and equal effort."""
    passes = study.record
    assert isinstance(passes, Effort)
    remedy = f"Leave out {spelled(method=...)}."
    if passes.weighed:
        said = f"The catches are weights, which {request.method} rounds and takes for animals."
        return [warning("weights", f"{said} Its interval means nothing. {remedy}")]
    said = (
        f"Effort differs between passes, and {request.method} assumes that it does not. Less "
        "effort on later passes makes the estimate too low."
    )
    return [warning("uneven-effort", f"{said} {remedy}")]

"""`plan`."""

from typing import Unpack

from mrcli.analysis.plan import plans
from mrcli.analysis.results import Result
from mrcli.api.keywords import from_table
from mrcli.core.options.planning import PlanOptions
from mrcli.core.request import Request
from mrcli.rows import PlanRow


@from_table
def plan(n_guess: int, **options: Unpack[PlanOptions]) -> Result[PlanRow]:
    """Find the catches that a study needs, and the bias and precision that they give.

    Parameters
    ----------
    {parameters}

    Returns
    -------
    Result
        A `PlanRow` for each target and number of visits. Without `precision` the targets are the
        minimum sample, then 50%, 25% and 10%.

    Examples
    --------
    >>> import mrcli
    >>> mrcli.plan(1000, visits=2, precision=0.25)[0].sizes
    (201, 201)
    """
    return plans(Request("plan", {"n_guess": n_guess, **options}))

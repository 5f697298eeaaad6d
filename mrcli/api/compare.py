"""`compare`."""

from typing import Unpack

from mrcli.analysis.compare import comparisons
from mrcli.analysis.estimate import estimates
from mrcli.analysis.results import Result
from mrcli.api.keywords import from_table
from mrcli.api.reading import read_for, request_for
from mrcli.core.options.analysis import CompareOptions
from mrcli.reading.options import Data
from mrcli.rows import CompareRow

# A comparison gives no verdict on the sample's size, and is of numbers.
_IDLE = ("n_guess", "biomass")


@from_table
def compare(data: Data = None, **options: Unpack[CompareOptions]) -> Result[CompareRow]:
    """Give ratios of size between years, sites or treatments, and the trend over time.

    Parameters
    ----------
    {data}
    {parameters}

    Other Parameters
    ----------------
    {reading}

    Returns
    -------
    Result of CompareRow
        Within each group of `by`, a row for each value of `over` but the first or the baseline.
        Over four or more numbers or dates, a last row has the trend.

    Examples
    --------
    >>> import mrcli, pandas
    >>> passes = pandas.DataFrame(dict(year=[2023, 2024], pass1=[200, 90], pass2=[60, 25]))
    >>> [(row.comparison, round(row.ratio, 1)) for row in mrcli.compare(passes, over="year")]
    [('2024 / 2023', 0.4)]
    """
    request = request_for("compare", data, options, _IDLE)
    return comparisons(estimates(read_for(request, data, _IDLE), request), request)

"""`check`."""

from typing import Unpack

from mrcli.analysis.check import checks
from mrcli.analysis.results import Result
from mrcli.api.keywords import from_table
from mrcli.api.reading import read_for, request_for
from mrcli.core.options.analysis import CheckOptions
from mrcli.core.options.reading import OF_SIZES
from mrcli.reading.options import Data
from mrcli.rows import CheckRow


@from_table
def check(data: Data = None, **options: Unpack[CheckOptions]) -> Result[CheckRow]:
    """Test the sample size and the assumptions. A test fails where p is below 1 - `level`.

    Parameters
    ----------
    {data}
    {parameters}

    Other Parameters
    ----------------
    {reading}

    Returns
    -------
    Result of CheckRow
        A row for each check of each group. `ok` is None where the data allow no verdict.

    Examples
    --------
    >>> import mrcli
    >>> [(row.check, row.ok) for row in mrcli.check(marked=50, caught=40, recaptured=3)][:2]
    [('sample-size', False), ('recaptures', False)]
    """
    request = request_for("check", data, options, OF_SIZES)
    return checks(read_for(request, data, OF_SIZES), request)

"""`estimate` and `ci`."""

from dataclasses import replace
from typing import Unpack

from mrcli.analysis.estimate import estimates
from mrcli.analysis.results import Estimates
from mrcli.api.keywords import from_table
from mrcli.api.reading import read_for, request_for
from mrcli.core.notices import EXPLANATION, note
from mrcli.core.options.analysis import EstimateOptions
from mrcli.core.request import Request
from mrcli.reading.options import Data


@from_table
def estimate(data: Data = None, **options: Unpack[EstimateOptions]) -> Estimates:
    """Estimate the population's size, with an interval and a verdict on the sample size.

    Parameters
    ----------
    {data}
    {parameters}

    Other Parameters
    ----------------
    {reading}

    Returns
    -------
    Estimates
        A row for each group, or with `all` for each estimator. For one study, `reported` is the
        answer to report. Nothing is printed, so read its `warnings`.

    Raises
    ------
    DataError
        If the data cannot be used. Among groups, a bad one raises nothing: its row has `error`.
    UsageError
        If an option is wrong, or two conflict.

    Examples
    --------
    >>> import mrcli
    >>> answer = mrcli.estimate(marked=148, caught=82, recaptured=39).reported
    >>> round(answer.estimate), answer.method
    (308, 'chapman')
    """
    return _answer(request_for("estimate", data, options), data)


@from_table
def ci(data: Data = None, **options: Unpack[EstimateOptions]) -> Estimates:
    """Give one confidence interval, or with `all` every one that applies.

    Parameters
    ----------
    {data}
    {parameters}

    Other Parameters
    ----------------
    {reading}

    Returns
    -------
    Estimates
        As from `estimate`.

    Examples
    --------
    >>> import mrcli
    >>> [row.interval for row in mrcli.ci(marked=148, caught=82, recaptured=39, all=True)][:3]
    ['exact', 'mid-p', 'profile']
    """
    return _answer(request_for("ci", data, options), data)


def _answer(request: Request, data: Data) -> Estimates:
    result = estimates(read_for(request, data), request)
    if not request.explain:
        return result
    from mrcli.views import explanation

    page = explanation.page(result)
    notices = [*result._notices, note(EXPLANATION, explanation.as_text(page))]
    return Estimates(result.rows, notices, replace(result._context, explanation=page))

"""`simulate_estimators`, `simulate_intervals` and `simulate_data`."""

from typing import Any, Unpack

from mrcli.analysis.results import Result
from mrcli.analysis.simulate import estimator_trials, field_sheet, interval_trials
from mrcli.api.keywords import from_table
from mrcli.core.options.planning import (
    EstimatorTrialOptions,
    FieldSheetOptions,
    IntervalTrialOptions,
)
from mrcli.core.request import Request
from mrcli.rows import SimulatedEstimatorRow, SimulatedIntervalRow


@from_table
def simulate_estimators(
    n: int | None = None, **design: Unpack[EstimatorTrialOptions]
) -> Result[SimulatedEstimatorRow]:
    """Give the mean, bias and spread of estimators over simulated studies.

    Give `sizes`, `cells` or `like`.

    Parameters
    ----------
    {parameters}

    Returns
    -------
    Result
        A `SimulatedEstimatorRow` for each estimator and step of `sweep`. Studies with no finite
        estimate are counted in `undefined`, and left out of the other figures.

    Examples
    --------
    >>> import mrcli
    >>> [row] = mrcli.simulate_estimators(1000, sizes=[200, 200], method="chapman")
    >>> abs(row.relative_bias) < 0.01
    True
    """
    return estimator_trials(Request("simulate_estimators", {"n": n, **design}))


@from_table
def simulate_intervals(
    n: int | None = None, **design: Unpack[IntervalTrialOptions]
) -> Result[SimulatedIntervalRow]:
    """Give how often intervals cover the truth over simulated studies, and their width.

    Give `sizes`, `cells` or `like`.

    Parameters
    ----------
    {parameters}

    Returns
    -------
    Result
        A `SimulatedIntervalRow` for each interval and step of `sweep`.

    Examples
    --------
    >>> import mrcli
    >>> [row] = mrcli.simulate_intervals(1000, sizes=[100, 100], interval="exact")
    >>> row.coverage > 0.95
    True
    """
    return interval_trials(Request("simulate_intervals", {"n": n, **design}))


@from_table
def simulate_data(
    n: int | None = None, **design: Unpack[FieldSheetOptions]
) -> Result[dict[str, Any]]:
    """Make up one study, as the rows of a field sheet.

    Give `sizes`, `cells` or `like`. One seed gives the same study in every layout.

    Parameters
    ----------
    {parameters}

    Returns
    -------
    Result
        A dictionary for each row of the sheet. Its `simulated_N` holds the true size.

    Examples
    --------
    >>> import mrcli
    >>> [row] = mrcli.simulate_data(500, sizes=[80, 60], layout="two-visit")
    >>> row["marked"], row["caught"], row["simulated_N"]
    (80, 60, 500)
    """
    return field_sheet(Request("simulate_data", {"n": n, **design}))

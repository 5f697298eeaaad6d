"""Estimate the size of a closed population from mark-recapture data.

The names in `__all__` are the whole public API. They load on first use, so that the command
line starts without NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mrcli.core.defaults import VERSION
from mrcli.core.errors import DataError, MrError, UsageError

if TYPE_CHECKING:
    from mrcli.analysis.results import Estimates, Result
    from mrcli.api.check import check
    from mrcli.api.compare import compare
    from mrcli.api.dispersal import dispersal, simulate_dispersal
    from mrcli.api.estimate import ci, estimate
    from mrcli.api.models import models
    from mrcli.api.plan import plan
    from mrcli.api.report import report
    from mrcli.api.simulate import simulate_data, simulate_estimators, simulate_intervals
    from mrcli.api.summarize import histories, summarize
    from mrcli.core.notices import Notice
    from mrcli.core.remedies import Remedy
    from mrcli.rows import (
        CheckRow,
        CompareRow,
        DispersalRow,
        DoubleTagRow,
        EstimateRow,
        FrequencyRow,
        HistoryRow,
        ModelRow,
        PassRow,
        PlanRow,
        Reported,
        SimulatedDispersalRow,
        SimulatedEstimatorRow,
        SimulatedIntervalRow,
        StratumRow,
        SuggestionRow,
        TrapRow,
        VisitRow,
    )

__version__ = VERSION

__all__ = [
    "CheckRow",
    "CompareRow",
    "DataError",
    "DispersalRow",
    "DoubleTagRow",
    "EstimateRow",
    "Estimates",
    "FrequencyRow",
    "HistoryRow",
    "ModelRow",
    "MrError",
    "Notice",
    "PassRow",
    "PlanRow",
    "Remedy",
    "Reported",
    "Result",
    "SimulatedDispersalRow",
    "SimulatedEstimatorRow",
    "SimulatedIntervalRow",
    "StratumRow",
    "SuggestionRow",
    "TrapRow",
    "UsageError",
    "VisitRow",
    "check",
    "ci",
    "compare",
    "dispersal",
    "estimate",
    "histories",
    "models",
    "plan",
    "report",
    "simulate_data",
    "simulate_dispersal",
    "simulate_estimators",
    "simulate_intervals",
    "summarize",
]

# The module of each name but the rows.
_HOMES = {
    "Estimates": "analysis.results",
    "Result": "analysis.results",
    "check": "api.check",
    "compare": "api.compare",
    "dispersal": "api.dispersal",
    "simulate_dispersal": "api.dispersal",
    "ci": "api.estimate",
    "estimate": "api.estimate",
    "models": "api.models",
    "plan": "api.plan",
    "report": "api.report",
    "simulate_data": "api.simulate",
    "simulate_estimators": "api.simulate",
    "simulate_intervals": "api.simulate",
    "histories": "api.summarize",
    "summarize": "api.summarize",
    "Notice": "core.notices",
    "Remedy": "core.remedies",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'mrcli' has no attribute {name!r}")
    return getattr(import_module(f"mrcli.{_HOMES.get(name, 'rows')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

"""Estimate the size of a closed population from mark-recapture data.

The names in `__all__` are the whole public API. They load on first use, so that the command
line starts without NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mrcli.core.errors import DataError, MrError, UsageError

if TYPE_CHECKING:
    from mrcli.analysis.check import check
    from mrcli.analysis.dispersal import dispersal, simulate_dispersal
    from mrcli.analysis.estimate import ci, estimate
    from mrcli.analysis.models import models
    from mrcli.analysis.plan import plan
    from mrcli.analysis.report import report
    from mrcli.analysis.results import Result
    from mrcli.analysis.simulate import simulate_data, simulate_estimators, simulate_intervals
    from mrcli.analysis.summarize import histories, summarize

__version__ = "0.2.0"

__all__ = [
    "DataError",
    "MrError",
    "Result",
    "UsageError",
    "check",
    "ci",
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

_HOMES = {
    "Result": "analysis.results",
    "check": "analysis.check",
    "ci": "analysis.estimate",
    "dispersal": "analysis.dispersal",
    "estimate": "analysis.estimate",
    "histories": "analysis.summarize",
    "models": "analysis.models",
    "plan": "analysis.plan",
    "report": "analysis.report",
    "simulate_data": "analysis.simulate",
    "simulate_dispersal": "analysis.dispersal",
    "simulate_estimators": "analysis.simulate",
    "simulate_intervals": "analysis.simulate",
    "summarize": "analysis.summarize",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mrcli' has no attribute {name!r}")
    return getattr(import_module(f"mrcli.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

"""The table of options. Flags, keywords, help, checks and a report's wording all come from it.

Each command's options are a TypedDict, so that the table is also the type of its keywords.
"""

from mrcli.core.options import planning
from mrcli.core.options.analysis import (
    CheckOptions,
    CompareOptions,
    EstimateOptions,
    ModelOptions,
    ReportOptions,
    SummaryOptions,
)
from mrcli.core.options.entry import Option, entries
from mrcli.core.options.reading import ReadOptions

TABLES = {
    "estimate": entries(EstimateOptions),
    "ci": entries(EstimateOptions),
    "report": entries(ReportOptions),
    "compare": entries(CompareOptions),
    "check": entries(CheckOptions),
    "models": entries(ModelOptions),
    "summarize": entries(SummaryOptions),
    "histories": entries(ReadOptions),
    "plan": planning.GUESS | entries(planning.PlanOptions),
    "dispersal": planning.IN_REACH | entries(planning.DispersalOptions),
    "simulate_dispersal": planning.IN_REACH | entries(planning.StreamOptions),
    "simulate_estimators": planning.TRUE_SIZE | entries(planning.EstimatorTrialOptions),
    "simulate_intervals": planning.TRUE_SIZE | entries(planning.IntervalTrialOptions),
    "simulate_data": planning.TRUE_SIZE | entries(planning.FieldSheetOptions),
}
READING = entries(ReadOptions)


def described(name: str) -> Option | None:
    """An option's entry that has its plain words."""
    found = (table[name].option for table in TABLES.values() if name in table)
    return next((option for option in found if option.noun), None)

"""The rows of each command's result. Their fields are the fields of JSON and CSV output.

None means undefined, and inf means unbounded. Shares are fractions.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

OPTIONAL, NESTED = "optional", "nested"
# What stands for a group's label in a total's row, and for the comparison in a trend's.
TOTAL = "Total"
TREND = "trend"


def _optional() -> Any:
    """A field that output leaves out where it has no value."""
    return field(default=None, metadata={OPTIONAL: True})


def _nested() -> Any:
    """An optional field of records, which JSON has and CSV has no room for."""
    return field(default=None, metadata={OPTIONAL: True, NESTED: True})


class ListShare(NamedTuple):
    """How many are on one list, and their share of the population with its limits."""

    name: str
    listed: int
    completeness: float | None = None
    lower: float | None = None
    upper: float | None = None


class ClassSize(NamedTuple):
    """The size of one class of the lists' covariates, and the share of it that is listed."""

    values: Mapping[str, str]
    # Not whole where people with a missing value were shared out.
    listed: float
    estimate: float | None
    lower: float | None
    upper: float | None
    completeness: float


class Reported(NamedTuple):
    """The answer that the terminal, the plot and the report lead with.

    Attributes
    ----------
    estimate : float or None
        The population's size, or None where the data give none.
    lower, upper : float or None
        The limits of its interval. `upper` is inf where the data set no limit.
    method : str or None
        The method that gave it.
    """

    estimate: float | None
    lower: float | None
    upper: float | None
    method: str | None


@dataclass(frozen=True, kw_only=True)
class EstimateRow:
    """One study's answer by one method. The `reported_` fields hold the answer to report."""

    group: Mapping[str, str]
    visits: int | None = None
    seen: int | None = None
    recaptures: int | None = None
    method: str | None = None
    estimate: float | None = None
    se: float | None = None
    interval: str | None = None
    level: float
    lower: float | None = None
    upper: float | None = None
    sample_size: float | None = None
    sample_needed: float | None = None
    sample_ok: bool | None = None
    recommended: bool = False
    approximation: str | None = _optional()
    median: float | None = _optional()
    reps: int | None = _optional()
    seed: int | None = _optional()
    capture_probability: float | None = _optional()
    series_bound: float | None = _optional()
    odds_ratio: float | None = _optional()
    total: bool | None = _optional()
    error: str | None = _optional()
    unequal_estimate: float | None = _optional()
    unequal_lower: float | None = _optional()
    unequal_upper: float | None = _optional()
    heterogeneity: float | None = _optional()
    losses: int | None = _optional()
    tag_retention: float | None = _optional()
    density: float | None = _optional()
    density_lower: float | None = _optional()
    density_upper: float | None = _optional()
    visit: str | int | None = _optional()
    survival: float | None = _optional()
    survival_lower: float | None = _optional()
    survival_upper: float | None = _optional()
    arrivals: float | None = _optional()
    reported_estimate: float | None = None
    reported_lower: float | None = None
    reported_upper: float | None = None
    reported_method: str | None = None
    reported_density: float | None = _optional()
    reported_density_lower: float | None = _optional()
    reported_density_upper: float | None = _optional()
    unseen: float | None = _optional()
    completeness: float | None = _optional()
    completeness_lower: float | None = _optional()
    completeness_upper: float | None = _optional()
    lists: tuple[ListShare, ...] | None = _nested()
    classes: tuple[ClassSize, ...] | None = _nested()
    unit: str | None = _optional()
    biomass: float | None = _optional()
    biomass_lower: float | None = _optional()
    biomass_upper: float | None = _optional()
    mean_weight: float | None = _optional()
    biomass_density: float | None = _optional()
    warnings: tuple[str, ...] = ()

    @property
    def is_grand_total(self) -> bool:
        return bool(self.total) and set(self.group.values()) == {TOTAL}

    @property
    def reported(self) -> Reported:
        """The answer to report."""
        return Reported(
            self.reported_estimate, self.reported_lower, self.reported_upper, self.reported_method
        )


@dataclass(frozen=True, kw_only=True)
class CompareRow:
    """One size over another. In the comparison "trend", the ratio for a year or for one unit."""

    group: Mapping[str, str]
    comparison: str | None = None
    ratio: float | None = None
    lower: float | None = None
    upper: float | None = None
    level: float
    error: str | None = _optional()
    unit: str | None = _optional()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class VisitRow:
    """One visit's counts, as they were read."""

    group: Mapping[str, str]
    visit: str | int
    caught: int
    # None for removal passes.
    recaptured: int | None = _optional()
    newly_marked: int | None = _optional()
    marked: int | None = _optional()
    marked_lost: int | None = _optional()
    dead: int | None = _optional()
    # Of a removal pass, where a site's passes differ in it.
    effort: float | None = _optional()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class SuggestionRow:
    """A way to read a file, with the flags that give it and the counts that it finds."""

    args: tuple[str, ...]
    layout: str
    description: str
    groups: int
    visits: int
    seen: int
    recaptures: int


@dataclass(frozen=True, kw_only=True)
class HistoryRow:
    """A capture history, and how many animals have it."""

    group: Mapping[str, str]
    ch: str
    freq: int
    lost: int | None = _optional()


@dataclass(frozen=True, kw_only=True)
class CheckRow:
    """The verdict of one check on one study."""

    group: Mapping[str, str]
    check: str | None = None
    # None where the data are too few to test.
    ok: bool | None = None
    statistic: float | None = None
    df: int | None = None
    p: float | None = None
    message: str
    error: str | None = _optional()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ModelRow:
    """One model's fit to one study, or the models' average."""

    group: Mapping[str, str]
    model: str | None = None
    description: str | None = None
    likelihood: str | None = None
    seen: int | None = None
    estimate: float | None = None
    se: float | None = None
    interval: str | None = None
    level: float
    lower: float | None = None
    upper: float | None = None
    parameters: int | None = None
    loglik: float | None = None
    aic: float | None = None
    delta_aic: float | None = None
    weight: float | None = None
    bic: float | None = _optional()
    deviance: float | None = _optional()
    df: int | None = _optional()
    capture: tuple[float, ...] | None = _optional()
    recapture: tuple[float, ...] | None = _optional()
    class_shares: tuple[float, ...] | None = _optional()
    observed_frequencies: tuple[int, ...] | None = _optional()
    expected_frequencies: tuple[float, ...] | None = _optional()
    problem: str | None = _optional()
    error: str | None = _optional()
    losses: int | None = _optional()
    total: bool | None = _optional()
    classes: tuple[ClassSize, ...] | None = _nested()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class PlanRow:
    """The catches that meet one target, and how their estimate behaves."""

    n_guess: int
    visits: int
    target: str
    precision: float | None
    level: float
    reachable: bool
    sizes: tuple[int, ...] | None = None
    expected_recaptures: float | None = None
    relative_bias: float | None = None
    chance_within: float | None = None
    expected_precision: float | None = None
    precision_if_half: float | None = None
    precision_if_double: float | None = None
    bias_if_half: float | None = None
    bias_if_double: float | None = None
    cost: float | None = _optional()
    mc_error: float | None = _optional()
    reps: int | None = _optional()
    seed: int | None = _optional()
    heterogeneity: float | None = _optional()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class DispersalRow:
    """The bias that movement causes under one sampling scheme."""

    scheme: str
    q1: float
    q2: float
    abundance: float
    abundance_second: float
    population: float
    expected_recaptures: float
    expected_estimate: float
    relative_bias: float
    bias_second: float
    bias_population: float
    asymptotic_bias: float
    n_crit: int
    recommended: bool


@dataclass(frozen=True, kw_only=True)
class SimulatedEstimatorRow:
    """One estimator's bias and spread over simulated studies."""

    method: str
    n_true: int
    sizes: tuple[int, ...] | None
    sample_size: float
    mean: float | None
    relative_bias: float | None
    se: float | None
    scaled_rmse: float | None
    undefined: float
    # Of `relative_bias`; times `n_true`, it is that of `mean`.
    mc_error: float | None
    se_mc_error: float | None
    scaled_rmse_mc_error: float | None
    undefined_mc_error: float
    reps: int
    seed: int


@dataclass(frozen=True, kw_only=True)
class SimulatedIntervalRow:
    """One interval's coverage and width over simulated studies."""

    interval: str
    method: str
    n_true: int
    target: float
    sizes: tuple[int, ...] | None
    sample_size: float
    level: float
    coverage: float
    median_width: float
    unbounded: float
    # Of `coverage`.
    mc_error: float
    median_width_mc_error: float | None
    unbounded_mc_error: float
    # The relative bias of the bootstrap's median, as an estimate of N.
    median_bias: float | None = _optional()
    median_bias_mc_error: float | None = _optional()
    boot_reps: int | None = _optional()
    reps: int
    seed: int


@dataclass(frozen=True, kw_only=True)
class SimulatedDispersalRow:
    """One sampling scheme's results over simulated streams."""

    scheme: str
    q1: float
    q2: float
    abundance: int
    abundance_second: float
    exit_share: float
    recaptures: float
    mean: float
    relative_bias: float
    bias_second: float
    iqr: float
    # Of `relative_bias`; times `abundance`, it is that of `mean`.
    mc_error: float
    abundance_second_mc_error: float
    exit_share_mc_error: float
    recaptures_mc_error: float
    bias_second_mc_error: float
    iqr_mc_error: float
    reps: int
    seed: int


@dataclass(frozen=True, eq=False)
class KeyedRow(dict[str, Any]):
    """A summary's row in a design's own columns. It is also a dictionary of those columns."""

    group: Mapping[str, str]

    def __post_init__(self) -> None:
        self.update(self._columns())

    def _columns(self) -> dict[str, Any]:
        return {column.name: getattr(self, column.name) for column in fields(self)}


@dataclass(frozen=True, eq=False)
class FrequencyRow(KeyedRow):
    """How many were seen so many times on one list. The last `times` may be as in "5+"."""

    times: int | str
    freq: int


@dataclass(frozen=True, eq=False)
class DoubleTagRow(KeyedRow):
    """How many animals have one history of two tags."""

    tag_history: str
    freq: int


@dataclass(frozen=True, eq=False)
class TrapRow(KeyedRow):
    """One period of a trap. The catches are None where it did not fish."""

    period: str
    released: int
    recaptured: int
    unmarked: int | None
    caught: int | None


@dataclass(frozen=True, eq=False)
class StratumRow(KeyedRow):
    """One stratum of release. Each stratum of recovery in `recaptured` is a column."""

    stratum: str
    recaptured: Mapping[str, int]
    not_recaptured: int | None

    def _columns(self) -> dict[str, Any]:
        named = {"group": self.group, "stratum": self.stratum}
        return {**named, **self.recaptured, "not_recaptured": self.not_recaptured}


@dataclass(frozen=True, eq=False)
class PassRow(KeyedRow):
    """One removal pass, in a file that has weighed catches."""

    number: int
    caught: float
    effort: float
    weighed: bool

    def _columns(self) -> dict[str, Any]:
        catch = "catch_weight" if self.weighed else "caught"
        return {"group": self.group, "pass": self.number, catch: self.caught, "effort": self.effort}

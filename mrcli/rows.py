"""The rows of each command's result. Their fields are the fields of JSON and CSV output.

None means undefined, and inf means unbounded. Shares are fractions.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

OPTIONAL = "optional"


def _optional() -> Any:
    """A field that output leaves out where it has no value."""
    return field(default=None, metadata={OPTIONAL: True})


@dataclass(frozen=True, kw_only=True)
class EstimateRow:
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
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class VisitRow:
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
    args: tuple[str, ...]
    layout: str
    description: str
    groups: int
    visits: int
    seen: int
    recaptures: int


@dataclass(frozen=True, kw_only=True)
class HistoryRow:
    group: Mapping[str, str]
    ch: str
    freq: int
    lost: int | None = _optional()


@dataclass(frozen=True, kw_only=True)
class CheckRow:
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
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class PlanRow:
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

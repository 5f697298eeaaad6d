"""The pages for `plan`, `dispersal` and `simulate`."""

from collections.abc import Sequence
from typing import Any

from mrcli.analysis.results import Result
from mrcli.core.page import Page, figure, grid, once
from mrcli.core.wording import level_name, listing, percent
from mrcli.rows import (
    DispersalRow,
    PlanRow,
    SimulatedDispersalRow,
    SimulatedEstimatorRow,
    SimulatedIntervalRow,
)

_MC_ERROR = "In brackets: the Monte Carlo standard error."


def _within(share: float | None, row: PlanRow) -> str:
    if share is None:
        return "no limit" if row.reachable else ""
    return f"±{percent(share, 0 if share >= 0.095 else 1)}"


def _catches(row: PlanRow) -> str:
    if row.sizes is None:
        return "out of reach"
    first, later = row.sizes[0], row.sizes[-1]
    return f"{first:,} each" if first == later else f"{first:,}, then {later:,}"


def plan(result: Result[PlanRow]) -> Page:
    rows, first = result.rows, result[0]
    targets = ["minimum" if r.precision is None else f"±{level_name(r.precision)}" for r in rows]
    columns = [
        ("Target", "l", once(targets)),
        ("Visits", "r", [str(row.visits) for row in rows]),
        ("Catch", "l", list(map(_catches, rows))),
        ("Cost", "r", [figure(row.cost, 0 if (row.cost or 0) >= 100 else 2) for row in rows]),
        ("Recaps", "r", [figure(row.expected_recaptures, 1) for row in rows]),
        ("Bias", "r", [percent(row.relative_bias, signed=True) * row.reachable for row in rows]),
        ("Precision", "r", [_within(row.expected_precision, row) for row in rows]),
        ("At N/2", "r", [_within(row.precision_if_half, row) for row in rows]),
        ("At 2N", "r", [_within(row.precision_if_double, row) for row in rows]),
    ]
    title = f"Catches for a population of about {first.n_guess:,}"
    meaning = f"how near the truth {level_name(first.level)} of estimates fall"
    if first.heterogeneity:
        title += f", catchability varying with a CV of {first.heterogeneity:g}"
        meaning = (
            f"half the width, as a share of N, of the {level_name(first.level)} interval that "
            "allows for unequal catchability, on typical data"
        )
    blocks: Page = [
        title,
        grid(columns),
        f"Precision is {meaning}. The last two columns give it if the population is half or "
        "double your guess.",
    ]
    if first.heterogeneity:
        blocks.append("Bias is that of the estimate that takes the animals to be alike.")
    if first.precision is None:
        blocks.append("The minimum only limits bias. It is not a good design: pick a precision.")
    if drawn := next((row for row in rows if row.reps), None):
        blocks.append(
            f"Two visits are exact. More are simulated ({drawn.reps:,} studies, seed {drawn.seed}; "
            f"Monte Carlo error of the {level_name(first.level)}: {percent(drawn.mc_error)})."
        )
    return blocks


def _biases(header: str, shares: Sequence[float | None]) -> tuple[str, str, list[str]]:
    return header, "r", [percent(share, signed=True) for share in shares]


def dispersal(result: Result[DispersalRow]) -> Page:
    rows = result.rows
    schemes = (
        "Scheme",
        "l",
        [f"{row.scheme} *" if row.recommended else row.scheme for row in rows],
    )
    strong = [row.recommended for row in rows]
    setting = [
        schemes,
        ("q1", "r", [figure(row.q1, 3) for row in rows]),
        ("q2", "r", [figure(row.q2, 3) for row in rows]),
        ("Fish in reach", "r", [figure(row.abundance) for row in rows]),
        ("Recaptures", "r", [figure(row.expected_recaptures, 1) for row in rows]),
        ("Mean estimate", "r", [figure(row.expected_estimate) for row in rows]),
    ]
    biases = [
        schemes,
        _biases("Visit 1", [row.relative_bias for row in rows]),
        _biases("Visit 2", [row.bias_second for row in rows]),
        _biases(f"All {rows[0].population:,.0f} fish", [row.bias_population for row in rows]),
        _biases("Large N", [row.asymptotic_bias for row in rows]),
        ("n_crit", "r", [figure(row.n_crit) for row in rows]),
    ]
    return [
        "Chapman's estimate when fish move, at equal effort",
        grid(setting, strong),
        "Bias against the fish in the reach at each visit, and the whole population:",
        grid(biases, strong),
        "From n_crit fish in the reach, the bias is within 1 point of that at large N.",
    ]


def _with_error(value: str, error: float | None, scale: float = 1, digits: int = 1) -> str:
    return value if error is None else f"{value} ({error * scale:,.{digits}f})"


def _share(share: float | None, error: float | None, *, signed: bool = False) -> str:
    return _with_error(percent(share, signed=signed), error, 100)


def _opening(result: Result[Any]) -> tuple[str, tuple[str, str, list[str]]]:
    """The heading of a simulation, and its column of sample sizes if it has several."""
    scenario = result._context.scenario
    assert scenario is not None
    first, swept = result[0], len({row.sizes for row in result}) > 1
    if scenario.cells:
        setting = [f"cells {listing(f'{cell:g}' for cell in scenario.cells)}"]
    else:
        sizes = f"on {scenario.visits} visits" if swept else listing(first.sizes, 6)
        setting = [f"{scenario.catches} catches {sizes}"]
    if scenario.heterogeneity > 0:
        setting.append(f"heterogeneity {scenario.heterogeneity:g}")
    if scenario.trap_response != 1:
        setting.append(f"trap response {scenario.trap_response:g}")
    setting.append(f"seed {first.seed}")
    text = f"{first.reps:,} simulated studies of N = {scenario.size:,}: {'; '.join(setting)}"
    return text, ("Catch", "r", once([figure(row.sample_size) * swept for row in result]))


def estimators(result: Result[SimulatedEstimatorRow]) -> Page:
    rows, (text, sizes) = result.rows, _opening(result)
    columns = [
        sizes,
        ("Method", "w", [row.method for row in rows]),
        ("Mean", "r", [figure(row.mean) for row in rows]),
        ("Bias", "r", [_share(row.relative_bias, row.mc_error, signed=True) for row in rows]),
        ("SE", "r", [_with_error(figure(row.se), row.se_mc_error) for row in rows]),
        (
            "RMSE / N",
            "r",
            [_with_error(figure(r.scaled_rmse, 2), r.scaled_rmse_mc_error, 1, 3) for r in rows],
        ),
        ("None", "r", [percent(row.undefined) if row.undefined > 0 else "" for row in rows]),
    ]
    undefined = " None is the share of studies with no estimate, which the other figures leave out."
    footnote = _MC_ERROR + undefined if any(row.undefined for row in rows) else _MC_ERROR
    return [text, grid(columns), footnote]


def intervals(result: Result[SimulatedIntervalRow]) -> Page:
    rows, (text, sizes) = result.rows, _opening(result)
    first = rows[0]
    columns = [
        sizes,
        ("Interval", "l", [row.interval for row in rows]),
        ("Coverage", "r", [_share(row.coverage, row.mc_error) for row in rows]),
        (
            "Median width",
            "r",
            [_with_error(figure(r.median_width), r.median_width_mc_error) for r in rows],
        ),
        ("Unbounded", "r", [_share(row.unbounded, row.unbounded_mc_error) for row in rows]),
    ]
    target = "N" if first.target == first.n_true else f"the estimand, {first.target:,.1f}"
    drawn = next(
        (f" Bootstraps have {row.boot_reps:,} replicates." for row in rows if row.boot_reps), ""
    )
    closing = f"{level_name(first.level)} intervals around {first.method}, against {target}.{drawn}"
    return [text, grid(columns), closing, _MC_ERROR]


def stream(result: Result[SimulatedDispersalRow]) -> Page:
    rows = result.rows
    columns = [
        ("Scheme", "l", [row.scheme for row in rows]),
        ("Fish", "r", [figure(row.abundance) for row in rows]),
        (
            "Mean estimate",
            "r",
            [_with_error(figure(r.mean), r.mc_error, r.abundance) for r in rows],
        ),
        ("Bias, visit 1", "r", [_share(r.relative_bias, r.mc_error, signed=True) for r in rows]),
        (
            "Bias, visit 2",
            "r",
            [_share(r.bias_second, r.bias_second_mc_error, signed=True) for r in rows],
        ),
        ("IQR", "r", [_with_error(figure(row.iqr), row.iqr_mc_error) for row in rows]),
    ]
    heading = f"{rows[0].reps:,} simulated surveys of a stream; seed {rows[0].seed}"
    return [heading, grid(columns), _MC_ERROR]

"""Estimators and intervals tried on simulated studies, and simulated field sheets."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import Generator

from mrcli.analysis.results import Context, Result
from mrcli.analysis.scenario import followed, scenario_of, swept
from mrcli.core import arguments
from mrcli.core.arguments import finite
from mrcli.core.defaults import BOOTSTRAP
from mrcli.core.errors import DataError, UsageError, require_choice
from mrcli.core.notices import Notice, no_effect, note
from mrcli.core.remedies import Remedy, spelled
from mrcli.core.request import Request
from mrcli.designs.closed.estimators import ESTIMATORS, usual_for
from mrcli.designs.common import field_sheets
from mrcli.designs.protocol import Records, Simulation
from mrcli.designs.registry import DESIGNS
from mrcli.designs.removal.estimators import ESTIMATORS as OF_PASSES
from mrcli.planning import montecarlo
from mrcli.planning.estimator_trials import Spread, try_estimators
from mrcli.planning.interval_trials import Trial
from mrcli.planning.populations import Scenario
from mrcli.rows import SimulatedEstimatorRow, SimulatedIntervalRow
from mrcli.stats.estimators.estimator import Estimator
from mrcli.stats.intervals.catalogue import intervals_for

# Estimators from histories join the default list only where following each animal is quick.
_QUICK_ANIMAL_VISITS = 20_000


def estimator_trials(request: Request) -> Result[SimulatedEstimatorRow]:
    base, notices = scenario_of(request)
    reps, seed, jobs = request.reps, request.settings.seed, request.jobs
    estimators = [_named(name, base) for name in arguments.many(request.method)]
    estimators = estimators or _every_estimator(base, notices)
    if any(estimator.needs == "histories" for estimator in estimators):
        base = followed(base, notices)
    rows = [
        _estimator_row(one, estimator, spread, reps, seed)
        for one in swept(base, request.sweep)
        for estimator, spread in zip(
            estimators, try_estimators(one, estimators, reps, seed, jobs), strict=True
        )
    ]
    return Result(rows, notices, Context("simulate estimators", scenario=base))


def _fits(estimator: Estimator, scenario: Scenario) -> bool:
    constant = scenario.visits == 2 or (
        scenario.marking is not None and not any(scenario.marking[1:-1])
    )
    return estimator.suits(scenario.visits) and (constant or not estimator.needs_constant_marks)


def _named(name: str, scenario: Scenario) -> Estimator:
    require_choice("--method", name, [*ESTIMATORS, *OF_PASSES])
    if name in OF_PASSES or not _fits(ESTIMATORS[name], scenario):
        others = ", ".join(other for other, e in ESTIMATORS.items() if _fits(e, scenario))
        raise UsageError(
            f"{spelled(method=name)} does not apply to this design. Use one of: {others}."
        )
    return ESTIMATORS[name]


def _every_estimator(scenario: Scenario, notices: list[Notice]) -> list[Estimator]:
    every = [estimator for estimator in ESTIMATORS.values() if _fits(estimator, scenario)]
    quick = scenario.size * scenario.visits <= _QUICK_ANIMAL_VISITS and scenario.marking is None
    if quick or scenario.animals_differ:
        return every
    if left := [estimator.name for estimator in every if estimator.needs == "histories"]:
        message = f"{', '.join(left)} follow every animal, which is slow, and were left out."
        notices.append(note("left-out", message, Remedy("To try them", {"method": left})))
    return [estimator for estimator in every if estimator.needs == "counts"]


def _estimator_row(
    scenario: Scenario, estimator: Estimator, spread: Spread, reps: int, seed: int
) -> SimulatedEstimatorRow:
    undefined = 1 - spread.defined / reps
    return SimulatedEstimatorRow(
        method=estimator.name,
        n_true=scenario.size,
        sizes=scenario.sizes or None,
        sample_size=scenario.mean_catch,
        mean=finite(scenario.size * (1 + spread.bias[0])),
        relative_bias=finite(spread.bias[0]),
        se=finite(scenario.size * spread.deviation[0]),
        scaled_rmse=finite(spread.rmse[0]),
        undefined=undefined,
        mc_error=finite(spread.bias[1]),
        se_mc_error=finite(scenario.size * spread.deviation[1]),
        scaled_rmse_mc_error=finite(spread.rmse[1]),
        undefined_mc_error=montecarlo.share_error(undefined, reps),
        reps=reps,
        seed=seed,
    )


def interval_trials(request: Request) -> Result[SimulatedIntervalRow]:
    base, notices = scenario_of(request)
    method, against = request.method, request.against
    if against == "estimand" and base.cells is None:
        raise UsageError(
            f"{spelled(against=against)} is defined for two lists. Give {spelled(cells=...)}."
        )
    settings = replace(request.settings, reps=request.boot_reps)
    estimator = usual_for(base.visits) if method is None else _named(method, base)
    if estimator.needs == "histories":
        base = followed(base, notices)
    offered = intervals_for(estimator, base.visits)
    asked = [*(request.interval or ()), *(BOOTSTRAP + kind for kind in request.bootstrap or ())]
    names = list(dict.fromkeys(asked)) or offered
    for name in set(names) - set(offered):
        raise UsageError(f"{name} does not apply to {estimator.name}. Use: {', '.join(offered)}.")
    if "boot_reps" in request.given and not any(x.startswith(BOOTSTRAP) for x in names):
        notices.append(no_effect("boot_reps"))
    rows = []
    for one in swept(base, request.sweep):
        trial = Trial(one, estimator, settings, request.reps, request.jobs)
        target = one.estimand if against == "estimand" else float(one.size)
        rows += [_interval_row(trial, name, target) for name in names]
    return Result(rows, notices, Context("simulate intervals", scenario=base))


def _interval_row(trial: Trial, interval: str, target: float) -> SimulatedIntervalRow:
    lower, upper, medians = trial.limits(interval)
    coverage = float(((lower <= target * (1 + 1e-12)) & (upper >= target * (1 - 1e-12))).mean())
    unbounded = float(np.isinf(upper).mean())
    width, width_error = montecarlo.quantile_with_error(np.sort(upper - lower), 0.5)
    extras: dict[str, Any] = {}
    if interval.startswith(BOOTSTRAP):
        errors = medians[np.isfinite(medians)] / trial.scenario.size - 1
        extras["boot_reps"] = trial.settings.reps
        extras["median_bias"] = float(errors.mean()) if errors.size else None
        extras["median_bias_mc_error"] = finite(montecarlo.mean_error(errors))
    return SimulatedIntervalRow(
        interval=interval,
        method=trial.estimator.name,
        n_true=trial.scenario.size,
        target=target,
        sizes=trial.scenario.sizes or None,
        sample_size=trial.scenario.mean_catch,
        level=trial.settings.level,
        coverage=coverage,
        median_width=width,
        unbounded=unbounded,
        mc_error=montecarlo.share_error(coverage, trial.reps),
        median_width_mc_error=finite(width_error),
        unbounded_mc_error=montecarlo.share_error(unbounded, trial.reps),
        reps=trial.reps,
        seed=trial.settings.seed,
        **extras,
    )


def field_sheet(request: Request) -> Result[dict[str, Any]]:
    layout, seed = request.layout, request.settings.seed
    # A trap may have periods with no trial.
    fewest = int(layout != "trap")
    base, notices = scenario_of(request, repeats=request.with_replacement, fewest=fewest)
    rng = np.random.default_rng(seed)
    designs = [x for x in DESIGNS if x.option in request.given or x.layout == layout]
    if len(designs) > 1:
        raise UsageError("These options ask for different kinds of study. Give one of them.")
    if designs:
        _require_sizes(base := followed(base, notices))
        option = request.given.get(designs[0].option or "")
        wanted = Simulation(base.size, base.sizes, layout, base.heterogeneity, option)
        records = designs[0].simulate(wanted, rng)
    else:
        records = _usual_study(followed(base, notices), layout, rng)
    notices.append(
        note("simulated", f"These data are simulated, with N = {base.size:,} and seed {seed}.")
    )
    rows = [record | {"simulated_N": base.size} for record in records]
    return Result(rows, notices, Context("simulate data"))


def _require_sizes(scenario: Scenario) -> None:
    if scenario.cells or scenario.catches != "fixed" or scenario.trap_response != 1:
        raise UsageError(
            f"This kind of study takes {spelled(sizes=...)}. Leave out {spelled(cells=...)}, "
            f"{spelled(catches=...)} and {spelled(trap_response=...)}."
        )


def _usual_study(scenario: Scenario, layout: str, rng: Generator) -> Records:
    if layout == "two-visit" and scenario.visits != 2:
        raise UsageError(
            f"{spelled(layout=layout)} needs two catches, as in {spelled(sizes=[100, 100])}."
        )
    if layout == "removal" and scenario.catches == "fixed" and scenario.cells is None:
        # A fixed first catch would leave no chance in the first pass.
        scenario = replace(scenario, catches="binomial")
    drawn = scenario.draw(1, rng, histories=True)[1]
    assert drawn is not None
    if not drawn.seen.any():
        raise DataError("Nothing was caught in this simulated study. Raise the catches.")
    records = field_sheets.WRITERS[layout](field_sheets.one_row_an_animal(drawn[0]))
    if layout == "removal" and len(set(scenario.sizes)) > 1 and max(scenario.sizes) < scenario.size:
        return field_sheets.with_effort(records, np.array(scenario.sizes) / scenario.size)
    return records

"""`simulate_estimators`, `simulate_intervals` and `simulate_data`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
from numpy.random import Generator

from mrcli.analysis.results import Context, Result
from mrcli.api.scenario import DesignOptions, design_of, followed, swept
from mrcli.core import arguments, defaults
from mrcli.core.arguments import Settings, finite
from mrcli.core.defaults import BOOTSTRAP
from mrcli.core.errors import DataError, UsageError, require_choice
from mrcli.core.notices import Notice, note
from mrcli.core.remedies import Remedy, spelled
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


def simulate_estimators(
    n: int | None = None,
    *,
    method: str | Sequence[str] | None = None,
    sweep: Sequence[int] | str | None = None,
    reps: int = defaults.REPS,
    seed: int | None = None,
    jobs: int | None = 1,
    **design: Unpack[DesignOptions],
) -> Result[SimulatedEstimatorRow]:
    """The mean, bias and spread of estimators over simulated studies of `n` animals.

    Give `sizes`, `cells` or `like`. Studies with no finite estimate are counted in `undefined`
    and left out of the other figures.
    """
    base, notices = design_of(n, design)
    reps, seed, jobs = arguments.reps(reps), arguments.seed(seed), arguments.jobs(jobs)
    estimators = [_named(name, base) for name in arguments.many(method)]
    estimators = estimators or _every_estimator(base, notices)
    if any(estimator.needs == "histories" for estimator in estimators):
        base = followed(base, notices)
    rows = [
        _estimator_row(one, estimator, spread, reps, seed)
        for one in swept(base, sweep)
        for estimator, spread in zip(
            estimators, try_estimators(one, estimators, reps, seed, jobs), strict=True
        )
    ]
    return Result(rows, notices, Context("simulate estimators", design=base))


def _fits(estimator: Estimator, design: Scenario) -> bool:
    constant = design.visits == 2 or (design.marking is not None and not any(design.marking[1:-1]))
    return estimator.suits(design.visits) and (constant or not estimator.needs_constant_marks)


def _named(name: str, design: Scenario) -> Estimator:
    require_choice("--method", name, [*ESTIMATORS, *OF_PASSES])
    if name in OF_PASSES or not _fits(ESTIMATORS[name], design):
        others = ", ".join(other for other, e in ESTIMATORS.items() if _fits(e, design))
        raise UsageError(
            f"{spelled(method=name)} does not apply to this design. Use one of: {others}."
        )
    return ESTIMATORS[name]


def _every_estimator(design: Scenario, notices: list[Notice]) -> list[Estimator]:
    every = [estimator for estimator in ESTIMATORS.values() if _fits(estimator, design)]
    quick = design.size * design.visits <= _QUICK_ANIMAL_VISITS and design.marking is None
    if quick or design.animals_differ:
        return every
    if left := [estimator.name for estimator in every if estimator.needs == "histories"]:
        message = f"{', '.join(left)} follow every animal, which is slow, and were left out."
        notices.append(note("left-out", message, Remedy("To try them", {"method": left})))
    return [estimator for estimator in every if estimator.needs == "counts"]


def _estimator_row(
    design: Scenario, estimator: Estimator, spread: Spread, reps: int, seed: int
) -> SimulatedEstimatorRow:
    undefined = 1 - spread.defined / reps
    return SimulatedEstimatorRow(
        method=estimator.name,
        n_true=design.size,
        sizes=design.sizes or None,
        sample_size=design.mean_catch,
        mean=finite(design.size * (1 + spread.bias[0])),
        relative_bias=finite(spread.bias[0]),
        se=finite(design.size * spread.deviation[0]),
        scaled_rmse=finite(spread.rmse[0]),
        undefined=undefined,
        mc_error=finite(spread.bias[1]),
        se_mc_error=finite(design.size * spread.deviation[1]),
        scaled_rmse_mc_error=finite(spread.rmse[1]),
        undefined_mc_error=montecarlo.share_error(undefined, reps),
        reps=reps,
        seed=seed,
    )


def simulate_intervals(
    n: int | None = None,
    *,
    method: str | None = None,
    interval: str | Sequence[str] | None = None,
    bootstrap: str | Sequence[str] | None = None,
    against: str = "N",
    sweep: Sequence[int] | str | None = None,
    level: float | str = defaults.LEVEL,
    reps: int = defaults.REPS,
    boot_reps: int = defaults.BOOT_REPS,
    seed: int | None = None,
    jobs: int | None = 1,
    **design: Unpack[DesignOptions],
) -> Result[SimulatedIntervalRow]:
    """How often intervals cover the truth over simulated studies of `n` animals, and their width.

    With `against="estimand"` the truth is what the estimator aims at when `cells` depend.
    """
    base, notices = design_of(n, design)
    require_choice("--against", against, defaults.TARGETS)
    if against == "estimand" and base.cells is None:
        raise UsageError(
            f"{spelled(against=against)} is defined for two lists. Give {spelled(cells=...)}."
        )
    settings = Settings(
        arguments.level(level), arguments.reps(boot_reps, "--boot-reps"), arguments.seed(seed)
    )
    estimator = usual_for(base.visits) if method is None else _named(method, base)
    if estimator.needs == "histories":
        base = followed(base, notices)
    offered = intervals_for(estimator, base.visits)
    names = arguments.interval_names(interval, bootstrap) or offered
    for name in set(names) - set(offered):
        raise UsageError(f"{name} does not apply to {estimator.name}. Use: {', '.join(offered)}.")
    rows = []
    for one in swept(base, sweep):
        trial = Trial(one, estimator, settings, arguments.reps(reps), arguments.jobs(jobs))
        target = one.estimand if against == "estimand" else float(one.size)
        rows += [_interval_row(trial, name, target) for name in names]
    return Result(rows, notices, Context("simulate intervals", design=base))


def _interval_row(trial: Trial, interval: str, target: float) -> SimulatedIntervalRow:
    lower, upper, medians = trial.limits(interval)
    coverage = float(((lower <= target * (1 + 1e-12)) & (upper >= target * (1 - 1e-12))).mean())
    unbounded = float(np.isinf(upper).mean())
    width, width_error = montecarlo.quantile_with_error(np.sort(upper - lower), 0.5)
    extras: dict[str, Any] = {}
    if interval.startswith(BOOTSTRAP):
        errors = medians[np.isfinite(medians)] / trial.design.size - 1
        extras["boot_reps"] = trial.settings.reps
        extras["median_bias"] = float(errors.mean()) if errors.size else None
        extras["median_bias_mc_error"] = finite(montecarlo.mean_error(errors))
    return SimulatedIntervalRow(
        interval=interval,
        method=trial.estimator.name,
        n_true=trial.design.size,
        target=target,
        sizes=trial.design.sizes or None,
        sample_size=trial.design.mean_catch,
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


def simulate_data(
    n: int | None = None,
    *,
    layout: str = "log",
    seed: int | None = None,
    covariate: str | None = None,
    strata: str | None = None,
    tag_loss: float | str | None = None,
    with_replacement: bool = False,
    open: bool = False,
    **design: Unpack[DesignOptions],
) -> Result[dict[str, Any]]:
    """One made-up study of `n` animals, as the rows of a file in some layout.

    One seed gives the same study in every layout. A `simulated_N` column marks each row.
    """
    require_choice("--layout", layout, defaults.LAYOUTS)
    # A trap may have periods with no trial.
    base, notices = design_of(n, design, repeats=with_replacement, fewest=int(layout != "trap"))
    seed = arguments.seed(seed)
    rng = np.random.default_rng(seed)
    asked = {
        "covariate": covariate,
        "strata": strata,
        "tag_loss": None if tag_loss is None else arguments.tag_loss(tag_loss),
        "with_replacement": with_replacement or None,
        "open": open or None,
    }
    designs = [x for x in DESIGNS if asked.get(x.option or "") is not None or x.layout == layout]
    if len(designs) > 1:
        raise UsageError("These options ask for different kinds of study. Give one of them.")
    if designs:
        _require_sizes(base := followed(base, notices))
        option = asked.get(designs[0].option or "")
        wanted = Simulation(base.size, base.sizes, layout, base.heterogeneity, option)
        records = designs[0].simulate(wanted, rng)
    else:
        records = _usual_study(followed(base, notices), layout, rng)
    notices.append(
        note("simulated", f"These data are simulated, with N = {base.size:,} and seed {seed}.")
    )
    rows = [record | {"simulated_N": base.size} for record in records]
    return Result(rows, notices, Context("simulate data"))


def _require_sizes(design: Scenario) -> None:
    if design.cells or design.catches != "fixed" or design.trap_response != 1:
        raise UsageError(
            f"This kind of study takes {spelled(sizes=...)}. Leave out {spelled(cells=...)}, "
            f"{spelled(catches=...)} and {spelled(trap_response=...)}."
        )


def _usual_study(design: Scenario, layout: str, rng: Generator) -> Records:
    if layout == "two-visit" and design.visits != 2:
        raise UsageError(
            f"{spelled(layout=layout)} needs two catches, as in {spelled(sizes=[100, 100])}."
        )
    if layout == "removal" and design.catches == "fixed" and design.cells is None:
        # A fixed first catch would leave no chance in the first pass.
        design = replace(design, catches="binomial")
    drawn = design.draw(1, rng, histories=True)[1]
    assert drawn is not None
    if not drawn.seen.any():
        raise DataError("Nothing was caught in this simulated study. Raise the catches.")
    records = field_sheets.WRITERS[layout](field_sheets.one_row_an_animal(drawn[0]))
    if layout == "removal" and len(set(design.sizes)) > 1 and max(design.sizes) < design.size:
        return field_sheets.with_effort(records, np.array(design.sizes) / design.size)
    return records

"""The bias and spread of estimators over simulated studies."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator

from mrcli.core.parallel import in_parallel
from mrcli.core.progress import tracked
from mrcli.core.samples import Array
from mrcli.planning import montecarlo
from mrcli.planning.populations import Scenario
from mrcli.stats.estimators.estimator import Estimator

_STUDIES_A_BLOCK = 2_500


@dataclass(frozen=True)
class Spread:
    """Relative errors over the studies with a finite estimate, each with its Monte Carlo error."""

    defined: int
    bias: tuple[float, float]
    deviation: tuple[float, float]
    rmse: tuple[float, float]

    @classmethod
    def of(cls, power_sums: Array) -> "Spread":
        count = int(power_sums[0])
        if count < 2:
            return cls(count, *[(math.nan, math.nan)] * 3)
        mean, square, cube, fourth = (power_sums[1:] / count).tolist()
        variance = max(square - mean**2, 0)
        central_fourth = fourth - 4 * mean * cube + 6 * mean**2 * square - 3 * mean**4

        def root_with_error(value: float, second_moment: float) -> tuple[float, float]:
            error = math.sqrt(max(second_moment - value**2, 0) / count)
            return math.sqrt(value), error / (2 * math.sqrt(value)) if value > 1e-24 else 0.0

        deviation, error = root_with_error(variance, central_fourth)
        deviation *= math.sqrt(count / (count - 1))
        bias = (mean, deviation / math.sqrt(count))
        return cls(count, bias, (deviation, error), root_with_error(square, fourth))


def try_estimators(
    scenario: Scenario, estimators: Sequence[Estimator], reps: int, seed: int, jobs: int | None
) -> list[Spread]:
    follow = any(estimator.needs == "histories" for estimator in estimators)
    blocks = montecarlo.blocks(
        reps, scenario.cells_a_study(histories=follow), _STUDIES_A_BLOCK, seed
    )
    work = partial(_power_sums, scenario, estimators, follow)
    parts = tracked(in_parallel(work, blocks, jobs), len(blocks), "Simulating")
    return [Spread.of(sums) for sums in sum(parts, np.zeros((len(estimators), 5)))]


def _power_sums(
    scenario: Scenario, estimators: Sequence[Estimator], follow: bool, block: tuple[int, Generator]
) -> Array:
    """For each estimator, the sums of its relative errors to the powers 0 to 4."""
    counts, histories = scenario.draw(*block, histories=follow)
    sums = []
    for estimator in estimators:
        sample = histories if estimator.needs == "histories" else counts
        errors = estimator.formula(estimator.view(sample)) / scenario.size - 1
        sums.append(np.vander(errors[np.isfinite(errors)], 5, increasing=True).sum(axis=0))
    return np.array(sums)

"""From studies to answers: tally each, fit them, and keep the limits possible."""

import math
from collections.abc import Sequence

import numpy as np

from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.designs.heterogeneity.figures import Unequal
from mrcli.designs.heterogeneity.fitting import fit_list, fit_samples
from mrcli.designs.heterogeneity.prior import ALIKE, PRIOR, Prior
from mrcli.designs.heterogeneity.tallies import sample_of


def clamp_interval(fit: Array, seen: float, exact_limits: tuple[float, float]) -> Unequal:
    """Round the limits, widen them to contain `exact_limits`, and keep them at or above `seen`."""
    estimate, lower, upper = np.maximum(fit[:3], seen)
    lower, upper = min(np.round(lower), exact_limits[0]), max(np.round(upper), exact_limits[1])
    estimate = min(max(estimate, lower), upper)
    return Unequal(float(estimate), float(lower), float(upper), float(fit[3]))


def from_histories(
    studies: Sequence[Study],
    exact: Sequence[tuple[float, float]],
    level: float,
    prior: Prior = PRIOR,
) -> list[Unequal]:
    """Answers for studies with histories over three or more visits, each containing its `exact`.

    The size is that on the last visit, after earlier deaths.
    """
    samples = [sample_of(study) for study in studies]
    fit = fit_samples(samples, level, prior)
    answers = []
    for study, sample, row, exact_limits in zip(studies, samples, fit, exact, strict=True):
        row[:3] -= sample.tallies.dead[0]
        answers.append(clamp_interval(row, study.surviving().seen, exact_limits))
    return answers


def from_frequencies(tables: Sequence[Array], level: float, prior: Prior = PRIOR) -> list[Unequal]:
    """Answers for single lists, each given as the numbers seen once, twice and so on.

    Each contains the interval for people who are alike.
    """
    answers = []
    for table in tables:
        times = np.flatnonzero(table) + 1
        animals = np.asarray(table, dtype=float)[times - 1]
        if times.size:
            _, lower, upper, _ = np.round(fit_list(times, animals, level, ALIKE))
            fit = fit_list(times, animals, level, prior)
            answers.append(clamp_interval(fit, animals.sum(), (lower, upper)))
        else:
            answers.append(Unequal(0.0, 0.0, math.inf, 0.0))
    return answers

"""Run estimators and intervals on many studies, a batch of like studies at a time."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from mrcli.core.arguments import Settings
from mrcli.core.defaults import BOOTSTRAP
from mrcli.core.samples import Counts, Sample
from mrcli.core.study import Study
from mrcli.stats.estimators.estimator import Estimator, with_terms
from mrcli.stats.intervals.catalogue import FROM_DATA, Bounds, bounds
from mrcli.stats.intervals.exact import is_approximated

Job: TypeAlias = tuple[Study, Estimator, str]


class Outcome(NamedTuple):
    """One estimator and one interval on one study. An estimate with no value is not finite."""

    estimate: float
    se: float
    lower: float
    upper: float
    raised: bool
    median: float
    approximated: bool

    def excludes(self, size: float) -> bool:
        """Whether a size, in whole animals as it is shown, lies outside the limits."""
        return size + 0.5 < self.lower or size - 0.5 >= self.upper


class Runner:
    """Works out each job once, however often it is asked for."""

    def __init__(self, settings: Settings, terms: int) -> None:
        self._settings, self._terms = settings, terms
        # The study is kept so that no other can take its identity.
        self._done: dict[tuple[int, str, str], tuple[Study, Outcome]] = {}
        self._limits: dict[tuple[object, ...], Bounds] = {}

    def run(self, jobs: Sequence[Job]) -> list[Outcome]:
        keys = [(id(study), estimator.name, interval) for study, estimator, interval in jobs]
        batches: dict[tuple[str, str, int], list[int]] = {}
        for index, (study, estimator, interval) in enumerate(jobs):
            if keys[index] not in self._done:
                kind = -1 - index if estimator.needs == "histories" else study.visits
                batches.setdefault((estimator.name, interval, kind), []).append(index)
        for members in batches.values():
            _, estimator, interval = jobs[members[0]]
            studies = [jobs[index][0] for index in members]
            found = self._run(studies, with_terms(estimator, self._terms), interval)
            for index, outcome in zip(members, found, strict=True):
                self._done[keys[index]] = (jobs[index][0], outcome)
        return [self._done[key][1] for key in keys]

    def _run(self, studies: list[Study], estimator: Estimator, interval: str) -> list[Outcome]:
        batch = estimator.batch(studies)
        shared = interval in FROM_DATA and estimator.needs != "histories"
        key = (interval, None if shared else estimator.name, *map(id, studies))
        if key not in self._limits:
            self._limits[key] = bounds(interval, batch, estimator, self._settings)
        return _outcomes(batch, estimator, interval, self._limits[key])


def _outcomes(batch: Sample, estimator: Estimator, interval: str, limits: Bounds) -> list[Outcome]:
    estimate, error = estimator.formula(batch), estimator.standard_error(batch)
    lower, upper = limits.lower, limits.upper
    median = np.full(len(batch), math.nan)
    if estimator.estimable:
        able = estimator.estimable(batch)
        estimate = np.where(able, estimate, math.nan)
        lower, upper = np.where(able, lower, batch.seen), np.where(able, upper, math.inf)
    error = np.where(np.isfinite(estimate), error, math.nan)
    if limits.median is not None and interval.startswith(BOOTSTRAP):
        median = limits.median
    approximated = np.zeros(len(batch), dtype=bool)
    if isinstance(batch, Counts) and batch.visits > 2 and interval in ("exact", "mid-p"):
        approximated = is_approximated(batch)
    columns = (estimate, error, lower, upper, limits.raised, median, approximated)
    return list(map(Outcome, *(np.asarray(column).tolist() for column in columns)))

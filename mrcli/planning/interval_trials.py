"""The coverage and width of intervals over simulated studies."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mrcli.core import progress
from mrcli.core.arguments import Settings
from mrcli.core.defaults import BOOTSTRAP
from mrcli.core.parallel import in_parallel
from mrcli.core.samples import Array, Counts, Sample
from mrcli.planning import montecarlo
from mrcli.planning.populations import Scenario
from mrcli.stats.estimators.estimator import Estimator
from mrcli.stats.intervals.catalogue import bounds

# Equal studies within a block are worked out once, so blocks are large.
_STUDIES_A_BLOCK = 100_000
_SLOW_STUDIES_A_TASK = 32
_QUICK_STUDIES_A_TASK = 2_000


@dataclass(frozen=True)
class Trial:
    scenario: Scenario
    estimator: Estimator
    settings: Settings
    reps: int
    jobs: int | None

    def limits(self, interval: str) -> Array:
        """Rows of lower limits, upper limits and bootstrap medians; one column a study.

        Every interval meets the same studies.
        """
        parts, done = [], 0
        for batch, copies in self._studies():
            slow = interval.startswith(BOOTSTRAP) or not isinstance(batch, Counts)
            step = _SLOW_STUDIES_A_TASK if slow else _QUICK_STUDIES_A_TASK
            tasks = [
                (interval, batch[start : start + step]) for start in range(0, len(batch), step)
            ]
            found = []
            for part in in_parallel(self._run, tasks, self.jobs):
                found.append(part)
                reached = done + len(copies) * len(found) // len(tasks)
                progress.report(f"Simulating {interval}", reached, self.reps)
            parts.append(np.hstack(found)[:, copies])
            done += len(copies)
        return np.hstack(parts)

    def _run(self, task: tuple[str, Sample]) -> Array:
        found = bounds(task[0], task[1], self.estimator, self.settings)
        median = np.full(found.lower.shape, np.nan) if found.median is None else found.median
        return np.array([found.lower, found.upper, median])

    def _studies(self) -> Iterator[tuple[Sample, Array]]:
        """Blocks of distinct studies, and which of them each simulated study is."""
        scenario, follow = self.scenario, self.estimator.needs == "histories"
        cells = scenario.cells_a_study(histories=follow)
        for block in montecarlo.blocks(self.reps, cells, _STUDIES_A_BLOCK, self.settings.seed):
            counts, histories = scenario.draw(*block, histories=follow)
            sample = self.estimator.view(histories if follow else counts)
            if not isinstance(sample, Counts):
                yield sample, np.arange(len(sample))
                continue
            whole = np.hstack([sample.caught, sample.recaptured, sample.marked])
            _, first, copies = np.unique(whole, axis=0, return_index=True, return_inverse=True)
            yield sample[first], copies.ravel()

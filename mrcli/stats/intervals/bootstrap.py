"""Percentile bootstraps for any estimator and any number of visits.

`imputed`, `double` and `simple` are Bootstraps I, II and III of Sangnawakij et al.; `binomial`
is Tyers's. docs/methods.md describes the scheme.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from mrcli.core import progress
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array, Counts, Histories, Passes, Sample
from mrcli.stats.estimators.estimator import Formula
from mrcli.stats.sampling import binomial

_BLOCK_CELLS = 500_000
_MIN_BLOCK = 100
# Replicates times visits. So many take several seconds.
_SLOW_DRAWS = 10_000_000
# Keeps an extreme first-stage estimate within what the sampler's integers hold.
_MAX_UNSEEN = 1e17


def replicates(sample: Sample, formula: Formula, kind: str, reps: int, seed: int) -> Array:
    """One study's bootstrap estimates, sorted. Those with no value count as infinite."""
    if isinstance(sample, Histories):
        sample = sample.distinct()
    # Seeding with the data keeps a study's result apart from whatever else is in the file.
    key = sample.caught[sample.caught > 0].astype(np.int64).tolist()
    rng = np.random.default_rng([seed, int(sample.seen), *key])
    estimates = np.concatenate(list(_blocks(sample, formula, kind, reps, rng)))
    estimates[np.isnan(estimates)] = np.inf
    estimates.sort()
    return estimates


def quantile(ordered: Array, share: float) -> float:
    """A quantile with linear interpolation, which an infinite neighbour makes infinite."""
    position = share * (len(ordered) - 1)
    below, above = float(ordered[math.floor(position)]), float(ordered[math.ceil(position)])
    return above if math.isinf(above) else below + (above - below) * (position % 1)


def percentile_limits(ordered: Array, level: float) -> tuple[float, float]:
    return quantile(ordered, (1 - level) / 2), quantile(ordered, (1 + level) / 2)


def _blocks(
    sample: Sample, formula: Formula, kind: str, reps: int, rng: np.random.Generator
) -> Iterator[Array]:
    if isinstance(sample, Counts):
        sample = sample[(sample.caught > 0) | (sample.visits == 2)]
    weights = _first_captures(sample)
    step = max(_MIN_BLOCK, _BLOCK_CELLS // max(len(weights), sample.visits))

    def redrawn(unseen: Array | float, size: int) -> Array:
        return formula(_rebuild(sample, _draw_cells(weights, unseen, size, rng), rng))

    def unseen_at(estimate: Array) -> Array:
        return np.maximum(np.fmin(estimate - weights.sum(), _MAX_UNSEEN), 0)

    if reps * sample.visits >= _SLOW_DRAWS:
        progress.forewarn(
            f"Each bootstrap redraws {sample.visits:,} visits {reps:,} times, which is slow. "
            f"A smaller {spelled(reps=...)} is quicker, and the other intervals need none."
        )
    for begin in range(0, reps, step):
        size = min(step, reps - begin)
        if kind == "binomial":
            assert isinstance(sample, Counts)
            yield formula(_redraw_recaptures(sample, size, rng))
        elif kind == "simple":
            yield redrawn(0.0, size)
        elif kind == "imputed":
            yield redrawn(unseen_at(formula(sample)), size)
        else:
            yield redrawn(unseen_at(redrawn(0.0, size)), size)
        if reps > step:
            progress.report(f"Bootstrap, {kind}", begin + size, reps)


def _first_captures(sample: Sample) -> Array:
    """The cells into which the animals seen fall."""
    if isinstance(sample, Counts):
        return sample.unmarked
    return sample.animals if isinstance(sample, Histories) else sample.caught


def _draw_cells(
    weights: Array, unseen: Array | float, size: int, rng: np.random.Generator
) -> Array:
    """Multinomial draws over the weights and an unseen cell, which is then dropped.

    Here and below a row is a cell or visit, so that NumPy's inner loops run over the replicates.
    """
    cells = np.zeros((len(weights), size), dtype=np.int64)
    remaining = weights[::-1].cumsum()[::-1]
    left = np.rint(weights.sum() + unseen).astype(np.int64)
    for index in np.flatnonzero(weights):
        cells[index] = binomial(left, weights[index] / (remaining[index] + unseen), size, rng)
        left = left - cells[index]
    return cells


def _rebuild(sample: Sample, cells: Array, rng: np.random.Generator) -> Sample:
    if isinstance(sample, Histories):
        return Histories(sample.patterns, cells.T.astype(float), sample.lost)
    if isinstance(sample, Passes):
        return Passes(cells.T.astype(float))
    marked, recaptured = np.zeros(cells.shape), np.zeros(cells.shape)
    observed, drawn = sample.unmarked.cumsum(), np.zeros(cells.shape[1])
    for visit in range(1, sample.visits):
        drawn += cells[visit - 1]
        if marks := sample.marked[visit]:
            marked[visit] = np.rint(drawn * (marks / observed[visit - 1]))
            p = sample.recaptured[visit] / marks
            recaptured[visit] = binomial(marked[visit].astype(np.int64), p, len(drawn), rng)
    return Counts((cells + recaptured).T, recaptured.T, marked.T)


def _redraw_recaptures(counts: Counts, size: int, rng: np.random.Generator) -> Counts:
    share = counts.recaptured / np.maximum(counts.caught, 1)
    recaptured = rng.binomial(counts.caught.astype(np.int64), share, (size, counts.visits))
    return Counts.of(*np.broadcast_arrays(counts.caught, recaptured, counts.marked))

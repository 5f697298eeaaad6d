"""Climb many small likelihoods at once. The problems lie on the last axis, which is fastest."""

from collections.abc import Callable

import numpy as np

from mrcli.core.samples import Array

# At the parameters of problems `which`: the height, its slope and minus its second derivative.
Surface = Callable[[Array, Array], tuple[Array, Array, Array]]

_MOST_STEPS = 300
# The sum of three such logits is still short of overflow.
_FURTHEST = 200.0
_LONGEST_STEP = 3.0
_ROUNDING = 1e-14
# The damping, as a share of the steepest slope, so that it fades at the top.
_FIRST_DAMPING = 0.1
_EASED, _STIFFENED = 0.25, 8.0
_LEAST_DAMPING = 1e-12


def maximize(surface: Surface, logits: Array, settled: float) -> tuple[Array, Array, Array]:
    """The tops, their heights, and whether each was reached. Levenberg's damped Newton steps.

    A problem stops after a step that promised less than `settled`, whatever the others do.
    """
    count = logits.shape[1]
    tops, heights, reached = logits.copy(), np.empty(count), np.zeros(count, dtype=bool)
    which, damping = np.arange(count), np.full(count, _FIRST_DAMPING)
    height, slope, bend = surface(logits, which)
    for _ in range(_MOST_STEPS):
        step = solve(bend, slope, damping * np.abs(slope).max(axis=0) + _LEAST_DAMPING)
        promise, enough = (step * slope).sum(axis=0), settled + _ROUNDING * np.abs(height)
        step /= np.maximum(np.abs(step).max(axis=0) / _LONGEST_STEP, 1)
        trial = np.clip(logits + step, -_FURTHEST, _FURTHEST)
        done = ~(promise > enough)
        if done.any():
            # So short a step needs no check.
            tops[:, which[done]] = trial[:, done]
            heights[which[done]] = (height + promise / 2)[done]
            reached[which[done]] = np.isfinite(promise[done])
            which, logits, trial, height, slope, bend, damping, enough = (
                part.compress(~done, axis=-1)
                for part in (which, logits, trial, height, slope, bend, damping, enough)
            )
            if not which.size:
                break
        found = surface(trial, which)
        worse = np.flatnonzero(~(found[0] >= height - enough))
        for new, old in zip((trial, *found), (logits, height, slope, bend), strict=True):
            new[..., worse] = old[..., worse]
        logits, (height, slope, bend) = trial, found
        stiffer = np.maximum(damping[worse], _FIRST_DAMPING) * _STIFFENED
        damping *= _EASED
        damping[worse] = stiffer
    tops[:, which], heights[which] = logits, height
    return tops, heights, reached


def solve(bend: Array, slope: Array, damping: Array) -> Array:
    """(bend + damping) \\ slope, by elimination. Pivots are made positive, so steps go uphill."""
    size = len(slope)
    rows = np.empty((size, size + 1, slope.shape[1]))
    rows[:, :size], rows[:, size] = bend, slope
    for k in range(size):
        row = rows[k, k + 1 :]
        pivot = np.abs(rows[k, k]) + damping
        factors = row / pivot
        rows[k + 1 :, k + 1 :] -= factors[:-1, None] * row
        row[:] = factors
    step = rows[:, size]
    for k in range(size - 1, 0, -1):
        step[:k] -= rows[:k, k] * step[k]
    return step

"""Maximise many small likelihoods at once. The problems lie on the last axis, for speed."""

from collections.abc import Callable

import numpy as np

from mrcli.core.samples import Array

# At the parameters of problems `which`: the log-likelihood, its gradient and the information.
Objective = Callable[[Array, Array], tuple[Array, Array, Array]]

_MAX_ITERATIONS = 300
# The sum of three such logits is still short of overflow.
_MAX_LOGIT = 200.0
_MAX_STEP = 3.0
_ROUNDING = 1e-14
# The damping, as a share of the largest gradient, so that it vanishes at the maximum.
_INITIAL_DAMPING = 0.1
_DAMPING_DECREASE, _DAMPING_INCREASE = 0.25, 8.0
_MIN_DAMPING = 1e-12


def maximize(objective: Objective, theta: Array, tolerance: float) -> tuple[Array, Array, Array]:
    """The estimates, their log-likelihoods, and whether each converged; Levenberg (1944).

    A step solves (information + damping I) step = gradient. A problem stops, whatever the others
    do, once its Newton decrement, step . gradient, is below `tolerance`.
    """
    count = theta.shape[1]
    estimates, maxima, converged = theta.copy(), np.empty(count), np.zeros(count, dtype=bool)
    which, damping = np.arange(count), np.full(count, _INITIAL_DAMPING)
    loglik, gradient, information = objective(theta, which)
    for _ in range(_MAX_ITERATIONS):
        step = solve(information, gradient, damping * np.abs(gradient).max(axis=0) + _MIN_DAMPING)
        decrement, threshold = (step * gradient).sum(axis=0), tolerance + _ROUNDING * np.abs(loglik)
        step /= np.maximum(np.abs(step).max(axis=0) / _MAX_STEP, 1)
        trial = np.clip(theta + step, -_MAX_LOGIT, _MAX_LOGIT)
        done = ~(decrement > threshold)
        if done.any():
            # So short a step needs no check.
            estimates[:, which[done]] = trial[:, done]
            maxima[which[done]] = (loglik + decrement / 2)[done]
            converged[which[done]] = np.isfinite(decrement[done])
            which, theta, trial, loglik, gradient, information, damping, threshold = (
                part.compress(~done, axis=-1)
                for part in (which, theta, trial, loglik, gradient, information, damping, threshold)
            )
            if not which.size:
                break
        found = objective(trial, which)
        worse = np.flatnonzero(~(found[0] >= loglik - threshold))
        for new, old in zip((trial, *found), (theta, loglik, gradient, information), strict=True):
            new[..., worse] = old[..., worse]
        theta, (loglik, gradient, information) = trial, found
        increased = np.maximum(damping[worse], _INITIAL_DAMPING) * _DAMPING_INCREASE
        damping *= _DAMPING_DECREASE
        damping[worse] = increased
    estimates[:, which], maxima[which] = theta, loglik
    return estimates, maxima, converged


def solve(information: Array, gradient: Array, damping: Array) -> Array:
    """The damped Newton step, by Gaussian elimination. Pivots are made positive, so it ascends."""
    size = len(gradient)
    rows = np.empty((size, size + 1, gradient.shape[1]))
    rows[:, :size], rows[:, size] = information, gradient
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

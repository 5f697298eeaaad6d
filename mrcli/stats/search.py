"""Root searches that solve many problems at once."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mrcli.core.samples import Array

# Past this, floats no longer hold every whole number, and a search reports "no limit".
_LARGEST = 1e24
_RESOLUTION = 4e-16
# These bisections leave 25 decades 0.4% wide, and each interpolation then gains three digits.
_BISECTIONS, _INTERPOLATIONS = 14, 3


def first_positive(function: Callable[[Array, Array], Array], floor: Array, guess: Array) -> Array:
    """For each problem, the first whole N >= floor at which a function turns positive, or inf.

    `rising(N, which)` evaluates problems `which` at N, and must change sign only once.
    """
    low, high = floor - 1.0, np.full(floor.shape, np.inf)
    at_low, at_high = np.full(floor.shape, np.nan), np.full(floor.shape, np.nan)
    last_side = np.zeros(floor.shape)
    trial = np.round(np.clip(np.nan_to_num(guess), floor, _LARGEST))
    step = np.ceil((trial - floor + 1) / 100)
    which = np.arange(floor.size)
    rounds = 0
    while which.size:
        value = function(trial[which], which)
        up, down = which[value > 0], which[~(value > 0)]
        # The Illinois rule: halve the value at an end that stays put, so that both ends close in.
        at_low[up[last_side[up] > 0]] /= 2
        at_high[down[last_side[down] < 0]] /= 2
        high[up], at_high[up], last_side[up] = trial[up], value[value > 0], 1
        low[down], at_low[down], last_side[down] = trial[down], value[~(value > 0)], -1
        gap = np.maximum(1, low[which] * _RESOLUTION)
        which = which[(high[which] - low[which] > gap) & (low[which] < _LARGEST)]
        rounds += 1
        bracket = (part[which] for part in (low, high, at_low, at_high, step))
        trial[which] = _next_trial(*bracket, halve=rounds % 5 == 0)
        step[which] *= 4
    return high


def _next_trial(
    low: Array, high: Array, at_low: Array, at_high: Array, step: Array, *, halve: bool
) -> Array:
    """Take growing steps until the root is bracketed, then use false position."""
    with np.errstate(all="ignore"):
        fraction = at_low / (at_low - at_high)
        fraction = np.where((fraction >= 0) & (fraction < 1) & (not halve), fraction, 0.5)
        # Far below the root a distribution of recaptures can be too wide to work out.
        downward = np.maximum(high - step, np.ceil(low + (high - low) / 4))
        trial = np.where(np.isnan(at_low), downward, np.ceil(low + fraction * (high - low)))
    trial = np.where(np.isinf(high), low + step, trial)
    return np.clip(trial, np.ceil(np.nextafter(low, np.inf)), np.floor(np.nextafter(high, 0)))


def bisect(function: Callable[[Array], Array], low: Any, high: Any) -> Array:
    """Where a function turns positive between two positive bounds, by bisection of the log."""
    for _ in range(60):
        middle = np.sqrt(low * high)
        positive = function(middle) > 0
        low, high = np.where(positive, low, middle), np.where(positive, middle, high)
    return np.sqrt(low * high)


def smooth_root(function: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """As `bisect`, in a third of the steps, for a function that is smooth near its root."""
    low, high = np.log(low), np.log(high)
    at_low = at_high = np.full(low.shape, np.nan)
    for step in range(_BISECTIONS + _INTERPOLATIONS + 1):
        with np.errstate(all="ignore"):
            fraction = at_low / (at_low - at_high)
        # An end that never moved has no value, and the root lies at or past it.
        fallback = np.where(np.isnan(at_low), 0, np.where(np.isnan(at_high), 1, 0.5))
        fraction = (
            0.5 if step < _BISECTIONS else np.where(np.isfinite(fraction), fraction, fallback)
        )
        trial = low + fraction * (high - low)
        if step == _BISECTIONS + _INTERPOLATIONS:
            break
        value = function(np.exp(trial))
        positive = value > 0
        low, at_low = np.where(positive, low, trial), np.where(positive, at_low, value)
        high, at_high = np.where(positive, trial, high), np.where(positive, value, at_high)
    return np.exp(trial)

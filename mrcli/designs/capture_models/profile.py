"""Maximise likelihoods over f0, the number of animals never caught, for many studies at once.

Once f0 is fixed, every history is known and the other parameters are easy to fit. Call that
best log-likelihood G(f0). With D seen and N = D + f0, the full log-likelihood is
G + ln C(N, D), and the conditional one has the same maximum as G - f0 ln(f0/N) - D ln(D/N).
So both are searches along one line, and a search that runs off its end has no finite answer.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from mrcli.core.samples import Array
from mrcli.stats.special import binomial_loglik, log_falling, log_falling_slope, profile_cutoff

# The line's near end, which stands for none unseen, and the first point after it.
NONE_UNSEEN = 1e-8
_FEW_UNSEEN = 0.01
# The far end is this many times the largest size that the recaptures could suggest.
_FAR = 1e4
# Points of the grid on each side of its centre. They lie about `_SPACING` apart in ln f0 there,
# and ever further apart toward the ends.
_BELOW, _ABOVE, _SPACING = 5, 7, 0.7
# The points that are fitted from scratch. The others start from the nearest of these on each side.
_COLD_STARTS = [1, 4, 6, 9, 11, 13]
# A maximum must exceed the log-likelihood at the far end by this much to count as finite.
_LOGLIK_TOLERANCE = 1e-5
# A gradient in ln f0 under this is within the error of the grid's rough fits.
_GRADIENT_TOLERANCE = 0.01
# In ln f0. The maximised log-likelihood alone needs less, since its gradient is 0.
_PRECISION, _PRECISION_FOR_LOGLIK = 1e-9, 1e-5
_MAX_ITERATIONS = 80
# The step of a numerical derivative, as a share of f0, and the least f0 at which one is taken.
_STEP, _MIN_CENTRE = 2e-4, 1e-4
_MAX_EXPONENT = 700


@dataclass(frozen=True)
class Fits:
    """Each problem's best fit at its number unseen."""

    unseen: Array
    # G, and dG/df0, which is the log of the probability of never being caught.
    loglik: Array
    log_missed: Array
    # The other parameters, on the last axis.
    state: Array
    converged: Array

    def _parts(self) -> tuple[Array, ...]:
        return self.unseen, self.loglik, self.log_missed, self.state, self.converged

    def __getitem__(self, index: Any) -> Fits:
        return Fits(*(part[index] for part in self._parts()))

    def __setitem__(self, index: Any, other: Fits) -> None:
        for part, new in zip(self._parts(), other._parts(), strict=True):
            part[index] = new


class Fitter(Protocol):
    def fit(
        self, which: Array, unseen: Array, near: Array | None = None, *, roughly: bool = False
    ) -> Fits:
        """Fit problems `which`. `near` has states to start from, by start and then problem."""


@dataclass(frozen=True)
class Maximum:
    fits: Fits
    # At the far end, where there is no finite maximum.
    loglik: Array
    finite: Array


class Profile:
    """`centre` is a guess at each problem's f0, around which the line is searched most closely."""

    def __init__(self, fitter: Fitter, seen: Array, recaptures: Array, centre: Array) -> None:
        self._fitter, self.seen, self._all = fitter, seen, np.arange(len(seen))
        unseen = _grid(centre, _FAR * seen * np.maximum(1, seen / (recaptures + 1)))
        points = np.arange(len(unseen))
        after = np.searchsorted(_COLD_STARTS, points)
        # By point and problem.
        self._grid = self._fit_points(unseen[_COLD_STARTS], None)[after]
        between = np.setdiff1d(points, _COLD_STARTS)
        sides = np.take(_COLD_STARTS, [np.maximum(after[between] - 1, 0), after[between]])
        self._grid[between] = self._fit_points(unseen[between], self._grid.state[sides])
        # Every maximum is judged against the far end.
        self._grid[-1] = fitter.fit(self._all, unseen[-1], self._grid.state[-1:])

    def _fit_points(self, unseen: Array, near: Array | None) -> Fits:
        near = None if near is None else near.reshape(len(near), unseen.size, -1)
        which = np.tile(self._all, len(unseen))
        flat = self._fitter.fit(which, unseen.ravel(), near, roughly=True)
        return flat[np.arange(unseen.size).reshape(unseen.shape)]

    def _loglik(self, fits: Fits, which: Array, likelihood: str) -> Array:
        seen = self.seen[which]
        if likelihood == "full":
            return fits.loglik + log_falling(seen + fits.unseen, seen) - log_falling(seen, seen)
        return fits.loglik - binomial_loglik(seen, seen + fits.unseen)

    def _gradient(self, fits: Fits, which: Array, likelihood: str) -> Array:
        seen = self.seen[which]
        if likelihood == "full":
            return fits.log_missed + log_falling_slope(seen + fits.unseen, seen)
        return fits.log_missed + np.log1p(seen / fits.unseen)

    def maximum(self, likelihood: str, precision: float = _PRECISION) -> Maximum:
        logliks = self._loglik(self._grid, self._all, likelihood)
        place, last = logliks.argmax(axis=0), len(logliks) - 1
        best, grid_maximum = self._grid[place, self._all], logliks.max(axis=0)
        direction = np.where(self._gradient(best, self._all, likelihood) > 0, 1, -1)

        def directed_gradient(fits: Fits, which: Array) -> Array:
            """Positive before the maximum. A lower log-likelihood counts as past it."""
            gradient = self._gradient(fits, which, likelihood) * direction[which]
            lower = self._loglik(fits, which, likelihood) < grid_maximum[which] - _LOGLIK_TOLERANCE
            return np.where(lower, -np.abs(gradient), gradient)

        # On a plateau that runs to the far end the gradient gives no direction.
        sloping = np.abs(directed_gradient(best, self._all)) * best.unseen > _GRADIENT_TOLERANCE
        above_asymptote = grid_maximum > logliks[last] + _LOGLIK_TOLERANCE
        some = np.flatnonzero(
            (place < last) & (place + direction >= 0) & (sloping | above_asymptote)
        )
        beyond = self._grid[(place + direction)[some], some]
        best[some] = self._root(directed_gradient, some, best[some], beyond, precision)
        loglik = self._loglik(best, self._all, likelihood)
        return Maximum(best, loglik, loglik > logliks[last] + _LOGLIK_TOLERANCE)

    def falls_from_none(self) -> Array:
        """Whether the conditional likelihood is higher with none unseen than at the far end."""
        near, far = self._loglik(self._grid[[0, -1]], self._all, "conditional")
        return near > far + _LOGLIK_TOLERANCE

    def information(self, maximum: Fits, observed_full: Array | bool = False) -> Array:
        """One over the variance of N. At the conditional maximum this is Huggins's variance."""
        centre = np.maximum(maximum.unseen, _MIN_CENTRE)
        unseen = centre * (1 + _STEP * np.array([[-1], [0], [1]]))
        near = np.tile(maximum.state, (1, 3, 1))
        fits = self._fitter.fit(np.tile(self._all, 3), unseen.ravel(), near)
        below, log_missed, above = fits.log_missed.reshape(3, -1)
        size_gradients = log_falling_slope(self.seen + unseen, self.seen)
        with np.errstate(invalid="ignore"):
            second_derivative = (above - below) / (2 * _STEP * centre)
        of_size = np.where(
            observed_full,
            (size_gradients[0] - size_gradients[2]) / (2 * _STEP * centre),
            np.expm1(np.minimum(-log_missed, _MAX_EXPONENT)) / (self.seen + maximum.unseen),
        )
        # With no chance of being missed, some visit caught every animal there is.
        return np.where(np.isneginf(log_missed), np.inf, of_size - second_derivative)

    def limits(self, level: float, full: Maximum | None = None) -> tuple[Array, Array]:
        """The N within chi-squared/2 of the maximum of the full likelihood."""
        maximum = full or self.maximum("full", _PRECISION_FOR_LOGLIK)
        grid, cutoff = self._grid, maximum.loglik - profile_cutoff(level)
        inside = self._loglik(grid, self._all, "full") >= cutoff
        point, last = np.arange(len(inside))[:, None], len(inside) - 1
        # The first points outside the interval, which may fall between two points of the grid.
        below = (
            np.where(inside | (grid.unseen >= maximum.fits.unseen), point, last + 1).min(axis=0) - 1
        )
        above = np.where(inside | (grid.unseen <= maximum.fits.unseen), point, -1).max(axis=0) + 1
        outer = np.stack([below, above])
        side, which = np.nonzero((outer >= 0) & (outer <= last))
        outer = outer[side, which]
        inner = outer + 1 - 2 * side
        start, straddled = grid[inner, which], ~inside[inner, which]
        start[straddled] = maximum.fits[which[straddled]]

        def within(fits: Fits, which: Array) -> Array:
            # The root of the drop is nearly a straight line in ln f0, which speeds the search.
            drop = np.maximum(maximum.loglik[which] - self._loglik(fits, which, "full"), 0)
            return profile_cutoff(level) ** 0.5 - np.sqrt(drop)

        unseen = np.repeat([[0], [np.inf]], len(cutoff), axis=1)
        unseen[side, which] = self._root(within, which, start, grid[outer, which]).unseen
        return self.seen + unseen[0], self.seen + unseen[1]

    def _root(
        self,
        function: Callable[[Fits, Array], Array],
        which: Array,
        one: Fits,
        other: Fits,
        precision: float = _PRECISION,
    ) -> Fits:
        """The fits at which a function changes sign between two others; Chandrupatla (1997)."""
        at_one, at_other = function(one, which), function(other, which)
        best, fraction = one[np.arange(len(which))], np.full(len(which), 0.5)
        active = np.arange(len(which))
        if not active.size:
            return best
        for _ in range(_MAX_ITERATIONS):
            x_one, x_other = np.log(one.unseen), np.log(other.unseen)
            x = x_one + fraction * (x_other - x_one)
            new = self._fitter.fit(which[active], np.exp(x), np.stack([one.state, other.state]))
            value = function(new, which[active])
            crossed = (value > 0) != (at_one > 0)
            x_old, at_old = np.where(crossed, (x_other, at_other), (x_one, at_one))
            x_other, at_other = np.where(crossed, (x_one, at_one), (x_other, at_other))
            other[crossed] = one[crossed]
            best[active] = new
            fraction = _next_fraction((x, x_other, x_old), (value, at_other, at_old))
            width = np.abs(x_other - x)
            unconverged = fraction * width > precision
            if not unconverged.any():
                break
            fraction = np.minimum(fraction, 1 - precision / np.maximum(width, 2 * precision))[
                unconverged
            ]
            active, one, other = active[unconverged], new[unconverged], other[unconverged]
            at_one, at_other = value[unconverged], at_other[unconverged]
        return best


def _next_fraction(places: tuple[Array, ...], values: tuple[Array, ...]) -> Array:
    """How far to go from the newest point to the bracket's other end.

    By inverse quadratic interpolation where the three last points allow it, and else half way.
    """
    (a, b, c), (fa, fb, fc) = places, values
    with np.errstate(all="ignore"):
        along, up = (a - b) / (c - b), (fa - fb) / (fc - fb)
        smooth = (up**2 < along) & ((1 - up) ** 2 < 1 - along)
        fraction = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (
            fc - fb
        )
    return np.where(smooth, fraction, 0.5)


def _grid(centre: Array, far: Array) -> Array:
    """Numbers unseen, by point and problem."""
    centre = np.clip(centre, 10 * _FEW_UNSEEN, far / 100)
    ends = np.arcsinh(np.log([_FEW_UNSEEN / centre, far / centre]) / _SPACING)
    below = np.linspace(ends[0], 0, _BELOW, endpoint=False)
    above = np.linspace(0, ends[1], _ABOVE + 1)
    points = centre * np.exp(_SPACING * np.sinh(np.vstack([below, above])))
    return np.vstack([np.full(len(centre), NONE_UNSEEN), points])

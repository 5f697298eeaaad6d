"""Maximise likelihoods over f0, the number of animals never caught, for many studies at once.

Once f0 is fixed, every history is known and the other parameters are easy to fit. Call that
best log-likelihood G(f0). With D seen and N = D + f0, the full log-likelihood is
G + ln C(N, D), and the conditional one has the same top as G - f0 ln(f0/N) - D ln(D/N).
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
_AFRESH = [1, 4, 6, 9, 11, 13]
# A top that stands less than this above the far end is no top.
_FLAT = 1e-5
# A slope in ln f0 under this is within the error of the grid's rough fits.
_LEVEL_GROUND = 0.01
# In ln f0. A top's height alone needs less, since it is flat there.
_PRECISION, _PRECISION_FOR_HEIGHT = 1e-9, 1e-5
_MOST_ROUNDS = 80
# The step of a numerical derivative, as a share of f0, and the least f0 at which one is taken.
_STEP, _LEAST_CENTRE = 2e-4, 1e-4
_LARGEST_EXPONENT = 700


@dataclass(frozen=True)
class Fits:
    """Each problem's best fit at its number unseen."""

    unseen: Array
    # G, and its slope, which is the log of the chance of never being caught.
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
class Top:
    fits: Fits
    # At the far end, where there is no finite top.
    height: Array
    finite: Array


class Profile:
    """`centre` is a guess at each problem's f0, around which the line is searched most closely."""

    def __init__(self, fitter: Fitter, seen: Array, recaptures: Array, centre: Array) -> None:
        self._fitter, self.seen, self._all = fitter, seen, np.arange(len(seen))
        unseen = _grid(centre, _FAR * seen * np.maximum(1, seen / (recaptures + 1)))
        points = np.arange(len(unseen))
        after = np.searchsorted(_AFRESH, points)
        # By point and problem.
        self._grid = self._fit_points(unseen[_AFRESH], None)[after]
        between = np.setdiff1d(points, _AFRESH)
        sides = np.take(_AFRESH, [np.maximum(after[between] - 1, 0), after[between]])
        self._grid[between] = self._fit_points(unseen[between], self._grid.state[sides])
        # Every top is judged against the far end.
        self._grid[-1] = fitter.fit(self._all, unseen[-1], self._grid.state[-1:])

    def _fit_points(self, unseen: Array, near: Array | None) -> Fits:
        near = None if near is None else near.reshape(len(near), unseen.size, -1)
        which = np.tile(self._all, len(unseen))
        flat = self._fitter.fit(which, unseen.ravel(), near, roughly=True)
        return flat[np.arange(unseen.size).reshape(unseen.shape)]

    def _height(self, fits: Fits, which: Array, likelihood: str) -> Array:
        seen = self.seen[which]
        if likelihood == "full":
            return fits.loglik + log_falling(seen + fits.unseen, seen) - log_falling(seen, seen)
        return fits.loglik - binomial_loglik(seen, seen + fits.unseen)

    def _slope(self, fits: Fits, which: Array, likelihood: str) -> Array:
        seen = self.seen[which]
        if likelihood == "full":
            return fits.log_missed + log_falling_slope(seen + fits.unseen, seen)
        return fits.log_missed + np.log1p(seen / fits.unseen)

    def top(self, likelihood: str, precision: float = _PRECISION) -> Top:
        heights = self._height(self._grid, self._all, likelihood)
        place, last = heights.argmax(axis=0), len(heights) - 1
        best, least = self._grid[place, self._all], heights.max(axis=0)
        uphill = np.where(self._slope(best, self._all, likelihood) > 0, 1, -1)

        def rising(fits: Fits, which: Array) -> Array:
            """Positive short of the top. Lower ground is past it, however it slopes."""
            slope = self._slope(fits, which, likelihood) * uphill[which]
            lower = self._height(fits, which, likelihood) < least[which] - _FLAT
            return np.where(lower, -np.abs(slope), slope)

        # On a plateau that runs to the far end there is no slope to follow.
        sloping = np.abs(rising(best, self._all)) * best.unseen > _LEVEL_GROUND
        standing = least > heights[last] + _FLAT
        some = np.flatnonzero((place < last) & (place + uphill >= 0) & (sloping | standing))
        beyond = self._grid[(place + uphill)[some], some]
        best[some] = self._root(rising, some, best[some], beyond, precision)
        height = self._height(best, self._all, likelihood)
        return Top(best, height, height > heights[last] + _FLAT)

    def falls_from_none(self) -> Array:
        """Whether the conditional likelihood is higher with none unseen than at the far end."""
        near, far = self._height(self._grid[[0, -1]], self._all, "conditional")
        return near > far + _FLAT

    def information(self, top: Fits, observed_full: Array | bool = False) -> Array:
        """One over the variance of N. At the conditional top this is Huggins's variance."""
        centre = np.maximum(top.unseen, _LEAST_CENTRE)
        unseen = centre * (1 + _STEP * np.array([[-1], [0], [1]]))
        near = np.tile(top.state, (1, 3, 1))
        fits = self._fitter.fit(np.tile(self._all, 3), unseen.ravel(), near)
        below, log_missed, above = fits.log_missed.reshape(3, -1)
        size_slopes = log_falling_slope(self.seen + unseen, self.seen)
        with np.errstate(invalid="ignore"):
            bend = (above - below) / (2 * _STEP * centre)
        of_size = np.where(
            observed_full,
            (size_slopes[0] - size_slopes[2]) / (2 * _STEP * centre),
            np.expm1(np.minimum(-log_missed, _LARGEST_EXPONENT)) / (self.seen + top.unseen),
        )
        # With no chance of being missed, some visit caught every animal there is.
        return np.where(np.isneginf(log_missed), np.inf, of_size - bend)

    def limits(self, level: float, full: Top | None = None) -> tuple[Array, Array]:
        """The N within chi-squared/2 of the top of the full likelihood."""
        top = full or self.top("full", _PRECISION_FOR_HEIGHT)
        grid, cut = self._grid, top.height - profile_cutoff(level)
        inside = self._height(grid, self._all, "full") >= cut
        point, last = np.arange(len(inside))[:, None], len(inside) - 1
        # The first points outside the interval, which may fall between two points of the grid.
        below = np.where(inside | (grid.unseen >= top.fits.unseen), point, last + 1).min(axis=0) - 1
        above = np.where(inside | (grid.unseen <= top.fits.unseen), point, -1).max(axis=0) + 1
        outer = np.stack([below, above])
        side, which = np.nonzero((outer >= 0) & (outer <= last))
        outer = outer[side, which]
        inner = outer + 1 - 2 * side
        start, straddled = grid[inner, which], ~inside[inner, which]
        start[straddled] = top.fits[which[straddled]]

        def within(fits: Fits, which: Array) -> Array:
            # The root of the drop is nearly a straight line in ln f0, which speeds the search.
            drop = np.maximum(top.height[which] - self._height(fits, which, "full"), 0)
            return profile_cutoff(level) ** 0.5 - np.sqrt(drop)

        unseen = np.repeat([[0], [np.inf]], len(cut), axis=1)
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
        best, share = one[np.arange(len(which))], np.full(len(which), 0.5)
        left = np.arange(len(which))
        for _ in range(_MOST_ROUNDS * bool(left.size)):
            x_one, x_other = np.log(one.unseen), np.log(other.unseen)
            x = x_one + share * (x_other - x_one)
            new = self._fitter.fit(which[left], np.exp(x), np.stack([one.state, other.state]))
            value = function(new, which[left])
            crossed = (value > 0) != (at_one > 0)
            x_old, at_old = np.where(crossed, (x_other, at_other), (x_one, at_one))
            x_other, at_other = np.where(crossed, (x_one, at_one), (x_other, at_other))
            other[crossed] = one[crossed]
            best[left] = new
            share = _next_share((x, x_other, x_old), (value, at_other, at_old))
            width = np.abs(x_other - x)
            going = share * width > precision
            if not going.any():
                break
            share = np.minimum(share, 1 - precision / np.maximum(width, 2 * precision))[going]
            left, one, other = left[going], new[going], other[going]
            at_one, at_other = value[going], at_other[going]
        return best


def _next_share(places: tuple[Array, ...], values: tuple[Array, ...]) -> Array:
    """How far to go from the newest point to the bracket's other end.

    By inverse quadratic interpolation where the three last points allow it, and else half way.
    """
    (a, b, c), (fa, fb, fc) = places, values
    with np.errstate(all="ignore"):
        along, up = (a - b) / (c - b), (fa - fb) / (fc - fb)
        smooth = (up**2 < along) & ((1 - up) ** 2 < 1 - along)
        share = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (
            fc - fb
        )
    return np.where(smooth, share, 0.5)


def _grid(centre: Array, far: Array) -> Array:
    """Numbers unseen, by point and problem."""
    centre = np.clip(centre, 10 * _FEW_UNSEEN, far / 100)
    ends = np.arcsinh(np.log([_FEW_UNSEEN / centre, far / centre]) / _SPACING)
    below = np.linspace(ends[0], 0, _BELOW, endpoint=False)
    above = np.linspace(0, ends[1], _ABOVE + 1)
    points = centre * np.exp(_SPACING * np.sinh(np.vstack([below, above])))
    return np.vstack([np.full(len(centre), NONE_UNSEEN), points])

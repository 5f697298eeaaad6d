"""The distribution of the recaptures so far, carried from visit to visit for many studies at once.

With t recaptures so far there are M = c - t marks at large, and the probability of m more is
C(M, m) C(N - M, n - m) / C(N, n). That is a(t) b(m) g(t + m), where
    a(t) = M! (N - M)!,   b(m) = 1 / m! (n - m)!,   g(s) = 1 / (c - s)! (N - c - n + s)!
so a visit is one convolution. Each factor is built from the ratios of neighbouring terms, and
tilted by the odds of being marked so that none overflows.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mrcli.core.samples import Array
from mrcli.stats.hypergeometric import NEGLIGIBLE, support


@dataclass(frozen=True)
class RunningTotal:
    """One row a study. Every other argument is a column, with one value a study."""

    least: Array
    # The probabilities of `least`, `least` + 1 and so on.
    pmf: Array

    @classmethod
    def none_yet(cls, studies: int) -> RunningTotal:
        return cls(np.zeros((studies, 1)), np.ones((studies, 1)))

    @property
    def totals(self) -> Array:
        return self.least + np.arange(self.pmf.shape[1])

    def after_resighting(self, size: Array, marked: Array, caught: Array) -> RunningTotal:
        """Add a visit whose marks at large do not depend on the recaptures so far."""
        marked = np.clip(marked, 0, size)
        fewest, width = support(size, marked, caught)
        found = fewest + np.arange(int(width.max()))
        ratios = (marked - found) * (caught - found) / (found + 1)
        ratios /= size - marked - caught + found + 1
        log_pmf = np.where(found < fewest + width, _log_terms(ratios), -np.inf)
        pmf = _convolved(self.pmf, _scaled(log_pmf))
        return _trimmed(self.least + fewest, pmf / pmf.sum(axis=1, keepdims=True))

    def after_marking(self, size: Array, marks: Array, caught: Array) -> RunningTotal:
        """Add a visit before which `marks`, less the recaptures so far, are at large."""
        marked = marks - self.totals
        inside = np.where((marked >= 0) & (marked <= size), self.pmf, 0)
        mass = inside.sum(axis=1, keepdims=True)
        likely = self.pmf > 0
        fewest_marked = np.where(likely, marked, np.inf).min(axis=1, keepdims=True).clip(0, size)
        fewest = support(size, fewest_marked, caught)[0]
        beyond = np.add(*support(size, marked[:, :1].clip(0, size), caught))
        found = fewest + np.arange(int((beyond - fewest).max()))
        mean = (self.pmf * marked).sum(axis=1, keepdims=True).clip(0, size)
        odds = (mean + 0.5) / (size - mean + 0.5)
        with np.errstate(divide="ignore", invalid="ignore"):
            before = np.log(inside) + _log_terms((size - marked + 1) * odds / marked)
            more = _log_terms((caught - found) * odds / (found + 1))
            joined = _convolved(_scaled(before), _scaled(np.where(found < beyond, more, -np.inf)))
            left = marks - self.least - fewest - np.arange(joined.shape[1])
            missed = size - caught - left
            after = np.log(joined) + _log_terms(left / ((missed + 1) * odds))
        pmf = _scaled(np.where((left >= 0) & (missed >= 0), after, -np.inf))
        pmf *= mass / np.maximum(pmf.sum(axis=1, keepdims=True), 1)
        # Marks that were lost or withheld can put M outside 0 to N. Then none, or all, are marked.
        rows, places = np.nonzero(inside != self.pmf)
        steps = np.where(marked[rows, places] > 0, caught[rows, 0], 0) - fewest[rows, 0]
        np.add.at(pmf, (rows, places + steps.astype(np.intp)), self.pmf[rows, places])
        return _trimmed(self.least + fewest, pmf)


def _log_terms(ratios: Array) -> Array:
    """The logs of a series, from each term's ratio to the next. Impossible steps count as 1."""
    logs = np.zeros(ratios.shape)
    steps = ratios[:, :-1]
    logs[:, 1:] = np.log(np.where((steps > 0) & (steps < np.inf), steps, 1))
    return logs.cumsum(axis=1)


def _scaled(logs: Array) -> Array:
    """Terms from their logs, with 1 as each row's largest."""
    return np.exp(logs - np.maximum(logs.max(axis=1, keepdims=True), -1e300))


def _convolved(left: Array, right: Array) -> Array:
    if len(left) == 1:
        return np.convolve(left[0], right[0])[None]
    if left.shape[1] < right.shape[1]:
        left, right = right, left
    reach = right.shape[1] - 1
    padded = np.zeros((len(left), left.shape[1] + 2 * reach))
    padded[:, reach : reach + left.shape[1]] = left
    windows = sliding_window_view(padded, reach + 1, axis=1)
    return np.einsum("rtm,rm->rt", windows, right[:, ::-1].copy())


def _trimmed(least: Array, pmf: Array) -> RunningTotal:
    likely = pmf > NEGLIGIBLE
    first = likely.argmax(axis=1)[:, None]
    width = pmf.shape[1] - likely[:, ::-1].argmax(axis=1)[:, None] - first
    steps = np.arange(width.max())
    kept = np.take_along_axis(pmf, np.minimum(first + steps, pmf.shape[1] - 1), axis=1)
    return RunningTotal(least + first, kept * (steps < width))

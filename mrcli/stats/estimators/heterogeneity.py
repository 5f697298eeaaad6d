"""Estimators that let animals differ in catchability. They work from capture frequencies."""

from functools import cache
from math import comb, factorial

import numpy as np

from mrcli.core.samples import Array, Histories
from mrcli.stats.special import divide

_JACKKNIFE_ORDERS = 5
_CRITICAL_CHI_SQUARED = 3.84
_CRITICAL_Z = 3.8415**0.5


def _chao_unseen(histories: Histories) -> Array:
    f1, f2 = histories.frequencies[..., 0], histories.frequencies[..., 1]
    pairs = np.where(f2 > 0, divide(f1**2, f2), f1 * (f1 - 1))
    return (histories.visits - 1) / histories.visits * pairs / 2


def chao_mh(histories: Histories) -> Array:
    """D + (t - 1)/t f1^2 / 2 f2, a lower bound; Chao (1987). With f2 = 0, f1 (f1 - 1) / 2.

    Without the factor (t - 1)/t, three visits would overstate the number unseen by half.
    """
    return histories.seen + _chao_unseen(histories)


def chao_mh_variance(histories: Histories) -> Array:
    f1, f2 = histories.frequencies[..., 0], histories.frequencies[..., 1]
    unseen, factor = _chao_unseen(histories), (histories.visits - 1) / histories.visits
    usual = unseen**2 * (4 / np.maximum(f1, 1) + 1 / np.maximum(f2, 1))
    return unseen + np.where(f2 > 0, usual, factor * unseen * (f1**2 + 3 * f1 - 6) / 4)


@cache
def _jackknife_weights(visits: int) -> Array:
    """Row o holds the weights of f1, f2, ... in the jackknife of order o + 1."""

    def weight(order: int, times: int) -> float:
        terms = (
            (-1) ** (left_out + 1)
            * comb(order, left_out)
            * (visits - left_out) ** order
            * comb(left_out, times)
            for left_out in range(times, order + 1)
        )
        divisor = factorial(order) * comb(visits, times)
        return (divisor + sum(terms)) / divisor

    orders = range(1, min(_JACKKNIFE_ORDERS, visits) + 1)
    return np.array([[weight(order, times + 1) for times in range(visits)] for order in orders])


def _jackknife_orders(histories: Histories) -> tuple[Array, Array, Array]:
    """Each order's estimate and variance, and the test of it against the next order."""
    weights, frequencies = _jackknife_weights(histories.visits), histories.frequencies
    seen = histories.seen[..., None]
    estimates = frequencies @ weights.T
    steps = np.diff(estimates, axis=-1)
    sum_of_squares = frequencies @ (np.diff(weights, axis=0) ** 2).T - divide(steps**2, seen)
    tests = np.nan_to_num(divide(steps**2 * (seen - 1), seen * np.abs(sum_of_squares)), posinf=1e30)
    tests = np.concatenate([tests, np.zeros(seen.shape)], axis=-1)
    return estimates, frequencies @ (weights**2).T - estimates, tests


def jackknife(histories: Histories) -> Array:
    """Burnham and Overton's jackknife, interpolated at the first order that passes its test."""
    estimates, _, tests = _jackknife_orders(histories)
    seen, f1, first = histories.seen, histories.frequencies[..., 0], estimates[..., 0]
    zeroth_test = np.nan_to_num(divide(first * f1, first - f1), posinf=1e30)
    order = (tests < _CRITICAL_CHI_SQUARED).argmax(axis=-1)[..., None]

    def around(zeroth: Array, rest: Array) -> tuple[Array, Array]:
        every = np.concatenate([zeroth[..., None], rest], axis=-1)
        pair = np.take_along_axis(every, order + np.arange(2), axis=-1)
        return pair[..., 0], pair[..., 1]

    before, at = around(seen, estimates)
    test_before, test_at = around(zeroth_test, tests)
    share = divide(test_before - _CRITICAL_CHI_SQUARED, test_before - test_at)
    estimate = before + (at - before) * np.where(test_before > _CRITICAL_CHI_SQUARED, share, 1)
    return np.where(estimate < seen, first, estimate)


def jackknife_variance(histories: Histories) -> Array:
    """The variance within each order and between them, weighted by the chance of choosing it."""
    from scipy.special import ndtr

    estimates, variances, tests = _jackknife_orders(histories)
    shift = np.sqrt(np.maximum(tests - 1, 0))
    p_accept = ndtr(_CRITICAL_Z - shift) - ndtr(-_CRITICAL_Z - shift)
    p_accept[..., -1] = 1
    reached = np.cumprod(1 - p_accept, axis=-1)
    chosen = p_accept * np.concatenate([np.ones_like(reached[..., :1]), reached[..., :-1]], axis=-1)
    mean = (chosen * estimates).sum(axis=-1, keepdims=True)
    return (chosen * (variances + (estimates - mean) ** 2)).sum(axis=-1)


def _coverage(frequencies: Array, caught: Array) -> Array:
    times = np.arange(1, frequencies.shape[-1] + 1)
    seen, f1 = frequencies.sum(axis=-1), frequencies[..., 0]
    pairs = caught.sum(axis=-1) ** 2 - (caught**2).sum(axis=-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        adjusted_f1 = f1 - 2 * frequencies[..., 1] / (len(times) - 1)
        sample_coverage = 1 - np.where(adjusted_f1.real > 0, adjusted_f1, 0) / (frequencies @ times)
        cv_squared = seen / sample_coverage * (frequencies @ (times * (times - 1))) / pairs - 1
        return (seen + f1 * np.where(cv_squared.real > 0, cv_squared, 0)) / sample_coverage


def coverage(histories: Histories) -> Array:
    """(D + f1 G) / C, with coverage C = 1 - (f1 - 2 f2/(t - 1))/n; Chao, Lee and Jeng (1992)."""
    return _coverage(histories.frequencies, histories.caught)


def coverage_variance(histories: Histories) -> Array:
    """The delta method, from how much one more animal of each history would move the estimate."""
    # A complex step gives a derivative to full precision.
    tiny = 1e-20
    complex_steps = 1j * tiny * np.eye(histories.visits)
    frequencies, caught = histories.frequencies[..., None, :], histories.caught[..., None, :]
    by_frequency = _coverage(frequencies + complex_steps, caught).imag / tiny
    by_visit = _coverage(frequencies, caught + complex_steps).imag / tiny
    times = np.broadcast_to(np.maximum(histories.captures - 1, 0), histories.animals.shape)
    with np.errstate(invalid="ignore"):
        scores = np.take_along_axis(by_frequency, times, axis=-1)
        scores = scores + np.einsum("...hv,...v->...h", histories.patterns, by_visit)
        total = (histories.animals * scores).sum(axis=-1)
        return (histories.animals * scores**2).sum(axis=-1) - divide(total**2, coverage(histories))

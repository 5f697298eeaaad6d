"""Estimators for one list on which some are seen more than once.

D are seen, f1 of them once and f2 twice. Each has a Poisson number of contacts.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mrcli.core.samples import Array
from mrcli.stats.search import bisect
from mrcli.stats.special import divide, log_falling, profile_cutoff, x_log_y

_NEAR, _FAR = 1e-9, 1e20


@dataclass(frozen=True)
class Repeats:
    """What the estimators need of each list."""

    seen: Array
    once: Array
    twice: Array
    contacts: Array

    def __getitem__(self, index: Array) -> "Repeats":
        return Repeats(self.seen[index], self.once[index], self.twice[index], self.contacts[index])


def chao(repeats: Repeats) -> tuple[Array, Array]:
    """D + f1^2 / 2 f2 and its standard error; Chao (1987). With f2 = 0, D + f1 (f1 - 1) / 2.

    It is right if all are alike, and a lower bound if they differ.
    """
    once, twice = repeats.once, repeats.twice
    ratio = once / np.where(twice > 0, twice, np.nan)
    unseen = np.where(twice > 0, once * ratio, once * (once - 1)) / 2
    return repeats.seen + unseen, np.sqrt(twice * (ratio**4 / 4 + ratio**3 + ratio**2 / 2))


def _horvitz_thompson(seen: Array, rate: Array, rate_variance: Array) -> tuple[Array, Array]:
    """D / (1 - exp(-rate)), with the error of both parts; van der Heijden et al. (2003)."""
    p_seen = -np.expm1(-rate)
    binomial_variance = seen * np.exp(-rate) / p_seen**2
    return seen / p_seen, np.sqrt(binomial_variance + binomial_variance**2 * rate_variance)


def zelterman(repeats: Repeats) -> tuple[Array, Array]:
    """The rate is 2 f2 / f1; Zelterman (1988)."""
    once, twice = (np.where(count > 0, count, np.nan) for count in (repeats.once, repeats.twice))
    rate = 2 * twice / once
    return _horvitz_thompson(repeats.seen, rate, rate**2 * (1 / once + 1 / twice))


def poisson_truncated(repeats: Repeats) -> tuple[Array, Array]:
    """The rate at which those seen would have the mean number of contacts that they do."""
    mean = np.where(repeats.contacts > repeats.seen, divide(repeats.contacts, repeats.seen), np.nan)
    rate = bisect(lambda rate: rate / -np.expm1(-rate) - mean, _NEAR**2, mean)
    return _horvitz_thompson(repeats.seen, rate, rate**2 / (repeats.contacts * (1 + rate - mean)))


def poisson_loglik(size: Array, repeats: Repeats) -> Array:
    return log_falling(size, repeats.seen) - repeats.contacts * np.log(size)


def chao_loglik(size: Array, repeats: Repeats) -> Array:
    """The counts 0, 1 and 2 follow a Poisson distribution, and the rest are left free."""
    rare = size - repeats.seen + repeats.once + repeats.twice
    contacts = repeats.once + 2 * repeats.twice
    mean = np.minimum(contacts / rare, 2 - _NEAR)
    # The root of (2 - mean) x^2 / 2 + (1 - mean) x - mean.
    rate = 2 * mean / (1 - mean + np.sqrt(1 + 2 * mean - mean**2))
    within = x_log_y(contacts, rate) - rare * np.log1p(rate + rate**2 / 2)
    often = repeats.seen - repeats.once - repeats.twice
    between = -rare * np.log1p(often / rare) - often * np.log(size)
    return log_falling(size, repeats.seen) + within + between


def profile_limits(
    loglik: Callable[[Array, Repeats], Array], repeats: Repeats, level: float
) -> tuple[Array, Array]:
    """Every N within chi-squared/2 of the maximum of the likelihood."""
    seen = repeats.seen
    near, far = np.full(seen.shape, 1e-6), np.full(seen.shape, _FAR)

    def profile(unseen: Array) -> Array:
        return loglik(seen + unseen, repeats)

    # One repeat gives an estimate near D^2 / 2. With none, the likelihood has no maximum.
    mle = bisect(lambda x: profile(x) - profile(x * 1.001 + 1e-6), near, 1e3 * (seen + 1) ** 2)
    cutoff = np.maximum(profile(mle), profile(far)) - profile_cutoff(level)
    lower = np.where(profile(near) >= cutoff, 0, bisect(lambda x: profile(x) - cutoff, near, mle))
    upper = np.where(
        profile(far) >= cutoff, np.inf, bisect(lambda x: cutoff - profile(x), mle, far)
    )
    return seen + lower, seen + upper

"""Limits where an animal can count again on the same visit, so that recaptures are binomial."""

import numpy as np

from mrcli.core.samples import Array, Counts
from mrcli.stats.estimators.many_visit import exposure
from mrcli.stats.special import divide


def as_one_sample(counts: Counts) -> Counts:
    """All sightings made with marks at large as one sample, against their mean number of marks.

    Where the marks vary, the recaptures scatter less than one binomial with the same mean, so
    its limits are conservative; Hoeffding (1956).
    """
    caught = (counts.caught * counts.informative).sum(axis=-1)
    marked = exposure(counts) / caught
    return Counts.two_visits(marked, caught, counts.recaptures)


def binomial_limits(counts: Counts, level: float, spread: float = 1.0) -> tuple[Array, Array]:
    """The marks over the exact limits for the marked share of the sightings.

    `spread` is the recaptures' variance over a binomial's. The sample counts for that much less.
    """
    marked, caught, recaptured = counts.last
    least, most = share_limits(recaptured / spread, caught / spread, level)
    return marked / most, divide(marked, least)


def share_limits(successes: Array, trials: Array, level: float) -> tuple[Array, Array]:
    """The exact limits of a binomial proportion; Clopper and Pearson (1934)."""
    from scipy.special import betaincinv

    failures, tail = trials - successes, (1 - level) / 2
    least = np.where(successes > 0, betaincinv(successes, failures + 1, tail), 0)
    most = np.where(failures > 0, betaincinv(successes + 1, failures, 1 - tail), 1)
    return least, most

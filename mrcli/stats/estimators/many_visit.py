"""Closed-form estimators for any number of visits.

Sums leave out visits with no catch or no marks at large, which say nothing about N.
"""

from dataclasses import dataclass

import numpy as np

from mrcli.core.samples import Array, Counts
from mrcli.stats.hypergeometric import moments
from mrcli.stats.special import divide


def exposure(counts: Counts) -> Array:
    """The sum of nM."""
    return (counts.caught * counts.marked).sum(axis=-1)


def _informative_sum(counts: Counts, terms: Array) -> Array:
    return np.where(counts.informative, terms, 0).sum(axis=-1)


@dataclass(frozen=True)
class Schnabel:
    """sum(nM) / (sum(m) + added); Dettloff, Eqs. 5 and 6."""

    added: int

    def __call__(self, counts: Counts) -> Array:
        return divide(exposure(counts), counts.recaptures + self.added)

    def variance(self, counts: Counts) -> Array:
        """The delta method, with each visit's recaptures hypergeometric at the estimate."""
        estimate = self(counts)
        size = np.maximum(np.where(np.isfinite(estimate), estimate, np.nan), counts.seen)
        recapture_variance = moments(size[..., None], counts.marked, counts.caught)[1].sum(axis=-1)
        return divide(estimate, counts.recaptures + self.added) ** 2 * recapture_variance


schnabel = Schnabel(0)
schnabel_adjusted = Schnabel(1)


def schumacher(counts: Counts) -> Array:
    """sum(nM^2) / sum(mM); Dettloff, Eq. 7."""
    marked = counts.marked
    return divide((counts.caught * marked**2).sum(-1), (counts.recaptured * marked).sum(-1))


def schumacher_slope_error(counts: Counts) -> tuple[Array, Array]:
    """The standard error of 1/N from the weighted residuals, and its degrees of freedom."""
    slope = divide(1, schumacher(counts))[..., None]
    residuals = counts.recaptured - slope * counts.marked * counts.caught
    rss = _informative_sum(counts, divide(residuals**2, counts.caught))
    df = counts.informative.sum(axis=-1) - 1.0
    df = np.where(df > 0, df, np.nan)
    return np.sqrt(divide(rss / df, (counts.caught * counts.marked**2).sum(-1))), df


def schumacher_variance(counts: Counts) -> Array:
    with np.errstate(invalid="ignore"):
        return (schumacher(counts) ** 2 * schumacher_slope_error(counts)[0]) ** 2


def schumacher_adjusted(counts: Counts) -> Array:
    """sum((M+1)^2 (n+1)) / sum(M(m+1)) - 2; Dettloff, Eq. 8."""
    numerator = _informative_sum(counts, (counts.marked + 1) ** 2 * (counts.caught + 1))
    return divide(numerator, _informative_sum(counts, counts.marked * (counts.recaptured + 1))) - 2


def schnabel_chi2(counts: Counts) -> Array:
    """sqrt(sum(nM) / sum(m^2 / nM)), which minimises Pearson's chi-squared; Qin's 4."""
    terms = divide(counts.recaptured**2, counts.caught * counts.marked)
    return np.sqrt(divide(exposure(counts), _informative_sum(counts, terms)))


def poisson_gamma(counts: Counts) -> Array:
    """The posterior mean catch times E[1/p], with unit priors; Qin's 7."""
    visits = counts.informative.sum(axis=-1)
    mean_catch = (1 + _informative_sum(counts, counts.caught)) / (1 + visits)
    return mean_catch * divide(1 + _informative_sum(counts, counts.marked), counts.recaptures)


def ratio(counts: Counts) -> Array:
    """sum(n) / sum(m / M); Qin's 8."""
    shares = _informative_sum(counts, divide(counts.recaptured, counts.marked))
    return divide(_informative_sum(counts, counts.caught), shares)

"""Estimators for two visits: M marked, then n caught, of which m carry a mark."""

from dataclasses import dataclass

import numpy as np

from mrcli.core.samples import Array, Counts, Histories
from mrcli.stats.special import divide


@dataclass(frozen=True)
class Ratio:
    """The family (M + a)(n + b) / (m + b) - c, to which the textbook intervals belong."""

    added_to_marks: int
    added_to_catch: int
    subtracted: int

    def parts(self, counts: Counts) -> tuple[Array, Array, Array]:
        marked, caught, recaptured = counts.last
        extra = self.added_to_catch
        return marked + self.added_to_marks, caught + extra, recaptured + extra

    def __call__(self, counts: Counts) -> Array:
        marked, caught, recaptured = self.parts(counts)
        return divide(marked * caught, recaptured) - self.subtracted

    def variance(self, counts: Counts) -> Array:
        """The binomial variance, which Petersen's, Bailey's and Ricker's forms use."""
        marked, caught, recaptured = self.parts(counts)
        numerator = marked**2 * caught * (caught - recaptured)
        return divide(numerator, recaptured**2 * (recaptured + self.added_to_catch))


lincoln_petersen = Ratio(0, 0, 0)
chapman = Ratio(1, 1, 1)
bailey = Ratio(0, 1, 0)
ricker = Ratio(1, 1, 0)


def chapman_variance(counts: Counts) -> Array:
    """(M+1)(n+1)(M-m)(n-m) / ((m+1)^2 (m+2)); Seber (1970)."""
    marked, caught, recaptured = counts.last
    numerator = (marked + 1) * (caught + 1) * (marked - recaptured) * (caught - recaptured)
    return numerator / ((recaptured + 1) ** 2 * (recaptured + 2))


def chapman_corrected(counts: Counts) -> Array:
    """Chapman's N over 1 - exp(-(M+1)(n+1)/N); Sangnawakij et al., section 1.2."""
    marked, caught, _ = counts.last
    estimate = chapman(counts)
    return estimate / -np.expm1(-divide((marked + 1) * (caught + 1), estimate))


def chao(counts: Counts) -> Array:
    """(M + n - 2m)^2 / 4m + M + n - m; Dettloff, Eq. 3."""
    marked, caught, recaptured = counts.last
    once = marked + caught - 2 * recaptured
    return divide(once**2, 4 * recaptured) + once + recaptured


def bayes(counts: Counts) -> Array:
    """(M - 1)(n - 1) / (m - 2), the posterior mean; Dettloff, Eq. 4."""
    marked, caught, recaptured = counts.last
    return np.where(recaptured > 2, divide((marked - 1) * (caught - 1), recaptured - 2), np.inf)


def pool_later_visits(histories: Histories) -> Counts:
    """Visit 1 against all later visits taken as one; Grimm et al. (2014)."""
    later = histories.patterns[..., 1:].any(axis=-1)
    marked = histories.patterns[..., 0] & (later | ~histories.lost)
    parts = (marked, later, marked & later)
    return Counts.two_visits(*((histories.animals * part).sum(axis=-1) for part in parts))

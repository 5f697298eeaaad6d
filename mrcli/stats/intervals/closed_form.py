"""Intervals that are a formula. They are offered for comparison with textbooks and other tools."""

from typing import Any

import numpy as np

from mrcli.core.samples import Array, Counts, Sample
from mrcli.stats.estimators import many_visit
from mrcli.stats.estimators.estimator import Estimator
from mrcli.stats.estimators.many_visit import Schnabel
from mrcli.stats.estimators.two_visit import Ratio
from mrcli.stats.special import divide, z_value

Limits = tuple[Array, Array]


def wald(sample: Sample, estimator: Estimator, level: float) -> Limits:
    """The estimate plus and minus z standard errors."""
    estimate, reach = estimator.formula(sample), z_value(level) * estimator.standard_error(sample)
    with np.errstate(invalid="ignore"):
        return estimate - reach, estimate + reach


def log_normal_limits(estimate: Any, error: Any, seen: Any, level: float) -> Limits:
    """Log-normal on the number never seen; Chao (1987)."""
    with np.errstate(all="ignore"):
        unseen = np.maximum(estimate - seen, 0)
        factor = np.exp(z_value(level) * np.sqrt(np.log1p(divide(error, unseen) ** 2)))
        factor = np.where(unseen > 0, factor, 1)
        return seen + unseen / factor, seen + unseen * factor


def log_normal(sample: Sample, estimator: Estimator, level: float) -> Limits:
    estimate, error = estimator.formula(sample), estimator.standard_error(sample)
    return log_normal_limits(estimate, error, sample.seen, level)


def logit(counts: Counts, _: Estimator, level: float) -> Limits:
    """The transformed logit interval; Sadinle (2009)."""
    marked, caught, recaptured = counts.last
    both, first, second = recaptured + 0.5, marked - recaptured + 0.5, caught - recaptured + 0.5
    unseen = first * second / both
    with np.errstate(over="ignore"):
        factor = np.exp(z_value(level) * np.sqrt(1 / both + 1 / first + 1 / second + 1 / unseen))
    known = marked + caught - recaptured - 0.5
    return known + unseen / factor, known + unseen * factor


def poisson(counts: Counts, estimator: Estimator, level: float) -> Limits:
    """The estimator's formula at Garwood's limits for a Poisson count of recaptures."""
    from scipy.special import gammaincinv

    formula = estimator.formula
    if isinstance(formula, Ratio):
        marked, caught, _ = formula.parts(counts)
        top, added, subtracted = marked * caught, formula.added_to_catch, formula.subtracted
    else:
        assert isinstance(formula, Schnabel)
        top, added, subtracted = many_visit.exposure(counts), formula.added, 0
    total, tail = counts.recaptures, (1 - level) / 2
    fewest = np.where(total > 0, gammaincinv(np.maximum(total, 1), tail), 0)
    most = gammaincinv(total + 1, 1 - tail)
    # Where the added 1 outweighs the count's own limit, it would cap N whatever the data say.
    fewest = np.where(fewest >= added, fewest + added, fewest)
    return top / (most + added) - subtracted, divide(top, fewest) - subtracted


def binomial(counts: Counts, estimator: Estimator, level: float) -> Limits:
    """The estimator's formula at Wilson's limits for the marked share of the catch."""
    formula = estimator.formula
    assert isinstance(formula, Ratio)
    marked, caught, recaptured = formula.parts(counts)
    z = z_value(level)
    spread = z * np.sqrt(divide(recaptured * (caught - recaptured), caught) + z**2 / 4)
    most = (recaptured + z**2 / 2 + spread) / (caught + z**2)
    least = np.where(recaptured > 0, (recaptured + z**2 / 2 - spread) / (caught + z**2), 0)
    return marked / most - formula.subtracted, divide(marked, least) - formula.subtracted


def student(counts: Counts, estimator: Estimator, level: float) -> Limits:
    """Student's t interval for 1/N, inverted."""
    from scipy.special import stdtrit

    formula = estimator.formula
    if isinstance(formula, Schnabel):
        error = divide(np.sqrt(counts.recaptures + formula.added), many_visit.exposure(counts))
        df = np.array(counts.visits - 1.0)
    else:
        error, df = many_visit.schumacher_slope_error(counts)
    slope, reach = divide(1, formula(counts)), stdtrit(df, 0.5 + level / 2) * error
    with np.errstate(invalid="ignore"):
        return divide(1, slope + reach), divide(1, np.maximum(slope - reach, 0))

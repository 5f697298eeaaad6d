"""The grid of the model: the CV of catchability among animals, by the chance of capture.

An animal with rate r escapes an effort e with chance exp(-r e), and rates are gamma-distributed.
Effort is relative: a study's visits have a mean of 1. Arrays run by CV, then by chance.
"""

from functools import cache
from typing import TypeAlias

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.heterogeneity.prior import Prior
from mrcli.designs.heterogeneity.shapes import cv_chances, lattice

CVs: TypeAlias = tuple[float, ...]

FREE_CVS: CVs = (0, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.15, 1.3, 1.5, 1.75, 2)
# Lower than for tags, whose CV also covers the animals that cannot be caught.
_PRIOR = Prior(cv_scale=0.6)
# The logit of the share of all the animals that one visit of average effort would catch.
LOGITS = lattice(-10, 5, 0.1)
CHANCES = 1 / (1 + np.exp(-LOGITS))
# Odds of escape below exp(-16) leave no animal unseen.
LEAST_LOG_ODDS = -16


def uniform_chance(logits: Array) -> Array:
    """The mass at each of evenly spaced logits, if the chance itself is uniform."""
    density = 1 / np.cosh(logits / 2) ** 2
    return density / density.sum()


def cv_prior(cvs: CVs) -> Array:
    return cv_chances(np.array(cvs), _PRIOR) if len(cvs) > 1 else np.ones(1)


def median_cv(mass: Array, cvs: CVs) -> Array:
    """The median for each row of posterior mass over the CVs."""
    return np.array(cvs, float)[(mass.cumsum(axis=-1) < 0.5).sum(axis=-1)]


def _variances(cvs: CVs) -> Array:
    # The floor gives the limit at a CV of 0 without a case of its own.
    return np.maximum(np.array(cvs, float)[:, None] ** 2, 1e-12)


@cache
def mean_rates(cvs: CVs) -> Array:
    """((1 - p)^(-c^2) - 1) / c^2, the mean rate at which a unit of effort catches the share p."""
    variance = _variances(cvs)
    return np.expm1(-variance * np.log1p(-CHANCES)) / variance


def log_escape(effort: Array, cvs: CVs) -> Array:
    """ln S(e) = -ln(1 + c^2 r e) / c^2, for the share that escapes each of these efforts."""
    variance = _variances(cvs)
    return -np.log1p(effort[..., None, None] * (variance * mean_rates(cvs))) / variance


@cache
def log_odds_unseen(visits: int, cvs: CVs) -> Array:
    """ln S / (1 - S) for the whole study."""
    escape = log_escape(np.array(float(visits)), cvs)
    return np.maximum(escape - np.log(-np.expm1(escape)), LEAST_LOG_ODDS)

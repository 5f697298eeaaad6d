"""The ways in which catchability may be spread over animals.

An animal's catchability is its rate: it escapes the whole study with chance exp(-rate). A shape
is a distribution of rates with mean 1, held as weights on an even lattice of log rates. Shapes that
fit the animals seen equally well can differ on those never seen (Link 2003), so several are kept.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.heterogeneity.prior import Prior

CVS = np.concatenate([np.linspace(0, 1.125, 16), 1.2 * 1.1 ** np.arange(9)])
# From animals that are almost never caught to 55 times the mean rate.
LOWEST, HIGHEST = -7, 4
# The part of CV squared that lies among the catchable animals, where others are hidden. At 0 no
# data could tell such a population from like animals, and every interval would be wide.
_VISIBLE_SPREAD = 2 / 3


def lattice(low: float, high: float, step: float) -> Array:
    return step * np.arange(round(low / step), round(high / step) + 1)


def _at(rate: float, logs: Array) -> Array:
    """One rate, shared between its two neighbours on the lattice so that its mean is kept."""
    place = np.interp(rate, np.exp(logs), np.arange(logs.size))
    return np.maximum(1 - np.abs(np.arange(logs.size) - place), 0)


def gamma(cv: float, logs: Array, share: float = 1) -> Array:
    """Gamma rates for this share of the animals. The rest, and the left tail, go lowest."""
    shape, scaled = cv**-2, logs + math.log(share)
    constant = shape * math.log(shape) - math.lgamma(shape)
    weights = (logs[1] - logs[0]) * np.exp(constant + shape * (scaled - np.exp(scaled)))
    # A narrow shape has no left tail, and its sum is off only because the lattice is coarse.
    weights *= share / (weights.sum() if shape > 4 else 1)
    weights[0] += max(1 - weights.sum(), 0)
    return weights


def _log_normal(cv: float, logs: Array) -> Array:
    variance = math.log1p(cv**2)
    return np.exp(-((logs + variance / 2) ** 2) / (2 * variance))


def _two_classes(cv: float, logs: Array) -> Array:
    """Equal classes at a small CV. The easy class shrinks as it grows, so no rate reaches 0."""
    easy = 0.5 / (1 + cv**2)
    odds = math.sqrt(easy / (1 - easy))
    return easy * _at(1 + cv / odds, logs) + (1 - easy) * _at(1 - cv * odds, logs)


def _some_hidden(cv: float, logs: Array) -> Array:
    visible = _VISIBLE_SPREAD * cv**2
    return gamma(math.sqrt(visible), logs, (1 + visible) / (1 + cv**2))


_FAMILIES: tuple[Callable[[float, Array], Array], ...] = (
    gamma,
    _log_normal,
    _two_classes,
    _some_hidden,
)


@cache
def weights(step: float) -> Array:
    """By family, CV and log rate. The first family is the gamma."""
    logs = lattice(LOWEST, HIGHEST, step)
    rows = np.array(
        [[shape(cv, logs) if cv else _at(1, logs) for cv in CVS] for shape in _FAMILIES]
    )
    rows /= rows.sum(axis=-1, keepdims=True)
    # Products of tinier numbers underflow, which is slow.
    return np.where(rows > 1e-100, rows, 0)


def cv_chances(cvs: Array, prior: Prior) -> Array:
    """The prior probability of each of these CVs, of which the first is 0."""
    widths = np.diff([0, *(cvs[1:] + cvs[:-1]) / 2, cvs[-1]])
    chance = widths * np.exp(-((cvs / prior.cv_scale) ** 2) / 2)
    return (1 - prior.alike) * chance / chance.sum() + prior.alike * (cvs == 0)


def chances(prior: Prior) -> Array:
    """The prior probability of each family and CV."""
    families = np.array([prior.hidden if shape is _some_hidden else 1 for shape in _FAMILIES])
    return np.outer(families / families.sum(), cv_chances(CVS, prior))

"""Are more seen just once than the other counts on a list can explain?"""

from dataclasses import dataclass

import numpy as np

from mrcli.core.samples import Array
from mrcli.stats.search import bisect
from mrcli.stats.significance import Test
from mrcli.stats.special import binomial_loglik, normal_tail

# Only the low counts are compared, so that a few with very many contacts cannot sway the test.
MOST_TIMES = 5
# The squared CV of the contact rate, from a Poisson distribution to a geometric one.
_DISPERSIONS = np.linspace(0, 1, 11)
# It takes this many seen two or more times to tell what distribution they follow.
_MIN_REPEATED = 10


@dataclass(frozen=True)
class Singles:
    test: Test
    # The number seen once that the other counts point to.
    expected: float


def _fit_negative_binomial(counts: Array, first: int) -> tuple[Array, Array]:
    """The negative binomial that best fits the counts from `first` times up.

    It gives the log-likelihood, and the number that the fit expects to be seen once.
    """
    times = np.arange(1, counts.shape[-1] + 1)
    log_coefficients = np.log((1 + _DISPERSIONS[:, None] * (times - 1)) / times).cumsum(axis=-1)
    used = times >= first
    counts = (counts * used)[:, None, :]
    total = counts.sum(axis=-1)

    def pmf(rate: Array) -> Array:
        weights = np.exp(log_coefficients + np.log(rate)[..., None] * times)
        return weights / (weights @ used)[..., None]

    def minus_score(rate: Array) -> Array:
        return total * (pmf(rate) @ (times * used)) - counts @ times

    fitted = pmf(bisect(minus_score, np.full((len(counts), len(_DISPERSIONS)), 1e-9), 1e4))
    loglik = (counts * np.log(fitted)).sum(axis=-1)
    best = np.arange(len(counts)), loglik.argmax(axis=-1)
    return loglik[best], (total * fitted[..., 0])[best]


def one_inflation(counts: Array) -> list[Singles | None]:
    """A one-sided likelihood-ratio test, on each list's numbers seen once, twice and so on."""
    once, total = counts[:, 0], counts.sum(axis=-1)
    without, expected = _fit_negative_binomial(counts, 2)
    likelihood_ratio = 2 * (
        without + binomial_loglik(once, total) - _fit_negative_binomial(counts, 1)[0]
    )
    scores = np.sign(once - expected) * np.sqrt(np.maximum(likelihood_ratio, 0))
    testable = (total - once >= _MIN_REPEATED) & (counts.shape[-1] > 2)
    return [
        Singles(Test(z, normal_tail(z), direction=z), due) if enough else None
        for z, due, enough in zip(scores.tolist(), expected.tolist(), testable, strict=True)
    ]

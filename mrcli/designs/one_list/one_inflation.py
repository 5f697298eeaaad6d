"""Are more seen just once than the other counts on a list can explain?"""

from dataclasses import dataclass

import numpy as np

from mrcli.core.samples import Array
from mrcli.stats.search import bisect
from mrcli.stats.significance import Test
from mrcli.stats.special import binomial_loglik, normal_tail

# Only the low counts are compared, so that a few with very many contacts cannot sway the test.
MOST_TIMES = 5
# The squared CV of the contact rate, from a Poisson curve to a geometric one.
_SPREADS = np.linspace(0, 1, 11)
# It takes this many seen two or more times to tell what curve they follow.
_FEWEST_REPEATED = 10


@dataclass(frozen=True)
class Singles:
    test: Test
    # The number seen once that the other counts point to.
    expected: float


def _best_curve(counts: Array, first: int) -> tuple[Array, Array]:
    """The negative binomial that best fits the counts from `first` times up.

    It gives the log-likelihood, and the number that the curve expects to be seen once.
    """
    times = np.arange(1, counts.shape[-1] + 1)
    bends = np.log((1 + _SPREADS[:, None] * (times - 1)) / times).cumsum(axis=-1)
    used = times >= first
    counts = (counts * used)[:, None, :]
    total = counts.sum(axis=-1)

    def shares(rate: Array) -> Array:
        heights = np.exp(bends + np.log(rate)[..., None] * times)
        return heights / (heights @ used)[..., None]

    def excess(rate: Array) -> Array:
        return total * (shares(rate) @ (times * used)) - counts @ times

    fitted = shares(bisect(excess, np.full((len(counts), len(_SPREADS)), 1e-9), 1e4))
    loglik = (counts * np.log(fitted)).sum(axis=-1)
    best = np.arange(len(counts)), loglik.argmax(axis=-1)
    return loglik[best], (total * fitted[..., 0])[best]


def one_inflation(counts: Array) -> list[Singles | None]:
    """A one-sided likelihood-ratio test, on each list's numbers seen once, twice and so on."""
    once, total = counts[:, 0], counts.sum(axis=-1)
    without, expected = _best_curve(counts, 2)
    gain = 2 * (without + binomial_loglik(once, total) - _best_curve(counts, 1)[0])
    scores = np.sign(once - expected) * np.sqrt(np.maximum(gain, 0))
    testable = (total - once >= _FEWEST_REPEATED) & (counts.shape[-1] > 2)
    return [
        Singles(Test(z, normal_tail(z), direction=z), due) if enough else None
        for z, due, enough in zip(scores.tolist(), expected.tolist(), testable, strict=True)
    ]

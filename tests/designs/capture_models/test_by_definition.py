"""The models with one class of animal against a general optimiser."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

import mrcli
from tests.designs.studies import simulated
from tests.support import by_model, verifies

DATA = simulated([0.25, 0.35, 0.3, 0.4, 0.3], 5, odds_ratio=1.5, size=300)
# The last history is that of the animals never caught.
CAUGHT = np.array([[mark == "1" for mark in history] for history in [*DATA.ch, "00000"]])
BEFORE = CAUGHT.cumsum(axis=1) > CAUGHT
ANIMALS = DATA.freq.to_numpy()
SEEN = ANIMALS.sum()


def top(name, loglik):
    """The highest log-likelihood, and the chance there of never being caught."""

    def chances(x):
        p = special.expit(x[1:] + ("b" in name) * x[0] * BEFORE)
        return np.where(CAUGHT, p, 1 - p).prod(axis=1)

    start = np.full(6 if "t" in name else 2, -0.5)
    best = optimize.minimize(lambda x: -loglik(chances(x)), start, method="BFGS", jac="3-point")
    return -best.fun, chances(best.x)[-1]


@verifies(model="M0 Mt Mb Mtb")
@pytest.mark.parametrize("name", ["M0", "Mt", "Mb", "Mtb"])
def test_both_likelihoods_and_the_profile_limits(name):
    def profile(size):
        ways = special.gammaln(size + 1) - special.gammaln([size - SEEN + 1, SEEN + 1]).sum()
        return ways + top(name, lambda p: np.append(ANIMALS, size - SEEN) @ np.log(p))[0]

    row = by_model(mrcli.models(DATA, models=name))[name]
    loglik, missed = top(name, lambda p: ANIMALS @ np.log(p[:-1] / (1 - p[-1])))
    assert row.loglik == approx(loglik, abs=1e-6)
    assert row.estimate == approx(SEEN / (1 - missed), rel=1e-5)

    full = by_model(mrcli.models(DATA, models=name, likelihood="full"))[name]
    cut = stats.chi2.ppf(0.95, 1) / 2
    falls = [full.loglik - profile(size) for size in (full.estimate, row.lower, row.upper)]
    assert falls == approx([0, cut, cut], abs=1e-4)

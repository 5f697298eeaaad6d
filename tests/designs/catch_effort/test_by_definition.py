"""The estimates for unequal effort against SciPy's regression and a general optimiser."""

import numpy as np
import pandas as pd
from pytest import approx
from scipy import optimize, stats

import mrcli
from tests.support import verifies

CAUGHT, EFFORT = np.array([400, 120, 190, 40, 45]), np.array([3, 1.5, 4, 1, 2])


def estimate(method):
    passes = pd.DataFrame({"pass": range(1, 6), "catch": CAUGHT, "effort": EFFORT})
    return mrcli.estimate(passes, method=method).estimate


@verifies(method="leslie")
def test_leslie_is_the_catch_at_which_the_catch_rate_reaches_zero():
    line = stats.linregress(CAUGHT.cumsum() - CAUGHT, CAUGHT / EFFORT)
    assert estimate("leslie") == approx(-line.intercept / line.slope)


@verifies(method="delury")
def test_delury_is_the_first_catch_rate_over_the_catchability():
    line = stats.linregress(EFFORT.cumsum() - EFFORT / 2, np.log(CAUGHT / EFFORT))
    assert estimate("delury") == approx(np.exp(line.intercept) / -line.slope)


@verifies(method="catch-effort")
def test_the_estimate_tops_the_likelihood_given_the_total():
    def shares(rate):
        return np.diff(stats.expon.cdf(rate * np.cumsum([0, *EFFORT])))

    rate = optimize.minimize_scalar(
        lambda q: -CAUGHT @ np.log(shares(q) / shares(q).sum()),
        bounds=(0.01, 1),
        options={"xatol": 1e-10},
    ).x
    assert estimate("catch-effort") == approx(CAUGHT.sum() / shares(rate).sum())

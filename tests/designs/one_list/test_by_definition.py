"""The estimates from one list against searches of truncated Poisson likelihoods."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, special, stats

import mrcli
from tests.support import verifies

TIMES, PEOPLE = np.arange(1, 5), np.array([120, 38, 11, 3])
SEEN = PEOPLE.sum()


def estimate(method):
    return mrcli.estimate(pd.DataFrame({"times": TIMES, "freq": PEOPLE}), method=method)[0]


def top(function, low=0.01, high=5):
    best = optimize.minimize_scalar(
        lambda x: -function(x), bounds=(low, high), options={"xatol": 1e-10}
    )
    return best.x, -best.fun


def rate_of_those_seen_at_most(most):
    def loglik(rate):
        within = stats.poisson.cdf(most, rate) - stats.poisson.pmf(0, rate)
        return (PEOPLE * (most >= TIMES)) @ np.log(stats.poisson.pmf(TIMES, rate) / within)

    return top(loglik)[0]


@verifies(method="zelterman poisson-truncated")
@pytest.mark.parametrize("method, most", [("zelterman", 2), ("poisson-truncated", 1000)])
def test_those_seen_are_divided_by_the_chance_of_being_seen(method, most):
    rate = rate_of_those_seen_at_most(most)
    assert estimate(method).estimate == approx(SEEN / stats.poisson.sf(0, rate))


def test_chao_takes_the_unseen_from_those_seen_once_or_twice():
    never, once, twice = stats.poisson.pmf([0, 1, 2], rate_of_those_seen_at_most(2))
    assert estimate("chao-mh").estimate == approx(SEEN + (120 + 38) * never / (once + twice))


def test_the_poisson_limits_are_the_first_whole_sizes_past_the_cut():
    def height(size):
        people = np.append(size - SEEN, PEOPLE)
        ways = special.gammaln(size + 1) - special.gammaln(people[0] + 1)
        return ways + stats.poisson.logpmf(range(5), TIMES @ PEOPLE / size) @ people

    row = estimate("poisson-truncated")
    cut = top(height, row.lower, row.upper)[1] - stats.chi2.ppf(0.95, 1) / 2
    assert height(row.lower) < cut < height(row.lower + 1)
    assert height(row.upper) < cut < height(row.upper - 1)

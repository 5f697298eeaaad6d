"""The NumPy-only special functions against SciPy and exact arithmetic."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from mrcli.stats import hypergeometric, sampling, special
from mrcli.stats.search import first_positive


@given(st.floats(0.001, 3000), st.integers(1, 2000))
def test_chi_squared_tail(statistic, df):
    expected = stats.chi2.sf(statistic, df)
    assert special.chi_squared_tail(statistic, df) == pytest.approx(expected, rel=1e-9, abs=1e-300)


@given(st.integers(0, 300), st.sampled_from([0, 1, 5, 11, 12, 1000, 10**9, 10**15]))
def test_log_falling_keeps_its_digits(steps, rest):
    expected = math.log(math.perm(rest + steps, steps))
    assert special.log_falling(float(rest + steps), steps) == pytest.approx(expected, 1e-13, 1e-12)


@given(st.integers(1, 3000), st.floats(0, 1), st.floats(0, 1))
def test_hypergeometric_distribution(size, marked_share, caught_share):
    marked, caught = int(size * marked_share), int(size * caught_share)
    [values], [chances] = hypergeometric.distribution(*np.array([size, marked, caught], float))
    assert chances == pytest.approx(stats.hypergeom.pmf(values, size, marked, caught), abs=1e-12)


@given(st.lists(st.tuples(st.integers(0, 10**12), st.integers(0, 10**6)), min_size=1, max_size=8))
def test_search_finds_each_first_whole_number(problems):
    roots, floors = np.array(problems, float).T
    found = first_positive(lambda n, i: np.cbrt(n - roots[i] + 0.5), floors, floors * 3)
    assert found.tolist() == np.maximum(roots, floors).tolist()


def test_search_without_a_root_is_unbounded():
    assert first_positive(lambda n, _: -1 / n, np.ones(1), np.ones(1))[0] == math.inf


@pytest.mark.parametrize("trials, chance", [([40], 0.2), ([0, 1, 2], 0.5), ([170, 200], 0.93)])
def test_tabulated_binomial_draws_follow_the_binomial(trials, chance):
    each = np.repeat(trials, 100_000)
    drawn = sampling.binomial(each, chance, each.size, np.random.default_rng(1))
    for count in trials:
        values = np.arange(count + 1)
        below = np.bincount(drawn[each == count], minlength=count + 1).cumsum() / 100_000
        # Kolmogorov's bound at the 0.1% level.
        assert np.abs(below - stats.binom.cdf(values, count, chance)).max() < 1.95 / 100_000**0.5

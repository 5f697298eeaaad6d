"""The estimators from histories against their definitions, worked out animal by animal."""

from itertools import combinations, pairwise, permutations, product

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mrcli
from tests.support import verifies

VISITS = 6


def unlike_animals(seed):
    rng = np.random.default_rng(seed)
    caught = rng.random((300, VISITS)) < rng.beta(1.5, 5, (300, 1))
    return caught[caught.any(axis=1)]


def estimate(caught, method):
    histories = ["".join(map(str, row)) for row in caught.astype(int)]
    return mrcli.estimate(pd.DataFrame({"ch": histories}), method=method)[0].estimate


@verifies(method="chao-mh")
def test_chaos_bound_is_the_size_when_like_animals_have_every_history_in_proportion():
    # Each of 3^4 animals is caught on the visits at which its digit is 0.
    caught = np.array(list(product(range(3), repeat=4))) == 0
    assert estimate(caught[caught.any(axis=1)], "chao-mh") == approx(81)


def jackknife_shares(caught, order):
    """What each animal adds: its chance of being seen in k visits, carried to 1/k = 0."""
    kept = np.arange(VISITS - order, VISITS + 1)
    seen = [
        np.mean([caught[:, some].any(axis=1) for some in combinations(range(VISITS), k)], axis=0)
        for k in kept
    ]
    return np.polyfit(1 / kept, seen, order)[-1]


@verifies(method="jackknife")
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_jackknife_leaves_out_visits_until_a_further_order_adds_nothing(seed):
    caught = unlike_animals(seed)
    orders = [jackknife_shares(caught, order) for order in range(1, 6)]
    steps = [higher - lower for lower, higher in pairwise(orders)]
    tests = [step.sum() ** 2 / (len(step) * step.var(ddof=1)) for step in steps]
    passed = next(order for order, test in enumerate(tests) if test < 3.84)
    assert passed > 0
    pair = [passed, passed - 1]
    expected = np.interp(3.84, np.take(tests, pair), np.sum(orders, axis=1)[pair])
    assert estimate(caught, "jackknife") == approx(expected)


@verifies(method="coverage")
@pytest.mark.parametrize("seed", [1, 2])
def test_coverage_is_chao_lee_and_jengs_with_pairs_of_captures_counted(seed):
    caught = unlike_animals(seed)
    once, twice = ((caught.sum(axis=1) == times).sum() for times in (1, 2))
    covered = 1 - (once - 2 * twice / (VISITS - 1)) / caught.sum()
    pairs = list(permutations(caught.T, 2))
    same_animal = sum((one & other).sum() for one, other in pairs)
    any_animals = sum(one.sum() * other.sum() for one, other in pairs)
    cv_squared = len(caught) / covered * same_animal / any_animals - 1
    assert cv_squared > 0
    assert estimate(caught, "coverage") == approx((len(caught) + once * cv_squared) / covered)

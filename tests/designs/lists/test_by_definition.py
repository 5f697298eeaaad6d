"""Every hierarchical log-linear model against iterative proportional fitting."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, special, stats

import mrcli
from tests.support import by_model, verifies

# Made up. The cells run from 0...01 to 1...11.
COUNTS = {
    3: [131, 40, 24, 52, 29, 61, 38],
    4: [60, 45, 22, 51, 19, 25, 14, 70, 21, 18, 12, 44, 23, 27, 16],
}


def models(lists):
    histories = ["".join(history) for history in product("01", repeat=lists)][1:]
    data = pd.DataFrame({"ch": histories, "freq": COUNTS[lists]})
    return by_model(mrcli.models(data, loglinear=True))


def fitted(name, lists, unseen):
    """The whole table that has the model's margins, with so many on no list."""
    table = np.reshape([unseen, *COUNTS[lists]], [2] * lists).astype(float)
    margins = [
        tuple(axis for axis in range(lists) if str(axis + 1) not in term)
        for term in name.strip("[]").split(",")
    ]
    means, last = np.ones_like(table), 0
    while abs(means - last).max() > 1e-8:
        last = means
        for axes in margins:
            means = means * table.sum(axes, keepdims=True) / means.sum(axes, keepdims=True)
    return means.ravel()


@verifies(model="hierarchical")
@pytest.mark.parametrize("lists, count", [(3, 8), (4, 113)])
def test_the_unseen_are_those_that_the_completed_table_gives_back(lists, count):
    rows = {name: row for name, row in models(lists).items() if name.endswith("]")}
    assert len(rows) == count
    for name, row in rows.items():
        unseen, *means = fitted(name, lists, row.estimate - row.seen)
        assert row.seen + unseen == approx(row.estimate, rel=1e-7), name
        loglik = stats.poisson.logpmf(COUNTS[lists], means).sum()
        assert row.aic == approx(2 * row.parameters - 2 * loglik), name
        assert row.parameters + row.df == len(means)


@pytest.mark.parametrize("name", ["[1,2,3]", "[12,3]", "[12,13,23]"])
def test_the_limits_are_where_the_multinomial_likelihood_falls_by_the_cut(name):
    row = models(3)[name]

    def height(size):
        unseen = size - row.seen
        ways = special.gammaln(size + 1) - special.gammaln(unseen + 1)
        return ways + [unseen, *COUNTS[3]] @ np.log(fitted(name, 3, unseen) / size)

    top = -optimize.minimize_scalar(lambda n: -height(n), bounds=(row.lower, row.upper)).fun
    falls = [2 * (top - height(limit)) for limit in (row.lower, row.upper)]
    assert falls == approx([stats.chi2.ppf(0.95, 1)] * 2, abs=1e-3)

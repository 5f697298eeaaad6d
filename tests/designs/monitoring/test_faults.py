"""Trap response and turnover in groups that are fitted together. The data are simulated."""

import itertools

import numpy as np
import pandas
import pytest

import mrcli
from mrcli.core.samples import Histories
from mrcli.designs.sharing.faults import common_fault, score
from tests.support import warned

SIZE = 300


def study(rng, rate=0.29, response=1, turnover=0, spread=0.3, effort=(1,) * 6, size=SIZE):
    rates, names = rate * rng.lognormal(0, spread, size), np.arange(size)
    caught = np.zeros((size * len(effort), len(effort)), bool)
    for visit, own in enumerate(effort * rng.lognormal(0, 0.15, len(effort))):
        exposure = rates * own * np.where(caught[names].any(axis=1), response, 1)
        caught[names, visit] = rng.random(size) > np.exp(-exposure)
        names += size * (rng.random(size) < turnover)
    return caught[caught.any(axis=1)]


def sheet(studies):
    rows = [(k, "".join(map(str, x * 1))) for k, caught in enumerate(studies) for x in caught]
    return pandas.DataFrame(rows, columns=["site", "ch"])


def shared(**fault):
    rng = np.random.default_rng(1)
    table = sheet([study(rng, **fault) for _ in range(10)])
    return mrcli.estimate(table, by="site", share="all", total=True)


def test_three_visits_give_the_excess_of_a_two_by_two_table():
    patterns = np.array([[0, 0, 1], [0, 1, 0], [1, 0, 1], [1, 1, 0], [1, 1, 1], [1, 0, 0]], bool)
    excess, variance, _ = score(patterns, np.array([30, 20, 20, 30, 7, 9]))
    assert excess == pytest.approx(30 - 50 * 50 / 100)
    assert variance == pytest.approx(50**4 / (100**2 * 99))


def test_animals_and_visits_that_differ_leave_no_excess():
    patterns = np.array(list(itertools.product([False, True], repeat=5)))
    odds = np.outer([0.1, 0.5, 4], [0.3, 2, 1, 0.5, 5])[:, None]
    expected = 1000 * (odds**patterns / (1 + odds)).prod(axis=2).sum(axis=0)
    assert score(patterns, expected)[0] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    "sound",
    [
        {"size": 15},
        {"spread": 1, "effort": np.linspace(0.5, 2, 6)},
        {"spread": 1, "effort": np.linspace(2, 0.5, 6)},
        {"spread": 1, "effort": np.array([2, 0.5, 1, 0.3, 2, 1]), "size": 500},
    ],
)
def test_false_alarms_are_rare(sound):
    rng, alarms = np.random.default_rng(1), 0
    for _ in range(100):
        studies = (study(rng, **{"size": 100, **sound}) for _ in range(6))
        groups = [Histories(x, np.ones(len(x)), np.zeros(len(x), bool)) for x in studies]
        alarms += common_fault(groups) is not None
    # The 97th percentile at a rate of 5%.
    assert alarms <= 9


@pytest.mark.parametrize(("response", "bias"), [(0.5, "too high"), (3, "too low")])
def test_a_common_response_gives_one_warning_and_intervals_that_hold_the_truth(response, bias):
    result = shared(response=response)
    [notice] = [x for x in result.warnings if "response" in x.code]
    assert notice.code == "shared-response" and bias in notice.message
    *rows, total = result
    assert all(notice.code in row.warnings for row in rows)
    assert sum(row.reported_lower <= SIZE <= row.reported_upper for row in rows) >= 8
    assert total.reported_lower <= 10 * SIZE <= total.reported_upper


def test_turnover_is_warned_of():
    assert {x for x in warned(shared(turnover=0.08)) if "closure" in x} == {"shared-closure"}


@pytest.mark.parametrize("share", [None, "all"])
def test_with_a_response_a_change_in_catchability_is_no_change_in_numbers(share):
    rng = np.random.default_rng(1)
    table = sheet([study(rng, rate, response=3) for rate in (0.29, 0.145)])
    result = mrcli.compare(table, over="site", share=share)
    assert [x.code for x in result.warnings if "response" in x.code] == ["shared-response"]
    assert result[0].lower < 1 < result[0].upper

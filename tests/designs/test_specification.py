"""The package gives the answers that a stranger gets from docs/specification.md alone."""

import numpy as np
import pandas as pd
import pytest

import mrcli
from tests.designs import rebuilt_removal, rebuilt_tags


def simulate_tags(seed, N, rates, cv=0, response=1, dying=0, untagged=0):
    """A study and its log of captures. `response` multiplies a tagged animal's rate. The shares
    `dying` and `untagged` are one number, or one for each visit."""
    rng = np.random.default_rng(seed)
    k = len(rates)
    dying, untagged = np.broadcast_to(dying, k), np.broadcast_to(untagged, k)
    catchability = rng.gamma(1 / cv**2, cv**2, N) if cv else np.ones(N)
    y, present, let_go, log = np.zeros((N, k), int), np.full(N, k), np.zeros(k, int), []
    for j, rate in enumerate(rates):
        tagged = y.any(axis=1)
        p = 1 - np.exp(-rate * catchability * np.where(tagged, response, 1))
        for i in np.flatnonzero((rng.random(N) < p) & (present > j)):
            dead = rng.random() < dying[j]
            if not tagged[i] and not dead and j < k - 1 and rng.random() < untagged[j]:
                let_go[j] += 1
                log.append((j + 1, "no tag", 0))
                continue
            y[i, j] = 1
            present[i] = j + 1 if dead else k
            log.append((j + 1, f"T{i}", int(dead)))
    recorded = y.any(axis=1)
    study = rebuilt_tags.Study(y[recorded], present[recorded], let_go)
    return study, pd.DataFrame(log, columns=["visit", "tag", "dead"])


def simulate_removal(seed, N, rate, efforts, cv=0):
    rng = np.random.default_rng(seed)
    catchability = rng.gamma(1 / cv**2, cv**2, N) if cv else np.ones(N)
    effort_to_catch = rng.exponential(1 / (rate * catchability))
    return np.histogram(effort_to_catch, np.cumsum([0, *efforts]))[0].tolist()


TAGS = {
    "alike, three visits": {"seed": 1, "N": 200, "rates": [0.3] * 3},
    "unlike, five visits": {"seed": 2, "N": 300, "rates": [0.25] * 5, "cv": 0.8},
    "visit effects": {"seed": 3, "N": 250, "rates": [0.1, 0.5, 0.2, 0.05, 0.4, 0.3], "cv": 0.4},
    "trap-shy": {"seed": 4, "N": 300, "rates": [0.35] * 6, "cv": 0.3, "response": 0.4},
    "trap-happy": {"seed": 5, "N": 200, "rates": [0.12] * 7, "cv": 0.3, "response": 3},
    "sparse": {"seed": 6, "N": 120, "rates": [0.08] * 4},
    "rich, eight visits": {"seed": 7, "N": 600, "rates": [0.3] * 8, "cv": 0.6},
    "nearly all caught": {"seed": 8, "N": 40, "rates": [0.7] * 5},
    "no recaptures": {"seed": 9, "N": 3000, "rates": [0.003] * 3},
    "eleven visits": {"seed": 10, "N": 80, "rates": [0.25] * 11, "cv": 1},
    "a few deaths": {"seed": 11, "N": 200, "rates": [0.3] * 4, "cv": 0.5, "dying": 0.03},
    "many untagged": {"seed": 12, "N": 250, "rates": [0.3] * 5, "cv": 0.5, "untagged": 0.3},
    "many deaths": {
        "seed": 13,
        "N": 250,
        "rates": [0.3] * 5,
        "cv": 0.5,
        "dying": 0.15,
        "untagged": 0.1,
    },
    "first catch mostly died": {
        "seed": 14,
        "N": 120,
        "rates": [1.5, 0.5, 0.5],
        "dying": [0.85, 0, 0],
    },
    "tagged only once": {"seed": 15, "N": 100, "rates": [0.4] * 4, "untagged": [0, 1, 1, 0]},
}

REMOVALS = {
    "two passes": {"seed": 1, "N": 150, "rate": 0.9, "efforts": [1, 1]},
    "three passes": {"seed": 2, "N": 200, "rate": 0.7, "efforts": [1, 1, 1]},
    "unlike, five passes": {"seed": 3, "N": 400, "rate": 0.6, "efforts": [1] * 5, "cv": 0.8},
    "sparse": {"seed": 4, "N": 15, "rate": 0.8, "efforts": [1, 1, 1]},
    "tempered": {"seed": 5, "N": 3000, "rate": 0.5, "efforts": [1] * 4, "cv": 0.4},
    "level catches": {"seed": 6, "N": 150, "rate": 0.15, "efforts": [1, 1, 1]},
    "two unequal passes": {"seed": 7, "N": 200, "rate": 0.5, "efforts": [2, 1]},
    "falling effort": {"seed": 8, "N": 250, "rate": 0.25, "efforts": [3, 2, 1.5], "cv": 0.4},
    "uneven effort, five passes": {
        "seed": 9,
        "N": 900,
        "rate": 0.3,
        "efforts": [1, 3, 2, 1, 2],
        "cv": 0.7,
    },
    "sparse, unequal effort": {"seed": 10, "N": 30, "rate": 0.4, "efforts": [2, 1, 2, 1]},
}


# Each reaches one rule of the specification's last steps for removal.
CATCHES = {
    "no depletion": ([10, 12, 14], [1, 1, 1]),
    "no depletion for the effort": ([20, 12], [2, 1]),
    "barely falling": ([16, 17, 15], [1, 1, 1]),
    "few caught": ([6, 2, 1], [1, 2, 1]),
    "few caught, unbounded": ([12, 3, 2], [2, 1, 1]),
    "overdispersed": ([300, 40, 100, 20], [2, 1, 1.5, 1]),
    "overdispersed, cells merged": ([20, 0, 4, 0], [2, 1, 1.5, 1]),
    "overdispersed, equal effort": ([100, 10, 40], [1, 1, 1]),
}


def check_tags(**design):
    study, log = simulate_tags(**design)
    row = mrcli.estimate(log)[0]
    estimate, *limits = rebuilt_tags.answer(study)
    assert row.unequal_estimate == pytest.approx(estimate, rel=0.01)
    assert [row.unequal_lower, row.unequal_upper] == pytest.approx(limits, rel=0.01, abs=1)


def check_removal(catches, efforts):
    passes = {"pass": range(1, len(catches) + 1), "catch": catches, "effort": efforts}
    row = mrcli.estimate(pd.DataFrame(passes), layout="removal")[0]
    estimate, *limits = rebuilt_removal.answer(catches, efforts)
    if estimate is None:
        assert row.unequal_estimate is None
    else:
        assert row.unequal_estimate == pytest.approx(estimate, rel=0.01, abs=1)
    assert [row.unequal_lower, row.unequal_upper] == pytest.approx(limits, rel=0.01, abs=1)


@pytest.mark.parametrize("name", TAGS)
def test_tags(name):
    check_tags(**TAGS[name])


@pytest.mark.xfail(
    strict=True,
    raises=AssertionError,
    reason="The package's 96 bins give an upper limit of 22,721, and the equations 23,144",
)
def test_tags_with_one_recapture_and_heavy_losses():
    check_tags(seed=966662, N=293, rates=[0.057] * 4, cv=0.5, dying=0.2, untagged=0.4)


@pytest.mark.parametrize("name", REMOVALS)
def test_removal(name):
    check_removal(simulate_removal(**REMOVALS[name]), REMOVALS[name]["efforts"])


@pytest.mark.parametrize("name", CATCHES)
def test_last_steps_of_removal(name):
    check_removal(*CATCHES[name])

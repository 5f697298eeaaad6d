"""Models on simulated histories whose truth is known."""

import math

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import expit

import mrcli
from tests.designs.studies import SIZE, frame, simulated
from tests.support import codes, sample, verifies
from validation.studies import study_of, two_classes

BY_VISIT = [0.2, 0.35, 0.25, 0.4, 0.2, 0.3]


def raised(chances, odds_ratio):
    return [p * odds_ratio / (1 - p + p * odds_ratio) for p in chances]


@pytest.mark.parametrize("likelihood", ["conditional", "full"])
@pytest.mark.parametrize(
    "model, capture, odds_ratio",
    [("M0", [0.25] * 6, 1), ("Mt", BY_VISIT, 1), ("Mb", [0.25] * 6, 3), ("Mtb", BY_VISIT, 3)],
)
def test_each_model_recovers_its_own_truth(model, capture, odds_ratio, likelihood):
    rows = mrcli.models(simulated(capture, odds_ratio=odds_ratio), likelihood=likelihood).rows
    [row] = [row for row in rows if row.model == model]
    assert row.delta_aic < 4
    assert abs(row.estimate - SIZE) < 3 * row.se < 0.15 * SIZE
    assert row.capture == pytest.approx(capture, abs=0.04)
    assert row.recapture == pytest.approx(raised(capture, odds_ratio)[1:], abs=0.04)


@pytest.mark.parametrize("likelihood", ["conditional", "full"])
def test_the_mixture_recovers_two_classes(likelihood):
    data = simulated(two_classes(np.random.default_rng(1), SIZE, 0.15, 0.55), visits=8)
    row = mrcli.models(data, likelihood=likelihood)[0]
    assert row.model == "Mh" and abs(row.estimate - SIZE) < 3 * row.se < 0.1 * SIZE
    assert (*row.capture, *row.class_shares) == pytest.approx((0.15, 0.55, 0.5, 0.5), abs=0.03)
    assert row.expected_frequencies == pytest.approx(row.observed_frequencies, abs=60)


def test_mtb_is_the_maximum_that_a_general_optimiser_finds():
    study = study_of(np.random.default_rng(3), 300, BY_VISIT[:4], 4, 2)
    caught, animals = study.histories.patterns, study.histories.animals
    before = caught.cumsum(axis=1) - caught > 0

    def minus_loglik(logits):
        p = expit(logits[:4] + logits[4] * before)
        seen = 1 - np.prod(1 - expit(logits[:4]))
        return -animals @ (np.log(np.where(caught, p, 1 - p)).sum(axis=1) - np.log(seen))

    best = minimize(minus_loglik, np.zeros(5), method="BFGS")
    [row] = [row for row in mrcli.models(frame(study)) if row.model == "Mtb"]
    assert row.loglik == pytest.approx(-best.fun, abs=1e-6)
    assert row.capture == pytest.approx(expit(best.x[:4]), abs=1e-3)


@verifies(model="average")
def test_ranking_weights_and_average():
    *fits, average = mrcli.models(sample("simulated_tag_log"))
    ranked = [row for row in fits if not row.problem]
    assert [row.aic for row in ranked] == sorted(row.aic for row in ranked)
    support = [math.exp(-row.delta_aic / 2) for row in ranked]
    assert [row.weight for row in ranked] == pytest.approx([x / sum(support) for x in support])
    assert average.estimate == pytest.approx(sum(row.weight * row.estimate for row in ranked))


def test_deaths_leave_the_animals_at_risk(file):
    # The 10 dead, plus Petersen's estimate of those alive at visit 2.
    data = file("11 10; / 10 10; / 10 -10; / 01 20;", "dead.inp")
    [row] = [row for row in mrcli.models(data) if row.model == "Mt"]
    assert row.estimate == pytest.approx(10 + 20 * 30 / 10)


def test_a_fit_with_no_finite_top_stays_out(file):
    result = mrcli.models(file("ch,freq / 1000,10 / 0100,14 / 0010,20 / 0001,25"))
    assert all(row.estimate is None and row.weight is None for row in result)
    assert "no-finite-fit" in codes(result)


def test_counts_are_told_what_models_need(mr):
    run = mr("models", sample("iguana"))
    assert run.code == 1 and "individual capture histories" in run.err


def test_the_jackknife_is_warned_of_where_it_fails():
    assert "jackknife-low" in codes(mrcli.estimate(simulated(0.03, 3), method="jackknife"))
    assert "jackknife-high" in codes(mrcli.estimate(simulated(0.25), method="jackknife"))


@pytest.mark.parametrize(
    "rows, command",
    [
        ("001,2 / 011,1", "estimate --all --bootstrap binomial --reps 50"),
        ("011,843904", "ci --all --reps 50"),
        ("001111,801138 / 100111,589653", "models --loglinear"),
        ("1101,685351 / 1001,589057 / 0111,948066", "models --likelihood full"),
        ("110,856374 / 010,59000000 / 011,270265", "check"),
    ],
)
def test_extreme_histories_give_limits_above_those_seen(rows, command, file, mr):
    run = mr(*command.split(), file(f"ch,freq / {rows}"), "--format", "json")
    assert run.code == 0 and run.rows
    assert all(row["lower"] >= row["seen"] for row in run.rows if row.get("lower") is not None)

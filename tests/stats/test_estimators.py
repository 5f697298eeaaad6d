"""Estimators against the papers' figures and brute force."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mrcli
from mrcli.core.study import Study, stacked_counts
from mrcli.designs.closed.estimators import ESTIMATORS
from tests.support import codes, counts_of, refusal, sample, verifies

COUNT_METHODS = [name for name, e in ESTIMATORS.items() if e.needs == "counts"]


@st.composite
def studies(draw, visits=st.integers(2, 5)):  # noqa: B008
    caught = [draw(st.integers(1, 25)) for _ in range(draw(visits))]
    recaptured, marked = [], 0
    for catch in caught:
        recaptured.append(draw(st.integers(0, min(catch, marked))))
        marked += catch - recaptured[-1]
    return caught, recaptured


def as_printed(text):
    return pytest.approx(float(text), abs=0.51 * 10 ** -len(text.partition(".")[2]))


@pytest.mark.parametrize(
    "data, method, printed",
    [
        ("quail", "chapman", "308.175"),
        ("suicides", "chapman", "534.000"),
        ("heroin", "chapman", "4992.189"),
        ("iguana", "schnabel-adjusted", "248.124"),
        ("gerking", "schnabel-adjusted", "429.6"),
    ],
)
def test_recommended_estimates(data, method, printed):
    [row] = mrcli.estimate(sample(data))
    assert (row.method, row.estimate, row.recommended) == (method, as_printed(printed), True)


@verifies(method="lincoln-petersen schnabel schumacher schnabel-chi2")
@pytest.mark.parametrize(
    "data, method, printed",
    [
        ("quail", "lincoln-petersen", "311"),
        ("quail", "chapman", "308"),
        ("suicides", "chapman-corrected", "534"),
        ("gerking", "schnabel", "447.5"),
        ("gerking", "schumacher", "422.9712"),
        ("gerking", "schnabel-chi2", "355.3"),
    ],
)
def test_published_estimates(data, method, printed):
    """As printed in the sources that sample_data/README.md names for each file."""
    assert mrcli.estimate(sample(data), method=method).estimate == as_printed(printed)


@pytest.mark.parametrize(
    "data, method, printed",
    [
        ("quail", "lincoln-petersen", "311.18"),
        ("quail", "bailey", "307.1"),
        ("iguana", "schnabel", "249.23"),
        ("quail", "ricker", "309.175"),
        ("quail", "chao", "339.10"),
        ("quail", "bayes", "321.81"),
        ("gerking", "schumacher-adjusted", "327.73"),
        ("iguana", "schumacher-adjusted", "249.44"),
        ("gerking", "mle-hypergeometric", "444.000"),
        ("gerking", "mle-binomial", "442.34"),
        ("gerking", "poisson-gamma", "448.5"),
        ("iguana", "poisson-gamma", "171"),
        ("gerking", "ratio", "587.75"),
    ],
)
def test_named_estimates(data, method, printed):
    assert mrcli.estimate(sample(data), method=method).estimate == as_printed(printed)


@verifies(method="schnabel-series")
@pytest.mark.parametrize(
    "data, terms, printed",
    [
        ("gerking", 3, "438.5"),
        ("gerking", 5, "442.1"),
        ("gerking", 7, "442.3"),
        ("iguana", 4, "199"),
    ],
)
def test_qins_series(data, terms, printed):
    result = mrcli.estimate(sample(data), method="schnabel-series", terms=terms)
    assert result.estimate == as_printed(printed)
    assert "comparison-only" in codes(result)


def test_qins_bound_on_the_series():
    [row] = mrcli.estimate(sample("gerking"), method="schnabel-series")
    assert row.series_bound == as_printed("442.4")


def test_constant_marks_only_for_resighting(file):
    resighting = file("visit,marked,caught,recaptured / 1,50,30,6 / 2,50,40,9 / 3,50,20,5")
    assert mrcli.estimate(resighting, method="schnabel-constant").estimate == 50 * 90 / 20
    assert "same number of marks" in refusal(sample("iguana"), method="schnabel-constant")


@verifies(method="pooled-chapman")
def test_pooled_chapman_is_chapman_on_the_pooled_table(file):
    data = file("ch,freq / 100,20 / 110,5 / 101,4 / 111,1 / 010,11 / 011,3 / 001,9")
    [row] = mrcli.estimate(data, method="pooled-chapman")
    [pooled] = mrcli.estimate(marked=30, caught=33, recaptured=10)
    assert (row.estimate, row.lower, row.upper) == (31 * 34 / 11 - 1, pooled.lower, pooled.upper)


def test_an_estimate_below_seen_gives_way_to_the_likelihood(mr):
    counts = {"caught": [27, 28, 4], "recaptured": [0, 23, 4]}
    [row] = mrcli.estimate(**counts)
    assert (row.method, row.estimate, row.seen) == ("mle-hypergeometric", 32, 32)
    named = mrcli.estimate(**counts, method="schnabel-adjusted")
    assert named.estimate == as_printed("31.6") and "below-seen" in codes(named)
    assert "31.6" in mr("estimate", "--caught", "27,28,4", "--recaptured", "0,23,4").out


@pytest.mark.parametrize("method, recaptured", [("lincoln-petersen", 0), ("bayes", 2)])
def test_undefined_estimates_say_why(method, recaptured):
    result = mrcli.estimate(marked=50, caught=40, recaptured=recaptured, method=method)
    assert result.estimate is None and "undefined" in codes(result)


def test_traps_are_warned_of_only_where_they_bite():
    assert "schumacher-low" in codes(
        mrcli.estimate(sample("gerking"), method="schumacher-adjusted")
    )
    assert not codes(mrcli.estimate(sample("iguana"), method="schumacher-adjusted"))
    trapped = mrcli.estimate(sample("iguana"), method="poisson-gamma")
    assert {"below-seen", "comparison-only"} <= codes(trapped)


@pytest.mark.parametrize(
    "design, schumacher, schnabel",
    [
        ({"n": 450, "like": sample("gerking")}, -0.22, -0.013),
        ({"n": 1000, "sizes": [10] * 14}, -0.47, -0.015),
    ],
)
def test_adjusted_schumacher_runs_low_on_many_sparse_visits(design, schumacher, schnabel):
    methods = ["schumacher-adjusted", "schnabel-adjusted"]
    low, fine = mrcli.simulate_estimators(**design, method=methods, reps=100_000)
    assert low.relative_bias == pytest.approx(schumacher, abs=0.01)
    assert fine.relative_bias == pytest.approx(schnabel, abs=0.0005 + 4 * fine.mc_error)


def test_odds_ratio_scales_the_number_never_seen():
    result = mrcli.estimate(sample("suicides"), odds_ratio=2)
    assert (result.estimate, result.lower, result.upper) == (
        158 + 2 * 376,
        158 + 2 * 203,
        158 + 2 * 869,
    )
    assert "for two visits" in refusal(sample("iguana"), odds_ratio=2)


def test_all_marks_one_recommended_estimator():
    rows = mrcli.estimate(sample("quail"), all=True).rows
    assert [row.method for row in rows] == COUNT_METHODS
    assert [row.method for row in rows if row.recommended] == ["chapman"]


def test_sample_size_rules():
    [iguana], [quail] = mrcli.estimate(sample("iguana")), mrcli.estimate(sample("quail"))
    assert (iguana.sample_size, iguana.sample_needed) == (as_printed("152.6"), as_printed("15.8"))
    assert quail.sample_size == pytest.approx(math.sqrt(148 * 82))
    assert quail.sample_needed == pytest.approx(2 * math.sqrt(308.175))
    guessed = mrcli.estimate(sample("quail"), n_guess=10_000)
    assert (guessed[0].sample_needed, guessed[0].sample_ok) == (200, False)
    assert codes(guessed) == {"small-sample"}


@pytest.mark.parametrize("recaptured, expected", [(6, {"few-recaptures"}), (7, set())])
def test_fewer_than_seven_recaptures(recaptured, expected):
    assert codes(mrcli.estimate(marked=50, caught=40, recaptured=recaptured)) == expected


@verifies(method="mle-hypergeometric")
@given(studies())
def test_hypergeometric_mle_is_the_brute_force_maximum(study):
    counts = counts_of(*study)
    [found] = ESTIMATORS["mle-hypergeometric"].formula(counts)
    if not sum(study[1]):
        assert found == math.inf
        return

    def likelihood(size):
        visits = zip(*study, counts.marked[0].astype(int).tolist(), strict=True)
        return math.prod(
            Fraction(math.comb(size - M, n - m), math.comb(size, n)) for n, m, M in visits
        )

    sizes = range(int(counts.seen[0]), int(found) + 50)
    assert likelihood(int(found)) == max(map(likelihood, sizes))


@given(studies(visits=st.integers(3, 5)), st.integers(0, 5))
def test_an_empty_visit_changes_nothing(study, place):
    caught, recaptured = ([*part[:place], 0, *part[place:]] for part in study)
    plain = mrcli.estimate(caught=study[0], recaptured=study[1], all=True)
    padded = mrcli.estimate(caught=caught, recaptured=recaptured, all=True)
    for one, other in zip(plain, padded, strict=True):
        assert (one.method, one.lower, one.upper) == (other.method, other.lower, other.upper)
        assert (one.estimate, one.sample_size) == pytest.approx((other.estimate, other.sample_size))


@given(st.lists(studies(visits=st.just(2)), min_size=2, max_size=5), st.sampled_from(COUNT_METHODS))
def test_a_batch_gives_what_each_study_gives_alone(many, method):
    pairs = [Study.two_visits(*caught, recaptured[1]) for caught, recaptured in many]
    formula = ESTIMATORS[method].formula
    np.testing.assert_allclose(
        formula(stacked_counts(pairs)), [formula(s.counts) for s in pairs], atol=1e-9
    )


def test_schnabels_standard_error_matches_its_simulated_spread():
    [simulated] = mrcli.simulate_estimators(250, sizes=[155, 175, 131], method="schnabel-adjusted")
    assert mrcli.estimate(sample("iguana"))[0].se == pytest.approx(simulated.se, rel=0.05)

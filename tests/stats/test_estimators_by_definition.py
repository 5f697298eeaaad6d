"""Each estimator from counts against what defines it, by enumeration, integration or search."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import mrcli
from tests.support import verifies

QUAIL = {"marked": 148, "caught": 82, "recaptured": 39}
VISITS = {"caught": [30, 41, 25, 38], "recaptured": [0, 6, 7, 15]}
# Of the visits after the first.
CAUGHT, RECAPTURED, MARKED = np.array([[41, 25, 38], [6, 7, 15], [30, 65, 83]])


def estimate(method, counts):
    return mrcli.estimate(**counts, method=method).estimate


def highest(function, low, high):
    options = {"xatol": 1e-9}
    return optimize.minimize_scalar(lambda x: -function(x), bounds=(low, high), options=options).x


@verifies(method="chapman ricker")
@pytest.mark.parametrize("method, mean", [("chapman", 20), ("ricker", 21)])
def test_the_mean_over_every_outcome_where_the_catches_must_overlap(method, mean):
    outcomes = range(1, 10)
    found = [estimate(method, {"marked": 12, "caught": 9, "recaptured": m}) for m in outcomes]
    assert stats.hypergeom.pmf(outcomes, 20, 12, 9) @ found == approx(mean)


@verifies(method="bailey")
def test_baileys_mean_over_every_outcome_with_replacement():
    outcomes = range(10)
    found = [estimate("bailey", {"marked": 12, "caught": 9, "recaptured": m}) for m in outcomes]
    # Bailey (1951): it falls short by the chance of no recapture in one draw more.
    assert stats.binom.pmf(outcomes, 9, 12 / 40) @ found == approx(40 * (1 - (28 / 40) ** 10))


@verifies(method="chapman-corrected")
def test_the_correction_of_chapman_where_it_matters():
    chapman = 11 * 13 / 2 - 1
    found = estimate("chapman-corrected", {"marked": 10, "caught": 12, "recaptured": 1})
    assert found == approx(chapman / stats.poisson.sf(0, 11 * 13 / chapman))


@verifies(method="chao")
def test_chao_is_the_truncated_binomials_estimate():
    once, twice = 148 + 82 - 2 * 39, 39

    def loglik(p):
        return [once, twice] @ (stats.binom.logpmf([1, 2], 2, p) - stats.binom.logsf(0, 2, p))

    seen = stats.binom.sf(0, 2, highest(loglik, 0.01, 0.99))
    assert estimate("chao", QUAIL) == approx((once + twice) / seen)


@verifies(method="bayes")
def test_bayes_is_the_posterior_mean_under_a_flat_prior():
    sizes = np.arange(191, 2000)
    weights = stats.hypergeom.pmf(39, sizes, 148, 82)
    assert estimate("bayes", QUAIL) == approx(np.average(sizes, weights=weights))


@verifies(method="schnabel-adjusted")
def test_adjusted_schnabel_inverts_the_posterior_mean_of_one_over_n():
    inverses = np.linspace(1e-6, 0.03, 3000)
    weights = stats.poisson.pmf(RECAPTURED, np.outer(inverses, CAUGHT * MARKED)).prod(axis=1)
    mean = np.average(inverses, weights=weights)
    assert estimate("schnabel-adjusted", VISITS) == approx(1 / mean)


@verifies(method="mle-binomial")
def test_the_binomial_estimate_tops_its_likelihood():
    best = highest(lambda n: stats.binom.logpmf(RECAPTURED, CAUGHT, MARKED / n).sum(), 110, 900)
    assert estimate("mle-binomial", VISITS) == approx(best)


@verifies(method="schnabel-constant")
def test_with_constant_marks_the_estimate_tops_the_binomial_likelihood(file):
    data = file("visit,marked,caught,recaptured / 1,50,30,6 / 2,50,40,9 / 3,50,20,7")
    best = highest(lambda n: stats.binom.logpmf([6, 9, 7], [30, 40, 20], 50 / n).sum(), 90, 900)
    assert mrcli.estimate(data, method="schnabel-constant").estimate == approx(best)


@verifies(method="poisson-gamma")
def test_poisson_gamma_is_the_mean_catch_over_the_chance_of_capture():
    catch = stats.gamma(1 + CAUGHT.sum(), scale=1 / (1 + len(CAUGHT)))
    chance = stats.beta(1 + RECAPTURED.sum(), 1 + (MARKED - RECAPTURED).sum())
    expected = catch.mean() * chance.expect(lambda p: 1 / p)
    assert estimate("poisson-gamma", VISITS) == approx(expected)


@verifies(method="ratio")
def test_the_ratio_is_the_mean_catch_over_the_mean_share_of_marks_recaught():
    assert estimate("ratio", VISITS) == approx((41 + 25 + 38) / (6 / 30 + 7 / 65 + 15 / 83))


@verifies(method="schumacher-adjusted")
def test_adjusted_schumacher_is_dettloffs_equation_8():
    top = math.fsum([31**2 * 42, 66**2 * 26, 84**2 * 39])
    assert estimate("schumacher-adjusted", VISITS) == approx(top / (30 * 7 + 65 * 8 + 83 * 16) - 2)

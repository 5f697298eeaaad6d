"""The models with two classes, the average, and many groups at once."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.special import digamma, expit, gammaln
from scipy.stats import norm

import mrcli
from mrcli.analysis import model_advice
from mrcli.core.samples import Histories
from mrcli.designs.capture_models.fitted import NO_MAXIMUM, Fitted
from mrcli.designs.capture_models.fitting import fit_capture_models
from mrcli.designs.capture_models.ranking import Ranking
from mrcli.stats.special import log_falling_slope
from tests.support import (
    by_model,
    codes,
    design_data,
    design_reference,
    needs_shared,
    said,
    sample,
    verifies,
)
from validation.studies import study_of

VISITS = 6


def unequal_histories(seed, size=400, visits=VISITS, gap=2.0, deaths=0.0):
    """Visits, a response and two classes all matter."""
    rng = np.random.default_rng(seed)
    odds = np.exp(np.linspace(-1.7, -0.9, visits) + gap * (rng.random((size, 1)) < 0.4))
    found = study_of(rng, size, odds / (1 + odds), visits, 1.8).histories
    lost = rng.random(len(found)) < deaths
    return Histories(found.patterns, found.animals, lost)


def frame(histories, **more):
    patterns = ["".join("01"[int(x)] for x in row) for row in histories.patterns]
    return pd.DataFrame({"ch": patterns, "freq": histories.animals.astype(int), **more})


class BruteForce:
    """A two-class likelihood, animal by animal and visit by visit."""

    def __init__(self, histories, name):
        self.caught = np.vstack([histories.patterns, np.zeros(histories.visits, bool)])
        self.before = self.caught.cumsum(axis=1) - self.caught > 0
        gone = np.append(np.where(histories.lost, histories.last, VISITS), VISITS)
        self.alive = np.arange(histories.visits) <= gone[:, None]
        self.animals, self.seen = histories.animals, histories.seen
        self.response, self.effects = "b" in name, histories.visits if "t" in name else 1

    def chances(self, x):
        """Of each history, and last of never being caught."""
        total = 0
        for share, gap in ((expit(-x[0]), 0), (expit(x[0]), x[1])):
            p = expit(x[3:] + gap + self.response * x[2] * self.before)
            total += share * np.where(self.alive, np.where(self.caught, p, 1 - p), 1).prod(axis=1)
        return total

    def conditional(self, x):
        *chances, missed = self.chances(x)
        return self.animals @ np.log(np.divide(chances, 1 - missed))

    def full(self, x, size):
        ways = gammaln(size + 1) - gammaln(size - self.seen + 1) - gammaln(self.seen + 1)
        return ways + np.append(self.animals, size - self.seen) @ np.log(self.chances(x))

    def top(self, loglik):
        best = minimize(lambda x: -loglik(x), [0, 2, 0.5, *[-1.5] * self.effects], method="BFGS")
        return -best.fun, best.x


@verifies(model="Mh Mth Mbh Mtbh")
@pytest.mark.parametrize("deaths", [0, 0.15])
@pytest.mark.parametrize("name", ["Mh", "Mth", "Mbh", "Mtbh"])
def test_a_mixture_is_the_maximum_that_a_general_optimiser_finds(name, deaths):
    histories = unequal_histories(3, deaths=deaths)
    brute = BruteForce(histories, name)
    [[fit]] = fit_capture_models([histories], "conditional", "profile", 0.95, [name])
    loglik, x = brute.top(brute.conditional)
    assert fit.loglik == pytest.approx(loglik, abs=1e-5)
    assert fit.estimate == pytest.approx(histories.seen / (1 - brute.chances(x)[-1]), rel=1e-3)
    assert fit.class_shares == pytest.approx(expit([-x[0], x[0]]), abs=2e-3)
    assert fit.capture == pytest.approx(expit([x[3:], x[3:] + x[1]]).ravel(), abs=2e-3)
    assert fit.parameters == 2 + brute.response + brute.effects

    [[full]] = fit_capture_models([histories], "full", "profile", 0.95, [name])
    assert (full.lower, full.upper) == pytest.approx((fit.lower, fit.upper), rel=1e-6)
    sizes = (full.estimate, full.lower, full.upper)
    heights = [brute.top(lambda x, size=size: brute.full(x, size))[0] for size in sizes]
    assert np.subtract(full.loglik, heights) == pytest.approx([0, 1.92073, 1.92073], abs=1e-4)


def test_the_error_of_a_mixture_is_hugginss():
    histories = unequal_histories(3)
    brute = BruteForce(histories, "Mtbh")
    x = brute.top(brute.conditional)[1]
    steps = 1e-3 * np.eye(len(x))

    def slope(function, at):
        return np.array([function(at + step) - function(at - step) for step in steps]) / 2e-3

    covariance = np.linalg.inv(-slope(lambda at: slope(brute.conditional, at), x))
    gradient = slope(lambda at: histories.seen / (1 - brute.chances(at)[-1]), x)
    missed = brute.chances(x)[-1]
    variance = histories.seen * missed / (1 - missed) ** 2 + gradient @ covariance @ gradient
    [[fit]] = fit_capture_models([histories], "conditional", "log-normal", 0.95, ["Mtbh"])
    assert fit.se == pytest.approx(math.sqrt(variance), rel=2e-3)


def test_all_three_effects_are_found_and_the_size_with_them():
    best = mrcli.models(frame(unequal_histories(1, size=20_000, visits=7)))[0]
    assert best.model == "Mtbh" and abs(best.estimate - 20_000) < 3 * best.se < 3_000
    assert best.class_shares == pytest.approx((0.6, 0.4), abs=0.04)
    assert best.expected_frequencies == pytest.approx(best.observed_frequencies, rel=0.08)


@pytest.fixture(scope="module")
def sites():
    """Of several sizes and lengths, with like and unlike animals, with deaths and without."""
    return [
        unequal_histories(seed, 30 * (1 + seed), 4 + seed % 2, seed % 3, 0.1 * (seed % 4 == 0))
        for seed in range(10)
    ]


def test_no_model_fits_worse_than_one_that_it_holds(sites):
    for fits in fit_capture_models(sites, "conditional", "log-normal", 0.95):
        for fit in fits:
            held = [other.loglik for other in fits if set(other.name) - {"0"} <= set(fit.name)]
            assert fit.loglik >= max(held) - 1e-3, fit.name


def test_a_groups_fits_do_not_depend_on_the_others(sites):
    def figures(fits):
        return [x for f in fits for x in (f.estimate, f.se, f.lower, f.upper, f.loglik)]

    together = fit_capture_models(sites[::2], "conditional", "profile", 0.95)[2]
    [alone] = fit_capture_models([sites[4]], "conditional", "profile", 0.95)
    assert figures(together) == pytest.approx(figures(alone), rel=1e-7, nan_ok=True)


def test_a_group_that_cannot_be_fitted_stops_no_other():
    empty = pd.DataFrame({"ch": ["100000"], "freq": [9], "site": "a"})
    data = pd.concat([empty, frame(unequal_histories(3), site="b")])
    failed, *rest = mrcli.models(data, by=["site"], models="M0")
    assert failed.error and [row.model for row in rest] == ["M0", "average"]


def test_only_the_models_named_are_fitted_and_averaged(mr):
    every = by_model(mrcli.models(sample("simulated_tag_log")))
    assert set(every) == {"M0", "Mt", "Mb", "Mtb", "Mh", "Mth", "Mbh", "Mtbh", "average"}
    run = mr("models", sample("simulated_tag_log"), "--models", "mth,Mt,Mt", "--format", "json")
    *two, average = run.rows
    assert [(row["model"], row["estimate"]) for row in two] == [
        (name, every[name].estimate) for name in ("Mt", "Mth")
    ]
    assert sum(row["weight"] for row in two) == pytest.approx(1)
    assert average["estimate"] == pytest.approx(sum(r["weight"] * r["estimate"] for r in two))


@pytest.mark.parametrize(
    "options, words",
    [
        ({"models": "Mx"}, "Use one of: M0, Mt"),
        ({"models": []}, "Use one of: M0, Mt"),
        ({"models": "Mt", "loglinear": True}, "cannot go with models"),
        ({"covariate": "tag", "likelihood": "full"}, "likelihood cannot go with covariate"),
        ({"covariate": "tag", "models": "Mth"}, "choose among M0, Mt, Mb, Mtb"),
        ({"per": 2}, "cannot use per"),
        ({"strata": "date"}, "cannot use strata"),
    ],
)
def test_options_that_cannot_work_are_refused(options, words):
    with pytest.raises(mrcli.UsageError, match=words):
        mrcli.models(sample("simulated_tag_log"), **options)


def test_the_average_is_unbounded_where_the_best_model_has_no_finite_estimate(file):
    # The new animals do not dwindle, though marked ones are easy to catch.
    data = file("ch,freq / 111,20 / 110,5 / 101,5 / 100,2 / 011,26 / 010,7 / 001,34")
    result = mrcli.models(data, models=["M0", "Mb"])
    rows = by_model(result)
    assert math.isfinite(rows["M0"].upper)
    assert rows["Mb"].estimate is None and "AIC" in rows["Mb"].problem
    assert (rows["average"].se, rows["average"].upper) == (None, math.inf)
    assert {"unbounded", "no-finite-fit"} <= set(rows["average"].warnings)
    assert "Mb fits best" in said(result)


def fitted(name, estimate, aic):
    return Fitted(name, "", 0, None, estimate, estimate / 10, 100, 2 * estimate, -aic / 2)


@pytest.mark.parametrize("aic, warned", [(11, True), (14, False)])
def test_an_unbounded_model_that_fits_worse_is_warned_of_only_if_close(aic, warned):
    endless = Fitted("Mh", "", 0, NO_MAXIMUM, loglik=-aic / 2, unbounded=True)
    ranking = Ranking([fitted("M0", 200, 10), endless], 100)
    [notice] = model_advice.about_ranking(ranking)
    assert (notice.code, notice.warning) == ("no-finite-fit", warned)
    assert ranking.average(0.95).upper < 300


def test_a_far_off_model_that_pulls_the_average_is_named():
    ranking = Ranking([fitted("M0", 200, 10), fitted("Mh", 50_000, 15)], 100)
    [notice] = model_advice.about_ranking(ranking)
    assert notice.code == "models-disagree" and notice.remedies[0].args == ["--models", "M0"]
    # M0 holds 92% of the weight, so 2.5% of the whole lies below its own 2.705% point.
    spread = math.sqrt(math.log1p((20 / 100) ** 2))
    expected = 100 + 100 * math.exp(spread * norm.ppf(0.025 * (1 + math.exp(-2.5))))
    assert ranking.average(0.95).lower == pytest.approx(expected, rel=1e-4)


def test_the_size_is_that_before_the_deaths_and_the_frequencies_allow_for_them(file):
    result = mrcli.models(file("10 -40; / 10 30; / 11 10; / 01 20;", "dead.inp"))
    row = by_model(result)["Mt"]
    assert (row.estimate, row.seen, row.losses) == (pytest.approx(40 + 40 * 30 / 10), 100, 40)
    assert row.expected_frequencies == pytest.approx(row.observed_frequencies)
    assert "size at the start" in said(result) and "losses" in codes(result)


def test_misread_tags_are_named_beside_the_mixtures(file):
    rng = np.random.default_rng(1)
    real = study_of(rng, 300, 0.45, VISITS).histories
    ghosts = Histories(np.eye(VISITS, dtype=bool), np.full(VISITS, 20), np.zeros(VISITS, bool))
    result = mrcli.models(pd.concat([frame(real), frame(ghosts)]))
    assert result[-1].estimate > 400 and "misread" in said(result)


def test_the_slope_of_a_falling_factorial():
    top, steps = np.array([3.0, 40.5, 1e4, 7e5]), np.array([3, 38, 10, 2e5])
    expected = digamma(top + 1) - digamma(top - steps + 1)
    assert log_falling_slope(top, steps) == pytest.approx(expected, rel=1e-11)


@needs_shared
def test_models_with_covariates_against_vgam(mr):
    data = design_data("deermice")
    rows = by_model(mrcli.models(data, covariate=["sex", "weight", "age"]))
    families = {"M0": "b(drop.b=FALSE~0)", "Mt": "t", "Mb": "b", "Mtb": "tb"}
    assert set(rows) == {*families, "average"}
    for name, family in families.items():
        peer = design_reference()["deermice", f"vglm(~sex+weight+age;posbernoulli.{family})"]
        ours = (rows[name].estimate, rows[name].aic, rows[name].parameters)
        assert ours == pytest.approx((peer["estimate"], peer["aic"], peer["npar"]), rel=1e-4)
    assert "weight +0.159" in " ".join(
        mr("models", data, "--covariate", "sex,weight,age").out.split()
    )


def test_a_covariate_accounts_for_the_animals_that_are_hard_to_catch():
    rng = np.random.default_rng(5)
    length = rng.normal(30, 5, 2_000).round()
    caught = rng.random((2_000, 4)) < expit(-1.2 + (length[:, None] - 30) / 5)
    animal, visit = np.nonzero(caught)
    log = pd.DataFrame({"visit": visit + 1, "tag": animal, "length": length[animal]})
    plain = mrcli.models(log, models="M0")[0]
    result = mrcli.models(log, models="M0,Mt", covariate="length")
    assert plain.upper < 1_800 and result[-1].lower < 2_000 < result[-1].upper
    assert by_model(result)["M0"].parameters == 2 and "unequal-catchability" not in codes(result)

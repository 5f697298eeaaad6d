"""Models, closure tests and estimators from histories against VGAM, secr and Rcapture."""

import math
from functools import cache

import pytest

import mrcli
from mrcli.designs.closed.checks import closure
from mrcli.designs.closed.checks.tallies import Survivors, Tallies
from mrcli.reading.pipeline import read
from tests.support import codes, needs_shared, peer_data, reference

pytestmark = needs_shared

ANIMALS = ["hare", "deermouse.ESG", "edwards.eberhardt", "PikeNYPartial1"]
COTTONTAIL = "edwards.eberhardt"
VGAM = {"M0": "t(parallel.t=TRUE~1)", "Mt": "t", "Mb": "b", "Mtb": "tb"}
SECR = {"M0": "null", "Mt": "darroch", "Mb": "zippin", "Mh": "h2"}


@cache
def fits(name, **options):
    return {row.model: row for row in mrcli.models(peer_data(name), **options)}


def assert_matches(row, peer, *quantities):
    ours = [getattr(row, quantity.replace("npar", "parameters")) for quantity in quantities]
    assert ours == pytest.approx([peer[quantity] for quantity in quantities], rel=1e-4)


@pytest.mark.parametrize("model", VGAM)
@pytest.mark.parametrize("name", ANIMALS[:3])
def test_conditional_likelihood_against_vgam(name, model):
    row = fits(name)[model]
    if (name, model) == (COTTONTAIL, "Mtb"):
        assert (row.estimate, row.weight) == (None, None) and "no finite" in row.problem
        return
    peer = reference()[name, f"vglm(epsilon=1e-12;maxit=500) posbernoulli.{VGAM[model]} [{model}]"]
    # VGAM adds a ridge to Mtb's information.
    assert_matches(row, peer, "estimate", "loglik", "aic", "npar", *["se"] * (model != "Mtb"))


@pytest.mark.parametrize("model", ["M0", "Mt", "Mb"])
@pytest.mark.parametrize("name", ["hare", "deermouse.ESG", "PikeNYPartial1", "HIV"])
def test_conditional_likelihood_against_rcapture(name, model):
    # Here Rcapture's error, 3.7539, is not quite VGAM's 3.7543, which the test above holds mr to.
    se = ["se"] * ((name, model) != ("deermouse.ESG", "Mb"))
    assert_matches(fits(name)[model], reference()[name, f"closedp.t[{model}]"], "estimate", *se)
    if model != "Mb":
        peer = reference()[name, f"closedpCI.t(m={model})"]
        assert_matches(fits(name)[model], peer, "lower", "upper")
        full = fits(name, likelihood="full")[model]
        assert full.estimate == pytest.approx(peer["estimate_multinomial"], rel=1e-4)


def test_mtb_against_rcapture():
    assert_matches(fits("hare")["Mtb"], reference()["hare", "closedp.Mtb[Mtb]"], "estimate", "se")
    for name in ("deermouse.ESG", "PikeNYPartial1"):
        assert_matches(fits(name)["Mtb"], reference()[name, "closedp.Mtb[Mtb]"], "estimate")


@pytest.mark.parametrize("model", SECR)
@pytest.mark.parametrize("name", ANIMALS)
def test_full_likelihood_against_secr(name, model):
    row = fits(name, likelihood="full", interval="log-normal")[model]
    if (name, model) == (COTTONTAIL, "Mt"):
        # secr gives ten million after an empty visit. Rcapture's multinomial M0 is 96.26.
        assert row.estimate == pytest.approx(95.078, abs=1e-3)
        return
    peer = reference()[name, f"closedN(estimator={SECR[model]})"]
    assert_matches(row, peer, "estimate", "loglik", "aic", "npar")
    if model != "Mh":
        assert_matches(row, peer, "se", *["lower", "upper"] * (row.estimate > row.seen))


def test_the_mixtures_error_is_not_squared_twice_as_in_secr():
    assert fits("hare", likelihood="full")["Mh"].se == pytest.approx(4.37, abs=0.005)


@pytest.mark.parametrize("method, peer", [("jackknife", "jackknife"), ("coverage", "chao.th2")])
@pytest.mark.parametrize("name", ANIMALS)
def test_estimators_from_histories_against_secr(name, method, peer):
    [row] = mrcli.estimate(peer_data(name), method=method)
    expected = reference()[name, f"closedN(estimator={peer})"]
    assert_matches(row, expected, "estimate", "se", "lower", "upper")


@pytest.mark.parametrize("name", ANIMALS)
def test_chaos_bound_is_secrs_with_the_factor_for_few_visits(name):
    [row] = mrcli.estimate(peer_data(name), method="chao-mh")
    unseen = reference()[name, "closedN(estimator=chao)"]["estimate"] - row.seen
    assert row.estimate == pytest.approx(row.seen + unseen * (row.visits - 1) / row.visits)


@pytest.mark.parametrize("name", ["hare", "deermouse.ESG"])
def test_chaos_bound_against_rcapture(name):
    [row] = mrcli.estimate(peer_data(name), method="chao-mh")
    assert_matches(row, reference()[name, "closedp.0[Mh Chao (LB)]"], "estimate", "se")


@pytest.mark.parametrize("name", [*ANIMALS, "CutthroatAL"])
def test_closure_tests_against_secr(name):
    rows = {row.check: row for row in mrcli.check(peer_data(name))}
    call = "closure.test(SB=TRUE)"
    assert_matches(rows["closure-otis"], reference()[name, f"{call}[Otis]"], "statistic", "p")
    study = read(peer_data(name), {}).groups[0].study.without_empty_visits()
    parts = closure.stanley_burnham(Tallies.of([Survivors.of(study.histories)]))
    for part, peer in (
        (parts.no_recruitment_against_js, "NRvsJS"),
        (parts.no_mortality_against_js, "NMvsJS"),
    ):
        only = closure.Component(part.statistic[0], part.df[0])
        assert_matches(only, reference()[name, f"{call}[{peer}]"], "statistic", "df")
    overall = rows["closure-stanley-burnham"]
    if name == COTTONTAIL:
        # secr loses a component after an empty visit; the 17 others give it 15 degrees of freedom.
        assert overall.df == 9 + 15 and 0 < overall.p < 1
    else:
        assert_matches(overall, reference()[name, f"{call}[Xc]"], "statistic", "df", "p")


def test_every_log_linear_model_against_rcapture():
    rows = {name: row for name, row in fits("HIV", loglinear=True).items() if "+" not in name}
    assert len(rows) == 113 + 1 and next(iter(rows)) == "[12,3,4]"
    for name, row in list(rows.items())[:-1]:
        peer = reference()["HIV", f"closedpMS.t{name.replace(',', ';')}"]
        if row.problem:
            assert peer["info"] != 0
        elif row.estimate == row.seen:
            # The top is at none unseen. Rcapture flags it, and its error is where it stopped.
            assert peer["info"] != 0
            assert_matches(row, peer, "estimate", "aic", "bic", "df")
        else:
            assert_matches(row, peer, "estimate", "se", "aic", "bic", "df")
            assert row.deviance == pytest.approx(peer["deviance"], rel=1e-4, abs=1e-8)
    assert min(rows.values(), key=lambda row: row.bic or math.inf).model == "[1,2,3,4]"


@pytest.mark.parametrize(
    "name, formula",
    [
        ("[12,3,4]", "c1*c2+c3+c4"),
        ("[12,34]", "c1*c2+c3*c4"),
        ("[12,13,14,23,24,34]", "(c1+c2+c3+c4)^2"),
    ],
)
def test_log_linear_profile_limits_against_rcapture(name, formula):
    peer = reference()["HIV", f"closedpCI.t(mX=~{formula})"]
    assert_matches(fits("HIV", loglinear=True)[name], peer, "lower", "upper")


def test_the_cottontails_best_model_comes_with_a_warning():
    # Mt says 96; the truth is 135.
    assert "unequal-catchability" in codes(mrcli.models(peer_data(COTTONTAIL)))

"""Capture models against VGAM, secr and Rcapture."""

from functools import cache

import pytest

import mrcli
from tests.support import assert_matches, codes, needs_shared, peer_data, reference

pytestmark = needs_shared

ANIMALS = ["hare", "deermouse.ESG", "edwards.eberhardt", "PikeNYPartial1"]
COTTONTAIL = "edwards.eberhardt"
VGAM = {"M0": "t(parallel.t=TRUE~1)", "Mt": "t", "Mb": "b", "Mtb": "tb"}
SECR = {"M0": "null", "Mt": "darroch", "Mb": "zippin", "Mh": "h2"}


@cache
def fits(name, **options):
    return {row.model: row for row in mrcli.models(peer_data(name), **options)}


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


def test_the_cottontails_best_model_comes_with_a_warning():
    # Mt says 96; the truth is 135.
    assert "unequal-catchability" in codes(mrcli.models(peer_data(COTTONTAIL)))

"""Estimators from histories against secr and Rcapture."""

import pytest

import mrcli
from tests.support import assert_matches, needs_shared, peer_data, reference

pytestmark = needs_shared

ANIMALS = ["hare", "deermouse.ESG", "edwards.eberhardt", "PikeNYPartial1"]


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

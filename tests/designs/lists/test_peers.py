"""Log-linear models against Rcapture."""

import math
from functools import cache

import pytest

import mrcli
from tests.support import assert_matches, needs_shared, peer_data, reference

pytestmark = needs_shared


@cache
def fits(name, **options):
    return {row.model: row for row in mrcli.models(peer_data(name), **options)}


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

"""The removal answer that lets the easy animals go first. The catches are made up."""

import math

import numpy as np
import pandas
import pytest

import mrcli
from mrcli.designs.monitoring.alone import fit_passes
from mrcli.designs.monitoring.grid import FREE_CVS
from tests.designs.monitoring import plain
from tests.support import refusal, verifies, warned


def estimate(caught, **options):
    return mrcli.estimate(caught=caught, layout="removal", **options)


@verifies(method="unequal", interval="posterior")
@pytest.mark.parametrize(
    ("caught", "effort"),
    [
        ([40, 22, 9], (1, 1, 1)),
        ([6, 1], (1, 1)),
        ([90, 30, 41, 8], (4, 2, 5, 1)),
        ([9000, 5000, 3500], (1, 1, 1)),
    ],
)
def test_the_fit_matches_a_plain_computation(caught, effort):
    loglik = np.array([plain.passes_loglik(caught, effort, cv) for cv in plain.CVS])
    prior = np.outer(plain.cv_prior(), plain.CHANCES * (1 - plain.CHANCES))
    expected = plain.sizes(np.exp(loglik - loglik.max()) * prior, sum(caught), len(caught))
    found = fit_passes([caught], [effort], FREE_CVS, 0.95)[0, :3]
    assert found == pytest.approx(expected, rel=0.01, abs=1)


def test_it_is_reported_and_holds_the_usual_interval():
    row = estimate([40, 22, 9])[0]
    assert (row.method, row.reported_method) == ("carle-strub", "unequal")
    assert row.reported_lower <= row.lower < row.upper < row.reported_upper
    named = estimate([40, 22, 9], method="carle-strub")[0]
    assert named.reported == (row.estimate, row.lower, row.upper, "carle-strub")
    assert estimate([40, 22, 9], method="unequal")[0].upper == row.reported_upper


def test_it_covers_mahons_darters():
    # Mahon (1980) counted 1,151 with rotenone.
    row = estimate([180, 115, 94, 84, 75, 58, 60])[0]
    assert row.upper < 1151 < row.reported_upper


def test_catches_that_do_not_fall_set_no_limit():
    assert estimate([10, 12, 11]).reported[::2] == (None, math.inf)


def test_an_assumed_spread_moves_the_answer():
    sizes = [estimate([80, 40], heterogeneity=cv).reported.estimate for cv in (0, 0.5, 1)]
    assert sizes == sorted(set(sizes))


def test_two_passes_say_what_they_cannot_show(mr):
    assert "A third would test it" in mr("estimate", "--caught", "80,40", "--layout=removal").out
    assert estimate([80, 40])[0].heterogeneity is None


def test_the_unit_of_effort_does_not_matter():
    passes = pandas.DataFrame({"pass": [1, 2, 3], "catch": [90, 30, 41], "effort": [4, 2, 5]})
    hours, seconds = (mrcli.estimate(passes.assign(effort=passes.effort * x)) for x in (1, 3600))
    assert hours.reported.method == "unequal"
    assert hours.reported[:3] == pytest.approx(seconds.reported[:3])


def test_weights_get_no_such_answer():
    passes = pandas.DataFrame({"pass": [1, 2, 3], "catch": [9.5, 4.2, 2.1], "effort": [4, 3, 5]})
    assert "weights" in refusal(passes, method="unequal")
    assert "no-effect" in warned(mrcli.estimate(passes, heterogeneity=0.5))

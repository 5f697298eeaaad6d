"""Sampling with replacement."""

import math

import pytest
from pytest import approx
from scipy import stats

import mrcli
from tests.support import codes, refusal, said


def sightings(times, unmarked):
    rows = [f"1,T{i}" for i in range(len(times))]
    rows += [f"2,T{i}" for i, count in enumerate(times) for _ in range(count)]
    return " / ".join(["visit,tag", *rows, *["2,unmarked"] * unmarked])


@pytest.mark.parametrize(
    "marked, caught, recaptured, estimate",
    [(30, 400, 66, 179.6), (30, 150, 25, 174.2), (30, 50, 0, 1530), (30, 50, 50, 30)],
)
def test_bailey_has_clopper_pearson_limits(marked, caught, recaptured, estimate):
    counts = {"marked": marked, "caught": caught, "recaptured": recaptured}
    [row] = mrcli.estimate(**counts, method="bailey")
    low, high = stats.binomtest(recaptured, caught).proportion_ci()
    assert row.estimate == approx(estimate, abs=0.05)
    assert (row.lower, row.upper) == approx((marked / high, marked / low if low else math.inf))
    assert mrcli.estimate(**counts, with_replacement=True)[0] == row


def test_more_recaptures_than_marks_need_replacement(file):
    assert "--with-replacement" in refusal(file("marked,caught,recaptured / 30,400,66"))
    counts = {"marked": 30, "caught": 400, "recaptured": 66}
    assert "--with-replacement" in refusal(None, **counts)
    assert "cannot go with" in refusal(None, **counts, with_replacement=True, method="chapman")
    assert "--with-replacement" not in refusal(None, marked=30, caught=40, recaptured=66)


def test_repeats_dropped_on_one_side_are_warned_of_and_can_be_counted(file):
    path = file(sightings([0, 1, 2, 3, 2] * 4, 150))
    assert "one-sided-repeats" in mrcli.estimate(path)[0].warnings
    assert "--with-replacement" in said(mrcli.estimate(path))
    [row] = mrcli.estimate(path, with_replacement=True)
    assert (row.estimate, row.recaptures, row.warnings) == (approx(20 * 183 / 33), 32, ())
    assert "one-sided-repeats" not in codes(mrcli.estimate(file(sightings([1, 0] * 10, 50))))


def test_uneven_sightings_widen_the_interval(file):
    even = mrcli.estimate(file(sightings([2] * 20, 150)), with_replacement=True)
    uneven = mrcli.estimate(file(sightings([0, 0, 0, 8] * 5, 150)), with_replacement=True)
    assert uneven.estimate == even.estimate and "unequal-catchability" in codes(uneven)
    assert uneven.lower < even.lower and uneven.upper > even.upper


def test_several_visits_with_replacement_use_the_mean_marks():
    result = mrcli.estimate(caught=[20, 60, 80], recaptured=[0, 25, 62], with_replacement=True)
    assert result.estimate == approx((60 * 20 + 80 * 55) / 140 * 141 / 88)

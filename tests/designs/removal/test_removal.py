"""Removal passes of equal effort."""

import math

import pytest

import mrcli
from tests.support import codes


@pytest.mark.parametrize("caught", [[100, 75, 240], [10, 10, 10], [5, 9]])
def test_catches_that_do_not_fall(caught, mr):
    result = mrcli.estimate(caught=caught, layout="removal", all=True)
    assert all((row.estimate, row.upper) == (None, math.inf) for row in result)
    assert (
        "no depletion" in mr("estimate", "--layout", "removal", "--caught", str(caught)[1:-1]).out
    )


def test_four_two_zero_is_ordinary():
    result = mrcli.estimate(caught=[4, 2, 0], layout="removal")
    assert (result[0].method, result.estimate, result.lower) == ("carle-strub", 6, 6)
    assert not result.warnings and math.isfinite(result.upper)


def test_weak_depletion_is_unbounded():
    result = mrcli.estimate(caught=[12, 10, 9], layout="removal")
    assert result.upper == math.inf and codes(result) == {"weak-depletion"}

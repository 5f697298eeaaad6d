"""Removal results against FSA."""

import math

import numpy as np
import pytest

import mrcli
from mrcli.core.samples import Passes
from mrcli.designs.removal import fit as removal
from mrcli.designs.removal.estimators import ESTIMATORS
from tests.support import cases_from_shared, close, floored, needs_shared, peer_inputs, reference

pytestmark = needs_shared

PASSES = peer_inputs("removal")


REMOVAL = {"CarleStrub": "carle-strub", "Zippin": "zippin", "Seber2": "seber2", "Seber3": "seber3"}


@cases_from_shared("name", PASSES)
def test_removal_estimates(name):
    caught = PASSES[name]["catch"]
    passes = Passes(np.array(caught, float))
    for peer, method in REMOVAL.items():
        if (fsa := reference().get((name, f"removal(method={peer})"))) is None:
            continue
        result = mrcli.estimate(caught=caught, layout="removal", method=method, interval="wald")
        [row] = result
        if not removal.depletes(passes):
            assert row.estimate is None and "no-depletion" in row.warnings
            if method == "carle-strub":
                assert ESTIMATORS[method].formula(passes) == fsa["estimate"]
            continue
        assert row.estimate == close(fsa["estimate"]), method
        assert row.capture_probability == close(fsa["p_capture"])
        if math.isfinite(fsa["se"]):
            assert row.se == close(fsa["se"])
            assert (row.lower, row.upper) == floored(fsa, row.seen)


@cases_from_shared("name", PASSES)
def test_removal_likelihood_interval_is_morans(name):
    fsa = reference().get((name, "removal(method=Moran)"), {})
    [row] = mrcli.estimate(caught=PASSES[name]["catch"], layout="removal")
    if row.estimate is None or not math.isfinite(fsa.get("lower", math.nan)):
        assert row.lower >= row.seen
        return
    # FSA searches in steps of 0.02, rounds to 0.1, and stops at three times the catch.
    assert row.lower == pytest.approx(fsa["lower"], abs=0.07)
    if fsa["upper"] < 3 * row.seen:
        assert row.upper == pytest.approx(fsa["upper"], abs=0.07)
    else:
        assert row.upper >= 3 * row.seen - 0.07

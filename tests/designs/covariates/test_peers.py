"""Huggins's models and the length tests against VGAM, Petersen and R's ks.test."""

import csv
import math
import re
from functools import cache

import numpy as np
import pytest

import mrcli
from mrcli.designs.covariates.huggins import NO_MAXIMUM, Model, fit
from mrcli.designs.covariates.lengths import Comparison, LengthSample
from mrcli.designs.covariates.tallies import tally
from mrcli.reading.pipeline import read
from tests.support import SHARED, cases_from_shared, needs_shared, peer_data

pytestmark = needs_shared
PIKE = "data_NorthernPike"
VISITS = {"deermice": "y1:y6", "golftees": "y1:y8", "prinia": "y01:y19"}
# VGAM's names for the pike's standardised length and the mice's young.
NAMES = {"ls": "length", "agey": "age=y"}
FITTED = 1e-4


@cache
def reference(topic):
    found = {}
    if (path := SHARED / "designs" / "reference.csv").exists():
        with path.open() as rows:
            for row in csv.DictReader(rows):
                if row["topic"] == topic:
                    value = math.nan if "no finite" in row["note"] else float(row["value"])
                    found.setdefault((row["data"], row["call"]), {})[row["quantity"]] = value
    return found


@cache
def tallies_of(data, covariates):
    if data == PIKE:
        path, options = peer_data(PIKE), {}
    else:
        path, options = SHARED / "designs/data" / f"{data}.csv", {"col": {"history": VISITS[data]}}
    # With no covariates there is still a row for each capture if one is read.
    spare = {"deermice": "sex", "golftees": "exposure"}.get(data, "length")
    study = read(path, {**options, "covariate": covariates or [spare]}).groups[0].study
    return tally(study, None if covariates else [])


def fitted(data, call):
    formula = re.search(r"~([^;]*)", call)[1]
    words = dict.fromkeys(re.findall(r"[A-Za-z]{2,}", formula))
    covariates = tuple(NAMES.get(word, word) for word in words if word != "time")
    family = re.search(r"posbernoulli\.(\w+)", call)
    family = family[1] if family else "t"
    model = Model(
        time="t" in family,
        response="b" in family and "drop.b" not in call,
        shape="curve" if "^2" in formula else "line",
        by_visit="time*" in call or "parallel.t=FALSE" in call,
    )
    tallies = tallies_of(data, covariates)
    return tallies, fit(tallies, model)


@cases_from_shared("data, call", [key for key in reference("b") if "N_hat" not in key[1]])
def test_huggins_models_match_vgam_and_petersen(data, call):
    theirs, (_, ours) = reference("b")[data, call], fitted(data, call)
    if math.isnan(theirs["estimate"]):
        assert ours.problem == NO_MAXIMUM
        return
    assert ours.parameters == theirs["npar"]
    assert ours.loglik == pytest.approx(theirs["loglik"], abs=1e-5)
    assert ours.estimate == pytest.approx(theirs["estimate"], rel=FITTED)
    # VGAM's errors use expected information, which differs only with a trap response.
    # Petersen's optimiser stops early on the flattest fits: VGAM has those to 1e-4.
    error = theirs.get("se_observed_information", theirs["se"])
    assert ours.se == pytest.approx(error, rel=2 * FITTED if call.startswith("LP") else FITTED)
    for quantity, value in theirs.items():
        term = re.fullmatch(r"(se_)?coef\[(\w+)]", quantity)
        if term and not (term[1] and ours.model.response):
            found = ours.coefficients[NAMES.get(term[2], term[2])][bool(term[1])]
            assert found == pytest.approx(value, rel=FITTED, abs=1e-6)


def test_each_sex_of_pike_matches_petersen():
    call = "LP_est(LP_fit(p_model=~..time*Sex);N_hat=~-1+Sex)"
    theirs, (tallies, ours) = reference("b")[PIKE, call], fitted(PIKE, call)
    [sex] = tallies.variables
    for place, size in zip(sex.values, ours.population, strict=True):
        assert size == pytest.approx(theirs[f"estimate[{sex.levels[int(place)]}]"], rel=FITTED)


def test_the_pike_get_a_curve_for_each_event():
    call = "vglm(~ls+I(ls^2);posbernoulli.t(parallel.t=FALSE))"
    theirs, [ours] = reference("b")[PIKE, call], mrcli.estimate(peer_data(PIKE), covariate="length")
    assert (ours.estimate, ours.se) == pytest.approx((theirs["estimate"], theirs["se"]), rel=FITTED)


def test_kolmogorov_smirnov_matches_r():
    with peer_data(PIKE).open() as file:
        fish = [(row["cap_hist"], float(row["length"])) for row in csv.DictReader(file)]
    groups = {
        "marked": ("10", "11"),
        "caught": ("01", "11"),
        "recaptured": ("11",),
        "marked_only": ("10",),
        "caught_only": ("01",),
    }
    assert len(reference("c")) == 5
    for (_, call), theirs in reference("c").items():
        names = re.search(r"\((\w+);(\w+)\)", call).groups()
        lengths = [np.array([x for history, x in fish if history in groups[n]]) for n in names]
        one, other = (LengthSample.of(values, np.ones(len(values))) for values in lengths)
        ours = (*Comparison(one, other).kolmogorov_smirnov(), one.size, other.size)
        # R stops its series for p at a term of 1e-6.
        assert ours == pytest.approx([theirs[q] for q in ("D", "p", "n_x", "n_y")], rel=1e-5)


def test_the_checks_compare_the_recaptured_pike_with_the_others():
    rows = {row.check: row for row in mrcli.check(peer_data(PIKE))}
    for check, others in (("marking", "caught_only"), ("recapture", "marked_only")):
        ours = rows[f"size-selectivity-{check}"]
        theirs = reference("c")[PIKE, f"ks.test({others};recaptured)"]
        assert (ours.statistic, ours.p) == pytest.approx((theirs["D"], theirs["p"]), rel=1e-5)

"""The unequal answer in rows, tables and reports, and the size where animals died."""

import math

import numpy as np
import pytest
from hypothesis import given

import mrcli
from tests.stats.test_estimators import studies
from tests.support import codes, refusal, sample

LOG = sample("simulated_tag_log")
TWO_SITES = (
    "site,ch,freq / A,100,30 / A,010,28 / A,001,33 / A,110,9 / A,101,8 / A,011,7 / A,111,6 / "
    "B,100,50 / B,010,41 / B,001,45 / B,110,12 / B,101,15 / B,011,11 / B,111,3"
)
DEATHS = "10 20; / 10 -60; / 11 20; / 01 30;"


def unequal(row):
    return row.unequal_estimate, row.unequal_lower, row.unequal_upper


def test_every_row_with_histories_has_the_same_answer_around_the_exact_interval():
    usual = mrcli.estimate(LOG)[0]
    assert usual.unequal_lower <= usual.lower < usual.upper <= usual.unequal_upper
    assert usual.unequal_lower < usual.unequal_estimate < usual.unequal_upper
    rows = [*mrcli.estimate(LOG, all=True), *mrcli.ci(LOG, interval="wald")]
    assert {unequal(row) for row in rows} == {unequal(usual)}


def test_the_method_makes_it_the_rows_own():
    row = mrcli.estimate(LOG, method="unequal")[0]
    assert (row.estimate, row.lower, row.upper) == unequal(mrcli.estimate(LOG)) == unequal(row)
    assert (row.method, row.se, row.recommended) == ("unequal", None, True)


def test_the_terminal_and_the_report_lead_with_it(mr, tmp_path):
    row = mrcli.estimate(LOG)[0]
    lines = mr("estimate", LOG).out.splitlines()
    starred = next(line for line in lines if "unequally catchable *" in line)
    assert f"{row.unequal_lower:,.0f} to {row.unequal_upper:,.0f}" in starred
    assert f"{row.lower:,.0f} to {row.upper:,.0f}" in lines[lines.index(starred) + 1]
    mrcli.report(LOG, tmp_path / "report.html")
    assert f"About {row.unequal_estimate:,.0f}<" in (tmp_path / "report.html").read_text("utf-8")


def test_a_total_adds_the_groups_limits(file, mr):
    path = file(TWO_SITES)
    *parts, total = mrcli.estimate(path, by="site", total=True)
    assert unequal(total) == pytest.approx(np.sum([unequal(row) for row in parts], axis=0))
    own = mrcli.estimate(path, by="site", total=True, method="unequal")[-1]
    assert (own.estimate, own.lower, own.upper) == unequal(total)
    assert unequal(mrcli.estimate(path, where={"site": "B"})[0]) == unequal(parts[1])
    assert f"to {total.unequal_upper:,.0f}" in mr("estimate", path, "--by", "site", "--total").out


@pytest.mark.parametrize("name", ["quail", "iguana"])
def test_counts_say_what_they_assume_and_take_an_assumed_spread(mr, name):
    assert mrcli.estimate(sample(name))[0].unequal_estimate is None
    assert "If catchability differs (CV 0.3 to 1)" in mr("estimate", sample(name)).out
    alike, uneven = (mrcli.estimate(sample(name), heterogeneity=cv)[0] for cv in (0, 0.5))
    assert unequal(alike) == pytest.approx((alike.estimate, alike.lower, alike.upper))
    assert (uneven.estimate, uneven.heterogeneity) == (alike.estimate, 0.5)
    assert uneven.unequal_lower > alike.lower
    assert "add --heterogeneity" in refusal(sample(name), method="unequal")


def test_with_light_catches_an_assumed_spread_multiplies_by_one_plus_its_square():
    row = mrcli.estimate(marked=2000, caught=2000, recaptured=4, heterogeneity=0.6)[0]
    assert row.unequal_estimate / row.estimate == pytest.approx(1.36, rel=0.01)


def test_an_assumed_spread_is_never_ignored_in_silence(file):
    assert "heterogeneity-unused" in codes(mrcli.estimate(LOG, heterogeneity=0.5))
    passes = file("pass,caught / 1,40 / 2,20 / 3,9")
    assert mrcli.estimate(passes, heterogeneity=0.5)[0].heterogeneity == 0.5


def test_a_very_wide_answer_says_what_would_narrow_it(file):
    result = mrcli.estimate(file("ch,freq / 100,30 / 010,28 / 001,33 / 110,1 / 011,1"))
    [note] = [note for note in result.notes if note.code == "unequal-wide"]
    assert "More visits" in note.message


def test_with_deaths_the_size_is_that_after_them(file, mr):
    path = file(DEATHS, "deaths.inp")
    row, survivors = mrcli.estimate(path)[0], mrcli.estimate(marked=40, caught=50, recaptured=20)
    assert (row.seen, row.losses) == (130, 60)
    assert (row.estimate, row.lower, row.upper) == (pytest.approx(41 * 51 / 21 - 1), 81, 138)
    assert (survivors.lower, survivors.upper) == (81, 138)
    assert row.warnings == ()
    assert "size after these losses" in " ".join(mr("estimate", path).out.split())


def test_animals_released_unmarked_stay_in_the_population(file):
    result = mrcli.estimate(file("caught,recaptured,newly_marked / 100,0,40 / 50,20,0"))
    assert (result.estimate, result.lower, result[0].losses) == (100, 100, None)
    assert "estimate-moved" in codes(result)


def test_a_formula_that_is_named_keeps_its_value_and_is_not_recommended(file):
    path = file("caught,recaptured,newly_marked / 100,0,40 / 50,20,0")
    [row] = mrcli.estimate(path, method="chapman")
    assert (row.estimate, row.recommended) == (pytest.approx(41 * 51 / 21 - 1), False)


def test_a_formula_outside_its_interval_gives_way_to_the_likelihood():
    counts = {"caught": [9, 10, 23], "recaptured": [0, 7, 3]}
    formula, row = (mrcli.estimate(**counts, method=m)[0] for m in ("schnabel-adjusted", None))
    assert formula.seen < formula.estimate < formula.lower
    assert (row.method, formula.recommended) == ("mle-hypergeometric", False)


@given(studies())
def test_a_recommended_estimate_in_whole_animals_lies_inside_its_interval(study):
    row = mrcli.estimate(caught=study[0], recaptured=study[1])[0]
    assert row.lower <= math.floor(row.estimate + 0.5) <= row.upper

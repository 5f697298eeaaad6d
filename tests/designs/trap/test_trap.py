"""Trials of a trap's efficiency."""

import math

import numpy as np
import pytest
from pytest import approx

import mrcli
from tests.support import codes, refusal, said, verifies

HEAD = "week,released,recaptured,unmarked"
WEEKS = "1,150,20,600 / 2,210,11,940 / 3,120,38,410"


def chapman(released, recaptured, unmarked):
    return (released + 1) * (unmarked + recaptured + 1) / (recaptured + 1) - 1


RUN = chapman(150, 20, 600) + chapman(210, 11, 940) + chapman(120, 38, 410)


@verifies(method="stratified-chapman")
@pytest.mark.parametrize(
    "text, options",
    [
        (f"{HEAD} / {WEEKS}", {}),
        (f"strata,n,m,u / {WEEKS}", {}),
        (f"jweek,n1,m2,u2 / {WEEKS}", {"layout": "trap"}),
        (f"{HEAD} / 3,120,38,410 / 1,150,20,600 / 2,210,11,940", {}),
        (
            "week,marked,caught,recaptured / 1,150,620,20 / 2,210,951,11 / 3,120,448,38",
            {"layout": "trap"},
        ),
    ],
)
def test_the_run_is_the_sum_of_the_periods(text, options, file):
    [row] = mrcli.estimate(file(text), **options)
    assert (row.method, row.estimate, row.warnings) == ("stratified-chapman", approx(RUN), ())


def test_one_period_gives_chapmans_exact_interval(file):
    [row] = mrcli.estimate(file(f"{HEAD} / 1,150,20,600"), layout="trap")
    [usual] = mrcli.estimate(marked=150, caught=620, recaptured=20)
    assert (row.estimate, row.se, row.lower, row.upper) == approx(
        (usual.estimate, usual.se, usual.lower, usual.upper)
    )


def test_periods_with_few_recaptures_or_no_trial_join_their_neighbours(file):
    result = mrcli.estimate(file(f"{HEAD} / 1,150,20,600 / 2,90,30,500 / 3,40,0,300 / 4,,,100"))
    assert result.estimate == approx(chapman(150, 20, 600) + chapman(130, 30, 900))
    assert "2 to 4" in said(result)
    added = mrcli.estimate(file(f"{HEAD} / 1,150,20,600 / 2,130,30,900"))
    assert result.lower < added.lower and result.upper > added.upper


def test_a_season_past_the_new_year_keeps_its_order(file):
    result = mrcli.estimate(
        file(f"{HEAD} / 51,90,30,500 / 52,40,1,300 / 1,150,20,600 / 2,99,25,80")
    )
    assert "52 + 1" in said(result)


def test_a_run_that_rests_on_borrowed_efficiencies_is_warned_of(file):
    assert "periods-untried" in codes(mrcli.estimate(file(f"{HEAD} / 1,150,20,600 / 2,0,0,900")))


def test_a_trap_that_did_not_fish_is_left_out_and_named(file):
    result = mrcli.estimate(file(f"{HEAD} / 1,150,20,600 / 2,30,0,NA / 3,120,38,410"))
    assert result.estimate == approx(chapman(150, 20, 600) + chapman(120, 38, 410))
    assert result[0].warnings == ("trap-gaps",)
    late_start = mrcli.estimate(file(f"{HEAD} / 0,0,0,NA / {WEEKS}"))
    assert "trap-gaps" in codes(late_start) and not late_start.warnings


def test_no_recapture_leaves_no_upper_limit(file):
    result = mrcli.estimate(file(f"{HEAD} / 1,20,0,60 / 2,20,0,90"), layout="trap")
    assert result.upper == math.inf and "no-recaptures" in codes(result)


def test_the_run_without_its_marks_is_given_too(file):
    assert f"{RUN - 480:,.0f}" in said(mrcli.estimate(file(f"{HEAD} / {WEEKS}")))


def test_pooling_all_periods_is_warned_of(file):
    [row] = mrcli.estimate(file(f"{HEAD} / {WEEKS}"), method="chapman")
    assert row.estimate == approx(chapman(480, 69, 1950))
    assert row.warnings == ("mixing", "equal-proportions")


def test_years_are_runs_of_their_own_and_read_back_from_the_summary(file, mr):
    lines = [f"{year},{row}" for year in (2023, 2024) for row in WEEKS.split(" / ")]
    path = file(" / ".join([f"year,{HEAD}", *lines, "2024,4,0,0,NA"]))
    rows = mrcli.estimate(path, by="year", total=True)
    assert [row.estimate for row in rows] == approx([RUN, RUN, 2 * RUN])
    summary = file(mr("summarize", path, "--by", "year", "--format", "csv").out.encode(), "s.csv")
    assert mrcli.estimate(summary, by="year", total=True).rows == rows.rows


def test_visits_that_return_their_catch_are_still_visits(file):
    text = "week,unmarked,recaptured,released / 1,50,0,50 / 2,40,10,49 / 3,30,20,50"
    assert mrcli.estimate(file(text))[0].method == "schnabel-adjusted"


def test_a_first_week_with_no_recapture_is_not_taken_for_a_first_visit(file):
    rows = "1,40,0,45 / 2,300,30,320 / 3,400,38,420 / 4,100,11,900 / 5,30,4,35"
    assert mrcli.estimate(file(f"{HEAD} / {rows}"))[0].method == "stratified-chapman"


def test_as_many_marks_each_week_may_be_trials_and_that_is_offered(file):
    path = file("week,marked,caught,recaptured / 1,100,320,15 / 2,100,540,24 / 3,100,900,46")
    assert ["--layout", "trap"] in [
        x.args for n in mrcli.estimate(path).warnings for x in n.remedies
    ]


def test_the_interval_holds_as_the_efficiency_changes():
    from validation.strata import trap_trial

    rng = np.random.default_rng(3)
    season = {"released": [60, 0, 60, 60] * 2, "efficiency": 0.1, "spread": 0.6}
    found = [trap_trial(20000, rng, **season) for _ in range(60)]
    assert sum(lower <= 20000 <= upper for _, lower, upper, *_ in found) >= 55


@pytest.mark.parametrize(
    "rows, words",
    [
        (
            "1,150,20,600 / 2,5,9,100",
            "line 3, column 'recaptured': 9 recaptured is more than the 5",
        ),
        ("1,150,20,600 / 2,50,few,100", "line 3, column 'recaptured'"),
        ("1,150,20,600 / 2,50,9,", "line 3, column 'unmarked'"),
        ("1,150,20,600 / 2,50,9,-4", "negative"),
        ("1,0,0,600 / 2,0,0,100", "no marks were released"),
        ("1,10,0,0 / 2,10,0,NA", "caught nothing"),
    ],
)
def test_bad_trials_are_refused_with_the_place(rows, words, file):
    assert words in refusal(file(f"{HEAD} / {rows}"), layout="trap")

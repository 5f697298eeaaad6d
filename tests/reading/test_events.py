"""Dates that fall into events, and columns that hide several populations."""

from datetime import date, timedelta
from itertools import accumulate

import numpy as np
import pytest

import mrcli
from mrcli.core.events import events_of, in_bouts
from tests.support import codes, offered, refusal, said, visits_of


def log(header, visits):
    """Each key is the start of a row, and each letter of its value a tag."""
    return " / ".join([header, *(f"{start},{x}" for start, tags in visits.items() for x in tags)])


def first_offer(data, **options):
    return " ".join(mrcli.summarize(data, suggest=True, **options)[0].args)


TWO_EVENTS = {"2021-05-03": "abcd", "2021-05-04": "efgh", "2021-07-12": "aeij", "2021-07-13": "bfk"}
# The later period is written first.
PERIODS = {"2021-07-12": "abx", "2021-07-13": "axy", "2021-05-03": "abcd", "2021-05-04": "abce"}
BY_PERIOD = [(4, 0, 0), (4, 3, 4), (3, 0, 0), (3, 2, 3)]


@pytest.mark.parametrize(
    "days, sizes",
    [
        ([1, 2, 3, 60, 61], [3, 2]),
        ([1, 2, 3, 4, 5, 8, 9], [7]),
        ([1, 8, 15, 22], [4]),
        ([1, 8, 15, 100, 107], [3, 2]),
        ([5], [1]),
        # Two years, each with two sessions a month apart.
        ([1, 2, 3, 31, 32, 1401, 1402, 1431, 1432], [3, 2, 2, 2]),
        # A long weekend within one of two events.
        ([1, 2, 8, 9, 100, 101], [4, 2]),
    ],
)
def test_events_lie_between_long_gaps(days, sizes):
    assert list(map(len, events_of(days))) == sizes
    assert in_bouts(days) == (len(sizes) > 1)


def test_years_of_sessions_are_found_though_no_one_gap_stands_out():
    between = [9, 20, 22, 24, 26, 28, 28, 30, 45, 60] * 3
    gaps = [gap for long in between for gap in (1, 1, long)] + [1, 2, 4]
    assert list(map(len, events_of(accumulate(gaps, initial=0)))) == [3] * 30 + [4]


def test_days_that_fall_by_chance_are_seldom_taken_for_sessions():
    rng = np.random.default_rng(1)
    for chance in (0.05, 0.2, 0.5):
        found = [in_bouts(np.flatnonzero(rng.random(1500) < chance).tolist()) for _ in range(100)]
        assert np.mean(found) < 0.05, chance


def test_years_of_unbroken_trapping_are_offered_a_year_at_a_time(file):
    rng = np.random.default_rng(1)
    days = {
        date(2018, 1, 1) + timedelta(7 * week): [
            f"T{week // 10 + n}" for n in rng.permutation(9)[:4]
        ]
        for week in range(160)
    }
    assert first_offer(file(log("date,tag", days))) == "--by year"


def test_a_date_of_1_to_31_goes_with_its_month_and_not_with_the_day_of_trapping(file):
    nights = {"30,9,1": "abc", "1,10,2": "abd", "30,10,3": "ae"}
    data = file(log("Date,Month,Day,tag", nights))
    assert visits_of(data) == [(3, 0, 0), (3, 2, 3), (2, 1, 4)]


def test_dates_with_underscores_need_their_year_in_full(file):
    data = file(log("date,tag", {"2_5_2012": "ac", "15_4_2012": "ab", "28_4_2012": "b"}))
    assert [row.visit for row in mrcli.summarize(data)] == ["15_4_2012", "28_4_2012", "2_5_2012"]
    plots = file(log("visit,tag", {"2_5_12": "ac", "15_4_12": "ab"}))
    assert [row.visit for row in mrcli.summarize(plots)] == ["2_5_12", "15_4_12"]


BANDED = {"2021-06-01": "abc", "2021-06-02": "de", "2021-06-03": "f"}


@pytest.mark.parametrize(
    "first, second",
    [
        ("date,band", "date,band"),
        ("Date,band", "Recapture Date,band"),
        ("Banding Date,band", "Banding Date,Recapture Date,band"),
    ],
)
def test_new_bands_and_retraps_of_the_same_days_are_one_log(first, second, file):
    reminder = "2021-06-01," * (second.count(",") - 1)
    again = {f"{reminder}2021-06-02": "a", f"{reminder}2021-06-03": "abd"}
    files = [file(log(first, BANDED), "new.csv"), file(log(second, again), "retraps.csv")]
    assert visits_of(files) == [(3, 0, 0), (3, 1, 3), (4, 3, 5)]


@pytest.mark.parametrize(
    "again", [{"2021-07-01": "adx", "2021-07-02": "fy"}, {"2021-06-01": "ax", "2021-06-02": "dey"}]
)
def test_files_of_two_events_stay_two_visits_however_their_dates_are_headed(again, file):
    files = [
        file(log("Mark Date,band", BANDED), "mark.csv"),
        file(log("Recap Date,band", again), "recap.csv"),
    ]
    assert visits_of(files) == [(6, 0, 0), (5, 3, 6)]


def test_two_events_of_several_days_are_warned_of_and_offered_first(file):
    data = file(log("date,tag", TWO_EVENTS))
    assert "events" in codes(mrcli.summarize(data))
    assert first_offer(data) == "--visit-by event"
    assert visits_of(data, visit_by="event") == [(8, 0, 0), (7, 4, 8)]


def test_events_as_files(file):
    days = list(TWO_EVENTS.items())
    files = [
        file(log("event,date,tag", {f"{n},{day}": tags for day, tags in part}), f"{n}.csv")
        for n, part in ((1, days[:2]), (2, days[2:]))
    ]
    assert visits_of(files) == [(8, 0, 0), (7, 4, 8)]


@pytest.mark.parametrize(
    "span, caught",
    [("day", [1] * 5), ("week", [2, 1, 1, 1]), ("month", [3, 1, 1]), ("year", [3, 1])],
)
def test_dates_are_merged_into_visits(span, caught, file):
    days = ["2021-06-01", "2021-06-06", "2021-06-07", "2021-07-01", "2022-07-01"]
    data = file(log("date,tag", dict(zip(days, "abcaa", strict=True))))
    assert [row.caught for row in mrcli.summarize(data, visit_by=span)] == caught


def test_a_night_runs_past_midnight(file):
    times = {"2021-06-01 23:10": "ab", "2021-06-02 02:00": "c", "2021-06-02 22:30": "ad"}
    data = file(log("date,tag", times))
    assert "--visit-by night" in said(mrcli.summarize(data))
    assert visits_of(data, visit_by="night") == [(3, 0, 0), (2, 1, 3)]


def test_merging_needs_dates_and_nights_need_times(file):
    assert "no column of dates" in refusal(file("visit,tag / 1,a / 2,a"), visit_by="week")
    assert "no times of day" in refusal(file(log("date,tag", PERIODS)), visit_by="night")


def test_each_event_is_a_study_in_the_order_of_its_dates(file):
    data = file(log("date,tag", PERIODS))
    assert first_offer(data) == "--by event"
    assert visits_of(data, by="event") == BY_PERIOD
    # An animal may well live through two of them.
    assert not mrcli.summarize(data, by="event").warnings


def test_dated_columns_are_split_by_year_or_picked(file):
    text = "id,5/1/2023,5/2/2023,5/1/2024,5/2/2024 / a,1,1,1,0 / b,1,0,0,0 / c,0,0,1,1 / d,0,1,0,1"
    each_year = [(2, 0, 0), (2, 1, 2)]
    assert visits_of(file(text), by="year", date_format="mdy") == each_year * 2
    assert visits_of(file(text), where={"visit": "1..2"}, date_format="mdy") == each_year


def test_sessions_whose_occasions_have_the_same_numbers(file):
    data = file(
        log("session,occasion,tag", {"1,1": "abcd", "1,2": "abce", "2,1": "abx", "2,2": "axy"})
    )
    assert "pooled" in {warning.code for warning in mrcli.summarize(data).warnings}
    assert first_offer(data) == "--by session"


PONDS = {"N,1-Jun": "abcd", "N,2-Jun": "abce", "S,3-Jun": "uvwx", "S,4-Jun": "uvwy"}


def test_a_code_that_shares_no_date_and_no_tag_is_a_population(file):
    ponds = {**PONDS, "N,5-Jun": "ade", "S,6-Jun": "uxy"}
    [warning] = mrcli.summarize(file(log("wb,date,tag", ponds))).warnings
    assert warning.code == "pooled" and warning.remedies[0].args == ["--by", "wb"]


def test_one_offer_has_the_visits_and_the_groups_together(file):
    ponds = {f"{start},{place % 2 + 1}": tags for place, (start, tags) in enumerate(PONDS.items())}
    assert offered(file(log("pond,date,survey,tag", ponds)))[0] == "--by pond"


def test_a_remedy_keeps_the_groups_that_were_asked_for(file, mr):
    both = {
        f"{x},{start}": tags.upper() if x == "rat" else tags
        for start, tags in PONDS.items()
        for x in ("rat", "vole")
    }
    data = file(log("species,pond,date,tag", both))
    asked = ("summarize", data, "--by", "species", "--format", "json")
    [args] = [x["args"] for x in mr(*asked).json["warnings"] if x["code"] == "pooled"]
    groups = {tuple(row["group"].items()) for row in mr(*asked, *args).rows}
    assert len(groups) == 4


@pytest.mark.parametrize("typed", ["North.", "Ｎｏｒｔｈ"])
def test_a_site_typed_another_way_is_the_same_site(typed, file):
    data = file(log("site,visit,tag", {f"{typed},1": "a", "North,1": "bc", "North,2": "ad"}))
    assert visits_of(data, by="site") == [(3, 0, 0), (2, 1, 3)]


@pytest.mark.parametrize("on_opening, pooled", [(0, True), (6, False)])
def test_lakes_fished_on_the_same_days_show_by_their_fresh_starts(on_opening, pooled, file):
    """The second may as well be a second crew, if it finds marks on its first day."""
    again = {"AX": {1: 0, 2: 5, 3: 8, 4: 10}, "BY": {3: on_opening, 4: 6}}
    rows = [
        f"{code},{day}-Jun,{int(fish < marked)}"
        for code, days in again.items()
        for day, marked in days.items()
        for fish in range(25)
    ]
    result = mrcli.summarize(file(" / ".join(["impd,date,recap", *rows])))
    assert ("pooled" in {warning.code for warning in result.warnings}) == pooled

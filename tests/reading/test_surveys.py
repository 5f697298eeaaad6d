"""Sheets of fish surveys whose columns look like something that they are not."""

import pytest

import mrcli
from tests.support import codes, offered, said, visits_of

MARKED, TOO_SMALL, RECAPTURED, UNMARKED = 60, 5, 36, 20
BOTH = {"recaptured": "clip", "newly_marked": "clip"}


def survey(header):
    """M is "marked now" on the first day, and "has a mark" on the second."""
    first = ["2024-06-01,M,M"] * MARKED + ["2024-06-01,M,U"] * TOO_SMALL
    second = ["2024-06-03,R,M"] * RECAPTURED + ["2024-06-03,R,U"] * UNMARKED
    return " / ".join([header, *first, *second[::2], *second[1::2]])


def test_one_word_for_marked_now_and_for_recaptured(file):
    path = file(survey("date,run,clip"))
    found = visits_of(path, layout="catches", col=BOTH, yes=dict.fromkeys(BOTH, "M"))
    assert found == [(MARKED + TOO_SMALL, 0, 0), (RECAPTURED + UNMARKED, RECAPTURED, MARKED)]


def test_the_name_of_the_event_is_not_taken_for_a_recapture(file):
    path = file(survey("date,method,marked_unmarked"))
    assert {row.recaptures for row in mrcli.summarize(path, suggest=True)} == {RECAPTURED}


@pytest.mark.parametrize(("found", "warned"), [(20, True), (39, False)])
def test_a_sheet_that_lists_only_recaptures_draws_a_warning(found, warned, file):
    rows = [f"1,A{n}" for n in range(40)] + [f"2,A{n}" for n in range(found)]
    result = mrcli.estimate(file(" / ".join(["visit,tag", *rows])))
    assert ("only-recaptures" in codes(result)) == warned


PASSES = [70, 31, 20, 9, 10, 5, 3, 1, 2, 0, 1, 1, 0, 1]


def many_passes(file):
    header = ",".join(["plot", *(f"r{n + 1}" for n in range(len(PASSES)))])
    rows = (",".join(map(str, [plot, *(n + plot * (n > 4) for n in PASSES)])) for plot in (0, 1, 2))
    return file(" / ".join([header, *rows]))


def test_a_long_run_of_passes_is_offered_whole_and_in_order(file):
    assert offered(many_passes(file))[0] == "--layout removal --col history=r1:r14"


@pytest.mark.parametrize("columns", ["r1:r14", "r1..r14", "r1..r3,r4:r14"])
def test_a_range_of_columns(columns, file):
    rows = mrcli.summarize(many_passes(file), layout="removal", col={"history": columns})
    assert [row.caught for row in rows][: len(PASSES)] == PASSES


def test_a_blank_is_no_near_miss_on_a_row_that_another_condition_drops(file):
    path = file("site,species,M,C,R / a,trout,50,40,9 / b,,30,20,8 / b,trout,30,20,8")
    assert "where-near-miss" not in codes(
        mrcli.estimate(path, where={"site": "a", "species": "trout"})
    )
    assert "(line 3)" in said(mrcli.estimate(path, where={"site": "b", "species": "trout"}))


@pytest.mark.parametrize("other", ["pond", '""""'])
def test_a_summary_keeps_groups_that_a_field_sheet_would_merge(other, file):
    rows = [f"{name},{history},9" for name in ("Pond", other) for history in ("11", "10", "01")]
    result = mrcli.estimate(file(" / ".join(["site,ch,freq", *rows])), by="site")
    assert [row.seen for row in result] == [27, 27]

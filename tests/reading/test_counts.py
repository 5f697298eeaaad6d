"""Tables of counts: the two-visit, visits and removal layouts."""

import pytest

import mrcli
from tests.support import codes, offered, refusal, said, visits_of

IGUANA = [(155, 0, 0), (175, 109, 155), (131, 116, 221)]


@pytest.mark.parametrize(
    "text",
    [
        "marked,caught,recaptured / 148,82,39",
        "M,C,R / 148,82,39",
        "m,c,r / 148,82,39",
        "M,n,m / 148,82,39",
        "n1,n2,m2 / 148,82,39",
        "n11,n10,n01 / 39,109,43",
        "marked,recaps,non_recaps / 148,39,43",
        "Number marked (M),Total caught,No. recaptured / 148,82,39",
        "visit,caught,recaptured / recap,82,39 / mark,148,",
        "visit,marked,caught,recaptured / 1,148,148,0 / 2,0,82,39",
    ],
)
def test_headers_of_two_visits(text, file):
    assert visits_of(file(text)) == [(148, 0, 0), (82, 39, 148)]


@pytest.mark.parametrize(
    "text",
    [
        "C,R,nM / 155,0,155 / 175,109,66 / 131,116,",
        "Ct,Rt,Mt / 155,0,0 / 175,109,155 / 131,116,221",
        "M,C,R / 0,155,0 / 155,175,109 / 221,131,116",
        "M,C,R / 155,175,109 / 221,131,116",
        "date,n,m,R / 30-Mar,155,NA,155 / 31-Mar,175,109,175 / 1-Apr,131,116,NA",
        "t,caught,recaps,retmarks / 1,155,0,155 / 2,175,109,175 / 3,131,116,0",
        "Day,Animals Observed,Animals with Marks When Seen / "
        "Day 1,155,0 / Day 2,175,109 / Day 3,131,116",
        "sample_id,sample_size,n_tags_in_pond,n_tags_in_sample,n_untagged_in_sample / "
        "1,175,155,109,66 / 2,131,221,116,15",
        "night,marked,unmarked / first,0,155 / second,109,66 / third,116,15",
        "visit,count,recaptures / 1,155,0 / 2,175,109 / 3,131,116",
        "date,caught,recaptured / 3-Jan,131,116 / 28-Dec,155,0 / 31-Dec,175,109",
        "visit,caught,recaptured / v10,131,116 / v2,155,0 / v9,175,109",
        "visit,caught,recaptured / 1,155,0 / 2,175,109 / 3,131,116 / Total,461,225",
        "visit,caught,recaptured / 1,155,0 / 2,175,109 / 3,131,116 / ,461,225",
    ],
)
def test_headers_of_several_visits(text, file):
    assert visits_of(file(text)) == IGUANA


@pytest.mark.parametrize(
    "column, values, marks",
    [
        ("deaths", "2 1 0", [0, 18, 27]),
        ("returned", "18 14 0", [0, 18, 27]),
        ("newly_marked", "18 9 0", [0, 18, 27]),
    ],
)
def test_animals_not_put_back_lower_the_marks(column, values, marks, file):
    a, b, c = values.split()
    data = file(f"visit,caught,recaptured,{column} / 1,20,0,{a} / 2,15,5,{b} / 3,12,6,{c}")
    assert [visit[2] for visit in visits_of(data)] == marks


def test_marks_that_follow_on_are_visits_and_otherwise_a_label_makes_studies(file):
    assert len(mrcli.estimate(file("site,M,C,R / a,155,175,109 / b,221,131,116"))) == 1
    result = mrcli.estimate(file("site,M,C,R / a,148,82,39 / b,106,64,12"))
    assert [(row.group, row.estimate) for row in result] == [
        ({"site": "a"}, 308.175),
        ({"site": "b"}, 534),
    ]
    message = refusal(unlabelled := file("M,C,R / 148,82,39 / 106,64,12"))
    # Read as visits, 85 marked animals would have to vanish where only 39 were handled.
    assert "--layout visits" not in message and "--layout two-visit" in message
    assert len(mrcli.estimate(unlabelled, layout="two-visit")) == 2


def test_dated_sites_stay_studies_when_one_has_no_marks(file):
    data = file(
        "site,date,M,C,R / a,2021-06-01,0,9,0 / b,2021-06-02,106,64,12 / c,2021-06-03,148,82,39"
    )
    assert [row.estimate for row in mrcli.estimate(data)] == [None, 534, 308.175]


@pytest.mark.parametrize(
    "text",
    [
        "visit,marked,caught,recaptured / 1,155,155,0 / 2,221,175,109 / 3,236,131,116",
        "M,C,R / 155,155,0 / 221,175,109 / 236,131,116",
        "visit,marked,caught,recaptured / 1,100,100,0 / 2,100,80,20 / 3,100,70,15",
    ],
)
def test_marks_counted_a_visit_early(text, file):
    message = refusal(file(text))
    assert "line 2" in message and "includes the new marks of the same visit" in message


@pytest.mark.parametrize(
    "text, words",
    [
        ("visit,caught,recaptured,unmarked / 1,20,0,20 / 2,15,5,11", ["line 3", "15", "16"]),
        (
            "visit,marked,caught,recaptured / 1,0,20,0 / 2,20,15,5 / 3,33,9,4",
            ["line 4", "33", "30"],
        ),
        ("visit,marked,caught,recaptured,nM / 1,0,20,0,20 / 2,19,15,5,10", ["line 3", "19", "20"]),
        ("visit,caught,recaptured / 1,20,0 / 2,15,16", ["line 3", "'recaptured'", "15 caught"]),
        ("visit,caught,recaptured / 1,5,0 / 2,15,6", ["line 3", "5 marked"]),
        ("visit,caught,recaptured / 1,5,1 / 2,15,2", ["line 2", "0 marked"]),
        ("visit,caught,recaptured / 1,20,0 / 2,-15,5", ["line 3", "'caught'", "negative"]),
        ("visit,caught,recaptured / 1,20,0 / 2,15.5,5", ["line 3", "15.5", "whole"]),
        ("visit,caught,recaptured / 1,20,0 / 2,15,NA / 3,9,2", ["line 3", "'NA'"]),
        ("visit,caught,recaptured / 1,20,0 / 2,15,5 / 2,9,2", ["line 4", "twice", "--by"]),
        ("visit,caught,recaptured / 1,20,0 / 2,1,500,5", ["line 3", "more cells"]),
        ("visit,caught,recaptured / 1,20,0 / 2,15,5 / 3", ["line 4", "blank"]),
        ("marked,caught,recaptured / 30,40,35", ["line 2", "35", "30 marked"]),
        ("marked,caught,recaptured / 0,40,0", ["no animal was marked"]),
        ("marked,caught,recaptured / 9,900043000200910,0", ["line 2", "limit"]),
        ("marked,caught,recaptured", ["no rows"]),
        ("colour,weight / red,3", ["'colour', 'weight'", "--col"]),
        ("day,catch / 1,20 / 2,9", ["--layout removal"]),
        ("pass,catch / 1,20 / 3,9", ["pass 2 is missing"]),
        ("site,pass1,pass2,total / a,20,9,30", ["line 2", "30", "29"]),
    ],
)
def test_bad_counts_name_the_place_and_the_cause(text, words, file):
    message = refusal(file(text))
    assert all(word in message for word in words), message


def test_marks_that_fall_short_are_trusted_with_a_warning(file):
    result = mrcli.summarize(file("Ct,Rt,Mt / 20,0,0 / 15,5,20 / 9,4,28"))
    assert (
        result[2].marked == 28 and "line 4" in said(result) and "30" in result.warnings[0].message
    )


def test_returned_marks_are_told_from_new_marks_by_the_counts(file):
    new = mrcli.summarize(file("catch,recap,retMark / 20,NA,20 / 15,5,10 / 9,4,NA"))
    assert new[2].marked == 30 and "returned-as-new" in codes(new)
    doubtful = file("catch,recap,retMark / 20,NA,20 / 15,5,8 / 9,4,NA")
    assert offered(doubtful) == ["--col returned=retMark", "--col newly_marked=retMark"]
    assert visits_of(doubtful, col={"returned": "retMark"})[2][2] == 23


def test_a_last_row_that_may_be_a_total_is_warned_of(file):
    assert "possible-total" in codes(mrcli.estimate(file("caught,recaptured / 20,0 / 15,5 / 35,5")))


@pytest.mark.parametrize(
    "text",
    [
        "pass1,pass2,pass3 / 45,20,8",
        "third,first,second / 8,45,20",
        "pass,catch / 2,20 / 1,45 / 3,8",
        "site,pass1,pass2,pass3,pass4 / a,45,20,8,",
    ],
)
def test_headers_of_removal_passes(text, file):
    assert [row.caught for row in mrcli.summarize(file(text))] == [45, 20, 8]


def test_uneven_removal_effort_is_warned_of(file):
    assert "uneven-effort" in codes(mrcli.estimate(file("pass,catch,effort / 1,45,30 / 2,12,10")))

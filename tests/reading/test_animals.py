"""A row an animal or a capture: the log, catches and histories layouts."""

import pytest

import mrcli
from tests.support import codes, offered, refusal, said, visits_of

LOG = "visit,tag / 1,a / 1,b / 1,c / 2,a / 2,d / 3,a / 3,b / 3,e"
VISITS = [(3, 0, 0), (2, 1, 3), (3, 2, 4)]


@pytest.mark.parametrize(
    "text",
    [
        LOG,
        "row,id,pit_tag_id,night / 1,1,a,1 / 2,2,b,1 / 3,3,c,1 / "
        "4,4,a,2 / 5,5,d,2 / 6,6,a,3 / 7,7,b,3 / 8,8,e,3",
        "Band Number,Date / a,2021-06-10 09:30 / b,10 June 2021 / e,20210610 / "
        "a,28-May-21 / b,5/28/2021 / c,2021-05-28T23:00 / a,Jun 2 2021 / d,2021/06/02",
        "visit,recap / 1,N / 1,N / 1,N / 2,Y / 2,N / 3,Y / 3,Y / 3,N",
        "visit,recap / 1, / 1, / 1, / 2,1 / 2, / 3,1 / 3,1 / 3,",
        "id,visit,recap / 1,1,N / 2,1,N / 3,1,N / 4,2,R / 5,2,N / 6,3,R / 7,3,R / 8,3,N",
        "visit,status,count / 1,new,3 / 2,recap,1 / 2,new,1 / 3,recap,2 / 3,new,1",
        "visit,marked / 1,no / 1,no / 1,no / 2,yes / 2,no / 3,yes / 3,yes / 3,no",
        "hospital,police,survey / 1,1,1 / 1,0,1 / 1,0,0 / 0,1,0 / 0,0,1",
        "id,v1,v2,v3,sex,total / a,1,1,1,0,3 / b,1,0,1,1,2 / "
        "c,1,0,0,1,1 / d,0,1,0,0,1 / e,0,0,1,0,1",
        "id,10-Jun,28-May,2-Jun / a,x,x,x / b,x,x, / c,,x, / d,,,x / e,x,,",
        "id,1,2,3 / a,1,1,1 / b,1,0,1 / c,1,0,0 / d,0,1,0 / e,0,0,1 / Total,3,2,3",
        "1,1,1 / 1,0,1 / 1,0,0 / 0,1,0 / 0,0,1",
        "ch / 111 / 101 / 100 / 010 / 001",
        "111 / 101 / 100 / 010 / 001",
        "capture history,freq / 111,1 / 101,1 / 100,1 / 010,1 / 001,1 / 011,0 / 000,NA",
    ],
)
def test_one_study_in_many_shapes(text, file):
    assert visits_of(file(text)) == VISITS


def test_a_row_sum_is_set_aside_and_a_count_is_used(file):
    summed = "a,b,c,total / 1,1,1,3 / 1,0,1,2 / 1,0,0,1 / 0,1,0,1 / 0,0,1,1"
    assert visits_of(file(summed)) == VISITS and "row-sums" in codes(mrcli.summarize(file(summed)))
    assert visits_of(file("a,b,total / 1,1,4 / 1,0,7 / 0,1,9")) == [(11, 0, 0), (13, 4, 11)]


def test_a_tag_twice_on_one_visit_is_one_capture(file):
    result = mrcli.summarize(data := file(LOG + " / 3,b"))
    assert visits_of(data) == VISITS and "line 10" in said(result)


def test_missing_tags_never_match(file):
    data = file(LOG + " / 1, / 2, / 1,NA / 3,NA / 2,- / 3,-")
    assert visits_of(data) == [(5, 0, 0), (4, 1, 3), (5, 2, 4)]
    assert "untagged" in codes(mrcli.summarize(data))


@pytest.mark.parametrize(
    "one, other, code",
    [
        ("007", "7", "tag-zeros"),
        ("B20072", "B2OO72", "tag-lookalike"),
        ("x12", "X12", "tag-case"),
        ("985 121", "985121", "tag-spacing"),
        ("9.00043E+14", "900043000200910", "tag-rounded"),
    ],
)
def test_tags_that_look_alike_are_kept_apart_with_a_warning(one, other, code, file):
    result = mrcli.summarize(file(f"{LOG} / 1,{one} / 2,{other}"))
    assert result[1].recaptured == 1
    assert [w.code for w in result.warnings] == [code] and one in result.warnings[0].message


@pytest.mark.parametrize(
    "text, code, lines",
    [
        ("visit,tag,recap / 1,a,N / 1,b,N / 2,a,Y / 2,z,Y", "unknown-recapture", "line 5"),
        ("visit,tag,recap / 1,a,N / 1,b,N / 2,a,Y / 2,b,N", "unflagged-recapture", "line 5"),
        ("visit,tag,dead / 1,a,0 / 1,b,1 / 2,a,0 / 2,b,0", "after-death", "line 5"),
        (
            "visit,tag,species / 1,a,pike / 1,b,pike / 2,a,pike / 2,b,perch",
            "tag-conflict",
            "lines 3, 5",
        ),
    ],
)
def test_contradictions_are_warned_of_with_their_lines(text, code, lines, file):
    [warning] = [w for w in mrcli.summarize(file(text)).warnings if w.code == code]
    assert lines in warning.message


@pytest.mark.parametrize(
    "text",
    [
        "visit,tag,fate / 1,a,released / 1,b,dead / "
        "1,c,released / 2,a,dead / 2,d,alive / 3,c,alive",
        "visit,recap,mort / 1,0,0 / 1,0,1 / 1,0,0 / 2,1,1 / 2,0,0 / 3,1,0",
    ],
)
def test_the_dead_leave_no_mark_at_large(text, file):
    assert visits_of(file(text)) == [(3, 0, 0), (2, 1, 2), (1, 1, 2)]


def test_only_animals_given_a_mark_are_marked(file):
    data = file(
        "run,clipped,recap / mark,TRUE,FALSE / "
        "mark,FALSE,FALSE / mark,TRUE,FALSE / recap,FALSE,TRUE"
    )
    assert visits_of(data) == [(3, 0, 0), (1, 1, 2)]


def test_visits_over_more_than_a_season(file):
    assert "long-study" in codes(mrcli.estimate(file("date,tag / 2021-03-01,a / 2021-11-01,a")))
    assert "long-study" not in codes(mrcli.estimate(file("date,tag / 2021-03-01,a / 2021-05-01,a")))


def test_day_and_month_are_asked_for_only_where_the_order_depends_on_them(file):
    doubtful = file("date,tag / 3/4/2021,a / 3/4/2021,b / 4/3/2021,a")
    assert "--date-format dmy" in refusal(doubtful) and "--date-format mdy" in refusal(doubtful)
    assert visits_of(doubtful, date_format="mdy")[0] == (2, 0, 0)
    assert visits_of(doubtful, date_format="%d/%m/%Y")[0] == (1, 0, 0)
    assert visits_of(file("date,tag / 3/4/2021,a / 3/5/2021,a")) == [(1, 0, 0), (1, 1, 1)]
    assert len(visits_of(file("date,tag / 3/4/2021,a / 4/3/2021,a / 13/4/2021,a"))) == 3


@pytest.mark.parametrize(
    "text, words",
    [
        ("date,tag / 2021-06-01,a / 2021-06-31,a / 2021-06-02,b", ["line 3", "2021-06-31"]),
        ("visit,tag / 1,a / ,a / 2,b", ["line 3", "blank"]),
        (
            "week,date,tag / 1,2021-06-01,a / 1,2021-06-02,a / 2,2021-06-09,a / 2,2021-06-09,b",
            ["--col visit=week", "--col visit=date"],
        ),
        ("id,visit / 1,1 / 2,1 / 3,2 / 4,2", ["row number", "--col tag=id"]),
        ("visit,pit,floy / 1,a,x / 2,a,y", ["--col tag=pit", "--col tag=floy"]),
        ("visit,recap / 1,N / 2,maybe / 2,Y", ["line 3", "maybe"]),
        ("visit,recap / 1,N / 2,Y / 2,Y", ["lines 3, 4", "1 marked"]),
        ("v1,v2,v3 / 1,0,1 / 1,2,0 / 0,1,1 / 0,0,1 / 1,1,1", ["line 3", "'v2'", "'2'"]),
        ("v1,v2,v3 / 1,0,1 / 1,,0 / 0,1,1", ["line 3", "'v2'", "blank"]),
        ("v1,v2,v3,pregnant / 1,0,1,0 / 1,1,0,1 / 0,1,1,1", ["--col history=v1,v2,v3 "]),
        ("a,b,people / 1,1,4 / 1,0,7 / 0,1,9", ["--col count=people", "--layout histories"]),
        ("ch / 0101 / 1100 / 011", ["line 4", "4 digits"]),
        ("site,pass1,pass2 / a,1,0 / b,1,1", ["--layout histories", "--layout removal"]),
    ],
)
def test_doubts_and_slips_stop_with_the_remedy(text, words, file):
    message = refusal(file(text))
    assert all(word in message for word in words), message


def test_leading_zeros_that_a_spreadsheet_dropped(file):
    data = file("ch / 111 / 101 / 100 / 10 / 1")
    assert visits_of(data) == VISITS and "zeros-restored" in codes(mrcli.summarize(data))


def test_inp_with_comments_groups_zero_counts_and_losses(file):
    data = file(
        "/* two / groups */ / 110 2 0; /* a */ 101 1 3; / 011 0 0; / 100 -1 1 ; / 001 4 -2", "a.inp"
    )
    assert visits_of(data, by="group") == [
        (4, 0, 0),
        (2, 2, 3),
        (5, 1, 3),
        (4, 0, 0),
        (0, 0, 4),
        (5, 3, 4),
    ]
    assert "pooled" in codes(mrcli.summarize(data))


def test_inp_covariates_are_not_groups(file):
    assert visits_of(file("11 1 23; / 10 1 31; / 01 1 18;", "a.inp")) == [(2, 0, 0), (2, 1, 2)]


def test_several_files_are_visits_or_lists(file):
    texts = {
        "day1.csv": "tag / a / b / c",
        "day10.csv": "Tag ID,sex / a,m / b,f / e,f",
        "day2.csv": "id / a / d",
    }
    assert visits_of([file(text, name) for name, text in texts.items()]) == VISITS


def test_files_with_dates_of_their_own(file):
    files = [
        file("tag,date / a,2021-06-01 / b,2021-06-02", "x.csv"),
        file("tag,date / a,2021-06-03", "y.csv"),
    ]
    assert offered(files) == ["--col visit=file", "--col visit=date"]
    assert [len(visits_of(files, col={"visit": name})) for name in ("file", "date")] == [2, 3]


@pytest.mark.parametrize("ending, flags", [("csv", ["--histories"]), ("inp", []), ("csv", [])])
def test_what_summarize_writes_reads_back_the_same(ending, flags, file, mr, tmp_path):
    data = file("visit,tag,dead / 1,a,0 / 1,b,1 / 1,c,0 / 1,,0 / 2,a,1 / 2,d,0 / 3,c,0 / 3,e,0")
    assert mr("summarize", data, *flags, "-o", tmp_path / f"out.{ending}").code == 0
    assert visits_of(tmp_path / f"out.{ending}") == visits_of(data)

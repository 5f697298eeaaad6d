"""Files that invite a wrong reading. Each gets the right one, a question or a warning."""

import shlex

import pytest

import mrcli
from tests.support import codes, offered, refusal, said, visits_of

VISITS = [(3, 0, 0), (2, 1, 3), (3, 2, 4)]
TAGS = ("abc", "ad", "abe")
SITES = "site,marked,caught,recaptured / A,100,80,20 / B,50,40,10"
LISTS = "clinic,police,{},count / 1,1,0,20 / 1,0,0,50 / 1,0,1,30 / 0,1,0,60"


def log(header, *visits):
    rows = [f"{visit},{tag}" for visit, tags in zip(visits, TAGS, strict=True) for tag in tags]
    return " / ".join([f"{header},tag", *rows])


@pytest.mark.parametrize(
    "text",
    [
        log("month,day", "6,15", "7,15", "8,1"),
        log("year,month,day", "2020,Dec,30", "2021,Jan,2", "2021,Feb,2"),
        log("date", "30062021", "01072021", "2072021"),
        log("session", "1.1", "1.2", "1.10"),
        log("source", "clinic", "police", "shelter"),
        "date,tag / 1-Jun,a / ,b / ,c / 2-Jun,a / ,d / 3-Jun,a / ,b / ,e",
        "run,new / 1,Y / 1,Y / 1,Y / 2,N / 2,Y / 3,N / 3,N / 3,Y",
        "day,captures (new),recaptures / 1,3,0 / 2,1,1 / 3,1,2",
        "day,caught,recaptured,% recaptured / 1,3,0,0 / 2,2,1,50 / 3,3,2,67",
        "day,caught,recaptured / 1,3,0 / 2,2,1 / 3,3,2 / Summe,8,3 / Average,3,1",
        "day,caught,recaptured / 1,3,0 / 2,2,1 / 3,3,2 / ,8,3",
    ],
)
def test_the_right_reading_is_taken(text, file):
    assert visits_of(file(text)) == VISITS
    assert mrcli.summarize(file(text)).warnings == ()


@pytest.mark.parametrize(
    "text, estimates",
    [
        ("site,catch1,catch2,recaps / A,100,40,5", [101 * 41 / 6 - 1, 164]),
        (LISTS.format("died"), [71 * 81 / 21 - 1, 101 * 81 / 21 - 1]),
        ("run,recap,number / 1,N,20 / 2,N,12 / 2,Y,8", [21 * 21 / 9 - 1, 2]),
        ("day,id,animal / 1,a,vole / 1,b,rat / 1,c,vole / 2,a,vole / 2,d,rat", [5, 2]),
        ("id,source,date / a,gp,1-Jun / b,gp,2-Jun / a,lab,3-Jun / c,lab,3-Jun", [4, 3.5]),
    ],
)
def test_a_question_offers_flags_that_give_each_reading(text, estimates, file, mr):
    offers = offered(data := file(text))
    runs = [mr("estimate", data, *shlex.split(flags), "--format", "json") for flags in offers]
    assert [run.rows[0]["estimate"] for run in runs] == pytest.approx(estimates)


@pytest.mark.parametrize(
    "text, options, code",
    [
        (LISTS.format("hiv"), {}, "possible-trait"),
        ("marked,morts,caught,recaptured / 100,10,80,20", {}, "unused-column"),
        ("day,caught,recaptured,removed / 1,30,0,5 / 2,40,10,3", {}, "unused-column"),
        ("day,tag / 1,A1 / 1,A2 / 1,ohne / 2,A1 / 2,A3 / 2,ohne", {}, "tag-placeholder"),
        ("day,tag / 1,17 / 1,18 / 1,0 / 2,17 / 2,0", {}, "tag-placeholder"),
        ("date tagged,tag / 1-Jun,a / 1-Jun,a / 2-Jun,b", {}, "repeat-captures"),
        (log("day", 28, 29, 3), {}, "visit-order"),
        (log("day", "about 1", 1, 2), {}, "visit-order"),
        (log("date", "1-Jun 22:10", "2-Jun 01:15", "2-Jun 22:40"), {}, "split-nights"),
        (SITES + " / Sammanlagt,150,120,30", {}, "possible-total"),
        (log("day,common name", "1,vole", "2,vole", "3,rat"), {}, "pooled"),
        (log("day,sp", "1,PE", "2,PE", "3,pe"), {"where": {"sp": "PE"}}, "where-near-miss"),
        (log("day,sex", "1,F", "2,", "3,F"), {"where": {"sex": "F"}}, "where-near-miss"),
    ],
)
def test_a_doubt_is_a_warning(text, options, code, file):
    assert code in [warning.code for warning in mrcli.summarize(file(text), **options).warnings]


def test_tags_that_count_from_zero_are_not_doubted(file):
    assert mrcli.summarize(file("day,tag / 1,0 / 1,1 / 1,2 / 2,0 / 2,3")).warnings == ()


@pytest.mark.parametrize("word", ["no tag", "UNTAGGED", "not tagged", "unread", "UNK", "XXXX"])
def test_words_for_no_tag_never_match(word, file):
    data = file(f"day,tag / 1,a / 1,b / 1,{word} / 2,a / 2,{word} / 2,c")
    assert visits_of(data) == [(3, 0, 0), (3, 1, 2)]


@pytest.mark.parametrize(
    "header, alive, dead",
    [("fate", "ok", "found dead"), ("status", "A", "D"), ("alive", "Y", "N"), ("released", 1, 0)],
)
def test_a_death_under_any_name_leaves_no_mark(header, alive, dead, file):
    data = file(f"day,tag,{header} / 1,a,{alive} / 1,b,{dead} / 2,a,{alive}")
    assert visits_of(data) == [(2, 0, 0), (1, 1, 1)]


@pytest.mark.parametrize(
    "text, seen",
    [
        (SITES + " / ,150,120,30", [160, 80]),
        (SITES + " / both,150,120,30", [160, 80]),
        (SITES + " / Mean,75,60,15", [160, 80]),
        (SITES + " / All Sites,151,120,30", [160, 80]),
        (SITES + " / All Saints,70,60,12 / Total Creek,9,9,3", [160, 80, 118, 15]),
        ("site,pass1,pass2 / A,50,25 / B,30,14 / ,80,39", [75, 44]),
        ("site,sp,pass1,pass2 / A,x,2,1 / ,y,3,0 / ,z,5,1 / B,x,4,1 / ,y,6,2", [3, 3, 6, 5, 8]),
    ],
)
def test_sums_are_told_from_sites(text, seen, file):
    assert [row.seen for row in mrcli.estimate(file(text))] == seen


def test_a_cumulative_column_is_not_a_catch(file):
    text = "day,caught (cumulative),recaptured (cumulative) / 1,30,0 / 2,70,10 / 3,105,25"
    assert "cannot be told" in refusal(file(text))


def test_a_role_that_the_layout_cannot_use_is_refused(file):
    data = file("marked,caught,recaptured,x / 100,80,20,3")
    assert "no use for --col dead=x" in refusal(data, col={"dead": "x"})


def test_two_columns_make_one_visit(file):
    data = file("date,time,caught,recaptured / 1-Jun,AM,3,0 / 1-Jun,PM,2,1 / 2-Jun,AM,3,2")
    assert "--col visit=A,B" in refusal(data)
    assert visits_of(data, col={"visit": "date,time"}) == VISITS


def test_removal_with_a_row_a_fish(file):
    rows = [f"{n},trout" for n in (1, 1, 1, 1, 2, 2, 3)] + [f"{n},dace" for n in (1, 1, 1, 2)]
    result = mrcli.summarize(file(" / ".join(["pass,species", *rows])), by="species")
    assert [row.caught for row in result] == [4, 2, 1, 3, 1, 0]
    assert "empty-pass" in codes(result) and "dace: Pass 3" in said(result)


@pytest.mark.parametrize(
    "header, last", [("EFSite", []), ("survey_reach", []), ("target_spp", [0]), ("age_group", [0])]
)
def test_a_pass_at_one_site_is_not_taken_as_made_at_another(header, last, file):
    rows = [f"{n},a" for n in (1, 1, 1, 1, 2, 2, 3)] + [f"{n},b" for n in (1, 1, 1, 2)]
    result = mrcli.summarize(file(" / ".join([f"pass,{header}", *rows])), by=header)
    assert [row.caught for row in result] == [4, 2, 1, 3, 1, *last]


def test_unused_columns_are_named(file, mr):
    assert "Not used: depth" in mr("estimate", file("M,C,R,depth / 100,80,20,3")).out


@pytest.mark.parametrize(
    "text, flags",
    [
        (SITES, []),
        ("pass,catch / 1,50 / 2,25 / 3,12", []),
        ("site,first,second / A,50,25 / B,30,14", []),
        (log("date", "3/4/2021", "4/3/2021", "5/3/2021"), ["--date-format", "mdy"]),
    ],
)
def test_the_summary_reads_back_with_no_flags(text, flags, file, mr):
    summary = mr("summarize", data := file(text), *flags, "--format", "csv").out
    again = mr("estimate", "--format", "json", stdin=summary)
    # Counts do not say who was caught when, which the answer for unequal animals needs.
    dropped = ("unequal", "heterogeneity", "reported")
    kept = [{k: x for k, x in row.items() if not k.startswith(dropped)} for row in again.rows]
    assert kept == [
        {name: x for name, x in row.items() if not name.startswith(dropped)}
        for row in mr("estimate", data, *flags, "--format", "json").rows
    ]


@pytest.mark.parametrize(
    "text, options, caught, code",
    [
        ("a,b / 20,0 / 15,5 / 35,5", {}, [20, 15, 35], "possible-total"),
        ("day,a,b / 1,20,0 / 2,15,5 / ,35,5", {}, [20, 15], "total-rows"),
        (
            "site,a,b / A,20,0 / A,15,5 / A,35,5 / B,9,0 / B,9,3",
            {"by": "site"},
            [20, 15, 35, 9, 9],
            "possible-total",
        ),
    ],
)
def test_totals_are_seen_in_named_columns_and_in_each_group(text, options, caught, code, file):
    result = mrcli.summarize(file(text), col={"caught": "a", "recaptured": "b"}, **options)
    assert [row.caught for row in result] == caught and code in codes(result)


def test_a_missing_pass_is_placed_however_the_next_is_spelled(file):
    data = file("site,pass,catch / A,1,9 / A,2,5 / A,3,1 / B,1,8 / B,03,2")
    error = mrcli.estimate(data, by="site")[1].error
    assert "line 6" in error and "pass 2 is missing" in error

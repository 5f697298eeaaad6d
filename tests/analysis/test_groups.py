import csv
import io
import math

import numpy as np
import pytest

import mrcli
from benchmarks.inputs import SITE_WRITERS
from tests.support import codes, refusal, said, sample

SITES = "site,marked,caught,recaptured / a,148,82,39 / b,10,5,9 / c,106,64,12 / d,0,0,0"
STACKED = "site,visit,caught,recaptured / a,1,20,0 / a,2,15,5 / b,1,30,0 / b,2,25,8"
SIZED = "run,recap,length / " + " / ".join(
    f"{run},{flag},{length}"
    for length in (344.9, 345, 399.5, 400, "")
    for run, flag in ("1N", "2Y")
)


def test_bad_groups_are_named_and_the_others_finish(file, mr):
    run = mr("estimate", file(SITES), "--format", "json")
    assert run.code == 1 and [row["estimate"] for row in run.rows] == [308.175, None, 534, None]
    assert "line 3" in run.rows[1]["error"] and "error" not in run.rows[0]
    assert "Error: b: " in run.err and "Error: d: " in run.err


@pytest.mark.parametrize("command", ["estimate", "ci", "summarize", "check", "models"])
def test_every_command_takes_groups(command, file, mr):
    rows = [f"{site},{visit},{tag}" for site in "ab" for visit in "123" for tag in "pqrs" + visit]
    run = mr(
        command,
        file(" / ".join(["site,visit,tag", *rows, "c,,z"])),
        "--by",
        "site",
        "--format",
        "json",
    )
    assert run.code == 1 and {"a", "b"} <= {row["group"]["site"] for row in run.rows}
    assert "c: " in run.err


def test_pooling_is_warned_of_with_the_flag(file):
    result = mrcli.estimate(file(STACKED))
    assert (result[0].seen, result[0].recaptures) == (77, 13) and "--by site" in said(result)
    assert "pooled" not in codes(mrcli.estimate(file(STACKED), by="site"))
    assert "--by site" in refusal(file(STACKED.replace("b,2", "b,3")))


def test_total_rows_are_never_counted_twice(file):
    data = file("lake,sex,M,C,R / a,m,148,82,39 / a,f,106,64,12 / a,Total,254,146,51")
    result = mrcli.estimate(data, total=True)
    assert result[-1].estimate == 308.175 + 534 and "total-rows" in codes(result)
    whole = mrcli.estimate(data, where={"sex": "total"}).estimate
    assert whole == mrcli.estimate(data, by="lake")[0].estimate == 255 * 147 / 52 - 1


def test_a_total_says_what_it_leaves_out(file):
    result = mrcli.estimate(file(SITES), total=True)
    assert result[-1].total and result[-1].warnings == ("total-incomplete",)
    assert mrcli.estimate(file(SITES + " / e,5,5,0"), total=True)[-1].upper == math.inf


def test_size_classes_have_no_gaps(file):
    result = mrcli.summarize(file(SIZED), bin={"length": [0, 345, 400]})
    caught = {row.group["length"]: row.caught for row in result}
    assert caught == {"0 to <345": 1, "345 to <400": 2, "400 and over": 1}
    assert "2 unmeasured rows" in said(result) and "lines 10, 11" in said(result)


def test_a_tagged_animal_keeps_its_first_size_class(file):
    data = file("visit,tag,length / 2,a,401 / 1,a,399 / 1,b,420 / 2,b,")
    assert [row.recaptures for row in mrcli.estimate(data, bin={"length": [0, 400]})] == [1, 1]


def test_where(file, mr):
    def sites(*conditions):
        flags = [word for condition in conditions for word in ("--where", condition)]
        return [
            row["group"]["site"]
            for row in mr("estimate", file(SITES), *flags, "--format", "json").rows
        ]

    assert sites("SITE=A", "SITE=c") == sites("site=a,c") == sites("site!=b,d") == ["a", "c"]
    assert "'a', 'b', 'c', 'd'" in refusal(file(SITES), where={"site": "z"})
    assert "'site', 'marked'" in refusal(file(SITES), by="lake")


def test_a_group_does_not_depend_on_the_others(file):
    both = mrcli.ci(file(SITES), bootstrap="double")[2]
    [alone] = mrcli.ci(sample("suicides"), bootstrap="double")
    assert (both.lower, both.upper) == (alone.lower, alone.upper)


def test_warnings_for_many_groups_are_gathered(file, mr):
    data = file(" / ".join(["site,M,C,R", *(f"s{n},30,30,2" for n in range(400))]))
    run = mr("estimate", data, "--format", "json")
    assert run.err.count("Warning:") == 1 and "400 groups" in run.err
    assert len(run.json["warnings"]) == 2
    assert all("few-recaptures" in row["warnings"] for row in run.rows)
    assert mr("estimate", data).out.count("to 3,") == 400


def test_files_of_counts_become_groups():
    result = mrcli.estimate([sample("quail"), sample("iguana")])
    assert [row.group for row in result] == [{"file": "quail.csv"}, {"file": "iguana.csv"}]


@pytest.fixture
def odd_names(file):
    return file(
        "site,M,C,R / =SUM(A1),9,9,3 / [red]x,9,9,4 / <b>|*,9,9,5 / $\\frac$,9,9,2 / \x1b[2Jz,9,9,6"
    )


def test_names_stay_text_in_the_terminal_csv_and_markdown(odd_names, mr):
    table = mr("estimate", odd_names)
    assert "[red]x" in table.out and "=SUM(A1)" in table.out and "\x1b" not in table.out + table.err
    rows = list(csv.reader(io.StringIO(mr("estimate", odd_names, "--format", "csv").out)))
    assert [row[0] for row in rows[1:3]] == ["'=SUM(A1)", "[red]x"]
    markdown = mr("estimate", odd_names, "--format", "markdown").out
    assert r"| \[red\]x |" in markdown and r"| &lt;b&gt;\|\* |" in markdown


def test_names_stay_text_in_plots_and_html(odd_names, mr, tmp_path):
    assert mr("estimate", odd_names, "--plot", tmp_path / "a.svg").code == 0
    assert "$\\frac$" in (tmp_path / "a.svg").read_text()
    mr("report", odd_names, "--title", "<script>", "-o", tmp_path / "a.html")
    html = (tmp_path / "a.html").read_text()
    assert "&lt;b&gt;|*" in html and "<script>" not in html


SEASONS = (
    "date,tag / 30/6/2022,a / 30/6/2022,b / 2/7/2022,a / 2/7/2022,c / "
    "1/6/2023,a / 1/6/2023,d / 1/6/2023,e / 15/6/2023,d / 1/9/2023,f"
)


@pytest.mark.parametrize(
    "where, caught",
    [
        ({"year": 2022}, [2, 2]),
        ({"date": "2022-07-01..2023-06-15"}, [2, 3, 1]),
        ({"date!": "2023-01-01..2023-12-31"}, [2, 2]),
    ],
)
def test_a_season_is_picked_from_dates(where, caught, file):
    assert [row.caught for row in mrcli.summarize(file(SEASONS), where=where)] == caught


def test_years_come_from_dates_and_their_total_is_warned_of(file):
    result = mrcli.estimate(file(SEASONS), by="year", total=True)
    assert [(row.group["year"], row.seen) for row in result[:2]] == [("2022", 3), ("2023", 4)]
    assert "total-over-time" in result[-1].warnings and not {"long-study", "tag-conflict"} & codes(
        result
    )


def test_visits_are_picked_from_history_strings(file):
    data = file("ch,freq / 1101,5 / 0110,3 / 1000,2 / 0001,7")
    rows = mrcli.summarize(data, where={"visit": "2..3"})
    assert [(row.caught, row.recaptured) for row in rows] == [(8, 0), (3, 3)]


def test_leaving_out_an_earlier_visit_without_tags_is_warned_of(file):
    data = file("day,caught,recaptured / 1,50,0 / 2,50,10 / 3,50,20 / 4,50,25")
    assert "marks-left-out" in codes(mrcli.summarize(data, where={"day!": 2}))
    assert "marks-left-out" not in codes(mrcli.summarize(data, where={"day": "1..3"}))


@pytest.mark.parametrize("kind", SITE_WRITERS)
def test_a_batch_gives_each_site_what_it_gets_alone(kind, file):
    header, *lines = SITE_WRITERS[kind](6, np.random.default_rng(1))
    together = mrcli.estimate(file("\n".join([header, *lines])), by="site")
    assert len(together) == 6
    for row in together.rows[::2]:
        own = [line for line in lines if line.startswith(f"{row.group['site']},")]
        assert mrcli.estimate(file("\n".join([header, *own])), by="site").rows == (row,)

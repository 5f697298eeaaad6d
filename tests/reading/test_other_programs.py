"""Files as R, MARK, secr and spreadsheets write them."""

import unicodedata

import pytest

import mrcli
from tests.support import codes, refusal, visits_of

ONE_AGAIN = [(2, 0, 0), (2, 1, 2)]


def written(file, *lines, name="data.txt"):
    return file("".join(f"{line}\n" for line in lines).encode(), name)


def test_an_accent_is_one_letter_however_it_is_stored(file):
    apart = unicodedata.normalize("NFD", "Zoé")
    data = written(file, f"visit,{apart}", "1,Zoé", "1,Bo", f"2,{apart}", "2,Al")
    assert visits_of(data, col={"tag": "Zoé"}) == visits_of(data, col={"tag": apart}) == ONE_AGAIN


@pytest.mark.parametrize(
    "days",
    [
        ["45446.58", "45446.3", "45447.9", "45447.25"],
        ["45446", "45446.3", "45447.9", "45447"],
        ["2024-06-03", "45446", "45447.9", "2024-06-04"],
    ],
)
def test_dates_that_lost_their_format(days, file):
    data = written(file, "date,tag", *map(",".join, zip(days, "abac", strict=True)))
    assert visits_of(data) == ONE_AGAIN
    assert [row.visit for row in mrcli.summarize(data)] == ["2024-06-03", "2024-06-04"]


def test_a_night_of_dates_that_lost_their_format(file):
    data = written(file, "date,tag", "45446.9,a", "45447.1,b", "45447.9,a", "45448.1,c")
    assert visits_of(data, visit_by="night") == ONE_AGAIN


@pytest.mark.parametrize("separator", " \t,;")
@pytest.mark.parametrize("names", ["12", "37", "ab"])
def test_write_table_gives_its_row_names_no_header(separator, names, file):
    rows = [['"caught"', '"recaptured"'], [f'"{names[0]}"', "2", "0"], [f'"{names[1]}"', "2", "1"]]
    assert visits_of(written(file, *map(separator.join, rows))) == ONE_AGAIN


@pytest.mark.parametrize("place", range(4))
def test_a_comment_at_the_end_of_a_secr_line(place, file):
    rows = ["wood 1 1 A7", "wood #2 1 A6", "wood 1 2 A3", "wood 3 2 A3"]
    rows[place] += " # tag torn" * (place != 1)
    assert visits_of(written(file, "# Session ID Occasion Detector", *rows)) == ONE_AGAIN


def test_a_last_column_of_tags_is_no_comment(file):
    rows = ["visit  tag", "1      #1", "1", "1", "1", "2      #1", "2"]
    rows = [f"{name}  {row}" for name, row in zip(["site", *["wood"] * 6], rows, strict=True)]
    assert [row.recaptured for row in mrcli.summarize(written(file, *rows))] == [0, 1]


def test_an_empty_cell_past_unnamed_columns(file):
    rows = ["visit,caught,recaptured,", "1,2,0,north"]
    assert visits_of(written(file, *rows, "2,2,1,south,")) == ONE_AGAIN
    assert "more cells" in refusal(written(file, *rows, "2,1,200,1,south"))


def test_ignoring_a_name_ignores_every_column_that_has_it(file):
    data = written(file, "tag,v1,v2,Dead,Dead", "a,1,1,3,1", "b,1,0,,", "c,0,1,,")
    assert visits_of(data, col={"history": "v1:v2", "ignore": "Dead"}) == ONE_AGAIN


def test_a_row_of_codes_is_not_the_header(file):
    rows = ["1,a,x,x,x,x", "1,b,c,c,c,c", "2,a,x,x,x,x", "2,e,x,x,x,x"]
    rows = [row.replace("1,", "1 May,").replace("2,", "2 May,") for row in rows]
    assert visits_of(written(file, "date,tag,qa,qb,qc,qd", *rows)) == ONE_AGAIN


def test_commas_in_an_inp_file(file):
    assert visits_of(written(file, "11,1;", "10, 1;", "01 ,1;", name="a.inp")) == ONE_AGAIN


@pytest.mark.parametrize("step", [1, -1])
def test_removals_as_histories(step, file):
    data = written(file, *["100 77;", "010 50;", "001 37;"][::step], name="a.inp")
    passes = written(file, "pass1,pass2,pass3", "77,50,37")
    assert "like-removal" in codes(mrcli.estimate(data))
    assert [row.caught for row in mrcli.summarize(data, layout="removal")] == [77, 50, 37]
    assert mrcli.estimate(data, layout="removal")[0].estimate == mrcli.estimate(passes)[0].estimate


@pytest.mark.parametrize(
    "lines",
    [
        ["freq,ch", "37,001", "50,010", "70,100", "7,101"],
        ["v1,v2,v3,freq", "0,0,1,37", "0,1,0,50", "1,0,0,77"],
        ["pass1,pass2,pass3,freq", "0,0,1,37", "0,1,0,50", "1,0,0,77"],
    ],
)
def test_a_removal_is_a_first_capture(lines, file):
    rows = mrcli.summarize(written(file, *lines), layout="removal")
    assert [row.caught for row in rows] == [77, 50, 37]


def test_live_dead_pairs_in_a_table(file):
    records = {"100000": 9, "101000": 5, "110000": 3, "001010": 4, "001100": 2, "000010": 6}
    table = written(file, "ch,freq", *(f"{ch},{n}" for ch, n in records.items()))
    inp = written(file, *(f"{ch} {n};" for ch, n in records.items()), name="a.inp")
    each = written(file, "ch", *(ch for ch, n in records.items() for _ in range(n)), name="b.csv")
    assert visits_of(table) == visits_of(inp) == visits_of(each)
    assert visits_of(table) == [(17, 0, 0), (11, 5, 14), (10, 4, 18)]


def test_strata_on_either_side_of_two_dots(file):
    counts = ["1..1,20", "1..2,8", "1..0,172", "2..2,25", "2..0,175", "0..1,400", "0..2,700"]
    matrix = ["stratum,1,2,not_recaptured", "1,20,8,172", "2,0,25,175", "unmarked,400,700,"]
    ours = mrcli.estimate(written(file, "cap_hist,freq", *counts))[0]
    assert ours.estimate == mrcli.estimate(written(file, *matrix, name="b.csv"))[0].estimate

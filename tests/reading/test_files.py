"""Text files and DataFrames: nothing is dropped, or read as "no", in silence."""

import numpy as np
import pandas as pd
import pytest

import mrcli
from mrcli.reading.files import inp_records
from tests.support import codes, offered, refusal, said, visits_of

LOG = "visit,tag,notes / 1,T1, / 1,T2, / 1,T3,{} / 2,T1,{} / 2,T4, / 3,T2,{} / 3,T4,"
LOG_VISITS = [(3, 0, 0), (2, 1, 3), (2, 2, 4)]


@pytest.mark.parametrize(
    "notes",
    [
        ('"scar on tail', "", ""),
        ('"scar', "", '"bite'),
        ('"scar', "", 'about 12"'),
        ('"scar', "thin", '"pale, slow"'),
    ],
)
@pytest.mark.parametrize("ragged", [False, True])
def test_an_open_quote_is_refused_at_its_line(notes, ragged, file):
    text = LOG.format(*notes).replace(", /", " /" if ragged else ", /")
    assert "line 4: a quotation mark" in refusal(file(text))


def test_an_open_quote_on_the_last_line(file):
    assert "line 5: a quotation" in refusal(file('tag,visit / a,1 / b,1 / a,2 / "c,2'))
    assert visits_of(file(LOG.format("", "", "") + '"scar')) == LOG_VISITS


@pytest.mark.parametrize(
    "note",
    [
        '"scar\nthin, pale, slow"',
        '"\nscar"',
        '"scar,\n"',
        '","',
        '"a ""big"" one\n2 scars, 1 bite" ',
        '"big" one',
        '12"',
    ],
)
def test_a_note_with_quotes_or_line_breaks_is_read(note, file):
    assert visits_of(file(LOG.format(note, "", note))) == LOG_VISITS


@pytest.mark.parametrize("ditto", ['"', '""""', "ditto", "〃"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "   "])
def test_a_ditto_mark_repeats_the_value_above(ditto, separator, file):
    if separator == "   " and ditto == '""""':
        ditto = '"'
    text = "site,visit,tag / A,1,T1 / D,D,T2 / D,D,T3 / D,2,T1 / D,D,T4 / D,3,T2 / D,D,T4"
    data = file(text.replace("D", ditto).replace(",", separator))
    assert visits_of(data) == LOG_VISITS and "ditto" in codes(mrcli.summarize(data))


@pytest.mark.parametrize("error", ["#REF!", "#NAME?", "#WERT!", "Err:502", "#####"])
@pytest.mark.parametrize(
    "text", ["tag,visit / a,1 / b,1 / X,2 / a,2", "visit,tag / 1,a / 1,b / 2,X / 2,a"]
)
def test_an_error_value_is_no_tag_and_no_comment(error, text, file):
    message = refusal(file(text.replace("X", error)))
    assert "line 4, column 'tag'" in message and error in message


def test_not_available_is_a_blank_with_a_warning(file):
    tags = mrcli.summarize(file("tag,visit / a,1 / b,1 / a,2 / #N/A,2 / #N/A,2"))
    assert [row.caught for row in tags] == [2, 3] and tags.warnings[0].code == "untagged"
    flags = mrcli.summarize(file("visit,recap / 1, / 1, / 2,Y / 2,#N/A / 2,"))
    assert "line 5" in said(flags) and "error-cells" in flags[0].warnings


@pytest.mark.parametrize("cell", ["#N/A", "?", "unreadable", "tag lost", "", "untagged"])
def test_a_tag_that_was_not_read_is_a_warning_even_on_the_last_visit(cell, file):
    result = mrcli.summarize(file(f"tag,visit / a,1 / b,1 / a,2 / {cell},2 / {cell},2"))
    assert bool(result.warnings) == (cell not in ("", "untagged"))


def test_the_row_numbers_of_r_are_in_no_label(file):
    data = file('"","site","pass1","pass2","pass3" / "1","a",50,20,9 / "2","b",40,22,3')
    assert [row.group for row in mrcli.estimate(data)] == [{"site": "a"}, {"site": "b"}]


def test_errors_that_no_count_rests_on_are_only_noted(file):
    result = mrcli.summarize(file(LOG.format("#DIV/0!", "", "") + " / ,,#DIV/0! / ,,#DIV/0!"))
    assert [row.caught for row in result] == [3, 2, 2] and not result.warnings
    assert "lines 9, 10" in said(result) and "'#DIV/0!' on line 4" in said(result)


def test_the_noise_of_floats_is_rounded_and_a_pit_tag_is_not(file):
    counts = f"visit,caught,recaptured / 1,{0.57 * 100},0 / 2,50,{0.14 * 50}"
    assert "7.000000000000001" in counts and visits_of(file(counts)) == [(57, 0, 0), (50, 7, 57)]
    tags = "visit,tag / 1,900.000000000001 / 2,900.000000000002 / 2,900.000000000001"
    assert visits_of(file(tags)) == [(1, 0, 0), (2, 1, 1)]
    assert "not a whole number" in refusal(file("visit,caught,recaptured / 1,9,0 / 2,9,7.0001"))


SECR = "w 1 1 T2 / w 2 1 T3 / w 3 1 T4 / w 1 2 T4 / w 4 2 T1 / w 2 3 T2 / w 4 3 T2"


@pytest.mark.parametrize(
    "header", ["# Session ID Occasion Detector", "# mice, 1999 / #Session ID Occasion trapID / #"]
)
@pytest.mark.parametrize("covariate", ["", " f 21"])
def test_secr_captures(header, covariate, file):
    rows = " / ".join(row + covariate for row in SECR.split(" / "))
    assert visits_of(file(f"{header} / {rows}", "captures.txt")) == LOG_VISITS


def test_a_first_row_like_the_rest_is_no_header(file):
    named = {"tag": "column 2", "visit": "column 3"}
    assert visits_of(file(SECR, "captures.txt"), col=named) == LOG_VISITS


def test_secr_deaths_and_empty_sessions(file):
    rows = f"# Session ID Occasion Detector / {SECR.replace('w 1 2', 'w 1 -2')} / v NONE 3 0"
    result = mrcli.summarize(file(rows, "captures.txt"))
    assert [(row.caught, row.marked) for row in result] == [(3, 0), (2, 3), (2, 3)]
    assert "death" in said(result) and "NONE" in said(result)
    around = file("occasion,tag / -1,a / 0,a / 0,b / 1,b")
    assert [row.caught for row in mrcli.summarize(around)] == [1, 2, 1]


def test_a_negative_count_is_a_loss_in_csv_as_in_inp(file):
    rows = [("110", 9), ("101", 8), ("011", 7), ("100", 20), ("100", -6)]
    inp = file(" / ".join(f"{ch} {freq};" for ch, freq in rows), "a.inp")
    csv = file(" / ".join(["ch,freq", *(f"{ch},{freq}" for ch, freq in rows)]))
    frame = pd.DataFrame(rows, columns=["ch", "freq"])
    expected = [(43, 0, 0), (16, 9, 37), (15, 15, 44)]
    assert visits_of(inp) == visits_of(csv) == visits_of(frame) == expected


def caught(data, **options):
    return [row.caught for row in mrcli.summarize(data, **options)]


@pytest.mark.parametrize(
    "text",
    [
        "110 /  5; / 101 /  4; / 011 3;",
        "110 5 / 101 4 / 011 3",
        "110 5; / 101 4 / 011 3;",
        "110 5; 101 4; 011 3;",
        "proc title Voles; / proc chmatrix occasions=3 groups=1; / 110 5; / 101 4; / 011 3;",
        "/* a; / b */ 110 /* c */ 5; / 101 4; / 011 3;",
        "glabel(1)=All; / 110 5 31; / 101 4 28; / 011 3 40;",
        "110 3 1.5 2; / 110 2 2.5 1; / 101 4 0.5 7; / 011 3 1 7;",
    ],
)
def test_the_forms_of_an_inp_record(text, file):
    assert caught(file(text, "a.inp")) == [9, 8, 7]


def test_labels_name_the_groups_whatever_the_files_name(file):
    data = file("glabel(1)=Males; / GLABEL (2) = Females; / 11 5 1 30; / 10 4 2 31; / 01 3 6 9;")
    rows = mrcli.summarize(data, by="group")
    assert [(r.group["group"], r.caught) for r in rows[::2]] == [("Males", 9), ("Females", 3)]


def test_whole_number_covariates_are_no_groups(file):
    each = ["110 1 154;", "110 1 136;", "101 1 185;", "011 1 150;", "011 1 99;", "100 2 120;"]
    result = mrcli.summarize(file(" / ".join(each), "a.inp"))
    assert [row.caught for row in result] == [5, 4, 3] and not result.warnings
    classes = file("11 5 1; / 11 3 2; / 10 4 1; / 10 2 2; / 01 6 1;", "b.inp")
    assert caught(classes) == [14, 14] and "--inp-groups 2" in said(mrcli.summarize(classes))
    assert caught(classes, inp_groups=2) == [20, 18]
    assert not mrcli.summarize(classes, inp_groups=1).warnings


def test_counts_of_groups_are_no_covariates(file):
    data = file("11 5 3; / 10 4 2; / 01 6 1;", "a.inp")
    assert caught(data, by="group") == [9, 11, 5, 4] and caught(data, inp_groups=1) == [9, 11]


def test_an_inp_covariate_can_be_used(file):
    data = file("11 1 0; / 11 1 1; / 10 1 0; / 10 1 1; / 01 1 1;", "a.inp")
    assert caught(data, where={"covariate 1": 1}) == [2, 2]


@pytest.mark.parametrize("groups", [0, 3, "two"])
def test_a_wrong_number_of_groups(groups, file):
    with pytest.raises(mrcli.UsageError, match="2 numbers"):
        mrcli.summarize(file("11 5 3; / 10 4 2;", "a.inp"), inp_groups=groups)
    with pytest.raises(mrcli.UsageError, match="is for an .inp"):
        mrcli.summarize(file("M,C,R / 5,5,2"), inp_groups=groups)


@pytest.mark.parametrize(
    "text, words",
    [
        ("11 5; / 10; / 01 3;", "line 2"),
        ("11 5; / 10 4 2; / 01 3;", "line 2"),
        ("11 5; / 10 4.5;", "line 2: the count '4.5'"),
        ("11 5; / /* open / 10 4;", "line 2: a comment"),
        ("/* nothing */", "no capture histories"),
    ],
)
def test_a_faulty_inp_names_the_line(text, words, file):
    assert words in refusal(file(text, "a.inp"))


def test_inp_counts_are_never_row_sums(file):
    assert caught(file("100 1; / 010 1; / 110 2; / 111 3;", "a.inp")) == [6, 6, 3]
    assert caught(file("100 1; / " * 40 + "110 1; / 011 4;", "b.inp")) == [41, 5, 4]


def test_a_dot_is_a_visit_not_made(file):
    data = file("110 4 0; / 011 2 0; / 1.1 0 3; / 1.0 0 5;", "a.inp")
    assert caught(data, by="group") == [4, 6, 2, 8, 3]


def test_live_dead_pairs(file):
    alive = "101000 9; / 100010 8; / 001010 7; / 000010 5;"
    assert caught(file(alive, "a.inp")) == [17, 16, 20]
    result = mrcli.summarize(file(f"{alive} / 110000 4;", "b.inp"))
    assert [(row.caught, row.marked) for row in result] == [(21, 0), (16, 17), (20, 24)]
    assert result.warnings[0].code == "live-dead"
    assert len(caught(file(f"{alive} / 010000 4;", "c.inp"))) == 6


def test_unclosed_comments_are_searched_once():
    class Counting(str):
        searches = 0

        def find(self, *arguments):
            Counting.searches += 1
            return super().find(*arguments)

    text = Counting("visit;tag;notes\n" + "1;a;/* odd\n" * 5000)
    assert not inp_records.starts_with_a_record(text) and Counting.searches == 2


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("wrapped", range(3))
def test_a_wrapped_header(wrapped, separator, file):
    names = ["day out", "ear code", "crew chief"]
    names[wrapped] = '"' + names[wrapped].replace(" ", "\r\n") + '"'
    text = " / ".join([",".join(names), "1,a,x", "1,b,x", "2,a,x"]).replace(",", separator)
    assert caught(file(text), col={"visit": "day out", "tag": "ear code"}) == [2, 1]


@pytest.mark.parametrize(
    "name, text",
    [
        ("a.inp", "110 5 0; / 011 4 0; / 11 0 3; / 01 0 2;"),
        ("a.csv", "group,ch,freq / 1,110,5 / 1,011,4 / 2,11,3 / 2,01,2"),
    ],
)
def test_groups_may_have_histories_of_their_own_length(name, text, file):
    """The first release wrote such files."""
    assert caught(file(text, name), by="group") == [5, 9, 4, 3, 5]
    assert offered(file(text, name))[0] == "--by group"


def test_a_summary_keeps_the_groups_that_it_was_written_with(file):
    sites = ["Brook trout", "brook trout", "mean"]
    rows = [f"{site},{visit}" for site in sites for visit in ("1,9,0,9,0,", "2,8,3,5,9,")]
    data = file(" / ".join(["site,visit,caught,recaptured,newly_marked,marked,warnings", *rows]))
    for by in ("site", None):
        assert [row.group["site"] for row in mrcli.estimate(data, by=by)] == sites


def test_spellings_of_one_label(file):
    names = ["Brook trout", "brook trout", "Brook  trout", "Brook\u00a0trout", "Brook trout"]
    rows = [
        f"{name},{x}" for name, x in zip(names, ["1,a", "1,b", "2,a", "2,c", "2,b"], strict=True)
    ]
    data = file(" / ".join(["Species,visit,tag", *rows]))
    result = mrcli.estimate(data, by="Species")
    assert [(row.group, row.seen) for row in result] == [({"Species": "Brook trout"}, 3)]
    assert "spellings" in {note.code for note in result.notes}
    assert caught(data, where={"Species": "Brook trout"}) == [2, 3]


def frame():
    visits = ["wet", "dry", "wet", "thaw", "dry", "thaw", "thaw"]
    return pd.DataFrame({"visit": visits, "tag": list("abdaabc"), "site": "x"})


def test_an_ordered_categorical_orders_the_visits():
    order = pd.CategoricalDtype(["frost", "thaw", "wet", "dry"], ordered=True)
    result = mrcli.summarize(frame().astype({"visit": order}))
    assert [(row.visit, row.recaptured) for row in result] == [("thaw", 0), ("wet", 1), ("dry", 2)]
    assert "visit-order" not in codes(result)


def test_any_cell_and_any_sequence_in_a_dataframe():
    odd = frame().assign(photos=[[1, 2], [], {"a": 1}, np.arange(3), None, pd.NA, (1,)])
    plain = visits_of(frame(), by="site")
    assert visits_of(odd, by=pd.Index(["site"]), where={"site": np.array(["x"])}) == plain
    assert (
        visits_of(frame().set_axis(pd.MultiIndex.from_arrays([frame().columns, [""] * 3]), axis=1))
        == plain
    )

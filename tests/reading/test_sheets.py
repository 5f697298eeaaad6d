"""What field sheets hold, each in a small sheet whose counts are known."""

import pytest

import mrcli
from tests.support import codes, offered, refusal, said, visits_of

# Each visit's animals. A letter is an animal.
CAUGHT = ("abcdef", "abghi", "acgjkl")
VISITS = [(6, 0, 0), (5, 2, 6), (6, 3, 9)]
ANIMALS = sorted(set("".join(CAUGHT)))


def number(animal):
    return 500 + ANIMALS.index(animal)


def rows(header, row):
    """A row for each capture, from its visit, its animal and whether it is a recapture."""
    lines = [
        row(visit, animal, animal in "".join(CAUGHT[: visit - 1]))
        for visit, animals in enumerate(CAUGHT, 1)
        for animal in animals
    ]
    return " / ".join([header, *lines])


def grid(header, row, marks="01"):
    cells = {x: [marks[x in visit] for visit in CAUGHT] for x in ANIMALS}
    return " / ".join([header, *(row(x, cells[x]) for x in ANIMALS)])


SHEETS = {
    "an unknown header over tags": rows("BEETLENR,DATE", lambda v, x, _: f"{number(x)},{v}-Jun"),
    "Spanish headers": rows("fecha,anillo", lambda v, x, _: f"2021-06-0{v},K{number(x)}"),
    "N and R beside a name for a few": rows(
        "date,individual,N/R",
        lambda v, x, again: f"{v}-Jun,{'Spot' * (x == 'a')},{'NR'[again]}",
    ),
    "a length called total": rows(
        "day,recap,total", lambda v, x, again: f"{v},{int(again)},{number(x) - 300}"
    ),
    "codes for the pass and the mark": rows(
        "species,code", lambda v, _, again: f"BKT,R{v}-1" if again else f"BKT,M{v}"
    ),
    "a tag in either ear": rows(
        "day,left tag,right tag",
        lambda v, x, _: f"{v},,{number(x)}" if x in "ag" else f"{v},{number(x)},",
    ),
    "a replaced tag": rows(
        "day,tag,old tag",
        lambda v, x, _: (
            f"{v},900,{'500' * (v == 2)}" if x == "a" and v > 1 else f"{v},{number(x)},"
        ),
    ),
    "a lost tag": rows(
        "day,tag,recap",
        lambda v, x, again: f"{v},{'TL' if (v, x) == (3, 'c') else number(x)},{'NY'[again]}",
    ),
    "sprung traps": rows("night,tag,notes", lambda v, x, _: f"{v},{number(x)},") + " / 2,,sprung",
    "a template's spare rows": rows("day,recap,length", lambda v, x, r: f"{v},{int(r)},{number(x)}")
    + " / 3,," * 4,
    "lettered histories": grid("history", lambda _, cells: "".join(cells), "0F"),
    "animals in columns": " / ".join(
        [
            ",".join(["date", *ANIMALS]),
            *(
                ",".join([f"2021-06-0{visit}", *(str(int(x in found)) for x in ANIMALS)])
                for visit, found in enumerate(CAUGHT, 1)
            ),
        ]
    ),
    "lists side by side": " / ".join(
        ["clinic,police,shelter"]
        + [",".join(f"P{number(x[i])}" if x[i:] else "" for x in CAUGHT) for i in range(6)]
    ),
    "a block for each visit": " / ".join(
        ["tag,length,,tag,length,,tag,length"]
        + [",,".join(f"K{number(x[i])},9{i}" if x[i:] else "," for x in CAUGHT) for i in range(6)]
    ),
    "dates of capture across": " / ".join(
        ["band,date,recapture 1,recapture 2"]
        + [
            ",".join([x, *[f"2021-06-0{v + 1}" for v in range(3) if x in CAUGHT[v]], "", ""][:4])
            for x in ANIMALS
        ]
    ),
    "a number for a missing second tag": rows(
        "day,left tag,right tag", lambda v, x, _: f"{v},{number(x)},{999 if x > 'c' else ord(x)}"
    ),
    "a day left unrepeated": rows(
        "day,tag", lambda v, x, _: f"{'' if v == 3 and x != 'a' else v},{x}"
    ),
    "titles over groups of columns": "Wanneer,,Wie,,, / "
    + rows("Datum,Fuik,Ringnr,Soort,Maat,Wie", lambda v, x, _: f"{v}-Jun-21,,K{number(x)},,,"),
    "a row a trap": " / ".join(
        ["trap,D1,D2,D3"]
        + [
            ",".join(
                [
                    f"T{i}",
                    *(
                        f"K{number(x[i - v])}" if 0 <= i - v < len(x) else "O"
                        for v, x in enumerate(CAUGHT)
                    ),
                ]
            )
            for i in range(9)
        ]
    ),
    "secr's columns with no header": rows("", lambda v, x, _: f"wood,{number(x)},{v},T{v},F")[3:],
    "traits beside numbered visits": grid(
        "y1,y2,y3,brood", lambda x, cells: ",".join([*cells, "1" if x != "a" else "0"])
    ),
    "a first capture that looks like a header": rows(
        "day,net,recap", lambda v, x, again: f"{v},{1 + (x == 'b')},{'NY'[again]}"
    ),
}


@pytest.mark.parametrize("kind", SHEETS)
def test_it_is_read_with_no_flag(kind, file):
    assert visits_of(file(SHEETS[kind])) == VISITS


@pytest.mark.parametrize(
    "kind, code",
    [
        ("a length called total", "not-counts"),
        ("a replaced tag", "second-tags"),
        ("a lost tag", "lost-tags"),
        ("a block for each visit", "blocks"),
        ("dates of capture across", "dates-across"),
        ("a day left unrepeated", "filled-down"),
        ("sprung traps", "empty-rows"),
        ("a template's spare rows", "empty-rows"),
        ("lettered histories", "letters"),
        ("animals in columns", "read-by-values"),
        ("traits beside numbered visits", "traits"),
    ],
)
def test_what_was_assumed_is_said(kind, code, file):
    assert code in codes(mrcli.summarize(file(SHEETS[kind])))


def test_yes_takes_patterns_and_the_rest_means_no(file):
    data = file(rows("day,recap", lambda v, x, again: f"{v},{f'R{x}' if again else 'fresh'}"))
    assert visits_of(data, yes={"recaptured": "R*"}) == VISITS
    assert visits_of(data, yes={"recaptured": "Ra,rb"})[1:] == [(5, 2, 6), (6, 1, 9)]
    with pytest.raises(mrcli.UsageError, match="has no role 'tag'"):
        mrcli.summarize(data, yes={"tag": "x"})


def test_transpose_and_two_tag_columns_as_flags(file, mr):
    for kind, flags in [
        ("animals in columns", ["--transpose"]),
        ("a tag in either ear", ["--col", "tag=left tag,right tag"]),
    ]:
        found = mr("summarize", file(SHEETS[kind]), *flags, "--format", "json").rows
        assert [(x["caught"], x["recaptured"], x["marked"]) for x in found] == VISITS


def test_each_file_may_have_its_own_header_for_tags(file):
    files = [file("Mark Tag# / 1 / 2 / 3", "a.csv"), file("Recap Tag# / 2 / 9", "b.csv")]
    for name in ("Mark Tag#", "Mark Tag#,Recap Tag#"):
        assert visits_of(files, col={"tag": name}) == [(3, 0, 0), (2, 1, 3)]


def test_a_night_with_no_catch_is_a_visit(file):
    text = "night,tag / 1,a / 1,b / 2, / 3,a / 3,c"
    assert visits_of(file(text)) == [(2, 0, 0), (0, 0, 2), (2, 1, 2)]


def test_a_group_skips_the_visits_that_it_did_not_make(file):
    text = "site,v1,v2,v3 / A,1,1,0 / A,1,0,1 / B,1,NA,1 / B,0,NA,1"
    assert visits_of(file(text), by="site")[3:] == [(1, 0, 0), (2, 1, 1)]


def test_counts_a_pot_are_added_up_by_visit(file):
    data = file("trip,pot,unbanded,recaptures / 1,a,9,0 / 1,b,, / 1,c,6,0 / 2,a,4,2 / 2,b,3,1")
    assert visits_of(data, col={"visit": "trip"}) == [(15, 0, 0), (10, 3, 15)]


def test_the_joined_date_can_be_named_as_messages_name_it(file):
    data = file(rows("Day,Month,Year,tag", lambda v, x, _: f"{v},6,2021,{x}"))
    assert visits_of(data, col={"visit": "date (Day, Month, Year)"}) == VISITS


def test_headers_that_serve_two_designs_are_offered_with_their_rows(file):
    text = "site,Method,Pass1.M,Pass2.C,Pass3.R / a,Depletion,40,18,7 / b,Mark-recap,50,60,14"
    removal, marking = offered(file(text))[:2]
    assert removal == "--layout removal --where Method=Depletion"
    assert "recaptured=Pass3.R" in marking and marking.endswith("--where Method=Mark-recap")


@pytest.mark.parametrize(
    "one, other, warned", [("S1-13", "S11-3", False), ("S1-13", "S113", True), ("1 2", "1-2", True)]
)
def test_a_hyphen_in_another_place_makes_another_tag(one, other, warned, file):
    result = mrcli.summarize(file(f"day,tag / 1,{one} / 1,b / 2,{other} / 2,b"))
    assert ("tag-spacing" in codes(result)) == warned


def test_rows_of_mark_and_recapture_are_not_taken_for_passes(file):
    text = "site,method,p1,p2,p3,p4 / a,depletion,40,18,7,2 / b,mark recapture,50,60,14,"
    assert len(offered(file(text))) >= 2


def test_a_pass_with_a_row_for_each_size_is_added_up(file):
    text = "date,pass,size,catch,seconds / 1-Jun,1,50,20,600 / 1-Jun,1,75,9,600 / 1-Jun,2,50,8,500"
    assert [(x.caught, x.effort) for x in mrcli.summarize(file(text))] == [(29, 600), (8, 500)]
    other_day = text.replace("1-Jun,1,75", "9-Sep,1,75")
    assert "each pass must have one row" in refusal(file(other_day), col={"visit": "pass"})


def test_two_numbered_visits_raise_no_doubt(file):
    text = " / ".join(
        ["tag,visit1,visit2", *(f"{n},{int(n < 50)},{int(n > 35)}" for n in range(85))]
    )
    assert not mrcli.summarize(file(text)).warnings


def test_readings_with_recaptures_come_first(file):
    text = "date,survey,tag / 1,1,a / 1,1,b / 2,1,c / 2,2,a / 3,2,b / 3,2,c / 3,1,d"
    assert mrcli.summarize(file(text), suggest=True)[0].recaptures


def test_a_fuller_identifier_is_offered_over_tags_that_few_animals_have(file):
    text = rows(
        "date,pit tag,final id",
        lambda v, x, _: f"{v}-Jun,{f'3DD{ord(x)}' * (x in 'abd')},K{number(x)}",
    )
    assert "other-reading" in codes(mrcli.summarize(file(text)))
    assert mrcli.summarize(file(text), suggest=True)[0].recaptures == 5


def test_counts_that_fall_are_offered_as_passes_before_histories(file):
    sites = ["9,3,2,0", "33,5,1,1", "14,2,1,NA", "20,8,1,0", "7,1,0,NA", "12,1,1,1"]
    text = " / ".join(["stream,r1,r2,r3,r4", *(f"{'AB'[n % 2]},{x}" for n, x in enumerate(sites))])
    assert offered(file(text))[0].startswith("--layout removal")


def test_sightings_many_times_a_day_are_offered_as_a_log(file):
    text = rows(
        "",
        lambda v, x, _: " / ".join(f"Cc{number(x)},1{v + 2}/10/2007,11:0{n}:20" for n in range(4)),
    )
    assert mrcli.summarize(file(text[3:]), suggest=True)[0].recaptures == 5


def test_recaptures_tallied_by_colour_are_added_up(file):
    data = file("round,count,red recaps,blue recaps / 1,26,NA,NA / 2,32,6,NA / 3,43,4,3")
    summed = [(26, 0, 0), (32, 6, 26), (43, 7, 52)]
    assert visits_of(data, col={"recaptured": "red recaps,blue recaps"}) == summed
    assert mrcli.summarize(data, suggest=True)[0].recaptures == 13


def test_passes_with_a_column_for_each_species(file):
    data = file("pass,eel,bully / 1,20,44 / 2,9,15 / 3,4,6")
    assert "--col caught=eel,bully" in offered(data)[0]
    found = mrcli.summarize(data, layout="removal", col={"caught": "eel,bully"})
    assert [(x.group["column"], x.caught) for x in found][2:4] == [("eel", 4), ("bully", 44)]


def test_numbered_lists_are_lists(file):
    text = "list1,list2,list3,year_death,count / 1,1,1,2023,9 / 1,0,0,2023,40 / 0,1,1,2023,6"
    result = mrcli.summarize(file(text))
    assert "taken as lists" in said(result) and not result.warnings


def test_a_sheet_with_no_reading_names_what_is_missing(file):
    assert "cannot be told from the columns" in refusal(file("a,b / x,y / z,w"))

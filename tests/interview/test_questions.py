"""Each kind of sheet through the questions, with no terminal. The counts are worked out by hand."""

import numpy as np
import pytest
from openpyxl import Workbook

import mrcli
from mrcli.api.reading import read_for, request_for
from mrcli.interview.counts import tally
from mrcli.interview.script import interview
from mrcli.interview.talk import Back, Choice
from mrcli.reading import recipe

MADE = "A column that must"


class Owner:
    """Answers a question that has some words with the choices whose labels begin so.

    Several answers are given in turn. Any other question gets its default.
    """

    def __init__(self, answers):
        self.answers = {words: answer.split(" | ") for words, answer in answers.items()}
        self.asked = []

    def __call__(self, question):
        self.asked.append(question)
        assert len(self.asked) < 25, [x.text for x in self.asked]
        left = next((x for words, x in self.answers.items() if words in question.text and x), None)
        if left is None:
            assert question.allows(question.default), (question.text, question.page)
            return question.default
        if (answer := left.pop(0)) == "<":
            raise Back
        if question.form == "text":
            assert question.problem(answer) is None
            return answer
        found = [self.choice(question, start).value for start in answer.split(" & ") if start]
        return found if question.form == "many" else found[0]

    @staticmethod
    def choice(question, start):
        found = [x for x in question.choices if x.label.startswith((start, f"Each {start}"))]
        found = found or list(filter(None, [question.typed and question.typed(start)]))
        assert found, (start, question.text, [x.label for x in question.choices])
        return next((x for x in found if x.heading != "It looks like"), found[0])


def held(data, answers, **given):
    """The owner, and the studies that were confirmed. The recipe must read the same."""
    files = [str(x) for x in (data if isinstance(data, list) else [data])]
    outcome = interview(files, given, owner := Owner(answers), [Choice(True, "Yes")])
    assert not any(owner.answers.values()), f"never asked: {owner.answers}"
    path = recipe.path_for(files[0])
    path.write_text(recipe.to_toml(outcome.options, outcome.dataset, path))
    owner.dataset = read_for(request_for("estimate", files, {}), files)
    owner.counts = [tally(group.study) for group in owner.dataset.groups]
    assert owner.counts == [tally(group.study) for group in outcome.dataset.groups]
    return owner


TAGS = "k,w / 1,a / 1,b / 1,c / 2,a / 2,d / 3,d / 3,b / 3,e / 4,e / 4,f"
TAGGED = {"one row": "A capture of an", "names the animal": "w", "one visit": "k"}
EACH_KIND = {
    "tagged": (TAGS, TAGGED, (4, 10, 4)),
    "one list": (TAGS, TAGGED | {"one visit": "There are no"}, (1, 10, 4)),
    "merged": (TAGS, TAGGED | {"your counts": "Merge", "in a row": "2"}, (2, 8, 2)),
    "batch": (
        "k,w / 1,x / 1,x / 1,x / 2,x / 2,q / 2,z",
        {
            "one row": "A capture, noted",
            "says whether": "w",
            "values in": "q & z",
            "one visit": "k",
        },
        (2, 6, 2),
    ),
    "tally": (
        "k,w,z / 1,x,30 / 2,x,12 / 2,q,8 / 2,x,5",
        {"one row": "A tally", "says whether": "w", "how many": "z", "values in": "q"}
        | {"one visit": "k"},
        (2, 55, 8),
    ),
    "grid": (
        "k,w,z / x,, / x,x, / ,x,x / x,,x / ,,x",
        {"one row": "An animal, with a col", "the visits": "k & w & z"},
        (3, 8, 3),
    ),
    "string": (
        "k,w / a,110 / b,011 / c,101 / d,100",
        {"one row": "An animal or a group", "the histories": "w"},
        (3, 7, 3),
    ),
    "twice": (
        "k,w,z / a,1,2 / b,1, / c,2,3 / d,1,3",
        {"one row": "An animal's first", "names the animal": "k", "first caught": "w"}
        | {"caught again": "z"},
        (3, 7, 3),
    ),
    "removed": (
        "k,w / 1,5.5 / 1,6.1 / 1,7.2 / 2,5.1 / 2,6.6 / 3,4.4",
        {"one row": "An animal caught on", "the pass": "k"},
        (3, 6, 0),
    ),
    "passes added over nets": (
        "k,w / 1,10 / 1,8 / 2,4 / 2,3 / 3,1 / 3,2",
        {"one row": "A pass", "the catch": "w", "the pass": "k", "should change": "Add up"},
        (3, 28, 0),
    ),
    "site": ("k,w,z / 40,15,6", {"one row": "A site", "each pass": "k & w & z"}, (3, 61, 0)),
    "visit": (
        "k,w,z / 1,20,0 / 2,15,5 / 3,9,8",
        {"one row": "A visit or", "already": "z", "whole catch": "None", "no mark": "w"}
        | {"one visit": "k"},
        (3, 57, 13),
    ),
    "study": (
        "k,w,z / 50,12,40",
        {"one row": "A whole", "released": "k", "already": "w", "whole catch": "z"},
        (2, 90, 12),
    ),
    "overlap added over rows": (
        "k,w,z / 5,3,2 / 4,1,6",
        {"one row": "Two obs", "first only": "k", "second only": "w", "by both": "z"}
        | {"rows do you": "Add the rows"},
        (2, 29, 8),
    ),
    "frequency, with no header": (
        "1,30 / 2,14 / 3,10 / 4,2 / 5,1",
        {"one row": "A number of times", "many times": "column 1", "that often": "column 2"},
        (1, 101, 44),
    ),
    "turned": (
        "k,a,b,c,d / one,1,1,0,1 / two,1,0,1,0 / three,0,1,1,1",
        {"one row": "A visit, with"},
        (3, 8, 4),
    ),
    "cells": (
        "trap,k,w / 1,A11,A12 / 2,A12,A13 / 3,A14,A11",
        {"one row": "A trap", "the visits": "k & w"},
        (2, 6, 2),
    ),
    "a sum": (
        "k,w,z / 1,20,9 / 2,8,4 / 3,3,1",
        {"one row": "A pass", "the catch": MADE, "column made": "A sum", "brackets": "w + z"}
        | {"the pass": "k"},
        (3, 45, 0),
    ),
    "part of a cell": (
        "k,w / N_1,a / S_1,b / N_2,a / S_2,c / S_2,b",
        TAGGED | {"one visit": MADE, "column made": "Part", "Which part": "k: piece 2"},
        (2, 5, 2),
    ),
    "a year from June": (
        "date,tag / 2020-07-01,a / 2021-02-01,a / 2021-03-01,b / 2021-06-02,a / 2022-01-01,c",
        {"one visit": "Each year, starting", "month": "June", "rows do you": ""},
        (2, 4, 1),
    ),
    "a wildcard": (
        "plot,visit,tag / H_1,1,a / H_2,1,b / H_1,2,a / H_2,2,c / L_1,1,d / L_1,2,d",
        {"rows do you": "plot=H_*"},
        (2, 4, 1),
    ),
    "dates that read in two ways": (
        "date,tag / 3/4/2021,a / 3/4/2021,b / 2/5/2021,a / 1/6/2021,b / 1/6/2021,c",
        {"should change": "For day first"},
        (3, 5, 2),
    ),
    "a bad cell": (
        "pass,catch / 1,30 / 2,12 / 3,5 / 4,lost",
        {"one row": "A pass", "should change": "Leave out the 1 row whose 'catch' is 'lost'"},
        (3, 47, 0),
    ),
    "detected or not": (
        "visit,tag,detected / 1,a,1 / 1,b,1 / 1,c,0 / 2,a,1 / 2,b,0 / 2,c,1",
        {"one row": "A capture of an", "rows do you": "", "could change": "detected says"},
        (2, 4, 1),
    ),
    "a second tag": (
        "visit,tag,floy / 1,a,F1 / 1,b,F2 / 1,c,F3 / 2,z,F1 / 2,b,F2 / 2,d,F4",
        {"one row": "A capture of an", "names the animal": "tag", "could change": "floy is"},
        (2, 6, 2),
    ),
    "a range of dates, and rows left out by either of two columns": (
        "date,tag,gear,sex / 2021-05-09,a,net,F / 2021-05-01,a,net,F / 2021-05-01,b,net,M"
        " / 2021-05-09,c,rod,F / 2021-05-09,d,net,J / 2021-05-09,e,net,M / 2021-05-20,a,net,F",
        {"rows do you": "date=2021-05-01..2021-05-10 & Leave", "left out": "gear=rod & sex=J"},
        (2, 4, 1),
    ),
    "words for a tag": (
        "visit,tag / 1,11 / 1,12 / 1,13 / 1,14 / 1,15 / 1,16 / 1,17 / 1,NA / 1, / 2,11 / 2,NA"
        " / 2,NA / 2,Lost tag / 2,seen today / 2,18",
        {
            "one row": "A capture of an",
            "could change": "NA: unmarked on the last & Lost tag: recap & seen today: left"
            " & (blank): unmarked animals",
        },
        (2, 13, 2),
    ),
    "rows with neither of two tags": (
        "visit,left,right / 1,11,21 / 1,,22 / 1,, / 2,11, / 2,13,23 / 2,,",
        {"one row": "A capture of an", "names the animal": "left & right"}
        | {"could change": "(blank): left out"},
        (2, 4, 1),
    ),
    "a flag that is not known": (
        "visit,recapture / 1,no / 1,no / 1,NA / 2,yes / 2,no / 2,NA",
        {"could change": "NA: left out"},
        (2, 4, 1),
    ),
    "a header twice, in columns that are not chosen": (
        "k,w,dead,dead / 1,1,0,1 / 1,0,0,0 / 0,1,1,0 / 1,1,0,0",
        {"one row": "An animal, with a col", "the visits": "k & w"},
        (2, 6, 2),
    ),
    "three rows with no header": (
        "1,30 / 2,14 / 3,10",
        {"one row": "A number of times", "many times": "column 1", "that often": "column 2"},
        (1, 88, 34),
    ),
    "a visit's column written twice": (
        "k,w,k / 1,a,1 / 1,b,1 / 2,a,2 / 2,c,2",
        TAGGED,
        (2, 4, 1),
    ),
    "lists of tags": (
        "k,w,z / 1,1;2;3, / 1,, / 1,4, / 2,5; 6,1;4 / 2,,2 / 3,7,5",
        TAGGED | {"several tags": "w & z"},
        (3, 11, 4),
    ),
    "toe clips that look like lists": (
        "k,w / 1,1;2 / 1,1;3 / 2,1;2 / 2,4",
        TAGGED | {"several tags": ""},
        (2, 4, 1),
    ),
    "tags that are no identities": (
        "visit,tag / 1,11 / 1,12 / 1,13 / 1,9.82E+14 / 1,X / 1,notbanded / 2,11 / 2,14 / 2,X"
        " / 2,9.82E+14",
        {"one row": "A capture of an"}
        | {"could change": "X: left & notbanded: left & 9.82E+14: left"},
        (2, 5, 1),
    ),
    "a pass that only another species has": (
        "species,pass,catch / BKT,1.000,9 / BKT,2.000,4 / BKT,3.000,1 / NON,4.000,1",
        {"one row": "A pass", "rows do you": "species=BKT", "your counts": "Read the sheet"},
        (3, 14, 0),
    ),
    "a count": (
        "pass,length,number / 1,50,1 / 1,,12 / 1,61,1 / 2,55,1 / 2,,4 / 3,48,1",
        {"one row": "An animal caught on", "could change": "number says how many"},
        (3, 20, 0),
    ),
}


@pytest.mark.parametrize(("text", "answers", "counts"), EACH_KIND.values(), ids=EACH_KIND)
def test_a_kind_of_sheet(text, answers, counts, file):
    assert held(file(text), answers).counts == [counts]


def test_lists_of_people_have_no_order(file):
    data = file("k,w,z / 1,0,0 / 1,1,0 / 0,1,1 / 1,0,1 / 0,0,1")
    owner = held(data, {"one row": "A person or", "the lists": "k & w & z"})
    assert not owner.dataset.groups[0].study.ordered


def test_a_table_of_sites_gives_the_lengths(file):
    sites = file("site,metres / A,50 / B,80", "sites.csv")
    answers = {"rows do you": "site", "your counts": "Length or", "densities": f"{MADE} | metres"}
    answers |= {"column made": "From a table", "Which file": str(sites)}
    owner = held(file("site,pass1,pass2 / A,30,10 / B,20,5"), answers)
    assert [group.extent for group in owner.dataset.groups] == [50, 80]


def test_files_and_a_workbooks_sheets_are_visits(file, tmp_path):
    visits = {"June": ["tag", "a", "b", "c"], "July": ["tag", "a", "d", "c", "e"]}
    files = [file(" / ".join(cells), f"{name}.csv") for name, cells in visits.items()]
    assert held(files, {}).counts == [(2, 7, 2)]
    book = Workbook()
    for name, cells in visits.items():
        sheet = book.create_sheet(name)
        for place, cell in enumerate(cells):
            sheet.append([cell, 100.5 + place if place else "length"])
    book.save(tmp_path / "book.xlsx")
    assert held(tmp_path / "book.xlsx", {"Which sheet": "June & July"}).counts == [(2, 7, 2)]


def test_a_failure_is_explained_at_the_question_that_can_mend_it(file):
    data = file("k,w,z / 50,12,40")
    answers = {"one row": "A whole", "released": "k", "already": "z | w", "whole catch": "w | z"}
    owner = held(data, answers)
    [again] = [x for x in owner.asked if "40 recaptured is more than the 12" in str(x.page)]
    assert again.topic == "Recaptures" and owner.counts == [(2, 90, 12)]


def test_going_back_keeps_the_answer_as_the_default_and_stops_at_the_first(file):
    answers = TAGGED | {"one row": "< | A capture of an", "one visit": "< | k"}
    owner = held(file(TAGS), answers)
    assert [x.topic for x in owner.asked[:6]] == ["One row"] * 2 + ["Tags", "One visit"] * 2
    assert owner.asked[4].default == ["w"]


def test_flags_are_answers_already_given(file):
    owner = held(file(TAGS), {}, layout="log", col={"tag": "w", "visit": "k"})
    assert len(owner.asked) == 1 and owner.counts == [(4, 10, 4)]


@pytest.mark.parametrize("seed", range(5))
def test_one_site_and_year_out_of_many_takes_four_questions(seed, file):
    rng = np.random.default_rng(seed)
    rows = [
        (site, f"{year}-07-0{night}", kind, f"{site}{kind[0]}{animal:03}")
        for site in "ABC"
        for year in (2021, 2022)
        for night in (1, 2, 3)
        for kind in ("vole", "mouse")
        for animal in np.flatnonzero(rng.random(30) < 0.4)
    ]
    data = file(" / ".join(["grid,date,species,ear tag", *map(",".join, rows)]))
    owner = held(data, {"rows do you": "grid=B & species=vole & year=2022"})
    tags = [x[3] for x in rows if (x[0], x[1][:4], x[2]) == ("B", "2022", "vole")]
    assert owner.counts == [(3, len(tags), len(tags) - len(set(tags)))] and len(owner.asked) <= 4


SLIP = "date,tag,gear / 2021-05-01,a,net / 2021-05-01,b,net / 2021-05-02,a,net / 2021-05-02,c,rod"


def test_a_corrected_file_is_read_again_and_the_answers_stand(file):
    data = file(f"{SLIP} / 202-05-3x,b,net")
    owner = Owner({"rows do you": "gear=net", "should change": "I have corrected"})

    def asker(question):
        if "should change" in question.text:
            data.write_text(data.read_text().replace("202-05-3x", "2021-05-03"))
        return owner(question)

    [group] = interview([str(data)], {}, asker, [Choice(True, "Yes")]).dataset.groups
    assert tally(group.study) == (3, 4, 2)
    assert len({x.text for x in owner.asked}) == len(owner.asked)


def test_a_mend_outlasts_a_change_of_rows(file):
    answers = {"should change": "Leave out the 1 row", "your counts": "Rows and"}
    owner = held(file(f"{SLIP} / 202-05-3x,b,net"), answers | {"rows do you": " | gear=net"})
    assert owner.counts == [(2, 3, 1)]


def test_sites_that_the_owner_pooled_get_no_warning(file):
    data = file("site,visit,tag / A,1,a / A,1,b / B,1,c / A,2,a / B,2,c / B,2,d")
    assert not [x for x in held(data, {"rows do you": ""}).dataset.notices if x.warning]


def test_dates_with_a_dummy_year_do_not_date_yearly_visits(file):
    data = file(
        "year,date,tag / 2010,2017-12-20,a / 2010,2017-11-02,b / 2011,2017-01-05,a"
        " / 2011,2017-06-01,c"
    )
    owner = held(data, {"one visit": "year"})
    assert owner.counts == [(2, 4, 1)]
    assert not [x for x in owner.dataset.notices if "2017-" in x.statement]


def test_a_declined_effort_has_no_successor(file):
    rows = [f"{run},{600 - 60 * run},0.{9 - run}" for run in (1, 1, 1, 1, 2, 2, 3)]
    data = file(" / ".join(["pass,Time (s),Time (h)", *rows]))
    owner = held(data, {"one row": "An animal caught on", "could change": ""})
    assert "effort" not in dict(owner.dataset.readings[0].columns).values()


def test_a_length_gets_its_unit_and_weights_are_offered(file):
    rows = [f"{k},{2.5 + i},40.5" for i, k in enumerate([1] * 8 + [2] * 3 + [3])]
    path = file(" / ".join(["pass,weight,site length", *rows]))
    answers = {"densities": "site length", "What unit": "Metres, for densities per km"}
    held(path, answers | {"biomass": "weight"}, layout="removal")
    [row] = mrcli.estimate(path)
    assert (row.unit, row.mean_weight) == ("km", 8)


def test_a_declined_second_tag_stays_declined(file):
    rows = [f"{k},{100 + i + 20 * (k == 2 and i < 3)},{500 + i}" for k in (1, 2) for i in range(9)]
    data = file(" / ".join(["visit,tag,floy tag", *rows]))
    owner = held(data, {"one row": "A capture of an", "names the animal": "tag"})
    assert owner.counts == [(2, 18, 6)]


def test_a_wide_sheet_has_a_short_list_of_rows(file):
    extra = [f"trait {letter}" for letter in "abcdefghijklmnop"]
    rows = [
        f"{'AB'[i % 2]},{2020 + i % 3}-05-0{1 + i // 40},t{i % 42},"
        + ",".join(f"v{(i + n) % 9}" for n in range(len(extra)))
        for i in range(120)
    ]
    data = file(" / ".join([",".join(["site,date,tag", *extra]), *rows]))
    answers = {"one visit": "date", "rows do you": "site=A & year=2020 & Another"}
    owner = held(data, answers | {"Which columns": "trait p", "Which values": "v0 & v6"})
    [menu] = [x.choices for x in owner.asked if "rows do you" in x.text]
    assert len(menu) < 60 and any("from the dates" in x.detail for x in menu)
    assert owner.counts[0][1] == sum(i % 6 == 0 and (i + 15) % 9 in (0, 6) for i in range(120))


def _surveys(file):
    rows = [
        f"{year},{site},{number},{100 + fish}"
        for year in (2021, 2022)
        for site in ("Upper", "Lower")
        for number, count in ((1, 40), (2, 15), (3, 6))
        for fish in range(count)
    ]
    return file(" / ".join(["year,site,pass,length", *rows]))


def test_removal_keeps_the_years_apart_by_default(file):
    owner = held(_surveys(file), {})
    assert [sorted(group.labels) for group in owner.dataset.groups] == [["site", "year"]] * 4


def test_years_that_the_owner_pools_keep_their_warning(file):
    owner = held(_surveys(file), {"Which rows": "Each site"})
    assert "pooled" in {notice.code for notice in owner.dataset.notices if notice.warning}

"""Raw logs with many columns, in which the first offer must be the study."""

import numpy as np
import openpyxl

import mrcli
from tests.support import codes, offered, table, visits_of


def first_offer(data):
    return mrcli.summarize(data, suggest=True)[0]


def catches(rng, animals=30, visits=4):
    """Each capture's visit and animal, and whether it is a recapture."""
    caught = rng.random((visits, animals)) < 0.5
    return [(v + 1, a, bool(caught[:v, a].any())) for v, a in np.argwhere(caught).tolist()]


def test_toe_codes_under_mark_are_tags_and_a_trap_is_no_population(file):
    """Each plot gives the same codes, so that they seem to be in two places at once."""
    rng = np.random.default_rng(1)
    rows = [
        (plot, f"2020-06-0{visit}", f"LF{animal}", "ABC"[rng.integers(3)], again)
        for plot in range(1, 7)
        for visit, animal, again in catches(rng)
    ]
    offer = first_offer(file(table("Plot,Date,Mark,Location", (row[:-1] for row in rows))))
    assert (offer.layout, offer.groups) == ("log", 6)
    assert offer.recaptures == sum(row[-1] for row in rows)


def test_a_flag_written_as_r_by_one_crew_and_y_by_another(file):
    found = catches(np.random.default_rng(2))
    rows = [(visit, "NRY"[again + (again and visit > 2)]) for visit, _, again in found]
    offer = first_offer(file(table("visit,Recapture?", [*rows, (4, ""), (4, "?x")])))
    assert offer.recaptures == sum(again for *_, again in found)


def test_a_column_of_dwindling_passes_outranks_a_chance_flag(file):
    rows = [
        (site, f"2020-06-0{site}T1{n}:00", n, f"E{site}{n}", "dna" if site > 1 > fish % 9 else "no")
        for site in (1, 2, 3)
        for n, caught in enumerate((60, 20, 8), 1)
        for fish in range(caught)
    ]
    offer = first_offer(file(table("site,startTime,passNumber,eventID,sampleType", rows)))
    assert (offer.layout, offer.groups, offer.visits) == ("removal", 3, 3)


def test_a_serial_number_is_no_population(file):
    rng = np.random.default_rng(3)
    rows = [
        (f"2020-06-0{visit}", fish, int(rng.random() < 0.3 and fish < 40 * (visit - 1)))
        for visit in (1, 2, 3, 4)
        for fish in range(60 * visit)
    ]
    assert not mrcli.summarize(file(table("date,vert_index,recap", rows))).warnings


def test_a_morning_with_no_catch_has_its_times_and_no_bird(file):
    text = (
        "date,ring,age,wing,open time,close time / 1-Jun,a,3,70,6:00,9:00 / 1-Jun,b,4,71,6:00,9:00"
        " / 2-Jun,,,,6:10,9:30 / 3-Jun,a,3,70,6:00,9:15 / 4-Jun,,,,,"
    )
    assert [visit[0] for visit in visits_of(file(text))] == [2, 0, 1, 0]


def test_bare_patterns_that_never_repeat_are_counted_by_the_last_column(file):
    text = "1,1,1,21 / 1,1,0,108 / 1,0,1,131 / 0,1,1,32 / 1,0,0,1700 / 0,1,0,436 / 0,0,1,400"
    assert first_offer(file(text)).seen == 2828


SPECIES_ONCE = (
    "visit,tag,species / 1,a,vole / 1,b,vole / 1,x,rat / 2,a, / 2,c,vole / 2,x,NA / 2,y,rat"
)


def test_a_species_written_only_at_tagging_holds_for_the_recaptures(file):
    data = file(SPECIES_ONCE)
    voles, rats = [(2, 0, 0), (2, 1, 2)], [(1, 0, 0), (2, 1, 1)]
    assert visits_of(data, where={"species": "vole"}) == voles
    assert visits_of(data, by="species") == voles + rats
    assert "kind-by-tag" in codes(mrcli.summarize(data, by="species"))


def test_a_tag_of_two_species_fills_no_blank(file):
    result = mrcli.summarize(file(f"{SPECIES_ONCE} / 3,a,rat"), by="species")
    assert "blank-group" in codes(result)


def test_the_last_of_many_passes_are_no_histories(file):
    catches = [
        [60, 26, 17, 8, 4, 2, 1, 1, 0],
        [57, 28, 12, 8, 3, 2, 0, 1, 1],
        [66, 25, 13, 9, 5, 3, 1, 0, 1],
    ]
    header = ",".join(["site", *(f"r{n}" for n in range(1, 10))])
    offer = first_offer(
        file(table(header, ([x, *row] for x, row in zip("abc", catches, strict=True))))
    )
    assert (offer.layout, offer.visits) == ("removal", 9)


def test_sessions_with_their_effort_are_a_removal_whatever_was_caught(file):
    rows = [
        (1, 390, 390, 170, 20),
        (2, 300, 690, 190, 9),
        (3, 160, 850, 100, 11),
        (4, 330, 1180, 90, 7),
    ]
    assert first_offer(file(table("Session,Effort,Cum.eff,rat,stoat", rows))).layout == "removal"


def test_the_sheets_of_one_form_are_offered_together_without_their_summary(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Summary"
    for row in (
        ["tag", "date", "hatchery", "colour", "released"],
        ["a", "2020-01-01", "x", "red", 1],
    ):
        book.active.append(row)
    for visit, tags in enumerate(("abcd", "abef", "aceg"), 1):
        sheet = book.create_sheet(f"Survey {visit}")
        for row in (["tag", "species", "length"], *([tag, "mussel", 30] for tag in tags)):
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    offer = first_offer(tmp_path / "book.xlsx")
    assert (offer.args[:2], offer.recaptures) == (("--sheet", "Survey 1,Survey 2,Survey 3"), 5)


def test_a_shortened_genus_is_the_same_species_unless_two_genera_fit(file):
    text = "visit,tag,species / 1,a,Salmo trutta / 1,b,Salmo trutta / 2,a,S. trutta"
    assert visits_of(file(text), by="species") == [(2, 0, 0), (1, 1, 2)]
    result = mrcli.summarize(file(f"{text} / 1,c,Salvelinus trutta"), by="species")
    assert len({row.group["species"] for row in result}) == 3


def test_two_spellings_of_no_tag_are_no_lookalike_tags(file):
    data = file("visit,tag / 1,a / 1,b / 2,a / 2,No tag / 2,No Tag")
    assert "tag-case" not in codes(mrcli.summarize(data))


def test_a_pit_that_catches_every_species_is_a_trap_and_no_tag(file):
    rng = np.random.default_rng(4)
    rows = [
        (f"2020-06-{visit:02}", rng.integers(1, 9), ("UTST", "CNIN")[animal % 2], f"T{animal}")
        for visit, animal, _ in catches(rng, animals=40, visits=12)
    ]
    offer = first_offer(file(table("date,pit,species,toe", rows)))
    assert offer.seen == len({row[-1] for row in rows})


def test_a_flag_that_no_word_backs_is_offered_and_not_taken(file):
    found = catches(np.random.default_rng(5), animals=60)
    data = file(table("date,pc", ((f"2020-06-0{v}", int(again)) for v, _, again in found)))
    assert "recaptured=pc" in offered(data)[0]


def test_neither_a_year_of_birth_nor_the_last_place_caught_is_a_group(file):
    rows = [
        (visit, f"T{animal}", 2000 + animal % 2, ("North", "South")[animal % 2] * (visit > 2))
        for visit, animal, _ in catches(np.random.default_rng(6), animals=60, visits=6)
    ]
    assert first_offer(file(table("visit,tag,birthyear,lastSection", rows))).groups == 1


def test_a_sheet_of_metadata_is_not_offered_first(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "metadata"
    for sheet, more in ((book.active, ["owner", "pen", "diet"]), (book.create_sheet("2021"), [])):
        sheet.append(["visit", "tag", *more])
        for visit, animal, _ in catches(np.random.default_rng(7)):
            sheet.append([visit, f"T{animal}", *more])
    book.save(tmp_path / "book.xlsx")
    assert first_offer(tmp_path / "book.xlsx").args == ("--sheet", "2021")

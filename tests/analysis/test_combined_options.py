"""Options that each work alone, given together."""

import numpy as np
import pytest

import mrcli
from tests.support import codes, said, table, visits_of, warned


def log(seed, visits=4, animals=200, chance=0.3):
    caught = np.random.default_rng(seed).random((visits, animals)) < chance
    return [(visit + 1, animal) for visit, animal in np.argwhere(caught).tolist()]


def test_animals_that_died_at_marking_are_no_marks_in_a_stratum(file):
    alive = "up,up,30,ok / up,down,9,ok / down,down,25,ok / down,up,7,ok / up,,90,ok / down,,80,ok"
    alive = f"mark_area,recap_area,count,fate / {alive} / ,up,99,ok / ,down,95,ok"
    with_dead = mrcli.estimate(file(f"{alive} / up,,60,dead"))
    assert with_dead.estimate == mrcli.estimate(file(alive)).estimate
    assert "60 animals died at marking" in said(with_dead)


def test_a_site_named_u_is_not_the_row_of_the_unmarked(file):
    one = ["a,30,3,100", "b,2,15,76", "unmarked,90,70,"]
    rows = (f"{site},{row}" for site in "UL" for row in one)
    data = file(" / ".join(["site,stratum,a,b,not_recaptured", *rows]))
    assert mrcli.summarize(data, suggest=True)[0].args == ("--by", "site")


def test_a_person_on_two_clinics_lists_is_warned_of(file):
    data = file("person,clinic / P1,East / P1,East / P1,West / P2,West / P2,West / P3,East")
    assert "tag-conflict" in warned(mrcli.estimate(data, layout="frequencies", by="clinic"))


def test_tables_of_frequencies_are_not_pooled_in_silence(file):
    data = file("city,times,freq / X,1,90 / X,2,30 / Y,1,50 / Y,2,25")
    assert "pooled" in warned(mrcli.estimate(data))
    assert "pooled" not in warned(mrcli.estimate(data, by="city"))


def test_a_summary_with_effort_keeps_its_groups(file, mr):
    rows = [(site, n, c, e) for site in "AB" for n, c, e in ((1, 90, 30), (2, 30, 20), (3, 9, 15))]
    data = file(table("site,pass,catch,effort", rows))
    summary = mr("summarize", data, "--by", "site", "--format", "csv").out
    again = mrcli.estimate(file(summary.encode(), "summary.csv"))
    assert [x.estimate for x in again] == [x.estimate for x in mrcli.estimate(data, by="site")]


GROWN = "visit,tag,length / 1,a,340 / 1,b,300 / 1,c,240 / 2,a,360 / 2,b, / 2,c,260 / 2,d,300 / 2,e,"


def test_a_range_of_lengths_goes_by_each_tags_first_length(file):
    data, within = file(GROWN), {"length": "250..350"}
    assert visits_of(data, where=within) == [(2, 0, 0), (3, 2, 2)]
    result = mrcli.summarize(data, where=within)
    [blank] = (x for x in result.warnings if x.code == "where-near-miss")
    assert blank.remedies[0].args == ["--where", "length=250..350", "--where", "length="]
    assert "grew-out" in codes(result) & codes(mrcli.summarize(data, bin={"length": [0, 350]}))


def test_lost_tags_are_warned_of_in_an_open_population(file):
    known, rows = set(), []
    for visit, animal in log(1):
        shed = animal % 3 if animal in known else 0
        rows.append((visit, f"L{animal}" * (shed != 1), f"R{animal}" * (shed != 2)))
        known.add(animal)
    data = file(table("visit,tag1,tag2", rows))
    assert "tag-loss" in warned(mrcli.estimate(data, col={"tag": "tag1,tag2"}, open=True))


def test_a_summary_says_that_it_drops_the_second_tags(file):
    rows = [(1, f"L{n}", f"R{n}") for n in range(40)]
    rows += [(2, f"L{n}", f"R{n}" * (n % 2)) for n in range(20)]
    data = file(table("visit,tag1,tag2", rows))
    assert "tag-loss" in codes(mrcli.summarize(data, col={"tag": "tag1,tag2"}))


def test_no_unequal_answer_rests_on_histories_that_are_known_to_be_wrong(file):
    tagged = file(table("visit,tag", ((v, f"T{a}") for v, a in log(2))))
    assert mrcli.estimate(tagged, tag_loss=0.2).unequal_estimate is None
    assert mrcli.estimate(tagged, with_replacement=True).unequal_estimate is not None
    marks = [(1, f"T{n}") for n in range(50)]
    sightings = [(v + 1, f"T{a}" if a < 50 else "") for v, a in log(3, visits=3)]
    partly = file(table("visit,tag", marks + sightings))
    assert mrcli.estimate(partly, with_replacement=True).unequal_estimate is None


@pytest.mark.parametrize(
    "column, lengths, extent, doubtful",
    [("origin", (2, 2, 3, 3), 5, True), ("origin", (2, 1, 3, 3), 9, False)]
    + [("reach", (2, 2, 3, 3), 10, False), ("stage", (2, 2, 3, 3), 5, False)],
)
def test_groups_that_share_a_site_count_its_length_once(column, lengths, extent, doubtful, file):
    labels = [(site, kind) for site in "AB" for kind in ("one", "two")]
    rows = [(*pair, km, 100, 100, 20) for pair, km in zip(labels, lengths, strict=True)]
    result = mrcli.estimate(file(table(f"site,{column},km,M,C,R", rows)), total=True, per="km")
    assert result[-1].density == pytest.approx(result[-1].estimate / extent)
    assert ("total-extent" in warned(result)) == doubtful


def test_a_comparison_shows_the_recommended_density(mr):
    counts = ("--marked", 100, "--caught", 100, "--recaptured", 20, "--per", 2)
    assert "Density: 242 " in mr("estimate", *counts, "--all").out


def test_the_methods_say_that_limits_were_added_only_where_they_were(file, tmp_path):
    rows = [(site, v, a % 90 + 200, f"{site}{a}") for site in "AB" for v, a in log(4)]
    data, page = file(table("site,visit,length,tag", rows)), tmp_path / "r.html"
    for options, added in (({}, True), ({"covariate": "length"}, False)):
        mrcli.report(data, page, by="site", total=True, **options)
        assert ("limits were added up" in page.read_text()) == added


@pytest.mark.parametrize("option", [{"strata": "area"}, {"covariate": "length"}])
def test_histories_say_that_they_cannot_hold_a_column_that_was_named(option):
    data = mrcli.simulate_data(300, sizes=[100, 100], seed=1, **option).to_frame()
    assert "histories-incomplete" in warned(mrcli.histories(data, **option))
    assert "histories-incomplete" not in warned(mrcli.histories(data))


def test_no_design_is_offered_that_conflicts_with_the_named_method():
    data = mrcli.simulate_data(600, sizes=[250, 250], seed=1, covariate="length").to_frame()

    def offers(**options):
        warnings = mrcli.estimate(data, **options).warnings
        return {name for x in warnings for remedy in x.remedies for name in remedy.options}

    assert "covariate" in offers()
    assert "covariate" not in offers(method="schnabel")

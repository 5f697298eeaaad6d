"""Options of two-event studies taken together: each is obeyed or refused, and never passed over."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import chi2_contingency

import mrcli
from mrcli.designs.strata.tally import tally
from mrcli.reading.pipeline import read
from mrcli.views.plots import estimates as plots
from tests.support import codes, warned

STRATA = "stratum,a,b,not_recaptured / a,30,5,65 / b,4,12,84 / unmarked,90,110,"
TRAP = "week,released,recaptured,unmarked / 1,100,14,310 / 2,100,9,820 / 3,100,21,260"
TAGS = "tag_history,sex,freq / 1100,m,80 / 1111,m,15 / 111X,f,5 / 0010,f,70"


def simulated(**kind):
    return pd.DataFrame(mrcli.simulate_data(2000, sizes=[500, 500], **kind).rows)


def two_events(marked, recaptured, unmarked):
    """A log from marks by area, recaptures by (from, to) and the unmarked catch by area."""
    tags = {area: [f"{area}{n}" for n in range(size)] for area, size in marked.items()}
    rows = [(1, tag, area, 0) for area, own in tags.items() for tag in own]
    for (origin, area), size in recaptured.items():
        rows += [(2, tags[origin].pop() if origin else None, area, 1) for _ in range(size)]
    rows += [(2, None, area, 0) for area, size in unmarked.items() for _ in range(size)]
    return pd.DataFrame(rows, columns=["visit", "tag", "area", "recap"])


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (STRATA, {"with_replacement": True}),
        (TRAP, {"with_replacement": True}),
        (TAGS, {"with_replacement": True}),
        (TAGS, {"covariate": "sex"}),
        (TAGS, {"strata": "sex"}),
    ],
)
def test_an_option_that_a_table_has_no_use_for_is_refused(table, options, file):
    with pytest.raises(mrcli.DataError, match="was read as the") as refusal:
        mrcli.estimate(file(table), **options)
    assert "histories" not in str(refusal.value)


def test_a_traps_strata_are_its_periods(file):
    path = file(TRAP.replace("week", "flow_class"))
    result = mrcli.estimate(path, strata="flow_class", layout="trap")
    assert result.estimate == approx(101 * (325 / 15 + 830 / 10 + 282 / 22) - 3)


def test_an_assumed_spread_cannot_go_with_a_covariate():
    with pytest.raises(mrcli.DataError, match="heterogeneity.* cannot go with"):
        mrcli.estimate(simulated(covariate="length"), covariate="length", heterogeneity=0.5)


@pytest.mark.parametrize(
    ("kind", "code"),
    [
        ({"covariate": "length"}, "size-selectivity-recapture"),
        ({"strata": "area"}, "mixing"),
        ({"tag_loss": 0.3}, "tag-loss"),
    ],
)
def test_baileys_estimate_warns_of_the_faults_that_it_leaves(kind, code):
    assert code in warned(mrcli.estimate(simulated(**kind), method="bailey"))


def test_the_models_warn_of_lost_tags():
    assert "tag-loss" in warned(mrcli.models(simulated(tag_loss=0.3), models="Mt"))


def test_double_tags_speak_against_a_known_loss_that_they_do_not_fit():
    log = simulated(tag_loss=0.3)
    assert "tag-loss-implausible" in warned(mrcli.estimate(log, tag_loss=0.05))
    assert "tag-loss-implausible" not in warned(mrcli.estimate(log, tag_loss=0.3))


@pytest.mark.parametrize("table", [STRATA, TRAP, TAGS])
def test_the_sample_is_judged_against_a_guess(table, file):
    verdicts = [mrcli.check(file(table), n_guess=guess)[0] for guess in (None, 10**7)]
    assert [(row.check, row.ok) for row in verdicts] == [("sample-size", x) for x in (True, False)]


def test_sightings_have_one_row_for_each_check():
    names = [
        row.check for row in mrcli.check(simulated(with_replacement=True), with_replacement=True)
    ]
    assert len(names) == len(set(names))


def test_sightings_can_outnumber_the_animals_and_a_period_can_have_no_trial():
    [row] = mrcli.simulate_data(30, sizes=[10, 100], layout="two-visit", with_replacement=True)
    assert row["caught"] == 100
    periods = mrcli.simulate_data(2000, sizes=[50, 0, 50], layout="trap")
    assert [period["released"] for period in periods] == [50, 0, 50]


@pytest.mark.parametrize(
    ("by", "per", "extent"),
    [
        ("site,sex", "km", 5),
        ("site,species", "km", 5),
        ("site,year", "km", 5),
        ("site,sex", 2, 4),
    ],
)
def test_a_totals_density_counts_each_place_once(by, per, extent, file):
    path = file(
        f"{by},km,marked,caught,recaptured / a,1,2,50,50,10 / a,2,2,60,50,10 / b,1,3,70,50,10 / "
        "b,2,3,80,50,10"
    )
    result = mrcli.estimate(path, by=by.split(","), total=True, per=per)
    assert result[-1].density == approx(result[-1].estimate / extent)
    assert "total-extent" in codes(result)


def test_the_densities_of_size_classes_add_up():
    log = simulated(covariate="length")
    *classes, total = mrcli.estimate(log, bin={"length": [350]}, total=True, per=2)
    assert total.density == approx(sum(row.density for row in classes))


def test_recaptures_of_unknown_origin_are_no_evidence_on_mixing():
    moves = {("a", "a"): 14, ("b", "b"): 6, (None, "a"): 2, (None, "b"): 14}
    log = two_events({"a": 100, "b": 100}, moves, {"a": 60, "b": 90})
    options = {"strata": "area", "col": {"tag": "tag"}}
    rows = {row.check: row for row in mrcli.check(log, **options)}
    assert rows["mixing"].p == approx(chi2_contingency([[14, 86], [6, 94]]).pvalue)
    assert rows["equal-proportions"].p == approx(chi2_contingency([[16, 60], [20, 90]]).pvalue)
    study = read(log, options).groups[0].study
    cells = tally(study, study.captures.stratum).table.cells
    assert cells == approx(np.array([[16, 0, 84], [0, 20, 80], [60, 90, 0]]))


def test_a_failed_test_is_told_where_the_other_cannot_be_made():
    log = two_events({"a": 100, "b": 100}, {("a", "a"): 30, ("b", "a"): 8}, {"a": 90})
    for result in (mrcli.estimate(log), mrcli.estimate(log, strata="area")):
        assert any(n.code == "mixing" and "cannot be tested" in n.message for n in result.notes)


def test_a_sound_survey_whose_second_event_gives_no_tags_has_no_warning():
    moves = {("a", "a"): 15, ("a", "b"): 5, ("b", "a"): 5, ("b", "b"): 15}
    result = mrcli.estimate(two_events({"a": 100, "b": 100}, moves, {"a": 80, "b": 80}))
    assert not result.warnings and {"untagged", "pooled"} <= codes(result)


def test_tag_numbers_that_start_again_in_each_area_are_no_movement():
    log = two_events({"a": 100, "b": 100}, {("a", "a"): 20, ("b", "b"): 20}, {"a": 80, "b": 80})
    log["tag"] = log["tag"].str[1:]
    result = mrcli.estimate(log, col={"tag": "tag"})
    assert "pooled" in warned(result)


def test_files_named_for_their_events_are_read_in_that_order(file):
    marks = file(" / ".join(["tag", *(f"T{n}" for n in range(40))]), "mark_2024.csv")
    rows = [*(f"T{n},1" for n in range(10)), *[",1"] * 30]
    catch = file(" / ".join(["tag,net", *rows]), "recap_2024.csv")
    assert mrcli.estimate([catch, marks]).estimate == approx(41 * 41 / 11 - 1)


def test_two_files_give_a_report_with_their_names_the_tests_and_the_density(mr, tmp_path):
    log = simulated(strata="area")
    paths = [tmp_path / "mark.csv", tmp_path / "recap.csv"]
    for visit, path in enumerate(paths, 1):
        log[log["visit"] == visit].to_csv(path, index=False)
    assert mr("report", *paths, "--per", 2, "-o", tmp_path / "r.html").code == 0
    page = (tmp_path / "r.html").read_text()
    assert "mark.csv and recap.csv" in page and "Marked share, and 6 more" in page
    assert "The recapture of marks was compared between strata" in page and "For density" in page


def test_a_period_that_its_neighbours_would_hide_is_warned_of(file):
    weeks = "week,released,recaptured,unmarked / 1,100,20,300 / 2,{},0,5000 / 3,100,20,300"
    assert "periods-unlike" in warned(mrcli.estimate(file(weeks.format(400)), layout="trap"))
    assert "periods-unlike" not in warned(mrcli.estimate(file(weeks.format(5)), layout="trap"))


def test_lengths_that_change_their_unit_are_warned_of():
    log = simulated(covariate="length")
    assert not mrcli.estimate(log, covariate="length").warnings
    log["length"] = log["length"] / np.where(log["visit"] == 2, 10, 1)
    assert "changed-unit" in warned(mrcli.estimate(log, covariate="length"))


def test_batch_marks_say_that_they_cannot_show_growth():
    batch = simulated(covariate="length", layout="catches")
    assert "growth-unknown" in codes(mrcli.estimate(batch, covariate="length"))


@pytest.mark.parametrize(
    ("header", "options", "tested"),
    [
        ("TAIL_LENGTH", {}, True),
        ("reach_length", {}, False),
        ("weight", {"covariate": "weight"}, True),
        ("talla", {"col": {"length": "talla"}}, True),
        ("talla", {"col": {"length": "talla"}, "covariate": "talla"}, True),
        ("length", {"col": {"ignore": "length"}}, False),
    ],
)
def test_the_column_of_sizes_is_found_or_named(header, options, tested):
    rows = mrcli.check(simulated(covariate=header), **options)
    assert any(row.check == "size-selectivity-marking" and row.p for row in rows) == tested


def test_a_few_groups_each_get_their_plot_of_lengths():
    log = simulated(covariate="length")
    both = pd.concat([log.assign(site=site, tag=site + log["tag"]) for site in "ab"])
    drawn = plots.lengths(mrcli.check(both, by="site"))
    assert [axes.get_ylabel()[:2] for axes in drawn.axes] == ["a\n", "", "b\n", ""]


def test_marks_from_outside_the_catch_are_members_of_the_population(file):
    visits = "visit,caught,recaptured,newly_marked / 1,30,0,30 / 2,40,4,76 / 3,50,15,0"
    result = mrcli.estimate(file(visits))
    assert result.estimate == approx((40 * 30 + 50 * 106) / 20)
    assert "outside-marks" in warned(result)


def test_a_replaced_tag_stays_one_animal(file):
    result = mrcli.estimate(file("visit,tag,old_tag / 1,A1, / 1,A2, / 2,B1,A1 / 2,A2, / 3,B1,"))
    assert (result[0].seen, result[0].recaptures) == (2, 3)

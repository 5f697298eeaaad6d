"""Darroch's estimate, the tests of pooling, and the tables and logs that they are read from."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import mrcli
from mrcli.designs.strata import darroch
from mrcli.designs.strata.simulate import poor_mixing
from mrcli.designs.strata.table import StrataTable, pool_starts
from tests.support import codes, refusal, said, verifies

HEAD = "stratum,A,B,not_recaptured"
UNEVEN = f"{HEAD} / A,60,10,130 / B,4,16,180 / unmarked,200,400,"


def table(cells):
    cells = np.array(cells, dtype=float)
    rows, columns = (tuple((str(i),) for i in range(size - 1)) for size in cells.shape)
    return StrataTable(rows, columns, cells)


def log(blank=0):
    """UNEVEN, an animal at a time."""
    kinds = {"AA": 60, "AB": 10, "A-": 130, "BA": 4, "BB": 16, "B-": 180, "-A": 200, "-B": 400}
    animals = [kind for kind, count in kinds.items() for _ in range(count)]
    rows = [
        f"{visit + 1},T{tag},{'' if blank and tag % blank == 0 else kind[visit]}"
        for visit in (0, 1)
        for tag, kind in enumerate(animals)
        if kind[visit] != "-"
    ]
    return " / ".join(["visit,tag,area", *rows])


@verifies(method="darroch")
def test_a_square_table_gives_the_catch_times_the_inverse_times_the_marks(file):
    result = mrcli.estimate(file(UNEVEN))
    expected = np.array([264, 426]) @ np.linalg.inv([[60, 10], [4, 16]]) @ [200, 200]
    assert (result[0].method, result.estimate) == ("darroch", approx(expected, rel=1e-6))
    assert {"mixing", "equal-proportions"} <= {note.code for note in result.notes}
    assert not result.warnings


def test_the_limits_are_where_the_whole_likelihood_falls_by_the_cut():
    cells = np.array([[60, 10, 5, 130], [4, 16, 12, 180], [200, 400, 250, 0]], dtype=float)

    def deviance(unseen):
        counts = cells.copy()
        counts[-1, -1] = unseen

        def of(logs):
            marks = np.exp(logs[:8]).reshape(2, 4)
            means = np.vstack([marks, np.exp(logs[8:]) @ marks])
            return 2 * (means - counts + counts * np.log(counts / means)).sum()

        return optimize.minimize(of, np.log([*cells[:2].ravel(), 2, 20]), method="BFGS").fun

    found = table(cells)
    least = deviance(darroch.solve(found).estimate - found.seen)
    for limit in darroch.profile_limits(found, 0.95):
        assert deviance(limit - found.seen) - least == approx(stats.chi2.ppf(0.95, 1), abs=0.01)


def test_exchanging_the_events_changes_no_estimate():
    wide = table([[30, 15, 8, 238], [7, 22, 15, 162], [900, 1500, 900, 0]])
    assert darroch.solve(wide).estimate == approx(darroch.solve(wide.transposed()).estimate)


def test_no_table_gives_a_stratum_below_its_catch_or_an_estimate_outside_its_limits():
    rng = np.random.default_rng(5)
    for _ in range(25):
        cells = rng.poisson(rng.exponential(8, rng.integers(2, 6, 2))).astype(float)
        cells[-1], cells[:, -1] = (rng.integers(0, 400, size) for size in cells.shape[::-1])
        cells[-1, -1], cells[0, 0] = 0, cells[0, 0] + 1
        found = darroch.darroch(table(cells), 0.95)
        solution = found.solution
        assert cells.sum() <= found.lower <= solution.estimate <= found.upper
        for sizes, caught in (
            (solution.at_release, solution.table.marked),
            (solution.at_recovery, solution.table.caught),
        ):
            assert sizes is None or (sizes >= caught - 1e-6).all()
            assert sizes is None or sizes.sum() == approx(solution.estimate, rel=1e-4)


def test_the_interval_holds_with_poor_mixing_where_the_pooled_estimate_is_low():
    rng = np.random.default_rng(2)
    tables = [poor_mixing(np.ones(3000), (600, 600), rng).table() for _ in range(30)]
    found = [darroch.darroch(one, 0.95) for one in tables]
    assert sum(one.lower <= 3000 <= one.upper for one in found) >= 26
    assert np.median([600 * 600 / one.recaptured.sum() for one in tables]) < 2700


@pytest.mark.parametrize(
    "recaptures, gaps, starts",
    [
        ([9, 9, 9], None, [0, 1, 2]),
        ([30, 0, 9], None, [0, 1]),
        ([30, 0, 9], [0, 0, 1], [0, 2]),
        ([3, 4, 20, 1], None, [0, 2]),
        ([1, 1, 1], None, [0]),
    ],
)
def test_the_sparsest_joins_its_sparser_neighbour_on_its_side_of_a_gap(recaptures, gaps, starts):
    assert pool_starts(np.array(recaptures), 7, gaps and np.array(gaps, bool)) == starts


def test_many_thin_strata_are_pooled_before_their_biases_add_up():
    rng = np.random.default_rng(4)
    study = poor_mixing(np.ones(40000), (4000, 4000), rng, areas=40, contrast=1)
    found = darroch.darroch(study.table(), 0.95)
    assert found.solution.table.shape[0] <= 12 and found.lower < 40000 < found.upper


def test_the_checks_are_pearsons_tests(file):
    rows = {row.check: row for row in mrcli.check(file(UNEVEN))}
    for check, counts in (
        ("mixing", [[70, 130], [20, 180]]),
        ("equal-proportions", [[64, 200], [26, 400]]),
    ):
        assert rows[check].ok is False
        assert rows[check].p == approx(stats.chi2_contingency(counts).pvalue)


def test_one_passing_test_makes_pooling_sound(file):
    path = file(f"{HEAD} / A,30,10,160 / B,10,30,160 / unmarked,300,700,")
    result = mrcli.estimate(path)
    assert "pooling-sound" in codes(result) and "passes the tests" in said(result)
    assert not mrcli.estimate(path, method="chapman").warnings
    assert "pooling is sound" in mrcli.check(path)[-1].message


def test_sparse_strata_are_pooled_and_named(file):
    text = "stratum,w1,w2,w3,not_recaptured / w1,30,9,0,200 / w2,0,25,4,150 / w3,0,0,1,10"
    result = mrcli.estimate(file(f"{text} / unmarked,300,500,80,"))
    assert "w2 + w3" in said(result) and not result.warnings
    same = f"{HEAD} / A,30,9,200 / B,0,30,160 / unmarked,300,580,"
    assert result.estimate == approx(mrcli.estimate(file(same)).estimate)


@pytest.mark.parametrize(
    "rows",
    [
        "A,20,20,160 / B,10,10,180 / unmarked,100,700,",
        "A,21,20,160 / B,10,10,180 / unmarked,100,700,",
    ],
)
def test_a_singular_or_negative_table_gets_a_message_and_no_huge_number(rows, file):
    result = mrcli.estimate(file(f"{HEAD} / {rows}"))
    assert "strata-unsolved" in {notice.code for notice in result.warnings}
    assert result.estimate == approx(
        mrcli.estimate(file(f"{HEAD} / {rows}"), method="chapman").estimate
    )
    assert result.upper < 3 * result.estimate


def test_a_stratum_whose_marks_vanish_leaves_no_upper_limit(file):
    result = mrcli.estimate(file(f"{HEAD} / A,40,0,160 / B,0,0,100 / unmarked,200,50,"))
    assert [notice.code for notice in result.warnings] == ["strata-unsolved"]
    assert "'B'" in said(result) and result.upper == math.inf


def test_a_catch_where_no_marks_went_is_a_misfit(file):
    head = "stratum,A,B,C,not_recaptured"
    result = mrcli.estimate(file(f"{head} / A,40,8,0,160 / B,8,40,0,160 / unmarked,200,200,300,"))
    assert "strata-misfit" in codes(result)


def test_every_way_to_write_one_study_gives_one_answer(file, mr):
    pairs = "A,A,60 / A,B,10 / A,,130 / B,A,4 / B,B,16 / B,,180 / ,A,200 / ,B,400"
    ways = [
        (log(), {"strata": "area"}),
        (f"mark_area,recap_area,count / {pairs}", {}),
        ("area,released,A,B / A,200,60,10 / B,200,4,16 / caught,,264,426", {"layout": "strata"}),
        (mr("summarize", file(UNEVEN), "--format", "csv").out.encode(), {}),
    ]
    [expected] = mrcli.estimate(file(UNEVEN))
    for text, options in ways:
        assert mrcli.estimate(file(text), **options)[0] == expected


def test_a_column_of_areas_is_tested_unasked_and_offered(file):
    result = mrcli.estimate(file(log()))
    assert result[0].method == "chapman"
    assert {"mixing", "equal-proportions"} <= set(result[0].warnings)
    assert "--strata area" in said(result)
    assert "mixing" in mrcli.estimate(file(log()), strata="area", method="chapman")[0].warnings


def test_animals_with_no_stratum_stay_in_the_estimate(file):
    whole = mrcli.estimate(file(UNEVEN))
    result = mrcli.estimate(file(log(blank=20)), strata="area")
    assert "strata-blank" in codes(result) and result[0].seen == whole[0].seen
    assert result.estimate == approx(whole.estimate, rel=0.05)


def test_groups_add_up_and_one_bad_table_stops_no_other(file):
    rows = UNEVEN.split(" / ")[1:]
    lines = [f"{river},{row}" for river in "XY" for row in rows] + ["Z,A,1,1,1"]
    path = file(" / ".join([f"river,{HEAD}", *lines]))
    first, second, bad, total = mrcli.estimate(path, by="river", total=True, per=2)
    assert first.estimate == second.estimate == approx(2 * first.density)
    assert "one row of unmarked" in bad.error and total.estimate == approx(2 * first.estimate)


@pytest.mark.parametrize(
    "text, options, words",
    [
        (f"{HEAD} / A,5,1,9 / B,1,5,9", {"layout": "strata"}, "no row named unmarked"),
        ("stratum,A,B / A,5,1 / unmarked,9,9", {"layout": "strata"}, "no column not_recaptured"),
        (f"{HEAD} / A,5,x,9 / unmarked,9,9,", {}, "line 2, column 'B'"),
        (f"{HEAD} / A,5,1,9 / unmarked,9,,", {}, "line 3, column 'B'"),
        ("stratum,A,released / A,5,3 / unmarked,9,", {"layout": "strata"}, "more than were marked"),
        ("visit,tag,area / 1,a,A / 2,a,B / 3,a,A", {"strata": "area"}, "has 3 visits"),
        ("visit,tag,area / 1,a, / 1,b, / 2,a,A / 2,c,B", {"strata": "area"}, "blank for most"),
        ("visit,recap,area / 1,no,A / 1,no,B / 2,yes,A / 2,no,B", {"strata": "area"}, "--by area"),
        (UNEVEN, {"interval": "wald"}, "does not apply to darroch"),
        (UNEVEN, {"tag_loss": 0.1}, "does not apply to a table of strata"),
    ],
)
def test_bad_strata_are_refused_with_the_cause(text, options, words, file):
    assert words in refusal(file(text), **options)

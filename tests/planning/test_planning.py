"""Planning, dispersal and simulation."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import hypergeom

import mrcli
from mrcli.core import parallel
from tests.support import codes, needs_shared, reference, sample
from validation import papers


def chance_within(size, marked, caught, precision):
    again = np.arange(min(marked, caught) + 1)
    errors = np.abs((marked + 1) * (caught + 1) / (again + 1) - 1 - size)
    return hypergeom.pmf(again[errors <= precision * size + 1e-9], size, marked, caught).sum()


def test_minimum_sizes_and_their_true_bias():
    rows = [row for row in mrcli.plan(1000) if row.target == "minimum"]
    assert [row.sizes for row in rows] == [(64,) * 2, (32,) * 3, (22,) * 4, (16,) * 5]
    assert [round(row.relative_bias, 3) for row in rows] == [-0.011, -0.065, -0.073, -0.093]


def test_sizes_for_a_precision():
    rows = mrcli.plan(1000, visits=2).rows[1:]
    assert [(row.precision, *row.sizes) for row in rows] == [
        (0.5, 123, 123),
        (0.25, 201, 201),
        (0.1, 383, 383),
    ]
    for row in rows:
        assert row.chance_within == pytest.approx(chance_within(1000, *row.sizes, row.precision))
        assert row.expected_recaptures == pytest.approx(row.sizes[0] ** 2 / 1000)
        assert row.precision_if_half < row.expected_precision < row.precision_if_double


@settings(max_examples=25)
@given(st.integers(10, 260), st.sampled_from([0.5, 0.3, 0.1]), st.none() | st.integers(1, 60))
def test_the_size_is_the_first_from_which_the_chance_stays_up(size, precision, marked):
    marked = marked and min(marked, size)
    failing = [
        n for n in range(1, size) if chance_within(size, marked or n, n, precision) < 0.95 - 1e-12
    ]
    needed = max(failing, default=0) + 1
    [row] = mrcli.plan(size, visits=2, precision=precision, marked=marked)
    assert row.sizes == ((marked or needed, needed) if needed < size else None)


def test_the_catch_needed_after_marking():
    assert mrcli.plan(1000, marked=100)[0].sizes == (100, 40)
    [first, second, third] = mrcli.plan(1000, marked=100, visits=3)[0].sizes
    assert first * (second - 1) ** 2 < 1000**1.5 <= first * second * third


def test_a_target_out_of_reach_says_so(mr):
    result = mrcli.plan(1000, marked=3)
    assert (result[0].reachable, result[0].sizes) == (False, None) and "unreachable" in codes(
        result
    )
    assert "cannot be reached" in mr("plan", "--N-guess", 1000, "--marked", 3).err


def test_a_simulated_plan_holds_in_a_fresh_simulation():
    [row] = mrcli.plan(1000, visits=3, precision="25%")
    rng, (first, second, third) = np.random.default_rng(5), row.sizes
    early = rng.hypergeometric(first, 1000 - first, second, 50_000)
    marks = first + second - early
    estimates = (first * second + marks * third) / (
        early + rng.hypergeometric(marks, 1000 - marks, third) + 1
    )
    assert (np.abs(estimates - 1000) <= 250).mean() == pytest.approx(0.95, abs=4 * row.mc_error)


def test_the_cheapest_split_is_the_brute_force_one():
    [row] = mrcli.plan(400, precision=0.3, costs=(2, 1))
    splits = [mrcli.plan(400, precision=0.3, marked=marked)[0].sizes for marked in range(5, 160)]
    assert row.cost == min(2 * m + n for m, n in splits if m * n >= 7 * 400)


@needs_shared
def test_chances_against_recaprs_simulator():
    from mrcli.planning.performance import two_visit_chances

    rows = {key: found for key, found in reference().items() if "share_within" in found}
    for (name, call), found in rows.items():
        size, marked = (int(float(part.split("=")[1])) for part in name[5:-1].split(";"))
        caught, precision = (
            int(call.split("n2=")[1].split(";")[0]),
            float(call.split("acc=")[1][:-1]),
        )
        chance, _ = two_visit_chances(size, np.array([marked]), np.array([caught]), precision)
        assert chance[0] == pytest.approx(found["share_within"], abs=0.001)
    assert rows


def test_mcnairs_three_schemes():
    result = mrcli.dispersal(50, q_expanded=0.1, exit=0.5)
    assert [round(row.relative_bias, 3) for row in result] == [0.766, -0.089, -0.209]
    assert [row.scheme for row in result if row.recommended] == ["expanded"]
    same = mrcli.dispersal(50, q=0.271, exit=0.5)
    assert [row.relative_bias for row in same] == pytest.approx(
        [row.relative_bias for row in result]
    )


def test_unbalanced_dispersal_against_every_outcome():
    # Four fish, and two that enter for certain: 4 x 0.25 leave, and twice as many come in.
    q, leaving, mean = 0.4, 0.25, 0.0
    fates = [(1, 1, q * q * (1 - leaving)), (0, 1, (1 - q) * q * (1 - leaving))]
    fates += [(1, 0, q - fates[0][2]), (0, 0, 1 - q - fates[1][2])]
    for fish in itertools.product(fates, repeat=4):
        marked, caught = (sum(fate[visit] for fate in fish) for visit in (0, 1))
        again = sum(fate[0] * fate[1] for fate in fish)
        mean += math.prod(f[2] for f in fish) * (
            (marked + 1) * (caught + 2 * q + 1) / (again + 1) - 1
        )
    row = mrcli.dispersal(4, q=q, exit=leaving, inflow=2, population=40)[0]
    assert (row.relative_bias, row.bias_second, row.bias_population) == pytest.approx(
        (mean / 4 - 1, mean / 5 - 1, mean / 40 - 1)
    )


@pytest.mark.parametrize(
    "table, rows, options",
    [
        ("dettloff_1", [0, 2], {"studies": 20_000}),
        ("mcnair_2", range(18), {}),
        ("mcnair_3_4", [5, 12], {"studies": 2000}),
        ("sangnawakij_4", [0, 1, 7, 9], {"replicates": 100_000}),
        ("sangnawakij_6", [19], {"studies": 150}),
        ("sangnawakij_7", [19], {"studies": 150}),
        ("sangnawakij_9", [26], {"studies": 150}),
    ],
)
def test_a_quick_subset_of_the_papers_tables(table, rows, options):
    [compare] = [function for name, function in papers.TABLES.values() if name == table]
    cells = [cell for row in rows for cell in compare(papers.printed(table)[row], **options)]
    assert cells and [cell for cell in cells if not cell.agrees] == []


def test_mcnairs_table_1_but_for_its_rounding_of_one_in_29():
    cells = [cell for row in papers.printed("mcnair_1") for cell in papers.mcnair_1(row)]
    assert {(cell.printed, round(cell.ours, 2)) for cell in cells if not cell.agrees} == {
        (3.5, 3.45)
    }


def test_exact_covers_in_all_of_table_7s_scenarios():
    for row in papers.printed("sangnawakij_7"):
        cells = papers.POPULATIONS[row["population"]]
        [ours] = mrcli.simulate_intervals(int(row["N"]), cells=cells, interval="exact")
        assert ours.coverage >= 0.95


def test_simulated_moments_against_the_exact_ones():
    again = np.arange(41)
    chances, estimates = hypergeom.pmf(again, 300, 40, 40), 41 * 41 / (again + 1) - 1
    mean = chances @ estimates
    row, petersen = mrcli.simulate_estimators(
        300, sizes="40,40", method="chapman,lincoln-petersen", reps=50_000
    )
    assert row.mean == pytest.approx(mean, abs=4 * 300 * row.mc_error)
    assert row.se == pytest.approx(
        (chances @ (estimates - mean) ** 2) ** 0.5, abs=4 * row.se_mc_error
    )
    rmse = (chances @ (estimates / 300 - 1) ** 2) ** 0.5
    assert row.scaled_rmse == pytest.approx(rmse, abs=4 * row.scaled_rmse_mc_error)
    assert petersen.undefined == pytest.approx(chances[0], abs=4 * petersen.undefined_mc_error)


def test_monte_carlo_errors_match_the_spread_between_seeds():
    options = {"sizes": "60,60", "method": "chapman", "reps": 1000}
    runs = [mrcli.simulate_estimators(300, seed=seed, **options)[0] for seed in range(200)]
    for figure, error in (
        ("relative_bias", "mc_error"),
        ("se", "se_mc_error"),
        ("scaled_rmse", "scaled_rmse_mc_error"),
    ):
        spread = np.std([getattr(run, figure) for run in runs])
        assert np.mean([getattr(run, error) for run in runs]) == pytest.approx(spread, rel=0.2)


@pytest.mark.parametrize(
    "option, low, high",
    [
        ({"heterogeneity": 0.5}, -0.22, -0.14),
        ({"trap_response": 2}, -0.48, -0.38),
        ({"trap_response": 0.5}, 0.7, 1),
        ({"catches": "poisson"}, -0.01, 0.01),
    ],
)
def test_broken_assumptions_bias_chapman_as_theory_says(option, low, high):
    [row] = mrcli.simulate_estimators(1000, sizes="150,150", method="chapman", reps=3000, **option)
    assert low < row.relative_bias < high


def test_like_and_sweep_set_the_design():
    [row] = mrcli.simulate_estimators(like=sample("iguana"), method="schnabel", reps=10)
    assert (row.n_true, row.sizes) == (248, (155, 175, 131))
    rows = mrcli.simulate_estimators(
        1000, sizes="10,40", sweep="20:60:20", method="chapman", reps=10
    )
    assert [row.sizes for row in rows] == [(10, 40), (20, 80), (30, 120)]


def test_dependent_lists_cover_the_estimand_and_not_n():
    options = {"cells": papers.POPULATIONS["B4"], "interval": "exact", "reps": 2000}
    [size], [estimand] = (
        mrcli.simulate_intervals(250, against=x, **options) for x in ("N", "estimand")
    )
    assert estimand.target == pytest.approx(202.5) and size.coverage < 0.2 < 0.9 < estimand.coverage


def test_jobs_do_not_change_a_result(monkeypatch):
    monkeypatch.setitem(parallel._WORTH_A_POOL_SECONDS, parallel._START, 0)
    for run in (
        lambda jobs: mrcli.simulate_intervals(
            80, sizes="20,20,20", reps=300, boot_reps=50, jobs=jobs
        ),
        lambda jobs: mrcli.simulate_estimators(80, sizes="20,20,20", reps=8000, jobs=jobs),
        lambda jobs: mrcli.simulate_dispersal(100, q=0.5, max_move=30, reps=4000, jobs=jobs),
    ):
        assert run(1).rows == run(3).rows


@pytest.mark.parametrize("cell", papers.DISPUTED, ids=str)
def test_where_the_paper_differs_enumeration_sides_with_the_product(cell):
    compared, exact, _ = papers.enumerated(*cell)
    assert abs(compared.ours - exact) < compared.allowance < abs(compared.printed - exact)

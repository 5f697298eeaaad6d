"""`compare`. The data are simulated or made up."""

import math

import numpy as np
import pandas
import pytest
from scipy import linalg, stats

import mrcli
from mrcli.designs.sharing.change import trend
from mrcli.designs.sharing.joint import Size
from tests.designs.monitoring import plain
from tests.support import SHARED, warned

YEARS = {2020: (200, 70, 22), 2021: (150, 60, 15), 2023: (120, 35, 14), 2024: (70, 25, 9)}
MACK_CREEK = SHARED / "monitoring" / "data" / "mack_creek.csv"


def series(catches, over="year", **columns):
    table = pandas.DataFrame(catches.values()).rename(columns=lambda k: f"pass{k + 1}")
    return table.assign(**{over: list(catches)}, **columns)


def compare(catches, **options):
    return mrcli.compare(series(catches), over="year", **options)


def names(result):
    return [row.comparison for row in result]


def figures(row):
    return row.ratio, row.lower, row.upper


def test_a_ratio_matches_a_plain_computation():
    rng, catches, draws = np.random.default_rng(1), {1: (90, 50, 22), 2: (40, 25, 12)}, []
    for caught in catches.values():
        loglik = plain.passes_loglik(caught, (1, 1, 1), 0)
        posterior = np.exp(loglik - loglik.max()) * plain.CHANCES * (1 - plain.CHANCES)
        draws.append(plain.drawn_sizes(posterior, sum(caught), 3, rng))
    expected = np.quantile(draws[1] / draws[0], [0.5, 0.025, 0.975])
    assert figures(compare(catches, heterogeneity=0)[0]) == pytest.approx(expected, rel=0.03)


def test_with_exact_sizes_a_trend_is_least_squares_with_an_allowance_for_runs():
    years, sizes = np.array([1.0, 2, 4, 5, 6, 9]), np.array([90, 130, 70, 95, 50, 60])
    line = stats.linregress(years, np.log(sizes))
    design = np.column_stack([np.ones(6), years])
    slope, weights, variances = np.linalg.pinv(design)[1], [], []
    contrasts = linalg.null_space(design.T)
    free = contrasts.T @ np.log(sizes)
    for phi in np.arange(9) / 10:
        matrix = linalg.toeplitz(phi ** np.arange(6))
        covariance = contrasts.T @ matrix @ contrasts
        scatter = free @ np.linalg.solve(covariance, free) / 4
        weights.append(stats.multivariate_normal.pdf(free, cov=scatter * covariance))
        variances.append(scatter * slope @ matrix @ slope)
    weights[0] *= 8
    assert variances[0] == pytest.approx(line.stderr**2)
    margin = stats.t.ppf(0.975, 4) * np.average(variances, weights=weights) ** 0.5
    found = trend([Size(n, n, n, np.full(9, n)) for n in sizes], years, 0.95).change
    assert found == pytest.approx(np.exp(line.slope + np.array([0, -margin, margin])))


def test_runs_of_good_and_bad_years_widen_a_trend():
    years = np.arange(12.0)
    sizes = 100 * np.exp(0.3 * np.cos(years))
    line = stats.linregress(years, np.log(sizes))
    found = trend([Size(n, n, n, np.full(9, n)) for n in sizes], years, 0.95).change
    assert math.log(found.upper / found.ratio) > 1.3 * stats.t.ppf(0.975, 10) * line.stderr


def test_each_year_goes_against_the_one_before_or_the_baseline():
    assert names(compare(YEARS)) == ["2021 / 2020", "2023 / 2021", "2024 / 2023", "trend"]
    against = compare(YEARS, baseline=2023)
    assert names(against) == ["2020 / 2023", "2021 / 2023", "2024 / 2023", "trend"]
    with pytest.raises(mrcli.UsageError, match="2020, 2021, 2023, 2024"):
        compare(YEARS, baseline=1999)


def test_names_go_against_the_first_and_have_no_trend():
    table = series(dict(zip(["weir", "after", "before", "pool"], YEARS.values(), strict=True)), "x")
    assert names(mrcli.compare(table, over="x")) == [
        f"{x} / before" for x in ("after", "pool", "weir")
    ]


def test_dates_give_a_trend_a_year():
    dated = series({f"{year}-07-01": caught for year, caught in YEARS.items()}, "survey")
    by_date = mrcli.compare(dated, over="survey")[-1]
    assert figures(by_date) == pytest.approx(figures(compare(YEARS)[-1]), rel=1e-3)


def test_the_order_of_rows_and_other_groups_do_not_matter():
    table = series(YEARS, site="a")
    more = pandas.concat([series({2020: (9, 7, 1), 2021: (50, 9, 4)}, site="b"), table[::-1]])
    alone, among = (mrcli.compare(rows, over="year", by="site") for rows in (table, more))
    assert list(alone) == [row for row in among if row.group == {"site": "a"}]


def test_a_change_in_catchability_is_no_change_in_numbers():
    [row] = compare({2023: (600, 240, 96), 2024: (300, 210, 147)})
    assert row.lower < 1 < row.upper


def test_densities_are_compared():
    sizes = compare(YEARS)[0]
    table = series(YEARS, metres=[100, 50, 50, 50])
    densities = mrcli.compare(table, over="year", per="metres")[0]
    assert figures(densities) == pytest.approx(2 * np.array(figures(sizes)), rel=1e-5)


def test_a_year_that_fails_stops_no_other():
    result = compare({**YEARS, 2022: (0, 0, 0)})
    assert names(result)[1:3] == ["2022 / 2021", "2023 / 2021"]
    assert [bool(row.error) for row in result] == [False, True, False, False, False]
    assert {"group-failed", "trend-incomplete"} <= warned(result)


def test_with_sharing_an_empty_year_is_a_fall():
    row = compare({**YEARS, 2025: (0, 0, 0)}, share="all")[-2]
    assert (row.ratio, row.lower) == (0, 0) and row.upper < 0.05


def test_a_size_with_no_limit_leaves_the_ratio_open():
    first, second = compare({1: (90, 30, 9), 2: (10, 12, 11), 3: (80, 30, 9)})
    assert (first.upper, second.lower) == (math.inf, 0) and "ratio-unbounded" in first.warnings


def test_one_value_is_an_error_and_among_groups_only_its_own():
    with pytest.raises(mrcli.DataError, match="nothing to compare"):
        compare({2020: (30, 9)})
    result = mrcli.compare(series(YEARS, site=list("aaab")), over="year", by="site")
    assert [bool(row.error) for row in result] == [False, False, True]


def test_a_missing_column_is_named_with_its_option():
    with pytest.raises(mrcli.DataError, match="'yeer' for over"):
        mrcli.compare(series(YEARS), over="yeer")


def test_files_can_be_compared(file):
    paths = [file(f"pass,catch / 1,{n} / 2,{n // 4}", f"{n}.csv") for n in (100, 200)]
    [row] = mrcli.compare(paths, over="file")
    assert row.comparison == "200.csv / 100.csv" and row.lower < 2 < row.upper


def test_a_value_with_no_time_is_not_dropped_from_the_trend_in_silence():
    assert "trend-incomplete" in warned(compare({**YEARS, "2022b": (90, 30, 9)}))


@pytest.mark.parametrize(("run", "option"), [("compare", "over"), ("estimate", "total_by")])
def test_sizes_for_each_visit_are_neither_compared_nor_added(run, option):
    log = mrcli.simulate_data(120, sizes=[50] * 4, open=True).to_frame()
    both = pandas.concat([log.assign(site=site) for site in "ab"])
    with pytest.raises(mrcli.UsageError, match="each visit"):
        getattr(mrcli, run)(both, by="site", method="jolly-seber", **{option: "site"})


def test_a_level_beyond_the_draws_is_refused():
    with pytest.raises(mrcli.UsageError, match="too few"):
        compare(YEARS, level=0.99999)


def test_a_named_method_is_compared_as_it_stands():
    sizes = [row.estimate for row in mrcli.estimate(series(YEARS), by="year", method="zippin")]
    assert compare(YEARS, method="zippin")[0].ratio == pytest.approx(sizes[1] / sizes[0], rel=0.01)


def test_the_page_the_plot_and_the_report(mr, file, tmp_path):
    path = file(series(YEARS).to_csv(index=False))
    run = mr("compare", path, "--over", "year", "--plot", tmp_path / "trend.svg")
    assert "Numbers fell by" in run.out and "This assumes" in run.out
    assert "<svg" in (tmp_path / "trend.svg").read_text()
    mrcli.report(path, tmp_path / "report.html", over="year", share="all")
    page = (tmp_path / "report.html").read_text()
    assert all(
        x in page for x in ("<h2>Change", "<strong>Numbers fell by", "groups inform each other")
    )


def test_a_recipe_is_followed(file):
    path = file(series(YEARS, metres=[100, 50, 50, 50]).to_csv(index=False), "fish.csv")
    file('format = 1 / layout = "removal" / by = ["year"] / per = "metres"', "fish.mr.toml")
    assert mrcli.compare(path, over="year")[0].ratio > 1


@pytest.mark.skipif(not MACK_CREEK.exists(), reason="needs the folder named shared")
def test_mack_creek_has_a_trend_for_each_section():
    where = {"species": "Cutthroat trout"}
    result = mrcli.compare(MACK_CREEK, over="year", by="section", where=where)
    trends = [row for row in result if row.comparison == "trend"]
    assert len(result) == 66 and [row.lower < 1 < row.upper for row in trends] == [True, True]

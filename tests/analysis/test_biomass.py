import math

import numpy as np
import pandas
import pytest

import mrcli
from mrcli.core.errors import MrError

PASSES = [1] * 24 + [2] * 9 + [3] * 3


def fish(**more):
    """Three passes, a row a fish, with weights exactly 1e-5 L^3."""
    length = np.linspace(60, 200, len(PASSES))
    return pandas.DataFrame({"pass": PASSES, "length": length, "weight": 1e-5 * length**3} | more)


def estimate(sheet, **options):
    return mrcli.estimate(sheet, **{"layout": "removal", "biomass": "weight"} | options)


def codes(notices):
    return {notice.code for notice in notices}


def test_biomass_is_the_reported_size_times_the_mean_weight():
    sheet = fish()
    result = estimate(sheet, per=50, unit="m:km")
    row, mean = result[0], sheet.weight.mean()
    assert row.mean_weight == pytest.approx(mean)
    assert row.biomass == pytest.approx(row.reported_estimate * mean)
    assert row.biomass_density == pytest.approx(row.biomass * 20)
    assert "catch-weight" in codes(result.notes)


def test_the_limits_follow_the_documented_formula():
    sheet = fish()
    row, n = estimate(sheet)[0], len(sheet)
    squares = ((sheet.weight / sheet.weight.mean() - 1) ** 2).sum()
    error = math.sqrt((squares + 2) / (n + 1) / n * (1 - n / row.reported_upper))
    above = math.hypot(math.log(row.reported_upper / row.reported_estimate), 1.959964 * error)
    assert row.biomass_upper == pytest.approx(row.biomass * math.exp(above))
    assert sheet.weight.sum() * 0.999 <= row.biomass_lower < row.biomass


@pytest.mark.parametrize("layout", ["log", "catches", "histories"])
def test_an_animal_counts_once(layout):
    sheet = pandas.DataFrame(
        {
            "tag": list("abcabd"),
            "visit": [1, 1, 1, 2, 2, 2],
            "recap": [0, 0, 0, 1, 1, 0],
            "weight": [8.0, 9, 1, 8, 9, 2],
        }
    )
    if layout == "catches":
        sheet = sheet.drop(columns="tag")
    if layout == "histories":
        sheet = pandas.DataFrame({"v1": [1, 1, 1, 0], "v2": [1, 1, 0, 1], "weight": [8.0, 9, 1, 2]})
    assert estimate(sheet, layout=layout)[0].mean_weight == 5


def test_a_row_of_several_counts_for_each_and_is_queried():
    sheet = pandas.DataFrame(
        {"pass": [1, 1, 2, 3], "count": [20, 1, 8, 1], "weight": [2.0, 12, 2, 22]}
    )
    result = estimate(sheet, col={"count": "count"})
    assert result[0].mean_weight == 3
    [remedy] = next(x for x in result.warnings if x.code == "batch-weight").remedies
    assert remedy.options == {"derive": {"each": "weight/count"}, "biomass": "each"}
    divided = estimate(sheet, col={"count": "count"}, **remedy.options)
    assert divided[0].mean_weight == pytest.approx(38 / 30)
    assert "batch-weight" not in codes(divided.warnings)


@pytest.mark.parametrize(("cell", "warned"), [(np.nan, False), (0, True), (-99, True)])
def test_missing_weights_are_filled_from_length(cell, warned):
    sheet = fish()
    true = sheet.weight.mean()
    sheet.loc[25:, "weight"] = cell
    result = estimate(sheet)
    assert result[0].mean_weight == pytest.approx(true)
    assert "weights-filled" in codes(result.notes)
    assert ("bad-weight" in codes(result.warnings)) == warned


def test_an_absurd_weight_is_left_out_beside_lengths_and_queried_without():
    sheet = fish()
    sheet.loc[3, "weight"] = 9999
    result = estimate(sheet)
    assert result[0].mean_weight == pytest.approx(sheet.weight.drop(3).mean())
    assert "odd-weight" in codes(result.warnings)
    assert "odd-weight" in codes(estimate(sheet.drop(columns="length")).warnings)


def test_a_species_is_filled_from_its_own_line():
    trout, eel = fish(species="trout", site="A"), fish(species="eel", site="A")
    eel["weight"] /= 8
    sheet = pandas.concat([trout, eel, eel.assign(site="B", weight=np.nan)])
    rows = estimate(sheet, by="site,species")
    assert rows[2].mean_weight == pytest.approx(eel.weight.mean())


@pytest.mark.parametrize("options", [{}, {"share": "all"}, {"method": "carle-strub"}])
def test_a_total_adds_the_groups(options):
    sheet = pandas.concat([fish(site="A"), fish(site="B", weight=3.0, length=67)])
    *parts, total = estimate(sheet, by="site", total=True, **options)
    assert total.biomass == pytest.approx(sum(x.biomass for x in parts), rel=0.05)
    assert total.biomass_lower < total.biomass < total.biomass_upper
    assert total.mean_weight == pytest.approx(total.biomass / total.reported_estimate)


def test_a_total_has_no_biomass_if_a_group_has_none():
    sheet = pandas.concat([fish(site="A"), fish(site="B", weight=np.nan, length=np.nan)])
    result = estimate(sheet, by="site", total=True)
    assert [row.biomass is None for row in result] == [False, True, True]
    assert "no-weights" in codes(result.warnings)


def test_counts_and_columns_of_text_are_refused():
    counts = pandas.DataFrame({"pass1": [20], "pass2": [5], "weight": [3.5]})
    with pytest.raises(MrError, match="a row for each animal"):
        estimate(counts)
    with pytest.raises(MrError, match="no weight above 0"):
        estimate(fish(weight="heavy"))

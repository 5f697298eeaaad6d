import pandas
import pytest

import mrcli
from mrcli.core.errors import UsageError
from mrcli.output import markdown, terminal
from mrcli.views import groups, page_of


def passes(**labels):
    size = len(next(iter(labels.values())))
    return pandas.DataFrame(labels | {"pass1": [50] * size, "pass2": 20, "pass3": 8})


def table(result):
    return {column.header: column.values for column in groups.columns_of(result)}


@pytest.mark.parametrize(
    "ordered",
    [
        ["2021", "2022", "2023"],
        ["-1", "2.25", "2.5", "10"],
        ["Alder", "birch", "Cedar"],
        ["April", "June", "August"],
        ["S2", "S9", "S10"],
        ["30/12/2021", "15/01/2022", "02/02/2022"],
        ["under 50", "50 to <100", "100 and over"],
        ["<50", "50-99", ">100"],
    ],
)
def test_people_read_groups_in_order_and_programs_as_they_came(ordered):
    mixed = [*ordered[:0:-1], ordered[0]]
    result = mrcli.estimate(passes(site=mixed), by="site")
    assert [row[0] for row in page_of(result)[1].rows] == ordered
    assert [row.group["site"] for row in result] == mixed


def test_totals_follow_their_parts_and_add_their_catches():
    sheet = passes(site=["B", "A", "B"], year=[2022, 2021, 2021])
    columns = table(mrcli.estimate(sheet, by="site,year", total=True, total_by="site"))
    assert columns["year"] == ["2021", "Total", "2021", "2022", "Total", ""]
    assert columns["Pass 1"] == [50, 50, 50, 50, 100, 150]


def test_the_chance_of_capture_is_that_of_the_reported_size():
    result = mrcli.estimate(passes(site=["A", "B"]), by="site", method="zippin")
    assert table(result)["Chance of capture"][0] == pytest.approx(result[0].capture_probability)


def test_a_terminal_leaves_out_columns_and_markdown_does_not():
    sheet = passes(site=["North Fork Clearwater", "B"], year=[2021, 2022], metres=[80, 120])
    page = page_of(mrcli.estimate(sheet, by="site,year", per="metres", unit="m:km"))
    text = terminal.render(page, None)
    assert max(map(len, text.splitlines())) <= 80
    assert "per km" in text and "capture" not in text
    assert "| Chance of capture |" in markdown.render(page)


@pytest.mark.parametrize(
    ("unit", "name", "factor"),
    [
        ("m:km", "km", 1000),
        ("m2:100m2", "100m2", 100),
        ("m²:Hectares", "ha", 10_000),
        ("ft:mile", "mile", 5280),
        ("ft2:acre", "acre", 43_560),
        ("acre", "acre", 1),
    ],
)
def test_a_unit_scales_the_densities(unit, name, factor):
    for row in mrcli.estimate(passes(site=["A", "B"]), by="site", per=40, unit=unit, total=True):
        extent = 80 if row.total else 40
        assert row.unit == name
        assert row.reported_density == pytest.approx(row.reported_estimate / extent * factor)


@pytest.mark.parametrize("unit", ["m:ha", "m2:km", "furlong", "m:0m", "m:km:m", ":km"])
def test_a_unit_that_cannot_be_is_refused(unit):
    with pytest.raises(UsageError):
        mrcli.estimate(marked=50, caught=40, recaptured=10, per=2, unit=unit)


@pytest.mark.parametrize(("header", "warned"), [("trap", True), ("StationID", True), ("x", False)])
def test_a_density_from_traps_is_warned_of(header, warned):
    sheet = pandas.DataFrame({"tag": list("abcabd"), "visit": [1, 1, 1, 2, 2, 2]})
    sheet[header] = list("PQRQRP")
    for per in (2, None):
        codes = {notice.code for notice in mrcli.estimate(sheet, per=per).warnings}
        assert ("edge-effect" in codes) == (warned and bool(per))


def test_a_small_chance_of_capture_is_not_written_as_zero():
    sheet = pandas.DataFrame({"site": ["A", "B"], "marked": 300, "caught": 300, "recaptured": 1})
    page = page_of(mrcli.estimate(sheet, by="site"))
    # 300 of Chapman's 45,300.
    assert "| 0.007 |" in markdown.render(page)

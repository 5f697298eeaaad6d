"""Computed and joined columns, wildcards, merged visits, years, and two captures on a row."""

import random

import pytest

import mrcli
from mrcli.reading.loading import load
from mrcli.reading.options import Options


def derived(path, text, **options):
    [table], _ = load([path], Options.of({"derive": {"new": text}, **options}))
    column = table.find("new", "")
    return [column[row] for row in range(len(table))], [x.message for x in table.notices]


def counts(path, **options):
    return [(row.caught, row.recaptured) for row in mrcli.summarize(path, **options)]


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Site length * width", ["25", "60"]),
        ('"depth (m)" + `a-b` * 2', ["2.3", "4.1"]),
        ("-(site_length - 4) / 4 - 1", ["-2.5", "-5"]),
        ("width / 2.5 + 0.234", ["1.2340", "1.4340"]),
        ('part(code, "_", 2)', ["7", "12"]),
        ("part(code, '_', 2) + 1", ["8", "13"]),
        ('date(2021, month, part(code,"_",2))', ["2021-06-07", "2021-07-12"]),
    ],
)
def test_expressions(file, text, expected):
    path = file(
        "Site length,width,depth (m),a-b,code,month / 10,2.5,0.3,1,HT_7,6 / 20,3,0.1,2,HT_12,Jul"
    )
    assert derived(path, text) == (expected, [])


def test_arithmetic_agrees_with_pythons(file):
    rng, path = random.Random(1), file("a,b,c / 7,3,11")

    def expression(depth):
        if not depth:
            return rng.choice(["a", "b", "c", "2", "0.5", "-b"])
        text = f"{expression(depth - 1)} {rng.choice('+-*')} {expression(depth - 1)} / c"
        return rng.choice([text, f"({text})"])

    for text in (expression(rng.randint(1, 3)) for _ in range(50)):
        expected = eval(text, {"a": 7, "b": 3, "c": 11})  # noqa: S307
        assert float(derived(path, text)[0][0]) == pytest.approx(expected), text


@pytest.mark.parametrize(
    "text",
    [
        "",
        "a +",
        "(a",
        "a)",
        "1,5*a",
        '"a',
        "a**2",
        "part(a,1)",
        'part(a,"_",0)',
        "(" * 999,
        "exit(1)",
    ],
)
def test_an_expression_that_is_not_understood(file, text):
    with pytest.raises(mrcli.UsageError, match="is not understood"):
        derived(file("a,b / 1,2"), text)


def test_cells_that_give_no_value(file):
    cells, said = derived(file("id,a,b / p,6,3 / q,6,0 / r,6,NA / s,,"), "a/b")
    assert cells == ["2", "", "", ""]
    assert said == [
        "'new' was left blank where a cell that it needs is blank (line 4).",
        "'new' was left blank where it divides by zero (line 3).",
    ]
    with pytest.raises(mrcli.DataError, match="line 3, column 'b': 'few' is not a plain number"):
        derived(file("a,b / 1,2 / 3,few"), "a+b")
    with pytest.raises(mrcli.DataError, match="line 2.*make no date"):
        derived(file("y,m,d / 2021,2,30"), "date(y,m,d)")
    with pytest.raises(mrcli.DataError, match="has a column named 2019"):
        derived(file("site,count,2019 / A,1,4"), "2019+count")


def test_a_computed_column_that_nothing_uses(file):
    path = file("pass,catch,long / 1,40,5.5 / 2,15,5.5 / 3,4,5.5")
    assert "no-effect" in codes(mrcli.estimate(path, derive={"wet": "long*3"}))
    assert "no-effect" not in codes(mrcli.estimate(path, derive={"wet": "long*3"}, per="wet"))


def test_decimal_commas(file):
    path = file("site;pass1;pass2;length;width / A;40;10;0,5;2,468 / B;30;10;12,5;2")
    rows = mrcli.estimate(path, derive={"m2": "length*width"}, per="m2")
    assert [row.estimate / row.density for row in rows] == pytest.approx([1.234, 25])


FISH = "Site,pass,catch / A,1,40 / A,2,10 / b,1,30 / b,2,10"


def test_a_table_of_sites(file):
    sites = file("site,length,width,notes / B,20,2, / A,10,5, / A,10,5, / C,9,9,dry", "sites.csv")
    result = mrcli.estimate(
        file(FISH), join=sites, derive={"m2": "length*width"}, per="m2", by="site"
    )
    assert [row.estimate / row.density for row in result] == pytest.approx([50, 40])
    assert any("no row for 'C'" in note.message for note in result.notes)


def test_a_computed_key(file):
    fish, sites = file("code,n / A_1,3 / B_1,4"), file("site,new / B,7 / A,5", "sites.csv")
    [table], _ = load([fish], Options(derive={"site": 'part(code,"_",1)'}, join=sites))
    assert [table.find("new", "")[row] for row in (0, 1)] == ["5", "7"]


@pytest.mark.parametrize(
    ("sites", "said"),
    [
        ("site,length / A,10 / B,20 / A,11", "sites.csv, line 4.*line 2 has the same 'Site'"),
        ("reach,length / A,10", "no header in common"),
        ("site,length / X,10", "No row of data.csv matches"),
    ],
)
def test_a_table_that_cannot_be_joined(file, sites, said):
    with pytest.raises(mrcli.DataError, match=said):
        mrcli.estimate(file(FISH), join=file(sites, "sites.csv"), by="site")


def test_a_site_that_the_table_lacks(file):
    result = mrcli.estimate(file(FISH), join=file("site,length / A,10", "s.csv"), by="site")
    assert "join-unmatched" in codes(result)


def test_wildcards(file):
    path = file("site,pass1,pass2 / HT_1,9,3 / ht_2,9,3 / HTX,9,3 / H[T]?,9,3 / X*,9,3 / XY,9,3")

    def kept(where):
        return [row.group["site"] for row in mrcli.estimate(path, where=where, by="site")]

    assert kept({"site": "HT_*"}) == ["HT_1", "ht_2"]
    assert kept({"site": "*]?,*Y"}) == ["H[T]?", "XY"]
    assert kept({"site": "X*"}) == ["X*"]
    assert kept({"site!": "H*"}) == ["X*", "XY"]


@pytest.mark.parametrize("seed", range(5))
def test_merged_visits_agree_in_every_layout(file, seed):
    rng = random.Random(seed)
    size, visits = rng.randint(2, 3), rng.randint(6, 9)
    animals = [[int(rng.random() < 0.3) for _ in range(visits)] for _ in range(60)]
    animals = [x for x in animals if any(x)]
    merged = [[any(x[i : i + size]) for i in range(0, visits, size)] for x in animals]
    expected = [
        (sum(x[i] for x in merged), sum(x[i] and any(x[:i]) for x in merged))
        for i in range(len(merged[0]))
    ]
    captures = [(n, i) for n, x in enumerate(animals) for i in range(visits) if x[i]]
    for lines in (
        [",".join(f"d{i + 1}" for i in range(visits)), *(",".join(map(str, x)) for x in animals)],
        ["ch", *("".join(map(str, x)) for x in animals)],
        ["tag,visit", *(f"T{n},{i + 1}" for n, i in captures)],
        ["tag,date", *(f"T{n},{i + 8}/06/2021" for n, i in captures)],
    ):
        result = mrcli.summarize(file("\n".join(lines)), merge_visits=size)
        assert [(row.caught, row.recaptured) for row in result] == expected
        assert ("uneven-merge" in codes(result)) == bool(visits % size)


def test_a_rare_species_is_merged_on_the_crews_visits(file):
    path = file(
        "visit,tag,species / 1,A,vole / 2,A,vole / 3,A,vole / 4,A,vole / 2,S,shrew / 3,S,shrew"
    )
    assert counts(path, merge_visits=2, where={"species": "shrew"}) == [(1, 0), (1, 1)]


def test_visits_that_cannot_be_merged(file):
    with pytest.raises(mrcli.DataError, match="needs tags and visits"):
        counts(file("visit,caught,recaptured / 1,9,0 / 2,9,2 / 3,9,3 / 4,9,4"), merge_visits=2)
    with pytest.raises(mrcli.DataError, match="leaves only one"):
        counts(file("ch / 101 / 011"), merge_visits=3)
    gap = mrcli.summarize(file("visit,tag / 1,A / 2,B / 4,A / 5,B"), merge_visits=2)
    assert any("No row has visit 3" in warning.message for warning in gap.warnings)


WINTERS = (
    "date,year,tag / 2020-12-30,2020,A / 2021-01-02,2021,A / 2021-01-02,2021,B"
    " / 2021-12-28,2021,B / 2022-01-03,2022,B"
)


def test_years_that_start_in_june(file):
    result = mrcli.summarize(file(WINTERS), by="year", year_starts="June")
    assert [(x.group["year"], x.caught) for x in result] == [
        ("2020", 1), ("2020", 2), ("2021", 1), ("2021", 1),
    ]  # fmt: skip
    assert any("from June to May" in note.message for note in result.notes)
    assert counts(file(WINTERS), where={"year": 2020}, year_starts=6) == [(1, 0), (2, 1)]
    assert counts(file(WINTERS), visit_by="year", year_starts=6) == [(2, 0), (1, 1)]
    assert "no-effect" in codes(mrcli.summarize(file(WINTERS), year_starts=6))


def test_years_need_months(file):
    path = file("year,visit,tag / 2020,1,A / 2020,2,A / 2021,1,B / 2021,2,B")
    with pytest.raises(mrcli.DataError, match="no whole dates"):
        counts(path, by="year", year_starts=6)
    with pytest.raises(mrcli.UsageError, match="month's name"):
        counts(path, by="year", year_starts=13)


def test_two_captures_on_a_row(file):
    dated = file(
        "band,banded,recovered,dead / A,2021-06-01,2021-06-08,1 / B,2021-06-01,,0"
        " / C,2021-06-08,2021-06-15,0"
    )
    expected = [(2, 0), (2, 1), (1, 1)]
    assert counts(dated, col={"tag": "band", "visit": "banded,recovered"}) == expected
    numbered = file("first,later / 1,2 / 1,NA / 2,3")
    assert counts(numbered, col={"visit": "first", "revisit": "later"}) == expected


def test_a_month_and_a_date_still_name_one_visit(file):
    path = file("tag,trip,date / A,2021-05,2021-06-01 / A,2021-05,2021-06-08")
    assert counts(path, col={"visit": "trip,date"}) == [(1, 0), (1, 1)]

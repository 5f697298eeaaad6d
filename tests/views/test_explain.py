"""The working, the methods paragraph, and a file with no command."""

import re

import pytest

import mrcli
from mrcli.designs.closed.estimators import ESTIMATORS
from tests.views.test_short_answer import CLEAN, simulated

STUDENT = ("estimate", "--marked", 76, "--caught", 126, "--recaptured", 13)
SITES = "site,year,pass,catch / " + " / ".join(
    f"{site},{year},{number},{catch + year % 7}"
    for site in "AB"
    for year in (2020, 2021)
    for number, catch in enumerate((60, 25, 10), 1)
)


def flat(text):
    return " ".join(text.split())


def test_the_textbooks_figure_stands_beside_ours(mr):
    out = flat(mr(*STUDENT, "--explain").out)
    assert "76 x 126 / 13 736.6" in out and "77 x 127 / 14 - 1 697.5" in out
    assert "one recapture fewer (798) raises it more than one more (684) lowers it" in out


def test_schnabels_sums_and_the_reading(mr, file):
    path = file("visit,caught,recaptured,note / 1,20,0,a / 2,30,5,b / 3,25,10,c")
    out = flat(mr("estimate", path, "--explain").out)
    # 30 x 20 + 25 x 45
    assert "1,725 / 15 115.0" in out and "1,725 / 16 107.8" in out
    assert "not used note" in out


def test_removal_shows_sebers_formula_and_the_chance(mr):
    out = flat(mr("estimate", "--caught", "80,40", "--layout=removal", "--explain").out)
    assert "80^2 / (80 - 40) 160.0" in out
    # The rule as it is printed, by brute force.
    size = next(
        n
        for n in range(120, 999)
        if (n + 1) / (n - 119) * (2 * n - 199) / (2 * n - 78) * (2 * n - 198) / (2 * n - 77) < 1
    )
    assert f"120 / (2 x {size} - 80)" in out


@pytest.mark.parametrize("name", CLEAN)
def test_every_design_explains_itself_and_its_sums_are_right(name, mr, tmp_path):
    words = simulated(mr, tmp_path, name)
    out = mr("estimate", *words, "--explain").out
    working = out[out.index("The working:") : out.index("The method:")]
    assert re.search(r"\d", working) and "Why: " in out and "Taken as" in out
    for numbers, value in re.findall(r"  ([\d(][\d,.x/^()+ -]*?[\d)]) {2,}([\d,]+\.\d)\n", working):
        if "/" in numbers and "  " not in numbers:
            sum_of = numbers.replace(",", "").replace("x", "*").replace("^", "**")
            assert eval(sum_of) == pytest.approx(float(value.replace(",", "")), rel=1e-3)


@pytest.mark.parametrize("method", ESTIMATORS)
def test_the_method_that_was_asked_for_is_the_one_described(method, mr, tmp_path):
    estimator = ESTIMATORS[method]
    words = simulated(mr, tmp_path, "tags" if estimator.needs == "histories" else "two visits")
    run = mr("estimate", *words, "--method", method, "--explain")
    opening = flat(run.out).split("The method: ")[1].split(" estimator")[0]
    assert opening.startswith("Population size was estimated with")
    assert estimator.prose_name in opening


def test_side_by_side_the_recommended_method_is_described(mr):
    assert "estimated with the Chapman estimator" in flat(mr(*STUDENT, "--all", "--explain").out)


def test_programs_get_the_working_as_a_note(mr):
    [note] = mrcli.estimate(marked=76, caught=126, recaptured=13, explain=True).notes
    assert note.code == "explanation" and "76 x 126 / 13" in note.message
    run = mr(*STUDENT, "--explain", "--format=csv")
    assert run.out == mr(*STUDENT, "--format=csv").out and "76 x 126 / 13" in run.err
    assert not mr(*STUDENT, "--explain").err


def test_groups_get_the_first_ones_working(mr, file):
    out = flat(mr("estimate", file(SITES), "--by=site,year", "--share=all", "--explain").out)
    assert "This is for A / 2020 alone" in out and "estimated jointly" in out


def test_a_file_with_no_command_is_estimated(mr):
    path = "sample_data/iguana.csv"
    assert mr(path, "--level", 90).out == mr("estimate", path, "--level", 90).out != ""
    assert mr("-", stdin="marked,caught,recaptured\n76,126,13\n").code == 0
    assert mr("missing.csv").err == mr("estimate", "missing.csv").err


def test_a_mistyped_command_is_not_taken_for_a_file(mr):
    run = mr("estimat", "sample_data/iguana.csv")
    assert run.code == 2 and "Did you mean estimate?" in run.err


def test_petersen_is_lincoln_petersen(mr):
    [row] = mr(*STUDENT, "--method", "petersen", "--format=json").rows
    assert (row["method"], round(row["estimate"])) == ("lincoln-petersen", 737)


def paragraph(mr, tmp_path, *words):
    mr("report", *words, "-o", tmp_path / "r.html")
    page = flat(re.sub("<[^>]+>", " ", (tmp_path / "r.html").read_text()))
    return page[page.rindex(" Methods ") + 9 : page.index("To reproduce this report")]


@pytest.mark.parametrize(
    ("name", "more", "opening", "specified"),
    [
        ("tags", [], "allowing animals to differ", True),
        ("two visits", [], "Chapman", False),
        ("two visits", ["--heterogeneity=0.5"], "assumed coefficient of variation of 0.5", True),
        ("removal", [], "gamma-distributed", True),
        ("removal", ["--method=zippin"], "Zippin", False),
        ("one list", [], "differ in their rate of contact", True),
        ("three lists", [], "log-linear", False),
    ],
)
def test_the_paragraph_opens_with_the_reported_answer(name, more, opening, specified, mr, tmp_path):
    text = paragraph(mr, tmp_path, *simulated(mr, tmp_path, name), *more)
    assert opening in text.split(". ")[0]
    assert ("specification 1" in text) == specified
    assert ("tempered" in text) == (specified and not more)


def test_a_method_that_is_not_shown_is_not_cited(mr, file, tmp_path):
    alone = paragraph(mr, tmp_path, file(SITES), "--by=site,year", "--method=unequal")
    assert "Carle" not in alone and "Link WA (2003)" in alone
    assumed = paragraph(mr, tmp_path, file(SITES), "--by=site,year", "--heterogeneity=0.4")
    assert "assumed to be 0.4" in assumed and "uncatchable" not in assumed


def test_a_report_says_why_a_site_has_no_comparison(mr, file, tmp_path):
    sheet = file(f"{SITES} / C,2020,1,60 / C,2020,2,25")
    mr("report", sheet, "--by=site", "--over=year", "-o", tmp_path / "r.html")
    assert "there is nothing to compare" in flat((tmp_path / "r.html").read_text())


def test_sharing_totals_and_comparisons_are_described(mr, file, tmp_path):
    text = paragraph(mr, tmp_path, file(SITES), "--by=site,year", "--share=site", "--total")
    assert text.startswith(
        "Population sizes were estimated jointly, with groups with the same site"
    )
    assert "sums of joint draws" in text and "uniform prior" not in text
    text = paragraph(mr, tmp_path, file(SITES), "--by=site", "--over=year")
    assert text.startswith("Population size") and "each with its own chance" in text
    text = paragraph(mr, tmp_path, file(SITES), "--where=site=A", "--over=year")
    assert text.startswith("Change over year")

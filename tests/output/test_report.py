import hashlib
import html
import re
import shlex

import pytest

import mrcli
from mrcli.designs.closed.estimators import ESTIMATORS
from mrcli.designs.common.references import REFERENCES
from tests.support import sample


def test_the_report_holds_everything_and_fetches_nothing(tmp_path):
    path = sample("simulated_tag_log")
    result = mrcli.report(path, tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text()
    headings = [
        "Estimate",
        "Checks",
        "Models",
        "How the data were read",
        "Methods",
        "References",
        "To reproduce this report",
    ]
    assert re.findall("<h2>(.*)</h2>", page) == headings
    assert f"About {result.unequal_estimate:.0f}" in page and "Schnabel ZE (1938)" in page
    assert hashlib.sha256(path.read_bytes()).hexdigest() in page and mrcli.__version__ in page
    assert re.findall(r'(?:src|href)="([^;"]*)', page) == ["data:image/svg+xml"] * 2


def test_its_command_reproduces_it(file, mr, tmp_path):
    data = file(
        "lake,year,run,recap,len / "
        + " / ".join(f"a b,2020,{x},9" for x in ("1,N", "1,N", "2,Y", "2,N"))
    )
    flags = (
        "--by",
        "lake",
        "--where",
        "year=2020",
        "--bin",
        "len=0,5.5",
        "--bootstrap",
        "double",
        "--level",
        90,
    )
    assert mr("report", data, *flags, "--total", "-o", tmp_path / "a.html").code == 0
    page = (tmp_path / "a.html").read_text()
    (tmp_path / "a.html").unlink()
    mr(*shlex.split(html.unescape(re.search("<code>mr (.*)</code>", page)[1])))
    assert (tmp_path / "a.html").read_text() == page


@pytest.mark.parametrize(
    "options, headline",
    [
        ({"marked": 50, "caught": 40, "recaptured": 0}, "At least 588"),
        ({"caught": [10, 10, 10], "layout": "removal"}, "At least 30"),
        (
            {"data": sample("simulated_removal"), "method": "carle-strub"},
            "upper: about 123; middle: about 270; lower: about 73",
        ),
    ],
)
def test_the_headline_claims_no_more_than_the_data_do(options, headline, tmp_path):
    mrcli.report(output=tmp_path / "a.html", **options)
    assert f"<strong>{headline}</strong>" in (tmp_path / "a.html").read_text()


def test_every_estimators_source_has_a_reference():
    assert {source for e in ESTIMATORS.values() for source in e.source.split("; ")} <= set(
        REFERENCES
    )


LISTS = "a,b,c,n / 1,1,1,38 / 1,1,0,61 / 1,0,1,29 / 0,1,1,24 / 1,0,0,52 / 0,1,0,40 / 0,0,1,131"


def test_lists_can_be_reported_by_their_models(file, tmp_path):
    data, page = file(LISTS), tmp_path / "a.html"
    average = mrcli.models(data, loglinear=True)[-1].estimate
    [warning] = [w for w in mrcli.report(data, page).warnings if w.code == "dependent-lists"]
    assert f"average {average:.0f}" in warning.message
    assert mrcli.report(data, page, loglinear=True)[-1].estimate == average
    text = page.read_text()
    assert f"About {average:.0f}" in text and "Fienberg SE" in text and "Schnabel" not in text


def test_a_total_says_how_many_groups_it_holds_and_what_was_not_tested(file, tmp_path):
    data = file("lake,M,C,R / a,100,80,20 / b,50,40,10 / c,5,5,9")
    mrcli.report(data, tmp_path / "a.html", total=True)
    page = (tmp_path / "a.html").read_text()
    assert "About 578 in 2 of 3 groups together" in page and "no test of the assumptions" in page


def test_a_report_is_never_written_under_another_ending(mr, tmp_path):
    run = mr("report", sample("quail"), "-o", tmp_path / "a.pdf")
    assert run.code == 2 and ".html" in run.err and not list(tmp_path.iterdir())


def test_a_report_of_many_groups_is_not_buried_in_counts_and_checks(tmp_path):
    fish = ["site,pass,weight_g"]
    for site in range(1, 13):
        catches = (4, 5, 6) if site in (2, 10) else (20 + site, 9, 3)
        fish += [f"S{site},{n},{10 + x}" for n, c in enumerate(catches, 1) for x in range(c)]
    (tmp_path / "a.csv").write_text("\n".join(fish))
    options = {"layout": "removal", "by": "site", "per": 50, "unit": "m:100m"}
    mrcli.report(tmp_path / "a.csv", tmp_path / "a.html", biomass="weight_g", **options)
    page = (tmp_path / "a.html").read_text("utf-8")
    assert re.findall("<caption>(.*?)[,.]", page) == [
        "Catches and estimates",
        "Density and biomass",
        "The checks",
    ]
    assert page.count(">S1</td>") == 2 and ">S2; S10</td>" in page
    assert "For 2 groups the data set no upper limit" in page

"""A header, a label or a file's name is only text, in every design and every output."""

import base64
import csv
import io
import re
from xml.etree import ElementTree

import pandas as pd
import pytest

import mrcli


def odd(name):
    """A formula, HTML, rich's markup, an escape code, broken mathtext and Markdown."""
    return f"=<i>[red]\x1b[1m$^{{$*{name}*"


def simulated(values=None, header=None, sizes=(90, 90), **options):
    frame = mrcli.simulate_data(300, sizes=sizes, **options).to_frame()
    if values:
        frame[values] = frame[values].map(odd)
    return frame.rename(columns={header: odd(header)})


# The table, and the flags that read it.
DESIGNS = {
    "strata": (lambda: simulated("area", "area", strata="area"), ["--strata", odd("area")]),
    "covariate": (
        lambda: simulated(header="length", covariate="length"),
        ["--covariate", odd("length")],
    ),
    "open": (lambda: simulated("visit", sizes=[90] * 4, open=True), ["--open"]),
    "effort": (
        lambda: pd.DataFrame({"pass": [1, 2, 3], "caught": [90, 30, 25], odd("e"): [10, 6, 9]}),
        ["--col", f"effort={odd('e')}"],
    ),
}


@pytest.fixture
def given(design, tmp_path):
    make, flags = DESIGNS[design]
    make().to_csv(tmp_path / "a.csv", index=False)
    return tmp_path / "a.csv", *flags


@pytest.mark.parametrize("design", DESIGNS)
def test_in_tables_markdown_and_csv(given, mr):
    table, markdown, as_csv = (
        mr("estimate", *given, "--format", form) for form in ("table", "markdown", "csv")
    )
    assert "=<i>[red]\\x1b[1m" in table.out
    assert "\x1b" not in table.out + table.err + markdown.out + as_csv.err
    assert "&lt;i&gt;\\[red\\]" in markdown.out and "<i>" not in markdown.out
    cells = [cell for row in csv.reader(io.StringIO(as_csv.out)) for cell in row]
    assert cells and not [cell for cell in cells if cell.startswith("=")]


@pytest.mark.parametrize("design", ["strata", "covariate", "open"])
def test_in_the_report_and_its_plots(given, mr, tmp_path):
    assert mr("report", *given, "--title", odd("t"), "-o", tmp_path / "a.html").code == 0
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "&lt;i&gt;[red]" in page and "<i>" not in page and "\x1b" not in page
    plots = re.findall(r"base64,([^\"]+)", page)
    assert {ElementTree.fromstring(base64.b64decode(x)).tag[-3:] for x in plots} == {"svg"}


def test_in_offers(mr, tmp_path):
    frame = simulated("tag", "tag").rename(columns={"visit": odd("visit")})
    frame.to_csv(tmp_path / "a.csv", index=False)
    for form in ("table", "markdown"):
        run = mr("summarize", tmp_path / "a.csv", "--suggest", "--format", form)
        assert "red" in run.out and "\x1b" not in run.out + run.err
    assert "<i>" not in run.out

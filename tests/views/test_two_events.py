"""Each kind of two-event study, from `mr simulate data` to a page, a plot and a report."""

import pytest

import mrcli

CATCHES = ["--N", 2000, "--sizes", "400,400"]
# How it is simulated and read; its method; and words from its methods paragraph.
KINDS = {
    "areas": ([*CATCHES, "--strata", "area"], ["--strata", "area"], "darroch", "Darroch JN (1961)"),
    "table": ([*CATCHES, "--layout", "strata"], [], "darroch", "profile likelihood"),
    "trap": (
        ["--N", 2000, "--sizes", "90,90,90", "--layout", "trap"],
        [],
        "stratified-chapman",
        "sum over periods",
    ),
    "two tags": (
        [*CATCHES, "--tag-loss", 0.3],
        [],
        "tag-loss",
        "double-tagged",
    ),
    "tag histories": ([*CATCHES, "--layout", "double-tags"], [], "tag-loss", "double-tagged"),
    "sightings": ([*CATCHES, "--with-replacement"], ["--with-replacement"], "bailey", "Clopper"),
}


@pytest.fixture
def made(mr, tmp_path):
    def make(kind):
        assert mr("simulate", "data", *KINDS[kind][0], "-o", tmp_path / "made.csv").code == 0
        return tmp_path / "made.csv", *KINDS[kind][1]

    return make


@pytest.mark.parametrize("kind", KINDS)
def test_a_simulated_study_reads_back_and_its_interval_holds(kind, made, mr):
    given = made(kind)
    [row] = mr("estimate", *given, "--per", 4, "--level", 99, "--format", "json").rows
    assert row["method"] == KINDS[kind][2] and row["lower"] < 2000 < row["upper"]
    assert row["density"] == row["estimate"] / 4
    assert f"{row['estimate']:,.0f}" in mr("estimate", *given).out
    assert len(mr("check", *given, "--format", "json").rows) >= 3


@pytest.mark.parametrize("kind", ["areas", "trap", "two tags", "sightings"])
def test_the_report_has_the_plot_and_the_methods(kind, made, mr, tmp_path):
    assert mr("report", *made(kind), "-o", tmp_path / "r.html").code == 0
    page = (tmp_path / "r.html").read_text()
    assert KINDS[kind][3] in page and "data:image/svg" in page


@pytest.mark.parametrize(
    "options",
    [
        {"strata": "area", "sizes": [20, 20, 20]},
        {"strata": "tag", "sizes": [20, 20]},
        {"tag_loss": 0.1, "sizes": [20, 20], "layout": "visits"},
        {"layout": "trap", "sizes": [60, 60]},
    ],
)
def test_a_study_that_cannot_be_made_is_refused(options):
    with pytest.raises(mrcli.UsageError):
        mrcli.simulate_data(100, **options)

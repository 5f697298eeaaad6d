"""A clean file's answer is short, and one cause gets one warning."""

import re

import pytest

import mrcli
from mrcli.designs.registry import DESIGNS

# What to simulate, and the options that its estimate needs.
CLEAN = {
    "two visits": ("--sizes 200,200 --layout two-visit", {}),
    "counts": ("--sizes 150,150,150 --layout visits", {}),
    "tags": ("--sizes 200,200,200,200", {}),
    "removal": ("--sizes 500,500,500 --layout removal", {}),
    "two passes": ("--sizes 600,600 --layout removal", {}),
    "effort": ("--sizes 500,400,600 --layout removal", {"col": "effort=effort"}),
    "strata": ("--sizes 400,400 --layout strata", {}),
    "trap": ("--sizes 300,300 --layout trap", {}),
    "one list": ("--sizes 200,200,200,200 --layout frequencies", {}),
    "tag loss": ("--sizes 300,300 --layout double-tags --tag-loss 0.1", {}),
    "covariate": ("--sizes 300,300 --covariate length", {"covariate": "length"}),
    "replacement": ("--sizes 200,200 --with-replacement", {"with_replacement": True}),
    "open": ("--sizes 300,300,300,300,300 --open --seed 2", {"open": True}),
    "two lists": ("--sizes 300,300 --layout histories", {"lists": True}),
    "three lists": ("--sizes 300,300,300 --layout histories", {"lists": True}),
}


def simulated(mr, folder, name):
    """The command's words for one of the clean studies."""
    design, options = CLEAN[name]
    mr("simulate", "data", "--N", 1000, *design.split(), "-o", folder / "study.csv")
    flags = (f"--{k.replace('_', '-')}" + f"={v}" * (v is not True) for k, v in options.items())
    return [folder / "study.csv", *flags]


@pytest.mark.parametrize("name", CLEAN)
def test_a_clean_file_gets_its_table_and_five_lines(name, mr, tmp_path):
    run = mr("estimate", *simulated(mr, tmp_path, name))
    _title, *lines = (run.out + run.err).splitlines()
    prose = [line for line in lines if line and not line.startswith("  ")]
    assert len(prose) <= 5 and max(map(len, lines)) <= 80
    assert sum(line.startswith("Sample size is enough") for line in prose) == 1
    assert len(re.findall(r"\b[Rr]eport\b", " ".join(prose))) == 1
    assert re.match(r"(\* )?Report (this|these|this one): \w", prose[0])


def test_the_clean_files_cover_every_design(mr, tmp_path):
    used = set()
    for name, (_, options) in CLEAN.items():
        path, *_ = simulated(mr, tmp_path, name)
        if "col" in options:
            options = {}
        used |= set(mrcli.estimate(path, **options)._context.answers_by_design())
    assert used == set(DESIGNS)


def test_the_range_for_two_visits_is_what_the_assumed_spreads_give(mr):
    counts = ("estimate", "--marked", 76, "--caught", 126, "--recaptured", 13)
    low, high = (
        mr(*counts, "--heterogeneity", cv, "--format", "json").rows[0]["reported_estimate"]
        for cv in (0.3, 1)
    )
    out = mr(*counts).out
    assert f"(CV 0.3 to 1), the estimate is {low:,.0f} to {high:,.0f}." in out
    assert "--heterogeneity" not in out


def test_a_wide_interval_is_not_called_enough_without_a_word(mr):
    run = mr("estimate", "--marked", 200, "--caught", 200, "--recaptured", 4)
    assert "enough for low bias, not for precision: limits 9.0-fold apart." in run.out


def test_a_small_sample_and_few_recaptures_are_one_warning_but_two_codes(mr):
    counts = ("estimate", "--marked", 20, "--caught", 20, "--recaptured", 2)
    assert mr(*counts).err.count("Warning:") == 1
    found = mr(*counts, "--format", "json")
    assert set(found.rows[0]["warnings"]) == {"few-recaptures", "small-sample"}
    assert len(found.json["warnings"]) == 2


def test_with_no_upper_limit_the_one_instruction_is_the_lower_limit(mr):
    run = mr("estimate", "--marked", 20, "--caught", 20, "--recaptured", 0)
    assert re.findall(r"Report [\w ]+", run.out + run.err) == ["Report only the lower limit"]


def test_several_pooled_columns_are_one_warning_and_it_comes_first(mr, file):
    rows = [
        f"{year},{site},{species},{visit}"
        for year in (2020, 2021)
        for site in "AB"
        for species in ("trout", "char")
        for visit, catch in ((1, 6), (2, 6))
        for _ in range(catch)
    ]
    path = file(" / ".join(["year,site,species,pass", *rows]))
    first, second = re.findall("Warning: .*", mr("estimate", path).err)
    assert all(repr(name) in first for name in ("year", "site", "species"))
    assert "pooled" not in second
    codes = [x["code"] for x in mr("estimate", path, "--format", "json").json["warnings"]]
    assert codes.count("pooled") == 3


def test_a_warning_about_many_groups_counts_them_once_and_says_how_to_find_them(mr, file):
    rows = [f"s{i},20,20,{2 if i < 60 else 5 if i < 70 else 12}" for i in range(80)]
    path = file(" / ".join(["site,marked,caught,recaptured", *rows]))
    [said] = re.findall("Warning: .*", mr("estimate", path, "--by", "site").err)
    assert said.startswith("Warning: 70 groups")
    assert "small-sample or few-recaptures in the warnings column of --format csv" in said


def test_an_estimate_outside_its_interval_is_named(mr):
    run = mr("estimate", "--marked", 76, "--caught", 126, "--recaptured", 13, "--all")
    assert "The poisson-gamma estimate lies outside" in run.err


def test_a_slow_bootstrap_is_announced_once(mr, monkeypatch):
    words = ("ci", "sample_data/iguana.csv", "--all", "--reps", 200)
    assert "slow" not in mr(*words).err
    monkeypatch.setattr("mrcli.stats.intervals.bootstrap._SLOW_DRAWS", 600)
    assert mr(*words).err.count("redraws 3 visits 200 times, which is slow") == 1
    assert not mr(*words, "--quiet").err


@pytest.mark.parametrize(
    "table",
    [
        "site,marked,caught,recaptured / A,100,120,30 / B,90,100,25",
        "site,pass1,pass2,pass3 / A,100,40,15 / B,80,35,12",
    ],
)
@pytest.mark.parametrize("more", [[], ["--share=all"]])
def test_clean_groups_get_five_lines_too(table, more, mr, file):
    run = mr("estimate", file(table), "--by=site", "--total", *more)
    _title, *prose = (x for x in (run.out + run.err).splitlines() if x and x[0] != " ")
    assert len(prose) <= 5 and "Report these: " in prose[0]
    assert re.search(r"sample.* 2 of 2 ", run.out)

"""One list with repeat counts."""

import math

import numpy as np
import pytest

import mrcli
from mrcli.core.errors import Undecided
from mrcli.designs.one_list import fit as single_list
from mrcli.designs.one_list.answer import closed_forms
from mrcli.designs.one_list.fit import Repeats
from mrcli.designs.one_list.one_inflation import one_inflation
from tests.support import codes, design_data, design_reference, needs_shared, refusal

TABLE = "times,count / 1,120 / 2,38 / 3,11 / 4,3"
COUNTS = {1: 120, 2: 38, 3: 11, 4: 3}
PEOPLE = list(enumerate(times for times, count in COUNTS.items() for _ in range(count)))
PEERS = ["netherlandsimmigrant", "farmsubmission"]


def repeats_of(times, counts):
    once, twice = (sum(c for t, c in zip(times, counts, strict=True) if t == n) for n in (1, 2))
    return Repeats(*np.array([[sum(counts)], [once], [twice], [np.dot(times, counts)]], float))


@needs_shared
@pytest.mark.parametrize("name", PEERS)
@pytest.mark.parametrize(
    ("method", "model"), [("zelterman", "zelterman"), ("poisson-truncated", "ztpoisson")]
)
def test_estimates_match_singlercapture(name, method, model):
    peer = design_reference()[name, f"estimatePopsize(~1;model={model})"]
    [row] = mrcli.estimate(design_data(name), method=method, interval="log-normal")
    expected = [peer[key] for key in ("estimate", "se", "lower_lognormal", "upper_lognormal")]
    assert [row.estimate, row.se, row.lower, row.upper] == pytest.approx(expected, rel=1e-4)


@needs_shared
@pytest.mark.parametrize(
    ("name", "method", "model", "loglik"),
    [
        *((name, "chao-mh", "Mh;h=Chao", single_list.chao_loglik) for name in PEERS),
        # On the farms Rcapture's M0 limits lie 0.9 standard errors below its estimate and 3.1
        # above it. singleRcapture's, which are tested above, lie evenly about it.
        (PEERS[0], "poisson-truncated", "M0", single_list.poisson_loglik),
    ],
)
def test_profile_limits_match_rcapture(name, method, model, loglik):
    peer = design_reference()[name, f"closedpCI.0(t=Inf;m={model})"]
    [row] = mrcli.estimate(design_data(name), method=method)
    assert (row.estimate, row.se) == pytest.approx((peer["estimate"], peer["se"]), rel=1e-4)
    table = np.loadtxt(design_data(name), delimiter=",", skiprows=1)
    [lower], [upper] = single_list.profile_limits(loglik, repeats_of(*table.T), 0.95)
    assert (lower, upper) == pytest.approx((peer["lower"], peer["upper"]), rel=1e-4)
    assert (row.lower, row.upper) == (math.floor(lower), math.ceil(upper))


@needs_shared
@pytest.mark.parametrize("name", PEERS)
def test_chao_matches_singlercapture_and_both_lists_have_too_many_singles(name):
    result = mrcli.estimate(design_data(name))
    peer = design_reference()[name, "estimatePopsize(~1;model=chao)"]
    assert result.estimate == pytest.approx(peer["estimate"], rel=1e-9)
    assert "one-inflation" in result[0].warnings
    # Its standard error is not Chao's own, which is Rcapture's, and is up to 0.6% higher.
    [row] = mrcli.estimate(design_data(name), interval="log-normal")
    limits = peer["lower_lognormal"], peer["upper_lognormal"]
    assert (row.lower, row.upper) == pytest.approx(limits, rel=2e-4)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (TABLE, {}),
        ("Times seen,Number of people / 0,? / 4,3 / 1,120 / 2,38 / 3,11 / 5,0", {}),
        ("k,n / 1,120 / 2,38 / 3,11 / 4,3", {"layout": "frequencies", "col": {"times": "k"}}),
        ("person,contacts" + "".join(f" / P{n},{times}" for n, times in PEOPLE), {}),
        ("code" + "".join(f" / P{n}" * times for n, times in PEOPLE), {"layout": "frequencies"}),
        (
            "person,date" + "".join(f" / P{n},2024-01-05" * times for n, times in PEOPLE),
            {"layout": "frequencies"},
        ),
    ],
    ids=["table", "worded", "named", "a row a person", "bare identifiers", "a row a contact"],
)
def test_every_shape_gives_chaos_estimate(text, options, file):
    [row] = mrcli.estimate(file(text), **options)
    assert (row.method, row.seen, row.recaptures, row.warnings) == ("chao-mh", 172, 69, ())
    assert row.estimate == pytest.approx(172 + 120**2 / (2 * 38))
    assert row.unequal_lower < row.estimate < row.unequal_estimate < row.unequal_upper


def test_bare_identifiers_are_offered_this_layout(file):
    with pytest.raises(Undecided) as asked:
        mrcli.estimate(file("person" + "".join(f" / P{n}" * times for n, times in PEOPLE)))
    best = asked.value.offers[0]
    assert (best.layout, best.seen, best.recaptures) == ("frequencies", 172, 69)


@pytest.mark.parametrize("header", ["captures,animals", "visits,patients", "freq,count"])
def test_a_table_under_other_headers_is_offered_this_layout(header, file):
    with pytest.raises(Undecided) as asked:
        mrcli.estimate(file(f"{header} / 1,120 / 2,38 / 3,11 / 5,3"))
    assert ("frequencies", 172) in [(offer.layout, offer.seen) for offer in asked.value.offers]


def test_a_long_list_of_very_unlike_people_keeps_the_poisson_lower_limit(file):
    table = "times,freq" + "".join(
        f" / {n},{round(9000 * n**-1.5 * 0.85**n)}" for n in range(1, 30)
    )
    [row] = mrcli.estimate(file(table), method="poisson-truncated")
    assert row.unequal_lower == pytest.approx(row.lower, rel=0.03)


def test_all_methods_and_the_unequal_one(file):
    rows = mrcli.estimate(file(TABLE), all=True)
    assert [row.method for row in rows] == ["chao-mh", "zelterman", "poisson-truncated", "unequal"]
    assert rows[1].estimate == pytest.approx(172 / (1 - math.exp(-76 / 120)))
    assert mrcli.estimate(file(TABLE), method="unequal").estimate == rows[0].unequal_estimate
    assert "one list" in refusal(file(TABLE), method="chapman")


@pytest.mark.parametrize("option", ["covariate", "strata"])
def test_a_list_cannot_use_a_covariate_and_says_so(option, file):
    path = file("times,age / 1,30 / 2,41 / 1,25 / 3,60 / 1,25")
    assert f"--{option} needs" in refusal(path, **{option: "age"})


def test_nobody_seen_twice_is_unbounded_and_stops_no_other_group(file):
    text = "area,times,freq / x,1,40 / y,1,30 / y,2,10 / z,1,0"
    lone, fine, empty = mrcli.estimate(file(text), by="area")
    assert (lone.estimate, lone.upper, lone.warnings) == (None, math.inf, ("no-recaptures",))
    assert (lone.unequal_lower, lone.unequal_upper) == (lone.lower, math.inf)
    # At the lower limit, the chance that 40 contacts are all different is exp(-1.92).
    lower = mrcli.estimate(file("times,freq / 1,40"), method="poisson-truncated").lower
    assert np.log1p(-np.arange(40) / lower).sum() == pytest.approx(-1.92, abs=0.01)
    assert fine.estimate == 85
    assert "nobody is on the list" in empty.error


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("times,freq / 1,40 / 2+,9", "only the highest class may be open"),
        ("times,freq / 1,40 / 2,", "line 3, column 'freq'"),
        ("times,freq / 1,40 / two,9", "'two' is not a number"),
        ("times,freq / 1,40 / 900000000,1", "past the limit"),
        ("times,Anzahl / 1,40 / 2,9", "count=Anzahl"),
        ("person,times / a,1 / b,2 / a,1", "line 4, column 'person'"),
    ],
)
def test_bad_tables_name_the_place(text, words, file):
    assert words in refusal(file(text))


def test_an_open_last_class_and_a_missing_identifier_are_warned_of(file, mr):
    path = file("times,freq / 1,120 / 2,38 / >2,14")
    assert mrcli.estimate(path)[0].warnings == ("open-class",)
    assert mr("summarize", path, "--format", "csv").out == "times,freq\n1,120\n2,38\n3+,14\n"
    contacts = file("person,sex / a,f / a,f / ,m / b,m")
    assert "untagged" in codes(mrcli.estimate(contacts, layout="frequencies"))


def test_frequencies_across_a_row_are_offered_first_and_never_taken_unasked(file):
    path = file("year,f1,f2,f3,f4+ / 2020,120,38,11,3 / 2021,30,10,,")
    with pytest.raises(Undecided) as doubt:
        mrcli.estimate(path)
    first, second = mrcli.estimate(path, **doubt.value.offers[0].options)
    assert (first.group, first.seen, first.warnings) == ({"year": "2020"}, 172, ("open-class",))
    assert (first.estimate, second.estimate) == pytest.approx((172 + 120**2 / 76, 85))
    assert "column 'f2'" in refusal(file("f1,f2,f3 / 9,,2"), layout="frequencies")
    assert "may be open" in refusal(file("f1,f2+ / 9,2"), layout="frequencies")


@pytest.mark.parametrize(
    ("header", "rows", "layout"),
    [("visits,people", 4, "frequencies"), ("a,b", 12, "frequencies"), ("a,b", 4, "removal")],
)
def test_falling_counts_are_a_list_if_they_count_people_or_run_long(header, rows, layout, file):
    text = " / ".join([header, *(f"{n},{round(900 * 0.6**n)}" for n in range(1, rows + 1))])
    assert mrcli.summarize(file(text), suggest=True)[0].layout == layout


def test_numbered_fish_with_their_passes_are_no_table_of_frequencies(file):
    passes = [1] * 30 + [2] * 14 + [3] * 6
    text = " / ".join(["a,b", *(f"{fish},{n}" for fish, n in enumerate(passes, 1))])
    assert mrcli.summarize(file(text), suggest=True)[0].layout == "removal"


def test_limits_hold_the_estimate_and_those_seen():
    rng = np.random.default_rng(1)
    tables = rng.poisson(10 ** rng.uniform(-1, 3.5, (400, 4))).astype(float)
    tables = tables[tables.any(axis=1)]
    seen = tables.sum(axis=1)
    found = closed_forms(Repeats(seen, tables[:, 0], tables[:, 1], tables @ [1, 2, 3, 4]), 0.95)
    for run, figures in found.items():
        estimate, _, lower, upper = figures.T
        assert ((seen <= lower) & (lower <= upper)).all(), run
        assert not ((estimate > upper + 1e-6) | (estimate < lower - 1e-6)).any(), run


def test_singles_are_flagged_when_inflated_and_seldom_otherwise():
    rng = np.random.default_rng(1)
    contacts = rng.poisson(2 * rng.gamma(4, 0.25, (200, 800)))
    tables = np.array([np.bincount(row, minlength=6)[1:6] for row in contacts], float)
    plain, inflated = (
        np.mean([one.test.p < 0.05 for one in one_inflation(tables + [extra, 0, 0, 0, 0])])
        for extra in (0, 300)
    )
    assert plain < 0.08
    assert inflated > 0.9


def test_simulated_list_page_checks_and_report(mr, tmp_path):
    path = tmp_path / "list.csv"
    mr("simulate", "data", "--N", 900, "--sizes", "450,450", "--layout", "frequencies", "-o", path)
    result = mrcli.report(path, tmp_path / "r.html")
    assert result.lower < 900 < result.upper
    page = (tmp_path / "r.html").read_text()
    assert all(part in page for part in ("Chao A (1987)", "image/svg", "Zelterman"))
    assert "one list" in mr("summarize", path).out
    assert [(r.check, r.ok) for r in mrcli.check(path)] == [
        ("recaptures", True),
        ("one-inflation", True),
    ]

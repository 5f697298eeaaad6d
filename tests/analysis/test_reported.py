"""One answer to report, in every format; and options that conflict or change nothing."""

import doctest
import inspect
import pickle
import re
import typing

import pandas as pd
import pytest

import mrcli
from mrcli.core.defaults import MethodName
from mrcli.designs.registry import METHODS
from tests.support import sample, warned

LOG = sample("simulated_tag_log")
FUNCTIONS = [name for name in mrcli.__all__ if inspect.isfunction(getattr(mrcli, name))]


def own(row):
    return row.estimate, row.lower, row.upper, row.method


def test_tags_report_the_unequal_answer():
    result = mrcli.estimate(LOG)
    unequal = result.unequal_estimate, result.unequal_lower, result.unequal_upper
    assert result.reported == (*unequal, "unequal")


@pytest.mark.parametrize(
    "asked", [{"method": "chao-mh"}, {"interval": "wald"}, {"bootstrap": "imputed", "reps": 50}]
)
def test_what_was_asked_for_is_reported(asked):
    [row] = mrcli.estimate(LOG, **asked)
    assert row.reported == own(row) and row.unequal_lower is not None


@pytest.mark.parametrize("function", [mrcli.estimate, mrcli.ci])
@pytest.mark.parametrize("data", [LOG, sample("quail")])
@pytest.mark.parametrize("asked", [{}, {"method": "schnabel"}, {"interval": "profile"}])
def test_every_row_of_a_comparison_has_the_same_answer(function, data, asked):
    compared = function(data, all=True, reps=20, **asked)
    assert {row.reported for row in compared} == {function(data, **asked).reported}


@pytest.mark.parametrize("flags", [[], ["--interval", "wald"], ["--tag-loss", "5%"]])
def test_the_screen_the_file_and_the_report_agree(mr, tmp_path, flags):
    [row] = mr("estimate", LOG, *flags, "--per", 2, "--format", "json").rows
    size, lower, upper = (round(row[f"reported_{x}"]) for x in ("estimate", "lower", "upper"))
    screen = mr("estimate", LOG, *flags, "--per", 2).out
    assert re.search(r"(\d+) +(\d+) to (\d+)", screen).groups() == tuple(
        map(str, (size, lower, upper))
    )
    assert row["reported_density"] == pytest.approx(row["reported_estimate"] / 2)
    assert re.search(rf"Density( \*)?: {row['reported_density']:.0f} ", screen)
    mr("report", LOG, *flags, "-o", tmp_path / "r.html")
    assert f"About {size}<" in (tmp_path / "r.html").read_text()


def test_a_total_adds_the_reported_answers():
    *parts, total = mrcli.estimate(sample("simulated_field_sheet"), by="Species", total=True)
    assert total.reported_estimate == pytest.approx(sum(x.reported_estimate for x in parts))
    assert total.reported_upper == sum(x.reported_upper for x in parts)


def test_a_conflict_is_one_error_for_all_groups(mr):
    sheet = sample("simulated_field_sheet")
    run = mr(
        "estimate", sheet, "--by", "Species", "--open", "--tag-loss", "10%", "--format", "json"
    )
    assert (run.code, run.out, run.err.count("Error")) == (2, "", 1)


@pytest.mark.parametrize(
    "option", [{"tag_loss": 0.3}, {"open": True}, {"per": 2}, {"heterogeneity": 0.5}]
)
def test_a_loglinear_report_refuses_what_it_would_ignore(tmp_path, option):
    with pytest.raises(mrcli.UsageError, match="cannot go with"):
        mrcli.report(LOG, tmp_path / "r.html", loglinear=True, **option)


@pytest.mark.parametrize("flags", [["--terms", 3], ["--seed", 4], ["--open", "--N-guess", 90]])
def test_an_idle_option_is_warned_of(mr, flags):
    run = mr("estimate", LOG, *flags, "--format", "json")
    assert run.code == 0 and "no-effect" in {x["code"] for x in run.json["warnings"]}


def test_an_idle_option_does_not_fail_a_strict_script(mr):
    assert mr("estimate", sample("iguana"), "--seed", 4, "--strict").code == 0


def test_tags_are_lost_over_a_visit_with_no_catch():
    result = mrcli.estimate(caught=[200, 0, 200], recaptured=[0, 0, 26], tag_loss=0.2)
    assert result.estimate == pytest.approx((200 * 0.8**2 + 1) * 201 / 27 - 1)


def test_sightings_are_not_taken_for_animals():
    tags = [f"T{n}" for n in range(12)]
    visits = {1: tags[:5], 2: tags[:3] * 4 + tags[5:9] * 3, 3: tags[2:] * 3}
    log = pd.DataFrame(
        [(v, x) for v, seen in visits.items() for x in seen], columns=["visit", "tag"]
    )
    [row] = mrcli.estimate(log, with_replacement=True)
    assert row.seen == 12 <= row.reported_lower
    assert row.unequal_estimate == mrcli.estimate(log).unequal_estimate


@pytest.mark.parametrize("layout", ["trap", "strata", "double-tags"])
def test_histories_warn_of_what_they_cannot_hold(layout):
    table = mrcli.simulate_data(2000, sizes=[300, 300], layout=layout).to_frame()
    assert "histories-incomplete" in warned(mrcli.histories(table))


def test_a_designs_own_rows_are_typed_and_keep_their_keys():
    [first, _] = mrcli.summarize(pd.DataFrame({"times": [1, 2], "freq": [30, 9]}))
    assert isinstance(first, mrcli.FrequencyRow) and (first.times, first.freq) == (1, 30)
    assert first == pickle.loads(pickle.dumps(first)) == {"group": {}, "times": 1, "freq": 30}


def test_a_result_can_be_pickled():
    result = mrcli.estimate(LOG, level=90)
    assert pickle.loads(pickle.dumps(result)).reported == result.reported


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_has_hints_and_examples_that_run(name):
    function = inspect.unwrap(getattr(mrcli, name))
    assert "return" in typing.get_type_hints(function)
    parsed = doctest.DocTestParser().get_doctest(function.__doc__, {}, name, None, None)
    assert doctest.DocTestRunner().run(parsed).failed == 0


def test_editors_offer_only_methods_that_exist():
    assert set(typing.get_args(MethodName)) <= set(METHODS)


def test_a_density_with_only_a_lower_limit_keeps_its_heading(mr, file):
    sheet = file("site,pass1,pass2 / A,4,9 / B,5,8")
    assert "Density" in mr("estimate", sheet, "--per", 10, "--format", "markdown").out

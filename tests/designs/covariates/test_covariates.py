"""Size selectivity and the estimate that allows for it, on studies made here."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

import mrcli
from mrcli.designs.covariates.growth import growth_of
from mrcli.designs.covariates.huggins import Model, fit
from mrcli.designs.covariates.lengths import Comparison, LengthSample
from mrcli.designs.covariates.tallies import tally
from mrcli.reading.pipeline import read
from tests.support import codes, refusal, said, verifies, warned
from validation.covariates import RISING, Survey, flat, logistic, performance, step, warning_rate

MARKING, RECAPTURE = "size-selectivity-marking", "size-selectivity-recapture"
BOTH = Survey(2000, [RISING] * 2)


def log_of(survey, seed=1):
    each = survey.draw(np.random.default_rng(seed)).captures
    mark = {"recaptured": each.flagged} if survey.batch else {"tag": [f"T{a}" for a in each.animal]}
    return pd.DataFrame({"visit": each.visit + 1, **mark, "length": each.length.values})


def study_of(frame, covariate="length"):
    return read(frame, {"covariate": covariate}).groups[0].study


def classes(**counts):
    """Two-visit histories from each class's (first only, second only, both)."""
    patterns = ("10", "01", "11")
    rows = [
        (ch, n, name) for name, ns in counts.items() for ch, n in zip(patterns, ns, strict=True)
    ]
    return pd.DataFrame(rows, columns=["ch", "freq", "kind"])


@pytest.mark.parametrize("seed", range(6))
def test_kolmogorov_smirnov_matches_scipy_with_ties_and_counts(seed):
    rng = np.random.default_rng(seed)
    lengths = [rng.integers(0, 30, n) + shift for n, shift in ((40, 0.0), (25, seed * 2.0))]
    counts = [rng.integers(1, 2 + seed % 3, len(values)) for values in lengths]
    x, y = map(np.repeat, lengths, counts)
    distance, p = Comparison(*map(LengthSample.of, lengths, counts)).kolmogorov_smirnov()
    assert distance == pytest.approx(stats.ks_2samp(x, y).statistic)
    scaled = distance * math.sqrt(len(x) * len(y) / (len(x) + len(y)))
    assert p == pytest.approx(special.kolmogorov(scaled))


@pytest.mark.parametrize(
    ("curves", "selective"), [([RISING, flat(0.2)], MARKING), ([flat(0.2), RISING], RECAPTURE)]
)
def test_one_selective_event_is_named_and_is_only_a_note(curves, selective):
    results = [mrcli.estimate(log_of(Survey(2000, curves), seed)) for seed in range(8)]
    assert all(selective in codes(one) and "favoured larger" in said(one) for one in results)
    # By chance, the other event looks selective too in about one study in ten.
    noted = [one for one in results if not one.warnings]
    assert len(noted) >= 6
    assert all(codes(one) == {selective} and "no harm" in said(one) for one in noted)


@pytest.mark.parametrize("survey", [BOTH, Survey(2000, [RISING] * 2, batch=True)])
def test_two_selective_events_warn_with_a_remedy_that_works(survey):
    log = log_of(survey)
    usual = mrcli.estimate(log)
    assert warned(usual) == {MARKING, RECAPTURE} and "too low" in said(usual)
    [remedy] = [remedy for notice in usual.warnings for remedy in notice.remedies]
    mended = mrcli.estimate(log, **remedy.options)
    assert usual.upper < 2000 and mended.lower < 2000 < mended.upper
    assert mended[0].method == "huggins" and not mended.warnings
    assert f"about {mended.estimate:,.0f}" in said(usual)


def test_events_that_favour_opposite_sizes_are_said_to_inflate_the_estimate():
    result = mrcli.estimate(log_of(Survey(3000, [RISING, logistic(-1.5, -0.8)])))
    assert "too high" in said(result) and result.lower > 3000


def test_a_narrow_pass_beside_a_selective_event_is_not_trusted(file):
    # A fifth of each catch is small, and almost none of those is recaptured.
    rows = [("10", 25, 77), ("01", 23, 97), ("11", 2, 68)]
    lines = [f"{ch},{n},{size}" for ch, *ns in rows for n, size in zip(ns, (300, 500), strict=True)]
    path = file(" / ".join(["ch,freq,length", *lines]))
    verdicts = {row.check: row.ok for row in mrcli.check(path)}
    assert (verdicts[MARKING], verdicts[RECAPTURE]) == (True, False)
    result = mrcli.estimate(path)
    assert warned(result) == {RECAPTURE} and "seems selective too" in said(result)


def test_growth_changes_neither_test():
    log = log_of(Survey(3000, [flat(0.2)] * 2))
    grown = log.assign(length=log.length * np.where(log.visit == 2, 1.2, 1))
    before, after = (
        [row.p for row in mrcli.check(x) if "size-" in row.check] for x in (log, grown)
    )
    assert before == pytest.approx(after) and len(before) == 2


def test_a_recapture_with_a_lost_tag_is_moved_back_by_the_growth_of_the_others():
    log = log_of(Survey(3000, [flat(0.3)] * 2, growth=60))
    log["recaptured"] = log.duplicated("tag").astype(int)
    log.loc[(log.recaptured == 1) & (log.index % 3 > 0), "tag"] = ""
    assert {row.check: row.ok for row in mrcli.check(log)}[RECAPTURE]


def test_growth_that_slows_with_size_is_undone_despite_a_misread_length():
    rng = np.random.default_rng(1)
    first = rng.uniform(200, 500, 60)
    second = first + 80 - 0.1 * first
    second[0] += 150
    tags = [f"T{n}" for n in range(60)] * 2
    log = pd.DataFrame({"visit": np.repeat([1, 2], 60), "tag": tags, "length": [*first, *second]})
    study = study_of(log)
    growth = growth_of(study, study.captures, study.captures.length.values)
    assert growth.at_start(second[1:], np.ones(59, dtype=int)) == pytest.approx(first[1:])


def test_false_alarms_stay_near_one_in_twenty():
    assert 0.01 < warning_rate(Survey(1000, [flat(0.25)] * 2, growth=20), 200) < 0.075


def test_the_interval_holds_where_the_usual_one_does_not():
    found = performance(Survey(1000, [RISING] * 2, growth=30, unmeasured=0.2), 30)
    assert found["Huggins holds"] >= 0.9 and found["Usual holds"] < 0.4
    assert abs(found["Huggins bias"]) < 0.1 and found["Width"] < 1.5


def test_a_category_that_differs_by_visit_gives_the_stratified_petersen_estimate():
    tallies = tally(study_of(classes(a=(60, 30, 20), b=(45, 90, 9)), "kind"))
    found = fit(tallies, Model(by_visit=True))
    assert found.estimate == pytest.approx(80 * 50 / 20 + 54 * 99 / 9)
    variance = 80 * 50 * 60 * 30 / 20**3 + 54 * 99 * 45 * 90 / 9**3
    assert found.se == pytest.approx(math.sqrt(variance), rel=1e-4)


@verifies(method="huggins")
def test_the_fit_with_deaths_and_a_response_matches_brute_force():
    rng = np.random.default_rng(2)
    x = rng.integers(-2, 3, 150).astype(float)
    y = rng.random((150, 4)) < special.expit(-0.8 + 0.5 * x)[:, None]
    x, y = x[y.any(axis=1)], y[y.any(axis=1)]
    dead = rng.random(len(x)) < 0.15
    before = y.cumsum(axis=1) > y
    gone = dead[:, None] & (y[:, ::-1].cumsum(axis=1)[:, ::-1] == 0)

    def seen(theta):
        return 1 - special.expit(-theta[:4] - theta[4] * x[:, None]).prod(axis=1)

    def cost(theta):
        p = special.expit(theta[:4] + theta[4] * x[:, None] + theta[5] * before)
        return np.log(seen(theta)).sum() - np.log(np.where(y, p, 1 - p))[~gone].sum()

    best = optimize.minimize(cost, np.zeros(6), tol=1e-9)
    histories = ["".join(map(str, row)) for row in y.astype(int)]
    frame = pd.DataFrame({"ch": histories, "dead": dead.astype(int), "mass": x})
    ours = fit(tally(study_of(frame, "mass")), Model(response=True))
    assert ours.loglik == pytest.approx(-best.fun)
    assert ours.estimate == pytest.approx((1 / seen(best.x)).sum(), rel=1e-4)


def test_batch_marks_give_what_tags_give():
    tags = log_of(Survey(500, [RISING] * 3))
    tags["length"] = tags.groupby("tag").length.transform("first")
    batch = tags.assign(recaptured=tags.duplicated("tag").astype(int)).drop(columns="tag")
    one, other = (mrcli.estimate(log, covariate="length") for log in (tags, batch))
    assert (one.estimate, one.lower) == pytest.approx((other.estimate, other.lower))


def test_animals_released_unmarked_are_not_taken_for_dead():
    study = Survey(20_000, [RISING] * 3, batch=True, not_marking=(1, 2)).draw(
        np.random.default_rng(1)
    )
    assert fit(tally(study), Model()).estimate == pytest.approx(20_000, rel=0.06)


def test_the_order_of_rows_and_the_unit_make_no_difference():
    log = log_of(Survey(1000, [RISING] * 2, growth=25, unmeasured=0.1))
    other = log.sample(frac=1, random_state=1).assign(length=lambda rows: rows.length / 25.4)
    first, second = (mrcli.estimate(x, covariate="length") for x in (log, other))
    assert (first.estimate, first.upper) == pytest.approx((second.estimate, second.upper), rel=1e-5)


def test_unmeasured_animals_stay_in_the_estimate():
    measured = classes(a=(60, 30, 20), b=(40, 90, 10))
    # A tenth more of each history, with no value.
    blank = pd.concat([measured, classes(**{"": (10, 12, 3)})])
    some, more = (mrcli.estimate(x, covariate="kind") for x in (measured, blank))
    assert more.estimate == pytest.approx(1.1 * some.estimate, rel=0.01)
    assert more[0].seen == 275 and "25 animals had no value of 'kind'" in said(more)


@pytest.mark.parametrize("slip", [4100, 0])
def test_a_slipped_digit_or_a_zero_does_not_bend_the_curve(slip):
    log = log_of(BOTH)
    once = log.index[~log.duplicated("tag", keep=False)][0]
    results = []
    for value in (slip, np.nan):
        log.loc[once, "length"] = value
        results.append(mrcli.estimate(log, covariate="length"))
    assert results[0].estimate == pytest.approx(results[1].estimate)
    assert ("stray-values" in warned(results[0])) == bool(slip)


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (classes(a=(60, 30, 20)), "'kind' is 'a' for every animal"),
        (classes(a=(9, 9, 5), b=(9, 9, 5), **{"": (60, 60, 20)}), "blank for 140 of 186 animals"),
        (classes(a=(60, 30, 5), b=(50, 50, 5), **{"": (0, 0, 20)}), "20 of 30 recaptured animals"),
        (classes(a=(60, 30, 20), b=(50, 50, 0)), "no recapture of the 100 animals with 'b'"),
        (classes(a=(60, 30, 0), b=(50, 50, 0)), "nothing was recaptured"),
        (classes(a=(60, 30, 1), b=(1, 1, 0)).assign(kind=range(6)), "1 recapture cannot show"),
        (classes(**{f"k{n}": (5, 5, 1) for n in range(30)}), "30 categories"),
    ],
)
def test_a_useless_covariate_gets_one_clear_message(frame, words):
    assert words in refusal(frame, covariate="kind")


def test_a_length_that_separates_the_captures_is_refused_and_not_offered():
    log = log_of(Survey(2000, [step(0.2, 0.4)] * 2))
    small_recapture = (log.length < 400) & log.duplicated("tag")
    log.loc[small_recapture, "tag"] += "x"
    assert "'length' separates the captures" in refusal(log, covariate="length")
    usual = mrcli.estimate(log)
    assert RECAPTURE in warned(usual) and not any(notice.remedies for notice in usual.warnings)


def test_a_rare_category_with_no_recapture_does_not_stop_the_estimate():
    result = mrcli.estimate(classes(a=(60, 30, 20), b=(40, 90, 10), u=(2, 1, 0)), covariate="kind")
    assert "rare-category" in codes(result) and 700 < result.estimate < 760


def test_the_interval_does_not_vanish_when_every_mark_is_recaptured():
    frame = classes(a=(0, 20, 10), b=(0, 15, 8))
    result = mrcli.estimate(frame, covariate="kind")
    assert result.estimate == pytest.approx(53, abs=0.01)
    assert result.upper >= mrcli.estimate(frame).upper > 53


def test_catchability_is_said_to_be_unequal_only_beyond_the_covariate():
    log = log_of(Survey(600, [logistic(-1.2, 1.0)] * 6))
    assert "unequal-catchability" in warned(mrcli.estimate(log))
    assert not mrcli.estimate(log, covariate="length").warnings
    log["noise"] = log.tag.str[1:].astype(int) % 7
    assert "unequal-catchability" in warned(mrcli.estimate(log, covariate="noise"))


def test_groups_totals_and_density_and_a_group_that_fails(mr, tmp_path):
    parts = [log_of(BOTH, seed).assign(site=site) for seed, site in enumerate("ABC")]
    parts[2]["length"] = 300
    pd.concat(parts).to_csv(path := tmp_path / "sites.csv", index=False)
    flags = ["--covariate", "length", "--by", "site", "--total", "--per", 4, "--format", "json"]
    a, b, c, total = mr("estimate", path, *flags).rows
    alone = mrcli.estimate(parts[0], covariate="length")
    assert a["estimate"] == pytest.approx(alone.estimate) and a["method"] == "huggins"
    assert a["density_upper"] == pytest.approx(alone.upper / 4)
    assert "300 for every animal" in c["error"]
    assert total["estimate"] == pytest.approx(a["estimate"] + b["estimate"])


@pytest.mark.parametrize(
    "options", [{"interval": "exact"}, {"odds_ratio": 2}, {"with_replacement": True}]
)
def test_options_of_the_usual_formulas_are_refused_and_not_ignored(options):
    assert re.search(r"[Ll]eave (one )?out", refusal(log_of(BOTH), covariate="length", **options))


@pytest.mark.parametrize("layout", ["log", "catches", "histories"])
def test_a_simulated_study_is_selective_in_every_layout(layout):
    made = mrcli.simulate_data(2000, sizes=[400, 400], covariate="length", layout=layout, seed=1)
    frame = made.to_frame()
    assert warned(mrcli.estimate(frame)) == {MARKING, RECAPTURE}
    result = mrcli.estimate(frame, covariate="length")
    assert result.lower < 2000 < result.upper


def test_the_report_has_the_tests_both_plots_and_the_methods(tmp_path):
    log = log_of(Survey(1000, [RISING] * 2, growth=30)).rename(columns={"length": "Length (mm)"})
    mrcli.report(log, tmp_path / "report.html", covariate="Length (mm)")
    page = (tmp_path / "report.html").read_text()
    assert page.count("<img") == 2
    for words in ("Size, at marking", "Kolmogorov-Smirnov", "Huggins RM", "growth of recaptured"):
        assert words in page


def test_an_estimate_that_mends_something_else_still_warns_of_size():
    result = mrcli.estimate(log_of(BOTH), tag_loss=0.1)
    assert result[0].method == "tag-loss" and {MARKING, RECAPTURE} <= warned(result)
    assert "does not allow for that" in said(result) and "--covariate" not in said(result)


def test_a_trap_response_is_still_found_beside_a_covariate():
    rng = np.random.default_rng(1)
    size, caught = rng.integers(-2, 3, 400), np.zeros((400, 5), dtype=int)
    for visit in range(5):
        logit = -1.5 + 0.5 * size + 1.5 * caught.any(axis=1)
        caught[:, visit] = rng.random(400) < special.expit(logit)
    frame = pd.DataFrame({"ch": ["".join(map(str, row)) for row in caught], "mass": size})
    assert "trap-response" in warned(mrcli.estimate(frame, covariate="mass"))


def test_the_page_says_how_much_lies_beyond_the_recaptures(mr, tmp_path):
    log_of(Survey(1500, [logistic(-1.8, 1.3)] * 2)).to_csv(path := tmp_path / "a.csv", index=False)
    page = " ".join(mr("estimate", path, "--covariate", "length").out.split())
    assert "rests on the models' shapes alone" in page and "Ignoring 'length' gives" in page

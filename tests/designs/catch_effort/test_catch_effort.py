"""Removal with unequal effort, and with catches that were weighed."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

import mrcli
from mrcli.core.errors import Undecided
from mrcli.core.remedies import merged
from mrcli.designs.catch_effort import fit as catch_effort
from mrcli.designs.catch_effort.fit import Fishing
from mrcli.stats.special import student_value
from tests.support import codes, design_data, design_reference, needs_shared, refusal, said

SECONDS = "pass,catch,seconds / 1,90,1800 / 2,33,900 / 3,14,450"
HEADERS = ["effort", "time_s", "EFTime", "shock_seconds", "minutes", "hours", "duration", "traps"]
HEADERS += ["trap_nights", "time", "Effort (angler hours)", "No. of nets", "Time (min)"]
PEERS = ["SMBassLS", "BlueCrab", "LobsterPEI", "DarterMahon", "LobsterPEI[17:33]"]


def fishing(caught, effort):
    return Fishing(np.array([caught], float), np.array([effort], float))


def peer_table(name):
    table = pd.read_csv(design_data(name.split("[")[0]))
    table = table.iloc[16:33] if "[" in name else table
    return table.assign(catch=(table.catch * 1000).round()) if "x1000" in name else table


def figures(result):
    return result[0].estimate, result[0].lower, result[0].upper


@needs_shared
@pytest.mark.parametrize("name", PEERS)
@pytest.mark.parametrize(
    ("method", "calls"),
    [
        ("leslie", ["depletion(method=Leslie;Ricker.mod=FALSE)", "deplet(method=l)"]),
        ("delury", ["depletion(method=DeLury;Ricker.mod=TRUE)", "deplet(method=d)"]),
    ],
)
def test_regressions_match_fsa_and_fishmethods(name, method, calls):
    table = peer_table(name)
    [row] = mrcli.estimate(table, method=method, interval="t")
    line = getattr(catch_effort, method)(fishing(table.catch, table.effort))
    fsa, fishmethods = (design_reference()[name, call] for call in calls)
    for peer in (fsa, fishmethods):
        assert (row.estimate, row.se) == pytest.approx((peer["estimate"], peer["se"]), rel=1e-9)
    # FSA lets the lower limit fall below the catch.
    limits = max(fsa["lower"], table.catch.sum()), fsa["upper"]
    assert (row.lower, row.upper) == pytest.approx(limits, rel=1e-9)
    slope = line.catchability[0], line.regression.fall_se[0]
    assert slope == pytest.approx((fsa["q"], fsa["se_q"]), rel=1e-9)


@needs_shared
@pytest.mark.parametrize("name", [*PEERS, "LobsterPEI[17:33] catch x1000"])
def test_likelihood_matches_fishmethods(name):
    table, peer = peer_table(name), design_reference()[name, "deplet(method=ml)"]
    passes = fishing(table.catch, table.effort)
    fit = catch_effort.likelihood(passes)
    assert fit.estimate[0] == pytest.approx(peer["estimate"], rel=1e-4)
    assert fit.catchability[0] == pytest.approx(peer["q"], rel=1e-4)
    assert fit.se[0] == pytest.approx(peer["se_asymptotic"], rel=1e-4)
    # The peer's bootstrap takes the lobsters' thousands of pounds for so many animals.
    if name not in ("LobsterPEI", "LobsterPEI[17:33]"):
        [drawn] = [x for k, x in design_reference().items() if k[0] == name and "nboot" in k[1]]
        assert fit.se[0] == pytest.approx(drawn["se"], rel=0.15)
    expected = catch_effort.expected_catches(fit.estimate, fit.catchability, passes.effort)
    pearson = ((passes.caught - expected) ** 2 / expected).sum()
    assert pearson == pytest.approx(peer["gof_chisq"], rel=1e-4)


@needs_shared
@pytest.mark.parametrize("name", ["SMBassLS", "DarterMahon", "BlueCrab"])
def test_constant_catchability_matches_fishmethods(name):
    peer = design_reference()[name, "deplet(method=ml)"]
    result = mrcli.estimate(design_data(name), method="catch-effort")
    test = result._context.answered[0].answer.detail.test
    assert result.estimate == pytest.approx(peer["estimate"], rel=1e-4)
    assert (test.statistic, test.df) == pytest.approx((peer["gof_chisq"], peer["gof_df"]), rel=1e-4)
    assert ("constant-removal" in codes(result)) == (name != "DarterMahon")


@needs_shared
def test_pounds_of_crabs_taken_for_counts_get_a_wide_interval_and_the_remedy():
    result = mrcli.estimate(design_data("BlueCrab"))
    assert result.upper - result.lower > 50_000
    assert "--method leslie" in said(result)


def brute_height(size, caught, effort):
    """The full multinomial likelihood at its best q."""
    spent = np.cumsum([0, *effort]) / sum(effort)

    def minus(log_rate):
        left = np.exp(-math.exp(log_rate) * spent)
        return -(np.log(-np.diff(left)) @ caught + (size - sum(caught)) * math.log(left[-1]))

    best = optimize.minimize_scalar(minus, bounds=(-9, 3), options={"xatol": 1e-10}).fun
    return special.gammaln(size + 1) - special.gammaln(size - sum(caught) + 1) - best


def test_profile_limits_match_a_search_over_both_parameters():
    caught, effort = [400, 120, 190, 40], [3, 1.5, 4, 1]
    top = -optimize.minimize_scalar(
        lambda n: -brute_height(n, caught, effort), bounds=(750, 3e3)
    ).fun
    for limit in catch_effort.profile_limits(fishing(caught, effort), 0.9):
        drop = top - brute_height(limit[0], caught, effort)
        assert drop == pytest.approx(stats.chi2.ppf(0.9, 1) / 2, abs=1e-4)


def test_fiellers_limits_are_where_the_lines_band_meets_zero():
    passes = fishing([50.5, 81, 29.5, 41, 17], [1, 2, 1, 2, 1])
    x, y = passes.removed_before[0], (passes.caught / passes.effort)[0]
    line, covariance = np.polyfit(x, y, 1, cov=True)
    for [limit] in catch_effort.fieller_limits(catch_effort.leslie(passes), passes, 0.95):
        at = np.array([limit, 1])
        assert abs(line @ at) / math.sqrt(at @ covariance @ at) == pytest.approx(
            stats.t.ppf(0.975, 3)
        )


@pytest.mark.parametrize("df", [1, 2, 3, 8, 31, 400])
def test_students_t(df):
    # SciPy 1.11's own quantile has only eight digits.
    assert stats.t.cdf(student_value(0.9, df), df) == pytest.approx(0.95, abs=1e-10)


@pytest.mark.parametrize("passes", [2, 5])
def test_the_unit_of_effort_is_irrelevant_and_limits_hold_the_estimate(passes):
    rng = np.random.default_rng(passes)
    caught = rng.poisson(10 ** rng.uniform(-1, 4, (300, 1)) * rng.random((300, passes)))
    caught[:, 0] += 1
    batch = Fishing(caught.astype(float), 10 ** rng.uniform(0, 2, caught.shape))
    size = catch_effort.likelihood(batch).estimate
    rescaled = catch_effort.likelihood(Fishing(batch.caught, batch.effort / 3600)).estimate
    assert rescaled == pytest.approx(size, rel=1e-6, nan_ok=True)
    lower, upper = catch_effort.profile_limits(batch, 0.95)
    assert ((batch.total <= lower) & (lower <= np.fmin(size, upper) + 1e-6)).all()
    assert not (size > np.ceil(upper)).any()
    assert np.isinf(upper[np.isnan(size)]).all()


def test_less_effort_on_later_passes_raises_the_estimate(file):
    result = mrcli.estimate(file(SECONDS))
    assert (result[0].method, result[0].interval) == ("catch-effort", "profile")
    assert figures(result) == pytest.approx((266.885, 175, 1333), abs=1e-3)
    [warning] = result.warnings
    equal = mrcli.estimate(file(SECONDS), **warning.remedies[0].options)
    assert (equal[0].method, equal.estimate) == ("carle-strub", 144)
    assert "assumes that it does not" in said(mrcli.estimate(file(SECONDS), method="zippin"))


@pytest.mark.parametrize(
    "text",
    [
        *(SECONDS.replace("seconds", header) for header in HEADERS),
        "pass,catch,Shock time (mm:ss) / 1,90,30:00 / 2,33,15:00 / 3,14,7:30",
        "pass,catch,effort / 1,90,0.5 h / 2,33,15 min / 3,14,450 s",
        "pass,catch,seconds,minutes / 3,14,450,7.5 / 1,90,1800,30 / 2,33,900,15",
        "catch,effort / 90,4 / 33,2 / 0,0 / 14,1",
        "pass1,pass2,pass3,effort1,effort2,effort3 / 90,33,14,4,2,1",
        "Pass 1,Pass1_sec,Pass 2,Pass2_sec,Pass 3,Pass3_sec / 90,4,33,2,14,1",
        "pass,seconds,length" + " / 1,4,70 / 1,4,81" * 45 + " / 2,2,66" * 33 + " / 3,1,9" * 14,
    ],
    ids=lambda text: text[:32],
)
def test_effort_in_any_unit_header_and_shape(text, file):
    assert mrcli.estimate(file(text)).estimate == pytest.approx(266.885, abs=1e-3)


@pytest.mark.parametrize(
    "header", ["day,catch,effort", "date,catch,hours", "pass,catch,Shock time (mm:ss)"]
)
@pytest.mark.parametrize("last", ["1", ""])
def test_the_offer_to_take_passes_as_equal_works_with_no_header_for_passes(header, last, file):
    path = file(f"{header} / 1,90,4 / 2,33,2 / 3,14,{last}")
    try:
        [remedy] = mrcli.estimate(path).warnings[0].remedies
        options = remedy.options
    except Undecided as error:
        options = error.offers[0].options
    assert mrcli.estimate(path, **options).estimate == 144


@pytest.mark.parametrize(
    "text",
    [
        "pass,catch,E / 1,90,4 / 2,33,2 / 3,14,1",
        "pass1,pass2,pass3,f1,f2,f3 / 90,33,14,4,2,1",
        "pass,Aufwand" + " / 1,4" * 90 + " / 2,2" * 33 + " / 3,1" * 14,
    ],
    ids=["rows", "columns", "animals"],
)
def test_a_column_that_could_be_effort_is_warned_of_with_remedies_that_work(text, file):
    path = file(text)
    named = mrcli.estimate(
        path, col={"effort": "f1:f3" if "f1" in text else text.split()[0].split(",")[-1]}
    )
    assert named.estimate == pytest.approx(266.885, abs=1e-3)
    assert not named.warnings
    [doubt] = mrcli.estimate(path).warnings
    effort, ignored = (mrcli.estimate(path, **remedy.options) for remedy in doubt.remedies)
    assert (doubt.code, effort.estimate) == ("unused-column", named.estimate)
    assert (ignored.estimate, ignored.warnings) == (144, ())


@pytest.mark.parametrize(
    "text",
    [
        *(
            SECONDS.replace("seconds", name)
            for name in ("cum_effort", "net length", "Effort (m/h)")
        ),
        "first,second,first_hours,second_hours / 90,33,4,2",
        "pass1,pass2,pass3,sec1,sec2 / 90,33,14,4,2",
    ],
)
def test_effort_that_cannot_be_used_unasked_is_still_warned_of(text, file):
    assert "unused-column" in mrcli.estimate(file(text))[0].warnings


def test_equal_effort_and_other_measurements_change_nothing(file):
    bare = mrcli.estimate(file("pass,catch / 1,90 / 2,33 / 3,14"))
    text = "pass,catch,seconds,temp,cum_catch / 1,90,60,11,90 / 2,33,60,12.5,123 / 3,14,60,13,137"
    assert mrcli.estimate(file(text)).rows == bare.rows


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        ("pass,catch,cpue / 1,120,4 / 2,41,2.05 / 3,19,1.27", True),
        ("pass1,pass2,pass3,CPUE1,CPUE2,CPUE3 / 120,41,19,4,2.05,1.27", True),
        ("pass,catch,fish_per_min / 1,120,4 / 2,41,1.4 / 3,19,0.63", False),
        ("pass,catch,cpue / 1,120,2 / 2,41,2 / 3,19,2", False),
    ],
)
def test_a_catch_rate_gives_away_unequal_effort(text, warned, file):
    assert ("unused-column" in codes(mrcli.estimate(file(text)))) == warned


def test_two_measures_of_effort_are_asked_about(file):
    message = refusal(file("pass,catch,traps,hours / 1,90,30,2 / 2,33,20,3 / 3,14,10,2"))
    assert "effort=traps" in message
    assert "effort=hours" in message


def test_one_sites_trouble_leaves_the_others_alone(file):
    result = mrcli.estimate(
        file(
            "site,pass1,pass2,pass3,sec1,sec2,sec3 / good,90,33,14,4,2,1 / equal,90,33,14,5,5,5 / "
            "rising,10,12,15,6,5,4 / gap,30,10,4,7,,5 / zero,30,10,4,7,0,5 / word,30,10,4,7,x,5 / "
            "empty,0,0,0,5,4,3 / blank,90,33,14,,, / short,30,10,,7,6,"
        )
    )
    rows = {row.group["site"]: row for row in result}
    assert rows["good"].estimate == mrcli.estimate(file(SECONDS)).estimate
    assert (rows["equal"].estimate, rows["equal"].warnings) == (144, ())
    assert (rows["blank"].estimate, rows["blank"].warnings) == (144, ("effort-missing",))
    assert (rows["rising"].estimate, rows["rising"].upper) == (None, math.inf)
    assert "no-depletion" in rows["rising"].warnings
    assert "line 5, column 'sec2': the effort is missing" in rows["gap"].error
    assert "line 6, column 'sec2': the effort is 0" in rows["zero"].error
    assert "line 7, column 'sec2': 'x'" in rows["word"].error
    assert "'1e-300'" in refusal(file(SECONDS.replace("450", "1e-300")))
    assert "nothing was caught" in rows["empty"].error
    assert rows["short"].visits == 2


def test_a_sites_date_is_not_its_pass(file):
    rows = [
        f"{site},2024-07-0{day},{n},{catch},{effort}"
        for day, site in enumerate("abcd", 1)
        for n, catch, effort in ((1, 90, 4), (2, 33, 2), (3, 14, 1))
    ]
    result = mrcli.estimate(file(" / ".join(["site,date,pass,catch,hours", *rows])), by="site")
    assert [round(row.estimate) for row in result] == [267] * 4


def test_a_species_missed_on_a_pass_has_its_sites_passes_and_effort(file):
    rows = {"a,trout,1,4": 9, "a,trout,2,2": 3, "a,trout,3,1": 1, "a,eel,1,4": 5, "b,eel,1,3": 6}
    rows["b,eel,2,2"] = 2
    text = "site,species,pass,minutes" + "".join(f" / {row}" * n for row, n in rows.items())
    table = mrcli.summarize(file(text), by=["site", "species"])
    eels = [(r.group["site"], r.caught, r.effort) for r in table if r.group["species"] == "eel"]
    assert eels == [("a", 5, 4), ("a", 0, 2), ("a", 0, 1), ("b", 6, 3), ("b", 2, 2)]


@pytest.mark.parametrize(
    "text",
    [
        "pass,catch,effort / 1,5.0,1 / 2,2.5,1 / 3,1.25,1",
        "pass,catch_kg / 1,5.0 / 2,2.5 / 3,1.25",
        "pass1,pass2,pass3 / 5.0,2.5,1.25",
    ],
)
def test_weights_get_the_regressions_alone(text, file):
    result = mrcli.estimate(file(text), all=True)
    assert [row.method for row in result] == ["leslie", "delury"]
    assert result.estimate == pytest.approx(10)
    assert "weights" in refusal(file(text), method="catch-effort")


def test_small_weights_keep_their_decimals_in_every_table(file, mr):
    passes = ("1,0.4", "2,0.2", "3,0.1")
    path = file("site,pass,catch_kg" + "".join(f" / {s},{one}" for s in "ab" for one in passes))
    table = " ".join(mr("estimate", path, "--by=site", "--total").out.split())
    assert "Total 0.800 0.400 0.200 1.600 1.600 to 1.600" in table
    for more in ((), ("--all",)):
        assert "0.800 to 0.800" in mr("estimate", path, "--where", "site=a", *more).out


@pytest.mark.parametrize(
    ("options", "words"),
    [({"strata": "seconds"}, "--strata needs"), ({"with_replacement": True}, "not apply")],
)
def test_options_for_marked_animals_are_refused(options, words, file):
    assert words in refusal(file(SECONDS), **options)


def test_a_sites_yes_or_no_columns_are_not_taken_for_lists(file):
    text = "pass,count,hours,blocknet / 1,90,1,1 / 2,33,1,1 / 3,14,1,1"
    assert mrcli.estimate(file(text)).estimate == 144


def test_one_sites_slip_does_not_cost_the_others_their_effort(file):
    text = "site,pass,catch,hours / a,1,90,4 / a,2,33,2 / b,1,10,2 / b,2,5,0"
    [pooled] = [x for x in mrcli.estimate(file(text)).warnings if x.code == "pooled"]
    assert [remedy.args for remedy in pooled.remedies] == [["--by", "site"]]


def test_a_species_with_no_row_for_a_pass_caught_none_on_it(file):
    rows = "a,trout,1,90,4 / a,eel,1,20,4 / a,trout,2,33,2 / a,dace,2,9,2 / a,trout,3,14,1"
    path = file(f"site,species,pass,count,hours / {rows} / b,eel,1,8,3 / b,eel,2,2,1")
    found = {}
    for row in mrcli.summarize(path, by=["site", "species"]):
        found.setdefault(" ".join(row.group.values()), []).append((row.caught, row.effort))
    assert found["a eel"] == [(20, 4), (0, 2), (0, 1)]
    assert found["a dace"] == [(0, 4), (9, 2), (0, 1)]
    assert found["b eel"] == [(8, 3), (2, 1)]
    by_week = file(f"site,species,week,catch,hours / {rows} / a,eel,2,5,2")
    assert [row.visits for row in mrcli.estimate(by_week, by="species")] == [3, 2, None]
    assert "empty-pass" in mrcli.estimate(file("pass,catch / 2,33 / 3,14"))[0].warnings


def test_a_second_column_to_ignore_adds_to_the_first(file, mr):
    path = file("pass,catch,seconds,E / 1,90,4,3 / 2,33,2,7 / 3,14,1,1")
    given = {"col": {"ignore": "E"}}
    [remedy] = mrcli.estimate(path, **given).warnings[0].remedies
    assert not mrcli.estimate(path, **merged(given, remedy.options)).warnings
    [row] = mr("estimate", path, "--col", "ignore=E", *remedy.args, "--format", "json").rows
    assert (row["estimate"], row["warnings"]) == (144, [])


def test_times_of_day_are_not_offered_as_effort(file):
    rows = " / 1,90,10:00,10:30 / 2,33,11:00,11:15 / 3,14,12:00,12:07"
    [doubt] = mrcli.estimate(file("pass,catch,start,end" + rows)).warnings
    assert [remedy.args for remedy in doubt.remedies] == [["--col", "ignore=start,end"]]


def test_one_fraction_among_counts_is_a_slip(file):
    assert "not a whole number" in refusal(file("pass,catch / 1,50 / 2,20.5 / 3,8"))


def test_regressions_say_when_they_cannot_be_trusted(file):
    rows = mrcli.estimate(file("catch,effort / 30,3 / 9,2 / 0,1"), all=True)
    assert [("undefined" in row.warnings) for row in rows] == [False, False, True]
    assert "interval-unreliable" in mrcli.estimate(file(SECONDS), method="delury")[0].warnings


@pytest.mark.parametrize("text", [SECONDS, "pass,catch_kg,hours / 1,45,2 / 2,22,1.5 / 3,19,2"])
def test_a_summary_reads_back(text, file, mr):
    written = mr("summarize", file(text), "--format", "csv").out
    again = mrcli.estimate(file(written.encode(), "again.csv"))
    assert figures(again) == figures(mrcli.estimate(file(text)))


def test_simulated_effort_gives_back_the_size(mr):
    made = mr("simulate", "data", "--N", 20000, "--sizes", "9000,3000,6000", "--layout", "removal")
    [row] = mr("estimate", "-", "--format", "json", stdin=made.out).rows
    assert row["method"] == "catch-effort"
    assert row["lower"] < 20000 < row["upper"] < 22000


def test_page_checks_and_report(file, mr, tmp_path):
    path = file(SECONDS)
    assert "Leslie, 329; DeLury, 264" in mr("estimate", path, "--explain").out
    assert [(row.check, row.ok) for row in mrcli.check(path)] == [
        ("depletion", True),
        ("constant-removal", True),
    ]
    mrcli.report(path, tmp_path / "r.html", method="catch-effort")
    page = (tmp_path / "r.html").read_text()
    assert all(part in page for part in ("About 267", "Gould WR", "image/svg"))

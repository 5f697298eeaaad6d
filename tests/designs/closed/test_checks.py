"""The tests of assumptions: their statistics, the one cause that they name, and their batches."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.stats import binom

import mrcli
from mrcli.core.samples import Histories
from mrcli.core.study import Study
from mrcli.designs.closed.checks.battery import unequal_p_values
from mrcli.designs.closed.checks.diagnosis import diagnoses
from mrcli.designs.closed.checks.findings import findings_of
from mrcli.designs.closed.checks.seen_once import spread_of_repeats
from mrcli.designs.closed.checks.tallies import Survivors, VisitTallies
from mrcli.designs.closed.checks.timing import timing
from mrcli.designs.lists.record import Lists
from mrcli.designs.registry import CHECKS
from mrcli.planning.populations import Scenario
from tests.support import SHARED, codes, needs_shared, said
from validation import assumptions
from validation.assumptions import MISREAD, OPEN, RESPONSE, SHARE, UNEQUAL, causes_named
from validation.studies import study_of


def frame(study):
    patterns = ["".join("01"[int(x)] for x in row) for row in study.histories.patterns]
    return pd.DataFrame({"ch": patterns, "freq": study.histories.animals})


def broken(fault, seed=1):
    return assumptions.ASSUMPTIONS_BROKEN[fault](np.random.default_rng(seed))


def unequal(seed=1):
    return assumptions.unequal_alone("Logit-normal", 600, 6)(np.random.default_rng(seed))


def from_table(patterns, animals):
    patterns = np.array(patterns, dtype=bool)
    histories = Histories(patterns, np.array(animals, float), np.zeros(len(patterns), dtype=bool))
    return Study.from_histories(list(map(str, range(patterns.shape[1]))), histories)


def assumption_warnings(result):
    return [notice.code for notice in result.warnings if notice.code in CHECKS]


def poisson_score(counts, design, extra):
    """Rao's score for one more column of a log-linear model, by a general optimiser."""
    fit = minimize(
        lambda b: np.exp(design @ b).sum() - counts @ design @ b,
        np.linalg.lstsq(design, np.log(counts + 0.5), rcond=None)[0],
        jac=lambda b: design.T @ (np.exp(design @ b) - counts),
        tol=1e-10,
    )
    mean = np.exp(design @ fit.x)
    root = np.sqrt(mean)
    rest = extra - design @ np.linalg.lstsq(design * root[:, None], extra * root, rcond=None)[0]
    return rest @ (counts - mean) / np.sqrt(mean @ rest**2)


def test_the_conditional_scores_are_those_of_the_quasi_symmetry_model():
    study = study_of(np.random.default_rng(2), 400, [0.1, 0.5, 0.3, 0.7, 0.2], 5, 2)
    every = np.array(list(itertools.product([0, 1], repeat=5))[1:])
    counts = (every[:, None] == study.histories.patterns).all(axis=2) @ study.histories.animals
    design = np.column_stack([every[:, 1:], every.sum(axis=1)[:, None] == np.arange(1, 6)]) * 1.0
    before, after = every.argmax(axis=1), every[:, ::-1].argmax(axis=1)

    def score(extra):
        return poisson_score(counts, design, extra)

    found = timing([Survivors.of(study.histories)])
    ours = [found.late_first, found.early_last, found.short_stay, found.arrival, found.departure]
    waves = [max(score(end >= wave) for wave in (1, 2, 3)) for end in (before, after)]
    theirs = [score(before), score(after), score(before + after), *waves]
    assert np.ravel(ours) == pytest.approx(theirs, abs=1e-4)


def test_the_spread_of_repeats_is_the_score_of_a_truncated_binomial():
    times, frequencies = np.arange(2, 7), np.array([120, 60, 30, 12, 6])
    # Each frequency is shared among its history's rotations, so that the visits are alike.
    patterns = [np.roll(np.arange(6) < k, turn) for k in range(1, 7) for turn in range(6)]
    study = from_table(patterns, np.repeat([300, *frequencies], 6) / 6)
    mean = frequencies @ times / frequencies.sum()
    shares = binom.pmf(times, 6, np.linspace(0.01, 0.9, 40_000)[:, None])
    shares /= shares.sum(axis=1, keepdims=True)
    expected = frequencies.sum() * shares[np.abs(shares @ times - mean).argmin()]
    rest = times**2 - np.polyval(np.polyfit(times, times**2, 1, w=np.sqrt(expected)), times)
    [ours] = spread_of_repeats(VisitTallies.of([Survivors.of(study.histories)]))
    assert ours == pytest.approx(rest @ frequencies / np.sqrt(expected @ rest**2), abs=1e-3)


@pytest.mark.parametrize("shape", assumptions.SHAPES)
@pytest.mark.parametrize("size, visits, studies", [(300, 6, 150), (3_000, 4, 40)])
def test_unequal_catchability_alone_seldom_names_another_cause(shape, size, visits, studies):
    named = causes_named(assumptions.unequal_alone(shape, size, visits), studies)
    assert named[RESPONSE] + named[OPEN] + named[SHARE] <= 0.1
    assert named[UNEQUAL] + named[MISREAD] > 0.5


@pytest.mark.parametrize(
    "fault, cause, least",
    [
        ("Trap-happy, odds x 3", RESPONSE, 0.8),
        ("Trap-happy, and animals differ", RESPONSE, 0.5),
        ("Trap-shy, odds / 5, p 0.4", RESPONSE, 0.8),
        ("A fifth leave between visits", OPEN, 0.6),
        ("A fifth are replaced between visits", OPEN, 0.85),
        ("Replaced, and animals differ", OPEN, 0.85),
        ("15% of tags misread, p 0.4", MISREAD, 0.5),
    ],
)
def test_a_real_cause_is_named(fault, cause, least):
    assert causes_named(assumptions.ASSUMPTIONS_BROKEN[fault], 80)[cause] >= least


def test_a_long_study_whose_animals_never_outstay_a_period_is_not_closed():
    year = np.arange(1_000)[:, None] % 10 == np.arange(40) // 4
    [[told]] = diagnoses([study_of(np.random.default_rng(1), 1_000, 0.4 * year, 40)])
    assert told.code.startswith("closure")


def test_check_and_estimate_tell_one_story():
    data = frame(unequal())
    assert assumption_warnings(mrcli.estimate(data)) == ["unequal-catchability"]
    rows = {row.check: row for row in mrcli.check(data)}
    failed = {name for name, row in rows.items() if row.ok is False} - {"time-variation"}
    assert failed == {"unequal-catchability"}
    mimicked = rows["closure-stanley-burnham"]
    assert mimicked.p < 0.05 and mimicked.ok is None and "unequal catchability" in mimicked.message


@needs_shared
@pytest.mark.parametrize("name", ["golftees", "stakes77"])
def test_objects_that_cannot_move_or_learn_get_one_warning(name):
    result = mrcli.estimate(SHARED / "known-size" / "data" / f"{name}.csv")
    assert assumption_warnings(result) == ["unequal-catchability"]
    assert not codes(result) & {"misread-tags", "possible-trap-response"}


def test_too_many_seen_once_names_misread_tags_whatever_the_method():
    every = np.array(list(itertools.product([0, 1], repeat=5))[1:])
    # Ten animals a history is what a chance of one half gives; the others are misread.
    data = frame(from_table(every, np.where(every.sum(axis=1) == 1, 30, 10)))
    [warning] = mrcli.estimate(data).warnings
    assert warning.code == "unequal-catchability"
    assert "misread" in warning.message and "too high" in warning.message
    assert "misread-tags" in codes(mrcli.estimate(data, method="chao-mh"))


def test_lists_have_no_order():
    lists = replace(broken("Trap-happy, odds x 3"), record=Lists())
    [found] = findings_of([lists], 0.05)
    of_order = [f for f in found if f.check.startswith(("closure", "trap"))]
    assert len(of_order) == 4 and all(f.test is None and "no order" in f.message for f in of_order)
    [[told]] = diagnoses([lists])
    assert [(r.command, r.args) for r in told.remedies] == [("models", ["--loglinear"])]


@pytest.mark.parametrize("empty", [[0, 0, 0], [4, 4, 4], [1, 1, 1], [0, 2, 4]])
def test_visits_with_no_catch_raise_no_alarm(empty):
    study = study_of(np.random.default_rng(4), 300, 0.4, 4)
    padded = from_table(np.insert(study.histories.patterns, empty, 0, 1), study.histories.animals)
    assert diagnoses([study, padded]) == [[], []]
    plain, gappy = findings_of([study, padded], 0.05)
    assert not any(finding.ok is False for finding in gappy)
    for before, after in zip(plain, gappy, strict=True):
        if before.check != "closure-otis" or set(empty) <= {0, 4}:
            assert after.test.p == pytest.approx(before.test.p)


@pytest.mark.parametrize(
    "counts, reason",
    [
        ({"marked": 200, "caught": 160, "recaptured": 70}, "three visits"),
        ({"caught": [50, 0, 50], "recaptured": [0, 0, 20]}, "three visits"),
        ({"caught": [50, 50, 50], "recaptured": [0, 0, 0]}, "nothing was recaptured"),
        ({"caught": [50, 50, 50], "recaptured": [0, 1, 1]}, "enough recaptures"),
        ({"caught": [99, 99, 99], "recaptured": [0, 98, 99]}, "too few unmarked"),
        ({"caught": [90, 30], "layout": "removal"}, "three passes"),
        ({"caught": [30, 40, 50], "layout": "removal"}, "do not fall"),
        ({"caught": [90, 3, 0], "layout": "removal"}, "later passes"),
    ],
)
def test_a_check_that_cannot_be_made_says_why(counts, reason):
    [row] = [row for row in mrcli.check(**counts) if row.check in CHECKS]
    assert row.ok is None and reason in row.message


def test_a_studys_result_is_the_same_in_any_batch():
    rng = np.random.default_rng(3)
    studies = [broken(fault) for fault in assumptions.ASSUMPTIONS_BROKEN]
    for visits, size in itertools.product((2, 3, 12), (4, 30, 200)):
        study = study_of(rng, size, rng.random(visits), visits)
        studies += [study, study.until(visits)]
    for run in (diagnoses, unequal_p_values, lambda some: findings_of(some, 0.05)):
        assert run(studies) == [run([study])[0] for study in studies]


def test_the_closure_warning_offers_an_open_estimate():
    data = frame(broken("A fifth are replaced between visits"))
    assert "add --open" in said(mrcli.estimate(data))
    [remedy] = diagnoses([broken("A fifth are replaced between visits")], "models")[0][0].remedies
    assert (remedy.command, remedy.options) == ("estimate", {"open": True})


def test_over_years_what_looks_like_trap_happiness_is_taken_for_arrivals():
    happy = broken("Trap-happy, odds x 3", seed=2)
    week, years = (replace(happy, days=tuple(range(0, 6 * gap, gap))) for gap in (1, 365))
    [[in_a_week], [over_years]] = diagnoses([week, years])
    assert in_a_week.code == "trap-response" and over_years.code.startswith("closure")


@pytest.mark.parametrize("response, words", [(0.25, "less readily"), (5, "more readily")])
def test_trap_response_is_found_where_every_visit_takes_the_same_catch(response, words):
    design = Scenario(500, (110,) * 6, trap_response=response)
    _, drawn = design.draw(30, np.random.default_rng(1), histories=True)
    told = diagnoses([Study.from_histories("123456", drawn[i].distinct()) for i in range(30)])
    assert sum(words in notice.message for notices in told for notice in notices) >= 24


def test_bouts_of_visits_are_offered_one_at_a_time():
    season = np.arange(900)[:, None] % 3 == np.arange(9) // 3
    stays = np.arange(900)[:, None] < 60
    histories = study_of(np.random.default_rng(1), 900, 0.3 * (season | stays), 9).histories
    animal, visit = np.repeat(histories.patterns, histories.animals.astype(int), 0).nonzero()
    dates = [f"2024-0{4 + 2 * (v // 3)}-1{v % 3}" for v in visit]
    log = pd.DataFrame({"date": dates, "tag": [f"T{a}" for a in animal]})
    [told] = [w for w in mrcli.estimate(log).warnings if w.code.startswith("closure")]
    [remedy] = told.remedies
    assert remedy.options == {"by": "event"}
    bouts = mrcli.estimate(log, **remedy.options)
    in_order = sorted(bouts, key=lambda row: row.group["event"])
    assert [row.seen for row in in_order] == [len(set(animal[visit // 3 == n])) for n in range(3)]


def test_an_open_estimate_is_not_offered_where_it_has_no_answer():
    # The second visit's animals are never caught again, nor the third's before.
    patterns = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [1, 1, 0, 0], [0, 0, 1, 1]]
    [[told]] = diagnoses([from_table(patterns, [50] * 6)])
    assert told.code.startswith("closure") and not told.remedies and "shorter" in told.message

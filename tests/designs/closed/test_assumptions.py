"""The checks on simulated histories whose truth is known."""

import numpy as np
import pytest

import mrcli
from tests.designs.studies import frame, simulated
from tests.support import codes
from validation import assumptions


def test_false_alarms_are_near_the_level():
    draw = assumptions.ASSUMPTIONS_MET["N 100, 5 visits, p 0.3"]
    rates = assumptions.alarm_rates(draw, 400)
    assert len(rates) == 9
    assert list(rates.values()) == pytest.approx([0.05] * 9, abs=3 * (0.05 * 0.95 / 400) ** 0.5)


@pytest.mark.parametrize(
    "fault, check, words",
    [
        ("Two classes, p 0.1 and 0.4", "unequal-catchability", "unequally catchable"),
        ("Trap-happy, odds x 3", "trap-response", "too low"),
        ("Trap-shy, odds / 3", "trap-response", "too high"),
    ],
)
def test_a_broken_assumption_is_named_with_its_effect(fault, check, words):
    data = frame(assumptions.ASSUMPTIONS_BROKEN[fault](np.random.default_rng(1)))
    [row] = [row for row in mrcli.check(data) if row.check == check]
    assert row.ok is False and words in row.message
    assert check in codes(mrcli.estimate(data))


def test_falling_effort_is_seldom_taken_for_trap_shyness_and_shyness_seldom_passes_in_silence():
    falling = assumptions.ASSUMPTIONS_MET["N 300, p falling from 0.35 to 0.15"]
    assert assumptions.alarm_rates(falling, 400)[assumptions.WARNING] < 0.075
    shy = assumptions.ASSUMPTIONS_BROKEN["Trap-shy, odds / 3"]
    rng = np.random.default_rng(1)
    told = [codes(mrcli.estimate(frame(shy(rng)))) for _ in range(30)]
    assert sum(bool(found & {"trap-response", "possible-trap-response"}) for found in told) >= 24


def test_an_open_population_fails_closure():
    stay = np.abs(np.arange(1200)[:, None] % 6 - np.arange(6)) <= 1
    failed = {row.check for row in mrcli.check(simulated(0.5 * stay, size=1200)) if row.ok is False}
    assert "closure-stanley-burnham" in failed


def test_uneven_catches_alone_are_no_alarm():
    data = simulated([0.1, 0.3, 0.4, 0.3, 0.1], visits=5, size=300)
    verdicts = {row.check: row.ok for row in mrcli.check(data)}
    assert (verdicts["time-variation"], verdicts["closure-otis"]) == (False, None)
    assert not mrcli.estimate(data).warnings


def test_a_marked_share_that_falls_is_seen_from_counts():
    assert "marked-share" in codes(mrcli.estimate(caught=[100] * 4, recaptured=[0, 40, 30, 15]))

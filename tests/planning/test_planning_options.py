"""The options of the commands that plan and simulate."""

import pytest

import mrcli


def _idle(result):
    return [notice.message for notice in result.warnings if notice.code == "no-effect"]


@pytest.mark.parametrize("option", [{"seed": 7}, {"reps": 200}])
def test_an_exact_plan_says_that_it_draws_nothing(option):
    exact = mrcli.plan(300, visits=2, precision=0.5, **option)
    assert _idle(exact) == [f"{next(iter(option))} changes nothing here."]
    assert exact.rows == mrcli.plan(300, visits=2, precision=0.5).rows
    assert not _idle(mrcli.plan(300, visits=3, precision=0.5, **{"reps": 200} | option))


def test_bootstrap_replicates_need_a_bootstrap():
    study = {"sizes": [40, 40], "reps": 10, "boot_reps": 20}
    assert _idle(mrcli.simulate_intervals(100, interval="wald", **study))
    assert not _idle(mrcli.simulate_intervals(100, bootstrap="imputed", **study))


def test_reading_keywords_need_a_file():
    assert _idle(mrcli.simulate_data(100, sizes=[40, 40], reading={"sheet": 1}))


def test_a_required_keyword_is_asked_for():
    with pytest.raises(mrcli.UsageError, match="Give exit"):
        mrcli.dispersal(200, q=0.5)

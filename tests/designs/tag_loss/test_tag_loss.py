"""Lost tags."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import mrcli
from mrcli.designs.tag_loss import fit as tag_loss
from mrcli.designs.tag_loss.fit import Tags
from tests.support import codes, refusal, verifies

COUNTS = {"marked": 300, "caught": 400, "recaptured": 66}
TWO_TAGS = {"col": {"tag": "tag1,tag2"}}


def double_log(both, first, second, *, marked=100, untagged=120, left_first=False):
    rows = [f"1,A{i},B{i}" for i in range(marked)]
    kinds = ["A{0},B{0}"] * both + ["A{0},"] * first + ["B{0}," if left_first else ",B{0}"] * second
    rows += [f"2,{kind.format(i)}" for i, kind in enumerate(kinds)]
    return " / ".join(["visit,tag1,tag2", *rows, *(f"2,C{i}," for i in range(untagged))])


def test_a_known_loss_thins_the_marks():
    [row] = mrcli.estimate(**COUNTS, tag_loss="10%")
    assert (row.estimate, row.tag_retention) == approx((271 * 401 / 67 - 1, 0.9))
    [fixed] = mrcli.estimate(marked=270, caught=400, recaptured=66)
    assert row.lower < fixed.lower and row.upper > fixed.upper


@pytest.mark.parametrize("counts", [COUNTS, {"caught": [50, 60, 55], "recaptured": [0, 8, 15]}])
def test_no_loss_gives_the_usual_answer(counts):
    [row], [usual] = mrcli.estimate(**counts, tag_loss=0), mrcli.estimate(**counts)
    assert (row.estimate, row.lower, row.upper) == approx(
        (usual.estimate, usual.lower, usual.upper)
    )


def test_a_known_loss_works_on_every_interval_between_visits():
    result = mrcli.estimate(caught=[50, 60, 55], recaptured=[0, 8, 15], tag_loss=0.2)
    assert result.estimate == approx((60 * 40 + 55 * (40 + 52) * 0.8) / 24)


def test_a_loss_that_the_recaptures_belie_is_warned_of():
    result = mrcli.estimate(**COUNTS, tag_loss=0.9)
    assert "tag-loss-implausible" in codes(result) and result.lower >= 400


@verifies(method="tag-loss")
def test_double_tags_give_the_textbook_retention_unasked(file):
    [row] = mrcli.estimate(file(double_log(24, 9, 7)), **TWO_TAGS)
    kept = 2 * 24 / (2 * 24 + 16)
    assert (row.method, row.tag_retention) == ("tag-loss", approx(kept))
    assert row.estimate == approx((100 * (1 - (1 - kept) ** 2) + 1) * 161 / 41 - 1)
    [known] = mrcli.estimate(file(double_log(24, 9, 7)), tag_loss=1 - kept, **TWO_TAGS)
    assert row.lower < known.lower and row.upper > known.upper


def test_histories_of_tags_and_a_log_agree(file, mr):
    [expected] = mrcli.estimate(file(double_log(24, 9, 7, left_first=True)), **TWO_TAGS)
    path = file("cap_hist,freq / 1100,60 / 1111,24 / 1110,9 / 1101,7 / 0010,120")
    assert mrcli.estimate(path, layout="double-tags")[0] == expected
    summary = mr("summarize", path, "--layout", "double-tags", "--format", "csv").out
    assert mrcli.estimate(file(summary.encode()))[0] == expected
    untold = mrcli.estimate(file("cap_hist,freq / 1100,60 / 1111,24 / 111X,16 / 10,120"))
    assert untold.estimate == approx(expected.estimate)


def test_the_retention_tops_the_multinomial_likelihood_with_single_tags_too():
    tags = Tags((900, 0, 200), (70, 0), (11, 0, 17), told_apart=False)

    def loglik(kept):
        chances = np.array([900 * kept, 400 * kept * (1 - kept), 200 * kept**2])
        return stats.multinomial.logpmf([70, 11, 17], 98, chances / chances.sum())

    found = tag_loss.retention_of(tags, 0.95)
    best = optimize.minimize_scalar(lambda x: -loglik(x), bounds=(0.01, 0.99)).x
    assert found.estimate == approx(best, abs=1e-4)
    for limit in (found.lower, found.upper):
        assert 2 * (loglik(best) - loglik(limit)) == approx(stats.chi2.ppf(0.95, 1), abs=1e-4)


def test_unlike_tags_each_get_their_own_retention():
    tags = Tags((0, 0, 1000), (0, 0), (60, 4, 76))
    assert tag_loss.retention_of(tags, 0.95).by_kind == approx((76 / 80, 76 / 136), abs=0.003)


def test_an_estimate_that_ignores_lost_tags_is_warned_of(file):
    path = file(double_log(24, 9, 7))
    assert mrcli.estimate(path, method="chapman", **TWO_TAGS)[0].warnings == ("tag-loss",)
    assert [row.ok for row in mrcli.check(path, **TWO_TAGS) if row.check == "tag-loss"] == [False]
    assert not mrcli.estimate(file(double_log(39, 1, 0)), method="chapman", **TWO_TAGS).warnings


def test_a_sheet_that_never_shows_both_tags_again_gets_no_correction(file):
    path = file(double_log(0, 30, 0))
    [row] = mrcli.estimate(path, **TWO_TAGS)
    assert (row.method, row.warnings) == ("chapman", ("tag-loss",))
    assert "only one was written down" in refusal(path, method="tag-loss", **TWO_TAGS)

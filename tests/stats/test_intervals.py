"""Intervals against published limits and brute force."""

import math
from collections import defaultdict
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from scipy.stats import hypergeom

import mrcli
from mrcli.core.samples import Counts
from mrcli.planning.populations import draw_counts
from mrcli.stats.intervals.exact import exact_limits
from mrcli.stats.intervals.recapture_total import MOST_CELLS, RecaptureTotals
from tests.stats.test_estimators import studies
from tests.support import codes, counts_of, refusal, sample, verifies
from validation.coverage import total_coverage

LIMITS = {
    "quail": [(260, 394), (262, 388), (262, 387)],
    "suicides": [(361, 1027), (370, 979), (372, 982)],
    "heroin": [(4331, 5898), (4346, 5872), (4349, 5875)],
    "iguana": [(242, 260), (242, 259), (242, 258)],
    "gerking": [(318, 669), (323, 653), (323, 652)],
}


def limits(data=None, **options):
    result = mrcli.ci(data, **options)
    return result.lower, result.upper


@pytest.mark.parametrize("data", LIMITS)
def test_exact_mid_p_and_profile_limits(data):
    names = (None, "mid-p", "profile")
    assert [limits(sample(data), interval=name) for name in names] == LIMITS[data]


def test_none_or_one_recapture():
    assert limits(marked=50, caught=40, recaptured=0) == (588, math.inf)
    assert limits(marked=50, caught=40, recaptured=1) == (397, 79_040)


def test_a_tail_of_exactly_alpha_over_two_is_rejected():
    # One marked, one caught, and it is the same one: the chance is 1/N, which is 0.025 at 40.
    assert limits(marked=1, caught=1, recaptured=1) == (1, 39)


@pytest.mark.parametrize(
    "data, method, interval, expected, digits",
    [
        ("suicides", "chapman", "wald", (299.1, 768.9), 1),
        ("heroin", "chapman", "wald", (4248.6, 5735.7), 1),
        ("suicides", "chapman", "logit", (363.4, 922.6), 1),
        ("gerking", "schnabel", "poisson", (300.8, 698.4), 1),
    ],
)
def test_closed_form_limits(data, method, interval, expected, digits):
    found = limits(sample(data), method=method, interval=interval)
    assert tuple(round(limit, digits) for limit in found) == expected


@verifies(interval="t")
def test_schumachers_limits_as_qin_prints_them():
    found = limits(sample("gerking"), method="schumacher", interval="t")
    assert found == pytest.approx((299.66, 718.74), abs=0.005)


def outcomes(size, catches, marking=True):
    """Every possible study, as (recaptures by visit, marks by visit, probability)."""
    paths = [((0,), (0, catches[0]), 1.0)]
    for catch in catches[1:]:
        paths = [
            ((*again, m), (*marks, marks[-1] + (catch - m) * marking), chance * step)
            for again, marks, chance in paths
            for m, step in enumerate(hypergeom.pmf(range(catch + 1), size, marks[-1], catch))
            if step > 0
        ]
    return paths


def coverage(size, catches, level, marking=True):
    again, marks, chances = map(np.array, zip(*outcomes(size, catches, marking), strict=True))
    counts = Counts.of(np.tile(catches, (len(again), 1)), again, marks[:, :-1])
    lower, upper = exact_limits(counts, level)
    assert chances.sum() == pytest.approx(1)
    return chances[(lower <= size) & (size <= upper)].sum()


@pytest.mark.parametrize("level", [0.8, 0.95])
@pytest.mark.parametrize(
    "catches",
    [
        (1, 1),
        (2, 9),
        (5, 5),
        (12, 7),
        (30, 30),
        (60, 25),
        (3, 3, 3),
        (10, 4, 7),
        (12, 12, 12),
        (5, 2, 6, 4),
        (3,) * 5,
    ],
)
def test_exact_coverage_over_every_outcome(catches, level):
    most = max(catches)
    for size in {most, most + 1, most + 3, 2 * most, 3 * most + 1, 100, 250, 1000}:
        assert coverage(size, catches, level) >= level


@pytest.mark.parametrize("size", [12, 15, 20, 40, 150])
def test_exact_coverage_over_every_outcome_of_a_resighting_study(size):
    assert coverage(size, (10, 6, 8, 5), 0.95, marking=False) >= 0.95


def total_distribution(size, catches):
    totals, caught_so_far = {0: Fraction(1)}, 0
    for catch in catches:
        later = defaultdict(Fraction)
        for total, chance in totals.items():
            marks = caught_so_far - total
            for m in range(catch + 1):
                if ways := math.comb(marks, m) * math.comb(size - marks, catch - m):
                    later[total + m] += chance * Fraction(ways, math.comb(size, catch))
        totals, caught_so_far = later, caught_so_far + catch
    return totals


@verifies(interval="exact")
@given(studies())
def test_exact_limits_are_where_exact_arithmetic_puts_them(study):
    caught, recaptured = study
    counts, observed = counts_of(*study), sum(recaptured)
    [lower], [upper] = exact_limits(counts, 0.95)

    def accepted(size):
        if size < counts.seen[0]:
            return False
        chances = total_distribution(int(size), caught).items()
        below = sum(chance for total, chance in chances if total <= observed)
        above = sum(chance for total, chance in chances if total >= observed)
        return min(below, above) > Fraction(1, 40)

    assert accepted(lower) and not accepted(lower - 1)
    assert (accepted(upper) and not accepted(upper + 1)) if observed else upper == math.inf


@pytest.mark.parametrize("recaptured", [1, 800_000, 1_999_999])
def test_millions_stay_exact(recaptured):
    [row] = mrcli.ci(marked=2_000_000, caught=2_000_000, recaptured=recaptured)
    assert row.approximation is None and row.lower <= round(row.estimate) <= row.upper
    if recaptured == 1:
        # So large a population makes the count Poisson.
        assert row.upper == pytest.approx(4e12 / -math.log(0.975), rel=1e-5)
    else:
        tails = hypergeom.sf(recaptured - 1, [row.upper, row.upper + 1], 2_000_000, 2_000_000)
        assert tails[0] > 0.025 >= tails[1]


@pytest.mark.parametrize(
    "size, catch, visits",
    [(2_200_000, 1667, 60), (30_000, 1300, 20), (15_000, 2500, 60), (60_000, 12_000, 4)],
)
def test_the_approximation_agrees_at_the_switch(size, catch, visits):
    counts = draw_counts(size, np.full((1, visits), catch), None, np.random.default_rng(1))
    total = RecaptureTotals.of(counts)
    assert 0.5 < total.cells()[0] / MOST_CELLS < 2
    approximate = np.ravel(total.limits(RecaptureTotals.approximate_tails, 0.95, 1))
    exact = np.ravel(total.limits(RecaptureTotals.exact_tails, 0.95, 1))
    assert approximate == pytest.approx(exact, rel=1e-5, abs=1)


@pytest.mark.parametrize(
    "size, visits, most", [(6, 4, 5), (40, 12, 30), (5000, 4, 60), (2000, 5, 400)]
)
def test_one_reweighted_pass_gives_the_limits_of_a_pass_at_each_size(size, visits, most):
    rng = np.random.default_rng(3)
    totals = RecaptureTotals.of(draw_counts(size, rng.integers(1, most, (30, visits)), None, rng))
    assert totals.all_marked.all()
    for level, tie_weight in ((0.95, 1), (0.8, 0.5)):
        each = totals.limits(RecaptureTotals.exact_tails, level, tie_weight)
        assert np.array_equal(totals.reweighted_limits(level, tie_weight), each)


def test_a_study_has_the_same_limits_in_a_batch_as_alone():
    rng = np.random.default_rng(2)
    drawn = [
        draw_counts(size, rng.integers(0, size // 3, (8, 5)), None, rng) for size in (12, 90, 2000)
    ]
    caught = np.concatenate([counts.caught for counts in drawn])
    recaptured = np.concatenate([counts.recaptured for counts in drawn])
    marked = np.concatenate([counts.marked for counts in drawn])
    # Every third study loses marks before its last visit.
    marked[::3, -1] = np.maximum(marked[::3, -1] - 2, recaptured[::3, -1])
    batch = Counts.of(caught, recaptured, marked)
    alone = [np.ravel(exact_limits(batch[[row]], 0.95)).tolist() for row in range(len(batch))]
    assert np.transpose(exact_limits(batch, 0.95)).tolist() == alone


def test_the_output_names_the_approximation(mr):
    counts = ("--caught", "900000,800000,700000", "--recaptured", "0,144000,218000")
    assert "large-count" in mr("estimate", *counts).out
    assert mr("estimate", *counts, "--format", "json").rows[0]["approximation"] == "large-count"


@given(studies())
def test_no_interval_is_negative_undefined_or_below_seen(study):
    for row in mrcli.ci(caught=study[0], recaptured=study[1], all=True, reps=50):
        assert row.seen <= row.lower <= row.upper


def test_a_raised_lower_limit_is_noted():
    result = mrcli.ci(marked=50, caught=40, recaptured=1, interval="wald")
    assert result.lower == 89 and {"lower-raised", "interval-unreliable"} <= codes(result)


def test_an_interval_that_does_not_apply_names_those_that_do():
    assert "exact, mid-p, profile" in refusal(sample("iguana"), interval="logit")


@pytest.mark.parametrize("spelling", [0.9, 90, "90%", "0.9"])
def test_spellings_of_the_level(spelling):
    [row] = mrcli.ci(sample("quail"), level=spelling)
    sizes = np.arange(191, 600)
    tails = np.minimum(hypergeom.cdf(39, sizes, 148, 82), hypergeom.sf(38, sizes, 148, 82))
    assert (row.level, row.lower, row.upper) == (0.9, *sizes[tails > 0.05][[0, -1]])


@pytest.mark.parametrize("sizes, share", [([500] * 2, 0.12), ([100] * 50, 0.3), ([2000] * 20, 0.3)])
def test_the_total_covers(sizes, share):
    assert total_coverage(sizes, share, 1000)[0] >= 0.95


def test_no_recaptures_among_hundreds_of_millions():
    """The search must not stray to an N at which the distribution would fill the memory."""
    caught = [200_000_000, 300_000_000, 400_000_000]
    result = mrcli.estimate(caught=caught, recaptured=[0, 0, 0])
    exposure = caught[1] * caught[0] + caught[2] * (caught[0] + caught[1])
    assert result.lower == pytest.approx(exposure / -math.log(0.025), rel=1e-6)
    assert result.upper == math.inf

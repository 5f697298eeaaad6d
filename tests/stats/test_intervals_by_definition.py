"""Each interval against what defines it, worked out with SciPy or by resampling the animals."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import mrcli
from tests.support import verifies

MARKED, CAUGHT, AGAIN = 106, 64, 12
SEEN = MARKED + CAUGHT - AGAIN
SIZES = np.arange(SEEN, 2000)
RECAPTURES = stats.hypergeom(SIZES, MARKED, CAUGHT)
Z = stats.norm.ppf(0.95)


def limits(**options):
    [row] = mrcli.ci(marked=MARKED, caught=CAUGHT, recaptured=AGAIN, level=0.9, **options)
    return row.lower, row.upper


def chapman(marked, caught, again):
    return (marked + 1) * (caught + 1) / (again + 1) - 1


@verifies(interval="mid-p")
def test_mid_p_counts_half_of_the_observed_outcome():
    below = RECAPTURES.cdf(AGAIN) - RECAPTURES.pmf(AGAIN) / 2
    assert limits(interval="mid-p") == (*SIZES[abs(below - 0.5) < 0.45][[0, -1]],)


@verifies(interval="profile")
def test_the_profile_holds_every_size_near_the_top():
    heights = RECAPTURES.logpmf(AGAIN)
    assert limits(interval="profile") == (*SIZES[2 * (heights.max() - heights) < Z**2][[0, -1]],)


@verifies(interval="wald")
def test_wald_uses_sebers_variance():
    variance = 107 * 65 * 94 * 52 / (13**2 * 14)
    assert limits(interval="wald") == approx(stats.norm.interval(0.9, 534, variance**0.5))


@verifies(interval="logit")
def test_logit_is_sadinles_formula():
    unseen = 94.5 * 52.5 / 12.5
    spread = math.sqrt(1 / 12.5 + 1 / 94.5 + 1 / 52.5 + 1 / unseen)
    assert limits(interval="logit") == approx(stats.lognorm.interval(0.9, spread, 157.5, unseen))


@verifies(interval="poisson")
def test_poisson_limits_leave_the_recaptures_in_each_tail():
    lower, upper = limits(method="lincoln-petersen", interval="poisson")
    assert stats.poisson.cdf(AGAIN, MARKED * CAUGHT / lower) == approx(0.05)
    assert stats.poisson.sf(AGAIN - 1, MARKED * CAUGHT / upper) == approx(0.05)


@verifies(interval="binomial")
def test_binomial_limits_are_wilsons():
    low, high = stats.binomtest(AGAIN, CAUGHT).proportion_ci(0.9, "wilson")
    found = limits(method="lincoln-petersen", interval="binomial")
    assert found == approx((MARKED / high, MARKED / low))


@verifies(interval="log-normal")
def test_log_normal_limits_have_the_relative_error_of_the_number_never_seen(file):
    data = file("ch,freq / 100,30 / 010,25 / 001,28 / 110,7 / 101,6 / 011,9 / 111,3")
    [row] = mrcli.estimate(data, method="chao-mh", level=0.9)
    unseen = row.estimate - row.seen
    spread = optimize.brentq(
        lambda s: stats.lognorm.std(s) / stats.lognorm.mean(s) - row.se / unseen, 0.01, 2
    )
    assert row.interval == "log-normal"
    assert (row.lower, row.upper) == approx(stats.lognorm.interval(0.9, spread, row.seen, unseen))


@verifies(interval="bootstrap-binomial")
def test_the_binomial_bootstrap_reaches_the_binomials_quantiles():
    again = stats.binom.ppf([0.95, 0.05], CAUGHT, AGAIN / CAUGHT)
    assert limits(bootstrap="binomial", reps=100_000) == approx(chapman(MARKED, CAUGHT, again))


@verifies(interval="bootstrap-simple bootstrap-imputed bootstrap-double")
@pytest.mark.parametrize("kind", ["simple", "imputed", "double"])
def test_bootstraps_agree_with_resampling_the_four_cells(kind):
    rng, reps = np.random.default_rng(5), 200_000

    def resampled(unseen):
        cells = np.column_stack([np.tile([12, 94, 52], (reps, 1)), np.broadcast_to(unseen, reps)])
        sizes = cells.sum(axis=1)
        both, first, second, _ = rng.multinomial(
            sizes.round().astype(int), cells / sizes[:, None]
        ).T
        return chapman(both + first, both + second, both)

    if kind == "double":
        drawn = resampled(np.maximum(resampled(0) - SEEN, 0))
    else:
        drawn = resampled(534 - SEEN if kind == "imputed" else 0)
    # Each limit cuts off its share of the other run, within four errors of their difference.
    shares = [np.mean(drawn < limit) for limit in limits(bootstrap=kind, reps=reps)]
    assert shares == approx([0.05, 0.95], abs=4 * math.sqrt(2 * 0.05 * 0.95 / reps))


@verifies(interval="combined")
def test_a_total_adds_the_distances_to_the_limits_in_quadrature(file):
    data = file("site,marked,caught,recaptured / A,106,64,12 / B,148,82,39 / C,90,70,15")
    *sites, total = mrcli.estimate(data, by="site", total=True, level=0.9)
    down = math.hypot(*(max(row.estimate - row.lower, Z * row.se) for row in sites))
    up = math.hypot(*(row.upper - row.estimate for row in sites))
    size = chapman(106, 64, 12) + chapman(148, 82, 39) + chapman(90, 70, 15)
    assert total.interval == "combined"
    assert (total.estimate, total.lower, total.upper) == approx((size, size - down, size + up))

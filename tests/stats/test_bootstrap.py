import math

import numpy as np
import pytest

import mrcli
from mrcli.stats.intervals.bootstrap import quantile
from tests.support import codes, sample

AT_A_MILLION = {
    "suicides": [(363, 934), (363, 935), (376, 926)],
    "heroin": [(4336, 5856), (4338, 5856), (4372, 5828)],
    "iguana": [(239, 257), (239, 257), (243, 254)],
    "gerking": [(317, 630), (316, 629), (333, 617)],
}
KINDS = ("imputed", "double", "simple")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("data", AT_A_MILLION)
def test_limits_at_a_million_replicates(data, kind):
    lower, upper = AT_A_MILLION[data][KINDS.index(kind)]
    result = mrcli.ci(sample(data), bootstrap=kind, reps=1_000_000)
    # Rounding, and four standard errors of the difference between two such runs.
    allowance = 0.5 + 4 * math.sqrt(2) * 0.0027 * (upper - result.estimate) / 1.96
    assert (result.lower, result.upper) == pytest.approx((lower, upper), abs=allowance)


def test_infinite_replicates_count_towards_the_upper_tail():
    result = mrcli.ci(
        marked=50, caught=40, recaptured=2, method="lincoln-petersen", bootstrap="imputed"
    )
    assert result.upper == math.inf and math.isfinite(result.lower)


@pytest.mark.parametrize("kind", [*KINDS, "binomial"])
@pytest.mark.parametrize("recaptured", [0, 2, 40])
def test_extreme_counts_point_to_the_exact_interval(recaptured, kind):
    result = mrcli.ci(marked=50, caught=40, recaptured=recaptured, bootstrap=kind, reps=200)
    [warning] = [w for w in result.warnings if w.code == "bootstrap-unreliable"]
    assert "interval='exact'" in warning.message


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("data", ["quail", "gerking", "simulated_tag_log"])
def test_every_estimator_can_be_bootstrapped(data, kind):
    for row in mrcli.estimate(sample(data), all=True, bootstrap=kind, reps=300):
        assert (row.interval, row.reps, row.seed) == (f"bootstrap-{kind}", 300, 1)
        assert row.lower <= max(row.median, row.seen) <= row.upper


def test_the_seed_decides_the_result():
    def run(**seed):
        return mrcli.ci(sample("heroin"), bootstrap="imputed", **seed).upper

    assert run() == run(seed=1) != run(seed=2)
    assert not codes(mrcli.ci(sample("heroin"), bootstrap="imputed"))


@pytest.mark.parametrize("share", [0, 0.025, 0.5, 0.975, 1])
def test_quantiles_interpolate_as_numpy_does(share):
    ordered = np.sort(np.random.default_rng(1).random(77))
    assert quantile(ordered, share) == pytest.approx(np.quantile(ordered, share))

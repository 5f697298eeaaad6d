"""The removal estimates and their interval against searches of the multinomial likelihood."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

import mrcli
from tests.support import verifies

CATCHES = [[77, 50, 37], [38, 26, 12, 9], [60, 21], [14, 6, 2]]
CHANCES = np.linspace(0, 1, 4001)[1:-1]


def estimate(caught, **options):
    return mrcli.estimate(caught=caught, layout="removal", **options)[0]


def logliks(caught):
    """The whole sizes, and the log-likelihood of each at every chance of capture."""
    sizes = np.arange(sum(caught), 4 * sum(caught))
    left, total = sizes[:, None], 0
    for catch in caught:
        total = total + np.log(special.comb(left, catch)) + catch * np.log(CHANCES)
        left = left - catch
        total = total + left * np.log1p(-CHANCES)
    return sizes, total


@verifies(method="carle-strub")
@pytest.mark.parametrize("caught", CATCHES, ids=str)
def test_carle_strub_tops_the_likelihood_averaged_over_the_chance(caught):
    sizes, heights = logliks(caught)
    assert estimate(caught).estimate == sizes[special.logsumexp(heights, axis=1).argmax()]


@verifies(method="zippin")
@pytest.mark.parametrize("caught", CATCHES, ids=str)
def test_zippin_is_the_first_whole_size_past_the_top_of_the_likelihood(caught):
    sizes, heights = logliks(caught)
    # Zippin's equation is for a continuous N, and its root is rounded up.
    assert estimate(caught, method="zippin").estimate - sizes[heights.max(axis=1).argmax()] in (
        0,
        1,
    )


@verifies(method="seber2 seber3")
@pytest.mark.parametrize("caught", [c for c in CATCHES if len(c) < 4], ids=str)
def test_sebers_forms_top_the_likelihood_given_the_total(caught):
    def shares(p):
        return stats.geom.pmf(np.arange(len(caught)) + 1, p)

    p = optimize.minimize_scalar(
        lambda p: -np.log(shares(p) / shares(p).sum()) @ caught,
        bounds=(0.01, 0.99),
        options={"xatol": 1e-10},
    ).x
    found = estimate(caught, method=f"seber{len(caught)}")
    assert (found.estimate, found.capture_probability) == approx((sum(caught) / shares(p).sum(), p))


@pytest.mark.parametrize("caught", CATCHES, ids=str)
def test_the_profile_limits_are_where_the_likelihood_falls_by_the_cut(caught):
    sizes, heights = logliks(caught)
    profile = heights.max(axis=1)
    inside = sizes[2 * (profile.max() - profile) < stats.chi2.ppf(0.95, 1)]
    row = estimate(caught)
    assert (np.ceil(row.lower), np.floor(row.upper)) == (inside[0], inside[-1])

"""The statistics of the answer that lets animals differ."""

import math
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from scipy import optimize, special, stats

import mrcli
from mrcli.core.samples import Histories
from mrcli.core.study import Study, stacked_counts
from mrcli.designs.heterogeneity import answers as unequal
from mrcli.designs.heterogeneity import assumed, pairs, posterior, shapes, visits
from mrcli.designs.heterogeneity.assumed import at_assumed
from mrcli.designs.heterogeneity.prior import ALIKE, PRIOR
from mrcli.designs.heterogeneity.tallies import sample_of
from mrcli.designs.heterogeneity.typical import typical
from mrcli.designs.heterogeneity.unseen import Unseen
from mrcli.designs.lists.record import Lists
from mrcli.planning.populations import Scenario
from mrcli.stats.intervals.exact import exact_limits
from tests.support import verifies
from validation.studies import study_of

pytestmark = pytest.mark.filterwarnings("error")

NOTHING_TO_HOLD = (math.inf, 0)
SHAPES_ONLY = PRIOR._replace(dependent=0, response=0)


def study(animals, **changes):
    """From {history: animals}. A history that ends in x was lost at its last capture."""
    patterns = np.array([[mark == "1" for mark in history.rstrip("x")] for history in animals])
    lost = np.array([history.endswith("x") for history in animals])
    histories = Histories(patterns, np.array(list(animals.values()), float), lost)
    labels = [str(visit) for visit in range(patterns.shape[1])]
    return replace(Study.from_histories(labels, histories), **changes)


def expected_study(size, chance_of, visits, **changes):
    """The expected number of every history, given a function for its chance."""
    histories = [h for h in product((0, 1), repeat=visits) if any(h)]
    return study({"".join(map(str, h)): round(size * chance_of(h)) for h in histories}, **changes)


def independent(chances):
    return lambda history: np.where(history, chances, 1 - np.array(chances)).prod(axis=-1).mean()


def exact(one, level=0.95):
    lower, upper = exact_limits(stacked_counts([one.surviving()]), level)
    return lower[0], upper[0]


def answer(one, prior=PRIOR, level=0.95, held=NOTHING_TO_HOLD):
    return unequal.from_histories([one], [held], level, prior)[0]


def figures(found):
    return [found.lower, found.estimate, found.upper]


def posterior_quantiles(sizes, log_weights):
    """From weights whose last axis is the size."""
    chance = np.exp(log_weights - log_weights.max()).reshape(-1, sizes.size).sum(axis=0)
    return sizes[np.searchsorted(chance.cumsum() / chance.sum(), [0.025, 0.5, 0.975])]


def test_every_shape_has_mean_one_and_its_cv():
    for step in (0.05, 0.1):
        rates = np.exp(shapes.lattice(shapes.LOWEST, shapes.HIGHEST, step))
        # Past a CV of 1.2 the lattice cuts off some of the log-normal's tail.
        usual = shapes.CVS <= 1.2
        weights = shapes.weights(step)[:, usual]
        mean = weights @ rates
        assert np.abs(mean - 1).max() < 0.02
        assert (
            np.abs(np.sqrt(np.abs(weights @ rates**2 / mean**2 - 1)) - shapes.CVS[usual]).max()
            < 0.04
        )
    assert shapes.chances(PRIOR).sum() == pytest.approx(1)


@pytest.mark.parametrize(("seen", "odds"), [(3, 2.0), (20, 0.1), (150, 0.6), (10**6, 30.0)])
def test_quantiles_are_the_negative_binomials(seen, odds):
    shares = np.array([0.025, 0.5, 0.975])
    found = Unseen(np.log([[odds]]), np.ones((1, 1))).quantiles(np.array([seen * 1.0]), shares)
    wanted = stats.nbinom.ppf(shares, seen, 1 / (1 + odds))
    assert np.round(found[0]) == pytest.approx(wanted, rel=1e-5, abs=0.5)


@verifies(method="unequal", interval="posterior")
def test_shapes_agree_with_a_direct_sum_over_every_size():
    """The full likelihood times 1/N, with SciPy's distributions and no lattice."""
    counts, seen, lists = np.array([40, 18, 9, 3]), 70, 4
    histories = [h for h in product((0, 1), repeat=lists) if any(h)]
    even = {"".join(map(str, h)): counts[sum(h) - 1] / math.comb(lists, sum(h)) for h in histories}
    one = study({history: round(animals) for history, animals in even.items()})
    counts = one.histories.frequencies
    seen = counts.sum()
    middles = (np.arange(200) + 0.5) / 200

    def families(cv):
        easy = 0.5 / (1 + cv**2)
        odds, variance = math.sqrt(easy / (1 - easy)), math.log1p(cv**2)
        inner = 2 / 3 * cv**2
        share = (1 + inner) / (1 + cv**2)
        yield stats.gamma.ppf(middles, cv**-2) * cv**2, np.full(200, 1 / 200)
        yield np.exp(stats.norm.ppf(middles) * variance**0.5 - variance / 2), np.full(200, 1 / 200)
        yield np.array([1 + cv / odds, 1 - cv * odds]), np.array([easy, 1 - easy])
        visible = stats.gamma.ppf(middles, 1 / inner) * inner / share
        yield np.append(visible, 0), np.append(np.full(200, share / 200), 1 - share)

    sizes, means, times = np.arange(seen, 900), np.geomspace(0.05, 6, 60), np.arange(lists + 1)
    orderings = special.gammaln(sizes) - special.gammaln(sizes - seen + 1)
    log_weights = []
    for cv, before in zip(shapes.CVS, shapes.cv_chances(shapes.CVS, PRIOR), strict=True):
        for rates, weights in families(max(cv, 1e-3)):
            p = -np.expm1(-means[:, None, None] * rates / lists)
            cells = np.log((p ** times[:, None] * (1 - p) ** (lists - times[:, None])) @ weights)
            fit = (cells[:, 1:] @ counts)[:, None] + cells[:, :1] * (sizes - seen)
            log_weights.append(math.log(before) + fit + orderings)
    wanted = posterior_quantiles(sizes, np.array(log_weights))
    # The sum is not tempered, and the fit is, by 30 / 500.
    assert figures(answer(one, SHAPES_ONLY)) == pytest.approx(wanted, rel=0.03)


def test_like_animals_on_unlike_visits_agree_with_darrochs_likelihood():
    one = study_of(np.random.default_rng(1), 150, [0.1, 0.45, 0.2, 0.3], 4)
    sizes, caught = np.arange(one.seen, 600), np.array(one.caught)[:, None]
    log_weights = special.gammaln(sizes) - special.gammaln(sizes - one.seen + 1)
    log_weights += special.betaln(caught, sizes - caught).sum(axis=0)
    wanted = posterior_quantiles(sizes, log_weights)
    assert figures(answer(one, ALIKE)) == pytest.approx(wanted, rel=0.02)


def test_one_list_of_like_people_centres_on_the_truncated_poisson():
    counts = np.array([1645, 183, 37, 13, 1, 1])
    mean = counts @ np.arange(1, 7) / counts.sum()
    rate = optimize.brentq(lambda rate: rate / -math.expm1(-rate) - mean, 0.01, 5)
    [found] = unequal.from_frequencies([counts], 0.95, ALIKE)
    assert found.estimate == pytest.approx(counts.sum() / -math.expm1(-rate), rel=0.005)
    [wider] = unequal.from_frequencies([counts], 0.95)
    assert wider.lower <= found.lower < found.upper < wider.estimate


def test_one_list_finds_a_negative_binomial_population():
    counts = 5000 * stats.nbinom.pmf(np.arange(1, 25), 1, 0.5)
    [found] = unequal.from_frequencies([counts.round()], 0.95)
    assert found.estimate == pytest.approx(5000, rel=0.1)
    assert found.heterogeneity == pytest.approx(1, abs=0.1)


def test_lists_at_the_edges():
    empty, singles, often = unequal.from_frequencies([[], [5], [0] * 499 + [3]], 0.95)
    assert (empty.upper, singles.upper, often.upper) == (math.inf, math.inf, 3)
    assert 5 <= singles.lower <= singles.estimate < 100
    far, farther = ([100, 10, *[0] * gap, 1] for gap in (50, 5000))
    assert len(set(unequal.from_frequencies([far, farther], 0.95))) == 1


def test_visit_effects_are_found_whatever_the_animals():
    effects = np.array([2.0, -3.5, 0.0])
    chances = special.expit(effects + np.array([[-1.5], [0], [1]]))
    sample = sample_of(expected_study(10**7, independent(chances), 3))
    found = pairs.refined_effects(sample.table[None], visits.fit_effects(sample.tallies))[0]
    assert np.diff(found) == pytest.approx(np.diff(effects), abs=0.005)

    rng = np.random.default_rng(2)
    effects = rng.normal(-2, 1, 12)
    many = study_of(rng, 20_000, special.expit(effects + rng.normal(0, 1, (20_000, 1))), 12)
    errors = visits.fit_effects(sample_of(many).tallies)[0] - effects
    assert np.abs(errors - errors.mean()).max() < 0.08


def test_evidence_for_pairs_agrees_with_integration():
    one = study({"100": 60, "010": 50, "001": 70, "110": 30, "101": 18, "011": 14, "111": 12})
    sample = sample_of(one)
    effects = pairs.refined_effects(sample.table[None], visits.fit_effects(sample.tallies))
    rng = np.random.default_rng(3)
    draws = effects + rng.uniform(-0.9, 0.9, (200_000, 3))

    def mean_likelihood(spread):
        both = np.array([draws[:, a] + draws[:, b] for a, b in combinations(range(3), 2)]).T
        both += rng.normal(0, spread, both.shape)
        singles, doubles = (special.log_softmax(part, axis=1) for part in (draws, both))
        # The differences of three uniform draws are not uniform, so weight them to be.
        flat = 1 / (1.8 - np.ptp(draws, axis=1))
        return (np.exp(singles @ [60, 50, 70] + doubles @ [30, 18, 14] + 260) * flat).mean()

    wanted = math.log(mean_likelihood(0.5) / mean_likelihood(0))
    assert pairs.log_bayes_factor(sample.table[None], effects)[0] == pytest.approx(wanted, abs=0.2)


def linked(history):
    """Four lists, of which the first two attract each other and the last two repel."""
    every = np.array([history, *product((0, 1), repeat=4)])
    odds = np.exp(-1.2 * every.sum(axis=1) + every[:, :2].prod(axis=1) - every[:, 2:].prod(axis=1))
    return odds[0] / odds[1:].sum()


def test_dependent_pairs_widen_the_interval_and_independent_ones_do_not():
    def widening(one):
        found, plain = answer(one, PRIOR._replace(response=0)), answer(one, SHAPES_ONLY)
        return (found.upper - found.lower) / (plain.upper - plain.lower)

    assert widening(expected_study(3000, linked, 4)) > 1.5
    assert widening(expected_study(3000, independent([0.25] * 4), 4)) < 1.1


def test_the_order_of_lists_does_not_matter():
    one = expected_study(800, independent([0.4, 0.3, 0.2, 0.1]), 4, record=Lists())
    other = expected_study(800, independent([0.2, 0.4, 0.1, 0.3]), 4, record=Lists())
    assert figures(answer(one)) == pytest.approx(figures(answer(other)))


@pytest.mark.parametrize("again", [0.1, 0.5])
def test_a_trap_response_that_the_catches_show_is_allowed_for(again):
    def chance(history):
        p = np.where(np.cumsum(history) - history > 0, again, 0.25)
        return np.where(history, p, 1 - p).prod()

    one = expected_study(4000, chance, 6)
    found, without = answer(one), answer(one, SHAPES_ONLY)
    assert found.lower < 4000 < found.upper
    assert not without.lower < 4000 < without.upper


def test_the_cv_is_the_one_that_was_simulated():
    design = Scenario(4000, (1000,) * 6, heterogeneity=0.8)
    _, drawn = design.draw(1, np.random.default_rng(4), histories=True)
    found = answer(Study.from_histories("123456", drawn[0].distinct()))
    assert found.heterogeneity == pytest.approx(0.8, abs=0.1)
    assert found.lower < 4000 < found.upper


def followed(size, chances, death, untagged):
    """Expected histories of like animals, where a share of each catch dies or gets no tag."""
    pools, ended, dead = {"": size}, {}, []
    for visit, p in enumerate(chances):
        after, rest = {}, "0" * (len(chances) - visit - 1) + "x"
        dead.append(0)
        for history, animals in pools.items():
            let_go = 0 if "1" in history else animals * p * (1 - death) * untagged
            ended[history + "1" + rest] = round(animals * p * death) + round(let_go)
            dead[-1] += round(animals * p * death)
            after[history + "1"] = animals * p * (1 - death) - let_go
            after[history + "0"] = animals * (1 - p) + let_go
        pools = after
    ended |= {history: round(animals) for history, animals in pools.items() if "1" in history}
    return study({h: n for h, n in ended.items() if n}, dead=tuple(dead))


@pytest.mark.parametrize(("death", "untagged"), [(0.3, 0), (0, 0.8), (0.1, 0.5)])
def test_the_size_is_that_on_the_last_visit(death, untagged):
    one = followed(20_000, [0.3, 0.4, 0.2, 0.3, 0.35], death, untagged)
    assert answer(one).estimate == pytest.approx(20_000 - sum(one.dead[:-1]), rel=0.02)


def test_unmarked_animals_need_no_history():
    marked = {"100": 30, "010": 25, "001": 28, "110": 9, "101": 8, "011": 7, "111": 3}
    listed = study(marked | {"010x": 20})
    assert answer(replace(listed, histories=study(marked).histories)) == answer(listed)


def test_empty_visits_change_nothing():
    animals = {"100": 30, "010": 25, "001": 28, "110x": 2, "101": 8, "011": 7, "111": 3}
    padded = {f"0{h[0]}0{h[1:3]}0{h[3:]}": n for h, n in animals.items()}
    assert answer(study(padded)) == answer(study(animals))


def test_a_result_does_not_depend_on_the_batch():
    rng = np.random.default_rng(5)
    many = [study_of(rng, size, 0.35, visits) for size, visits in [(200, 4), (30, 3)] * 8]
    together = unequal.from_histories(many, [NOTHING_TO_HOLD] * len(many), 0.95)
    assert together == [answer(one) for one in many]


EDGES = {
    "no recapture": {"100": 1, "010": 1, "001": 1},
    "one recapture": {"100": 100, "010": 100, "001": 99, "101": 1},
    "one animal": {"111": 1},
    "all caught always": {"11111": 10**6},
    "a census on one visit": {"111": 5, "100": 20, "110": 7},
    "all caught twice": {"110": 50, "011": 50, "101": 50},
    "never tagged": {"100x": 5, "010x": 5, "001x": 5},
    "all die when caught again": {"110x": 5, "101x": 5, "001x": 5},
    "a million": {"100": 4e5, "010": 4e5, "001": 4e5, "110": 9, "011": 12},
    "300 visits": {"1" * 300: 2, "10" * 150: 2, "0" * 299 + "1": 1},
}


@pytest.mark.parametrize("name", EDGES)
def test_edges_give_ordered_limits_that_hold_the_exact_ones(name):
    one, widths = study(EDGES[name]), []
    for level in (0.01, 0.95, 0.9999):
        lower, upper = exact(one, level)
        found = answer(one, level=level, held=(lower, upper))
        assert one.seen <= found.lower <= found.estimate <= found.upper
        assert found.lower <= lower
        assert found.upper >= upper
        assert math.isfinite(found.estimate + found.heterogeneity)
        assert math.isinf(found.upper) == (one.recaptures == 0)
        widths.append(found.upper - found.lower)
    assert widths == sorted(widths)


def test_a_huge_study_is_no_surer_than_the_shapes_allow():
    small, huge = (answer(expected_study(n, independent([0.3] * 4), 4)) for n in (10**5, 10**8))
    assert huge.upper / huge.lower == pytest.approx(small.upper / small.lower, rel=0.02)
    assert (
        posterior.tempering_exponent(np.array([2]), np.array([[1e9]])) * 1e9
        < posterior.MOST_RECAPTURED
    )


def test_an_assumed_cv_of_zero_is_the_usual_answer():
    one = Study.two_visits(100, 120, 20)
    [found] = at_assumed([one], [exact(one)], 0, 0.95)
    assert figures(found) == [exact(one)[0], 101 * 121 / 21 - 1, exact(one)[1]]


def test_light_catches_are_scaled_by_one_plus_cv_squared():
    many = [Study.two_visits(5000, 5000, 25), Study.two_visits(10, 10, 0)]
    found = at_assumed(many, list(map(exact, many)), 0.5, 0.95, [1e6, 120])
    assert figures(found[0]) == pytest.approx(np.sort([1e6, *exact(many[0])]) * 1.25, rel=0.005)
    assert exact(many[1])[0] <= found[1].lower < found[1].estimate < found[1].upper == math.inf


def test_like_animals_have_the_hypergeometric_variance():
    found = assumed.recapture_variance(np.array(5000.0), np.array([900.0, 0, 1500]), 0)
    assert found == pytest.approx(stats.hypergeom.var(5000, 900, 1500), rel=1e-3)


@pytest.mark.parametrize(("sizes", "cv"), [((180, 150), 1.0), ((120,) * 4, 1.2)])
def test_heavy_catches_at_an_assumed_cv_agree_with_simulation(sizes, cv):
    counts, _ = Scenario(300, sizes, heterogeneity=cv).draw(
        1500, np.random.default_rng(6), histories=False
    )
    variance = assumed.recapture_variance(np.array(300.0), np.array(sizes, float), cv)
    assert variance == pytest.approx(counts.recaptures.var(), rel=0.1)
    planned = typical(300, sizes, cv, 0.95)
    assert planned.recaptures == pytest.approx(counts.recaptures.mean(), rel=0.005)
    some = counts[:40]
    lower, upper = exact_limits(some, 0.95)
    _, lower, upper = assumed.moved(
        np.array([np.sqrt(lower * upper), lower, upper]), some, cv, 0.95
    )
    assert ((lower <= 300) & (upper >= 300)).sum() >= 36


def test_a_plan_without_heterogeneity_is_unchanged():
    given = {"visits": 2, "precision": 0.25}
    assert list(mrcli.plan(1000, heterogeneity=0, **given)) == list(mrcli.plan(1000, **given))


def test_a_plan_gives_the_interval_that_it_promises():
    given = {"visits": [2, 5], "precision": 0.3, "reps": 500}
    alike, plans = mrcli.plan(600, **given), mrcli.plan(600, heterogeneity=0.6, **given)
    assert all(row.sizes >= other.sizes for row, other in zip(plans, alike, strict=True))
    assert [row.warnings for row in plans] == [("heterogeneity-assumed",), ()]
    assert all(row.expected_precision <= 0.3 and row.relative_bias < -0.1 for row in plans)
    design = Scenario(600, plans[1].sizes, heterogeneity=0.6)
    _, drawn = design.draw(25, np.random.default_rng(7), histories=True)
    many = [Study.from_histories("12345", drawn[index].distinct()) for index in range(25)]
    found = unequal.from_histories(many, list(map(exact, many)), 0.95)
    widths = [(one.upper - one.lower) / 2 / 600 for one in found]
    assert np.median(widths) == pytest.approx(0.3, rel=0.15)


def test_a_plan_that_cannot_be_met_says_so():
    [row] = result = mrcli.plan(20, visits=3, precision=0.1, heterogeneity=1, reps=200)
    assert (row.reachable, row.heterogeneity) == (False, 1)
    assert "Add visits" in result.warnings[0].message

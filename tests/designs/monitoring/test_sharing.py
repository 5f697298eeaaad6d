"""Groups that inform each other, and their totals. The data are simulated or made up."""

import math

import numpy as np
import pandas
import pytest

import mrcli
from mrcli.core.samples import Counts, Histories
from mrcli.designs.monitoring import grid, likelihood
from mrcli.designs.sharing.evidence import visit_dispersion, visit_efforts
from tests.designs.monitoring import plain
from tests.support import codes, warned

PASSES = [(30, 14, 8), (5, 4, 4), (61, 25, 11), (12, 3, 2), (3, 0, 1), (22, 15, 4)]


def sites(catches, **columns):
    table = pandas.DataFrame(catches).rename(columns=lambda k: f"pass{k + 1}")
    return table.assign(site=[f"s{k}" for k in range(len(table))], **columns)


def shared(table, **options):
    return mrcli.estimate(table, **{"by": "site", "share": "all", **options})


def simulated(count, size, chance, seed=1):
    shares = [chance * (1 - chance) ** k for k in range(3)]
    return np.random.default_rng(seed).multinomial(size, [*shares, 0], count)[:, :3]


@pytest.mark.parametrize(("cv", "logit"), [(0, 90), (3, 80), (9, 110), (14, 60)])
def test_the_likelihood_of_histories_matches_an_integral(cv, logit):
    patterns = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 1], [1, 1, 1]], bool)
    animals, effort = np.array([9.0, 4, 3, 2]), np.array([1.5, 0.5, 1])
    at = plain.CHANCES[logit], plain.CVS[cv]
    chances = [plain.history_chance(history, effort, *at) for history in patterns]
    expected = animals @ np.log(np.array(chances) / (1 - plain.escape(3, *at)))
    found = likelihood.of_histories(Histories(patterns, animals, np.zeros(4, bool)), effort)
    assert found[cv, logit] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("cv", [0, 0.5, 1.5])
def test_the_likelihood_of_two_visits_matches_an_integral(cv):
    effort, at = np.array([1.2, 0.8]), (plain.CHANCES[90], cv)
    chances = [plain.history_chance(history, effort, *at) for history in ((1, 0), (0, 1), (1, 1))]
    expected = np.dot([21, 11, 9], np.log(np.array(chances) / sum(chances)))
    found = likelihood.of_counts(Counts.two_visits(30, 20, 9), effort, (cv,))
    assert found[0, 90] == pytest.approx(expected, abs=1e-5)


def test_counts_and_histories_agree_for_like_animals_even_with_deaths():
    patterns = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 1], [1, 1, 0], [0, 0, 1]], bool)
    histories = Histories(patterns, np.array([9.0, 4, 3, 2, 7]), np.arange(5) == 3)
    effort = np.array([1.5, 0.5, 1])
    by_counts = likelihood.of_counts(histories.counts(), effort, grid.FREE_CVS)
    assert by_counts[0] == pytest.approx(likelihood.of_histories(histories, effort)[0], rel=1e-6)


def test_visits_differ_only_as_far_as_the_catches_show():
    counts = Counts.two_visits(40, 10, 2)
    alike = visit_dispersion([np.array([20.0, 22]), np.array([9.0, 7])])
    unlike = visit_dispersion([np.array([200.0, 45]), np.array([90.0, 25])])
    assert visit_efforts(counts, alike) == pytest.approx([1, 1])
    assert 3.5 < np.divide(*visit_efforts(counts, unlike)) < 4.6


def test_the_shared_answer_matches_a_plain_computation():
    seen = np.sum(PASSES, axis=1)
    logliks = np.array([plain.passes_loglik(caught, (1, 1, 1), 0) for caught in PASSES])
    rows = shared(sites(PASSES), heterogeneity=0)
    for row, posterior in zip(rows, plain.shared_posteriors(logliks, seen), strict=True):
        expected = plain.sizes(posterior[None], row.seen, 3, [0], {0: 1})
        assert row.reported[:3] == pytest.approx(expected, rel=0.01, abs=1)


def test_a_total_agrees_with_its_only_uncertain_group():
    *parts, total = shared(sites([(300, 0, 0), (60, 40, 25)]), total=True, heterogeneity=0)
    assert total.reported[:3] == pytest.approx(np.add(parts[1].reported[:3], 300), rel=0.02)


def test_only_the_reported_fields_change():
    table = sites(PASSES)
    for alone, row in zip(mrcli.estimate(table, by="site"), shared(table), strict=True):
        assert (row.estimate, row.upper, row.unequal_upper) == (
            alone.estimate,
            alone.upper,
            alone.unequal_upper,
        )
        assert row.reported_method == "shared" and row.reported_upper < math.inf


def test_the_order_of_rows_does_not_matter():
    table = sites([*PASSES, PASSES[0]])
    one, other = (
        {row.group["site"]: row.reported for row in shared(rows, total=True)}
        for rows in (table, table[::-1])
    )
    assert one == other and one["s0"] == one["s6"]


def test_totals_narrow_as_groups_are_added():
    widths = []
    for count in (4, 64):
        total = shared(sites(simulated(count, 40, 0.4)), total=True, heterogeneity=0)[-1]
        assert total.reported_lower <= 40 * count <= total.reported_upper
        widths.append(math.log(total.reported_upper / total.reported_lower))
    assert widths[1] < widths[0] / 2


def test_sharing_is_offered_where_a_total_is_unbounded():
    result = mrcli.estimate(sites(PASSES), by="site", total=True)
    assert result[-1].reported_upper == math.inf and "could-share" in codes(result)


def test_a_group_that_does_not_fit_is_warned_of_and_keeps_its_size():
    result = shared(sites([*simulated(20, 200, 0.7), *simulated(1, 2000, 0.15)]), heterogeneity=0)
    assert [row.group["site"] for row in result if "shared-misfit" in row.warnings] == ["s20"]
    assert result[20].reported_lower < 2000 < result[20].reported_upper


def test_an_empty_site_has_a_limit_and_counts_towards_the_density():
    table = sites([*simulated(12, 300, 0.2), (0, 0, 0)], metres=100)
    *_, empty, total = result = shared(table, total=True, per="metres", heterogeneity=0)
    # With 0.8^3 escaping, five animals are all missed 3.5% of the time and six 1.8%.
    assert empty.reported[:2] == (0, 0) and empty.reported_upper in (5, 6)
    assert total.reported_density == pytest.approx(total.reported_estimate / 1300)
    assert "group-failed" not in warned(result)


def test_a_site_with_one_pass_borrows_the_chance_of_capture():
    row = shared(sites([*simulated(12, 200, 0.5), (100, None, None)]), heterogeneity=0)[-1]
    assert 130 < row.reported_lower < 200 < row.reported_upper < 320


def test_with_no_recapture_anywhere_there_is_no_limit():
    table = pandas.DataFrame({"site": list("abc"), "M": [9, 8, 7], "C": [5, 9, 6], "R": 0})
    result = shared(table, total=True)
    assert {row.reported_upper for row in result} == {math.inf}
    assert "shared-unbounded" in warned(result)


def test_columns_divide_the_sharing():
    table = sites(PASSES, species=list("aabbbc"))
    result = shared(table, by="species,site", share="Species", total=True)
    apart = shared(table[:2], by="species,site")
    assert [row.reported for row in result[:2]] == [row.reported for row in apart]
    assert result[5].reported_method == "unequal" and "not-shared" in result[5].warnings
    with pytest.raises(mrcli.UsageError, match="does not divide the groups"):
        shared(table, share="species")


def test_one_group_has_nothing_to_share():
    result = mrcli.estimate(marked=50, caught=40, recaptured=9, share="all")
    assert "no-effect" in warned(result) and result.reported.method == "chapman"


def test_each_design_shares_with_its_own_kind(file):
    passes = file("site,pass1,pass2 / a,30,11 / b,9,5", "passes.csv")
    marks = file("site,M,C,R / c,30,25,8 / d,12,9,1", "marks.csv")
    both, alone = shared([passes, marks], total=True), shared(marks)
    assert [row.reported[:3] for row in both[2:4]] == [row.reported[:3] for row in alone]
    assert both[-1].reported_upper < math.inf


@pytest.mark.parametrize("share", [None, "all"])
def test_subtotals(share, mr, file):
    table = sites([PASSES[0], PASSES[2], PASSES[3], PASSES[5]], creek=list("xxyy"))
    result = shared(table, by="creek,site", share=share, total_by="creek", total=True)
    labels = [tuple(row.group.values()) for row in result if row.total]
    assert labels == [("x", "Total"), ("y", "Total"), ("Total", "Total")]
    assert [row.seen for row in result[4:]] == [149, 58, 207]
    parts = result[0].reported_estimate + result[1].reported_estimate
    assert result[4].reported_estimate == pytest.approx(parts, rel=0.03)
    path = file(table.to_csv(index=False))
    lines = mr("estimate", path, "--by=creek,site", "--total-by=creek").out.splitlines()
    assert ["x", "Total"] in [line.split()[:2] for line in lines]


def test_repeated_samples_are_not_added_in_silence(file):
    repeats = file("group,M,C,R / a,100,40,9 / b,100,50,11 / c,100,30,10")
    [notice] = [
        x for x in mrcli.estimate(repeats, total=True).warnings if x.code == "total-repeats"
    ]
    assert "marked=100, caught=120, recaptured=30, with_replacement=True" in notice.message
    sites = file("group,M,C,R / a,100,40,9 / b,90,50,11", "sites.csv")
    assert "total-repeats" not in warned(mrcli.estimate(sites, total=True))


def test_unbounded_is_explained_only_where_a_reported_limit_is(mr, file):
    path = file(sites(PASSES).to_csv(index=False))
    assert "Unbounded means" in mr("estimate", path, "--by", "site").out
    assert "Unbounded means" not in mr("estimate", path, "--by", "site", "--share", "all").out

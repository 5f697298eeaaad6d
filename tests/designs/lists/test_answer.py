"""The answer to report for lists, their completeness and their covariates. The data are made up."""

import math
from contextlib import suppress
from itertools import combinations, permutations, product

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import mrcli
from mrcli.designs.lists.loglinear import _fit
from mrcli.designs.lists.sensitivity import sensitivity
from mrcli.designs.lists.table import ListTable
from mrcli.designs.lists.terms import ListModel
from mrcli.reading.pipeline import read
from tests.support import SHARED, by_model, needs_shared, sample, verifies
from validation.lists import simulated_sheet

COUNTS = [131, 70, 19, 95, 28, 61, 38]
INJECTORS = SHARED / "lists" / "injectors.csv"


def lists(counts=COUNTS, **more):
    size = len(counts).bit_length()
    cells = [cell for cell in product((0, 1), repeat=size) if any(cell)]
    names = [f"v{place + 1}" for place in range(size)]
    return pd.DataFrame(cells, columns=names).assign(count=counts, **more)


def classes(first=COUNTS, second=(60, 45, 8, 20, 9, 7, 3)):
    return pd.concat([lists(first, kind="a"), lists(second, kind="b")], ignore_index=True)


def codes(result):
    return [notice.code for notice in (*result.warnings, *result.notes)]


@verifies(method="bayesian-loglinear", interval="posterior")
@pytest.mark.parametrize("counts", [COUNTS, [40, 31, 4, 52, 6, 0, 1, 25, 3, 5, 0, 7, 1, 2, 0]])
def test_the_answer_follows_the_manuals_equations(counts):
    on = lists(counts).iloc[:, :-1].to_numpy()
    size = on.shape[1]
    pairs, triples = (
        np.column_stack([on[:, list(x)].prod(1) for x in combinations(range(size), n)])
        for n in (2, 3)
    )
    # The common part is integrated out, which leaves the pairs correlated.
    n = pairs.shape[1]
    prior = stats.multivariate_normal(np.full(n, 0.4), 0.4**2 * (np.eye(n) + 1))

    def loss(theta):
        a, b, c, d = np.split(theta, [1, 1 + size, 1 + size + n])
        means = np.exp(a + on @ b + pairs @ c + triples @ d)
        penalty = (b @ b / 10**2 + d @ d / 0.25**2) / 2
        return penalty - stats.poisson.logpmf(counts, means).sum() - prior.logpdf(c)

    mode = optimize.minimize(loss, np.ones(1 + size + n + triples.shape[1]) / 9, jac="3-point").x
    steps = np.eye(len(mode)) * 1e-3
    hessian = [
        [
            (loss(mode + i + j) - loss(mode + i - j) - loss(mode - i + j) + loss(mode - i - j))
            / 4e-6
            for i in steps
        ]
        for j in steps
    ]
    unseen = math.exp(mode[0])
    reach = math.exp(
        1.959964 * (np.linalg.inv(hessian)[0, 0] + math.log1p(1 / unseen) + 0.0625) ** 0.5
    )
    found = mrcli.estimate(lists(counts), lists=True).reported
    assert found.estimate == pytest.approx(sum(counts) + unseen, rel=1e-4)
    limits = [sum(counts) + unseen / reach, sum(counts) + unseen * reach]
    assert [found.lower, found.upper] == pytest.approx(limits, abs=1.1)


@pytest.mark.parametrize(
    "options", [{}, {"method": "schnabel"}, {"covariate": "kind"}, {"odds_ratio": 2}]
)
def test_the_order_of_the_lists_changes_nothing(options):
    sheet, found = classes(), []
    for order in permutations(["v1", "v2", "v3"]):
        moved = sheet.rename(columns=dict(zip(order, ["v1", "v2", "v3"], strict=True)))
        found.append(mrcli.estimate(moved, lists=True, **options).reported[:3])
    assert np.array(found) == pytest.approx(np.tile(found[0], (6, 1)), rel=1e-7)


def test_two_lists_give_chapman_and_each_lists_completeness():
    [row] = mrcli.estimate(sample("suicides"), lists=True)
    size = 107 * 65 / 13 - 1
    assert (row.reported_estimate, row.unseen) == pytest.approx((size, size - 158))
    assert (row.completeness_lower, row.completeness_upper) == (158 / row.upper, 158 / row.lower)
    assert row.lists[1][1:] == pytest.approx((64, 64 / size, 64 / row.upper, 64 / row.lower))
    turned = mrcli.estimate(marked=64, caught=106, recaptured=12, lists=True)
    assert turned.reported == row.reported


def test_json_has_the_lists_and_csv_the_flat_fields(mr, file):
    path = file(classes().to_csv(index=False))
    given = ("estimate", path, "--lists", "--covariate", "kind", "--format")
    [row] = mr(*given, "json").json["results"]
    assert list(row["lists"][0]) == ["name", "listed", "completeness", "lower", "upper"]
    assert [one["values"] for one in row["classes"]] == [{"kind": "a"}, {"kind": "b"}]
    flat = mr(*given, "csv").out.splitlines()[0].split(",")
    assert "completeness_upper" in flat and not {"lists", "classes"} & set(flat)


def test_implied_lists_keep_their_fields_and_get_the_same_answer():
    named = lists().rename(columns={"v1": "clinic", "v2": "police", "v3": "shelter"})
    [implied], [visits] = mrcli.estimate(named), mrcli.estimate(lists())
    assert (implied.method, implied.estimate) == (visits.method, visits.estimate)
    assert implied.reported == mrcli.estimate(named, lists=True).reported
    assert implied.completeness and visits.completeness is None


def test_the_odds_ratio_multiplies_the_number_on_no_list():
    [plain], [doubled] = (mrcli.estimate(lists(), lists=True, odds_ratio=x) for x in (None, 2))
    assert doubled.unseen == pytest.approx(2 * plain.unseen)
    assert doubled.reported_upper - plain.seen == 2 * (plain.reported_upper - plain.seen)


def test_a_total_adds_the_groups_limits_and_lists():
    *parts, total = mrcli.estimate(classes(), lists=True, by="kind", total=True)
    assert total.reported_estimate == pytest.approx(sum(x.reported_estimate for x in parts))
    assert total.reported_upper == sum(x.reported_upper for x in parts)
    assert total.lists[0].listed == sum(x.lists[0].listed for x in parts)
    assert total.completeness == total.seen / total.reported_estimate


def test_models_add_their_groups_averages():
    *rows, total = mrcli.models(classes(), lists=True, by="kind", total=True)
    averages = [row for row in rows if row.model == "average"]
    assert total.total and total.estimate == pytest.approx(sum(x.estimate for x in averages))
    assert (
        sum(x.lower for x in averages)
        <= total.lower
        < total.upper
        <= sum(x.upper for x in averages)
    )


def test_lists_that_share_nobody_have_no_estimate():
    for counts in ([50, 60, 0], [50, 60, 0, 70, 0, 0, 0]):
        result = mrcli.estimate(lists(counts), lists=True)
        assert result.reported[:3] == (None, sum(counts), math.inf)
        assert "share nobody" in result.warnings[0].message


def test_a_list_that_shares_nobody_is_named():
    result = mrcli.estimate(lists([50, 60, 0, 70, 0, 30, 0]), lists=True)
    assert "Nobody on 'v3'" in result.warnings[0].message


def test_the_interval_covers_dependent_lists_with_a_covariate():
    rng = np.random.default_rng(2)
    sheets = [simulated_sheet(rng, 1000, 3, 0.3, 0).assign(site=site) for site in range(100)]
    rows = mrcli.estimate(pd.concat(sheets), lists=True, covariate="kind", by="site")
    assert sum(row.reported_lower <= 1000 <= row.reported_upper for row in rows) >= 93


def test_a_huge_extrapolation_is_doubted():
    assert "few-listed" in codes(mrcli.estimate(lists([9000, 9000, 3, 9000, 3, 3, 0]), lists=True))


def test_sparse_lists_give_a_possible_answer_or_a_refusal():
    rng, answered = np.random.default_rng(1), 0
    for _ in range(40):
        counts = rng.poisson(rng.choice([1, 30, 1e6]), 15) * (rng.random(15) < 0.5)
        with suppress(mrcli.DataError):
            estimate, lower, upper, _ = mrcli.estimate(lists(counts), lists=True).reported
            assert counts.sum() <= lower <= (estimate or lower) <= upper
            answered += 1
    assert answered > 30


def test_leaving_a_list_out_is_as_if_it_had_never_been_gathered():
    [(_, _, answer)] = mrcli.estimate(lists(), lists=True)._context.answered
    found = sensitivity(answer.detail, answer.rows[0].reported, 0.95)
    # The first two lists hold 222 and 188, and share 99.
    two = mrcli.estimate(marked=222, caught=188, recaptured=99).reported
    assert found.without["v3"] == two
    assert found.by_odds_ratio[2] == mrcli.estimate(lists(), lists=True, odds_ratio=2).reported


def test_a_list_inside_another_is_named_and_changes_nothing():
    inside = [lists(v4=0), lists([0, 0, 0, 9, 5, 7, 4], v4=1)]
    inside[0]["count"] -= inside[1]["count"]
    result = mrcli.estimate(pd.concat(inside), lists=True)
    assert "Everybody on 'v4' is also on 'v1'" in result.warnings[0].message
    assert result.reported == mrcli.estimate(lists(), lists=True).reported


@pytest.mark.parametrize("function", [mrcli.estimate, mrcli.models])
def test_a_covariate_that_cannot_be_used_is_refused(function):
    with pytest.raises(mrcli.DataError, match="'kind' is 'b' .12 people. is on 'v3' only"):
        function(classes(second=[12, 0, 0, 0, 0, 0, 0]), lists=True, covariate="kind")
    ages = pd.concat([lists(age=age) for age in range(20, 60)])
    with pytest.raises(mrcli.DataError, match="'age' has 40 values"):
        function(ages, lists=True, covariate="age")


def test_two_lists_in_two_classes_give_each_class_petersens_estimate():
    sheet = classes([80, 60, 20], [30, 45, 15])
    *_, average = mrcli.models(sheet, lists=True, covariate="kind")
    assert [x.estimate for x in average.classes] == pytest.approx([100 * 80 / 20, 45 * 60 / 15])
    variance = 100 * 80 * 80 * 60 / 20**3 + 45 * 60 * 30 * 45 / 15**3
    assert average.se == pytest.approx(variance**0.5)


def test_people_with_a_missing_value_stay_in():
    whole = classes([4 * x for x in COUNTS], [240, 180, 32, 80, 36, 28, 12])
    quarter = whole.assign(count=whole["count"] // 4)
    gaps = pd.concat([whole.assign(count=3 * quarter["count"]), quarter.assign(kind="")])
    found, wanted = (mrcli.estimate(x, lists=True, covariate="kind") for x in (gaps, whole))
    assert found[0].seen == wanted[0].seen and "missing-covariate" in codes(found)
    sizes = [[x.estimate for x in one[0].classes] for one in (found, wanted)]
    assert sizes[0] == pytest.approx(sizes[1])


def test_a_length_is_not_tested_on_lists():
    people = lists().loc[lambda x: x.index.repeat(x.pop("count"))]
    people["length"] = 200 + 40 * people.sum(axis=1) + np.arange(len(people)) % 7
    assert any(code.startswith("size-") for code in codes(mrcli.estimate(people)))
    assert codes(mrcli.estimate(people, lists=True)) == []


@needs_shared
@pytest.mark.parametrize(
    "covariates, pairs, size, deviance, df",
    [
        (False, [], 22096.69, 793.927, 108),
        (True, [], 22813.43, 140.371, 96),
        (True, [(0, 2)], 26128.73, 112.474, 95),
        (True, [(0, 2), (1, 3)], 28539.89, 95.555, 94),
        (True, list(combinations(range(4), 2)), 39523.99, 88.304, 90),
    ],
)
def test_the_injectors_give_rs_fits(covariates, pairs, size, deviance, df, monkeypatch):
    if not covariates:
        # R's first model has a size for each class, and the same chances in them all.
        monkeypatch.setattr(ListTable, "contrasts", lambda _: np.zeros((8, 0)))
    study = read(INJECTORS, {"covariate": "Region,Gender,Age"}).groups[0].study
    [fit] = _fit(ListTable.of_study(study), [ListModel(frozenset(pairs))]).values()
    assert fit.estimate == pytest.approx(size, abs=0.005)
    assert (fit.deviance, fit.df) == (pytest.approx(deviance, abs=0.0005), df)


@needs_shared
def test_the_table_of_models_has_those_fits():
    rows = by_model(mrcli.models(INJECTORS, loglinear=True, covariate="Region,Gender,Age"))
    assert rows["[13,24]"].estimate == pytest.approx(28539.89, abs=0.005)
    assert sum(x.estimate for x in rows["average"].classes) == pytest.approx(
        rows["average"].estimate
    )


def test_a_binned_covariate_is_one_study_in_bands():
    ages = {3: "0 to <15", 14: "0 to <15", 15: "15 and over", 70: "15 and over", np.nan: None}
    parts = [lists(np.roll(COUNTS, n), age=x, band=ages[x]) for n, x in enumerate(ages)]
    sheet = pd.concat(parts)
    [binned] = mrcli.estimate(sheet, lists=True, covariate="age", bin={"age": [0, 15]})
    [by_hand] = mrcli.estimate(sheet, lists=True, covariate="band")
    assert binned.seen == 5 * sum(COUNTS)
    assert (binned.estimate, binned.upper) == pytest.approx((by_hand.estimate, by_hand.upper))

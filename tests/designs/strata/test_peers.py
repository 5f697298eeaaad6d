"""Strata against recapr, SPAS and Petersen, where they are sound."""

import math
import re
from functools import cache
from itertools import islice

from pytest import approx

import mrcli
from mrcli.designs.strata import darroch
from mrcli.designs.strata.consistency import equal_shares, independence
from mrcli.designs.strata.table import StrataTable
from mrcli.reading.pipeline import read
from tests.support import (
    cases_from_shared,
    codes,
    design_data,
    design_reference,
    needs_shared,
    series,
)

pytestmark = needs_shared


def calls(start, unless="FAULT"):
    peers = design_reference().items()
    return [
        key for key, x in peers if key[1].startswith(start) and not re.search(unless, x["notes"])
    ]


@cache
def record(name):
    return read(design_data(name), {}).groups[0].study.record


def table_of(name, call=""):
    """Pooled as the peer's row says, as in 12|3|4|56."""
    table = record(name.split("[")[0]).table
    pools = re.findall(r"(?:rows=|columns=|columns )([\d|]+)", name + call)
    for pool in (pools * 2)[:2]:
        table = table.rows_pooled([int(part[0]) - 1 for part in pool.split("|")]).transposed()
    return table


@cases_from_shared("name, call", calls("consistencytest"))
def test_consistency_tests_match_recapr(name, call):
    peer = design_reference()[name, call]
    if name == "data_btspas_diag1":
        rows = {row.check: row for row in mrcli.check(design_data(name))}
        found = {2: rows["equal-proportions"], 3: rows["mixing"]}
    else:
        table = table_of(name)
        found = {
            1: independence(table.cells[:-1]),
            2: equal_shares(table.recaptured.sum(axis=0), table.caught),
            3: equal_shares(table.recaptured.sum(axis=1), table.marked),
        }
    for number, test in found.items():
        # The peer has no value where a column is empty.
        if not math.isnan(peer[f"test{number}_Xsqd"]):
            expected = [peer[f"test{number}_{part}"] for part in ("Xsqd", "df", "pval")]
            assert [test.statistic, test.df, test.p] == approx(expected, rel=1e-9, abs=1e-300)


@cases_from_shared("name, call", calls("NDarroch(n2counts=unmarked)", "inadmissible"))
def test_square_tables_match_recapr(name, call):
    peer, found = design_reference()[name, call], darroch.solve(table_of(name))
    assert (found.estimate, found.se) == approx((peer["estimate"], peer["se"]), rel=1e-4)
    assert found.at_release == approx(series(peer, "N_release"), rel=1e-4)
    assert found.at_recovery == approx(series(peer, "N_recovery"), rel=1e-9)


@cases_from_shared("name, call", calls("SPAS.fit.model(", "not identifiable"))
def test_tables_of_any_shape_match_spas(name, call):
    peer, found = design_reference()[name, call], darroch.solve(table_of(name, call))
    assert found.estimate == approx(peer["estimate"], rel=1e-4)
    assert found.se == approx(peer["se"], rel=1e-3)
    # Logical pooling gives the same total as physical, and lists each stratum of a pool.
    sizes = iter(series(peer, "N_release"))
    logical = "logical" in call
    pools = [sum(islice(sizes, len(pool) if logical else 1)) for pool in found.table.releases]
    assert found.at_release == approx(pools, abs=1e-4 * found.estimate)


@cases_from_shared("name, call", calls("NChapman seChapman NPetersen"))
def test_the_pooled_estimate_matches_recapr(name, call):
    [row], peer = (
        mrcli.estimate(design_data(name), method="chapman"),
        design_reference()[name, call],
    )
    assert (row.estimate, row.se) == approx((peer["chapman"], peer["se_chapman"]), rel=1e-9)
    assert mrcli.estimate(design_data(name), method="lincoln-petersen").estimate == approx(
        peer["petersen"]
    )


@cases_from_shared("name, call", calls("SPAS.fit.model[Chapman]"))
def test_the_pooled_estimate_matches_spas(name, call):
    [row], peer = (
        mrcli.estimate(design_data(name), method="chapman"),
        design_reference()[name, call],
    )
    assert (row.estimate, row.se) == approx((peer["estimate"], peer["se"]), rel=1e-9)


def test_the_pooled_weeks_match_petersen():
    peer = design_reference()["data_btspas_diag1", "LP_est(LP_fit(p_model=~..time)) [pooled]"]
    [row] = mrcli.estimate(design_data("data_btspas_diag1"), method="lincoln-petersen")
    assert row.estimate == approx(peer["estimate"], rel=1e-4)
    # The peer's error is the likelihood's, which is that of a table with one stratum.
    weeks = record("data_btspas_diag1")
    marks, again = sum(weeks.released), sum(weeks.recaptured)
    table = StrataTable.of(["all"], ["all"], again, marks - again, sum(weeks.unmarked))
    assert darroch.solve(table).se == approx(peer["se"], rel=1e-4)


def test_a_table_that_needs_no_pooling_gives_the_peers_answer_unasked():
    [row] = mrcli.estimate(design_data("recapr_darroch"))
    peer = design_reference()["recapr_darroch", "NDarroch(n2counts=unmarked)"]
    assert row.method == "darroch"
    assert (row.estimate, row.se) == approx((peer["estimate"], peer["se"]), rel=1e-6)


def test_harrison_has_no_negative_stratum_where_recapr_has_one():
    peer = design_reference()[
        "HarrisonF2011[rows and columns 12|3|4|56]", "NDarroch(n2counts=unmarked)"
    ]
    assert min(series(peer, "N_release")) < 0
    found = darroch.darroch(table_of("HarrisonF2011"), 0.95)
    assert (found.solution.at_release > found.solution.table.marked).all()
    fits = [
        design_reference()[key]["estimate"] for key in calls("SPAS") if key[0] == "HarrisonF2011"
    ]
    assert found.lower < min(fits) < max(fits) < found.upper


def test_conne_is_pooled_at_its_sparse_end_and_may_be_pooled_whole():
    result = mrcli.estimate(design_data("Conne1991"))
    assert {"pooling-sound", "strata-pooled"} <= codes(result) and not result.warnings
    fits = [
        design_reference()[key]["estimate"] for key in calls("SPAS", "$^") if key[0] == "Conne1991"
    ]
    assert min(fits) < result.estimate < max(fits)

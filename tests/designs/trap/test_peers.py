"""Weekly releases against recapr, and a screw trap's record."""

import csv

import numpy as np
from pytest import approx

import mrcli
from mrcli.designs.trap.fit import run_of
from mrcli.stats.estimators.two_visit import chapman_variance
from tests.support import (
    SHARED,
    design_data,
    design_reference,
    needs_shared,
    series,
)

pytestmark = needs_shared


def test_weekly_releases_match_recapr():
    name = "data_btspas_diag1"
    result = mrcli.estimate(design_data(name))
    run = run_of(result._context.answered[0].answer.detail.periods, 0.95, fewest=0)
    whole = design_reference()[name, "Nstrat sestrat cistrat(estimator=Chapman;method=norm)"]
    weeks = design_reference()[name, "NChapman seChapman [by week]"]
    assert (run.estimate, run.se) == approx((whole["estimate"], whole["se"]), rel=1e-9)
    assert run.sizes == approx(series(weeks, "estimate"), rel=1e-9)
    assert chapman_variance(run.pools.counts) ** 0.5 == approx(series(weeks, "se"), rel=1e-9)
    # Only the last week, with one recapture, is pooled.
    assert result.estimate == approx(whole["estimate"], rel=1e-4)


def test_the_screw_trap_gives_a_run_a_year_near_the_sum_of_its_periods():
    path = SHARED / "field-sheets" / "screwtrap.csv"
    with path.open() as file:
        periods = [row for row in csv.DictReader(file) if row["u"] != "NA"]
    rows = mrcli.estimate(path, by="year")
    assert [row.group["year"] for row in rows] == [str(year) for year in range(2010, 2023)]
    for row in rows:
        own = [[int(x[key]) for key in "nmu"] for x in periods if x["year"] == row.group["year"]]
        n, m, u = np.array(own).T
        assert (row.recaptures, row.seen) == (m.sum(), n.sum() + u.sum())
        assert row.lower < row.estimate < row.upper < 2 * row.estimate
    # 2010 has one sparse period, so its run is nearly the sum of the periods' own estimates.
    n, m, u = np.array([[int(x[key]) for key in "nmu"] for x in periods if x["year"] == "2010"]).T
    assert rows[0].estimate == approx(((n + 1) * (u + m + 1) / (m + 1) - 1).sum(), rel=0.02)

"""Tag loss against Petersen."""

from functools import cache

import pytest
from pytest import approx

import mrcli
from mrcli.designs.tag_loss import fit as tag_loss
from mrcli.reading.pipeline import read
from tests.support import design_data, design_reference, needs_shared, series

pytestmark = needs_shared


@cache
def record(name):
    return read(design_data(name), {}).groups[0].study.record


@pytest.mark.parametrize("name", ["data_kokanee_tagloss", "data_NorthernPike_tagloss"])
def test_tag_loss_matches_petersen(name):
    peer = design_reference()[name, "LP_TL_est(LP_TL_fit(dt_type=notD;p_model=~1;rho_model=~1))"]
    [row], tags = mrcli.estimate(design_data(name)), record(name).tags
    assert row.tag_retention == approx(peer["retention"], rel=1e-4)
    marks = sum(tags.given) * tag_loss.retention_of(tags, 0.95).still_marked(tags)
    caught = row.recaptures + record(name).untagged
    # The peer's estimate is Petersen's from the marks left, and this is Chapman's.
    assert marks * caught / row.recaptures == approx(peer["estimate"], rel=1e-4)
    assert row.estimate == approx((marks + 1) * (caught + 1) / (row.recaptures + 1) - 1)
    assert (row.se, row.lower, row.upper) == approx(
        (peer["se"], peer["lower"], peer["upper"]), rel=0.04
    )


def test_retention_by_sex_matches_petersen():
    name = "data_NorthernPike_tagloss"
    peer = design_reference()[
        name, "LP_TL_est(LP_TL_fit(dt_type=notD;p_model=~Sex;rho_model=~Sex))"
    ]
    rows = mrcli.estimate(design_data(name), by="Sex")
    assert [row.tag_retention for row in rows] == approx(series(peer, "retention"), rel=1e-4)
    total = 0
    for group in read(design_data(name), {"by": "Sex"}).groups:
        tags, study = group.study.record.tags, group.study
        marks = sum(tags.given) * tag_loss.retention_of(tags, 0.95).still_marked(tags)
        total += marks * study.caught[1] / study.recaptures
    assert total == approx(peer["estimate"], rel=1e-4)

"""Lists on which people have unequal chances."""

import math

import pytest

import mrcli
from tests.support import (
    by_model,
    codes,
    design_data,
    design_reference,
    needs_shared,
    reference,
    said,
    verifies,
)

LISTS = (
    "list1,list2,list3,count / 1,1,1,38 / 1,1,0,61 / 1,0,1,29 / 0,1,1,24 / 1,0,0,152 / "
    "0,1,0,140 / 0,0,1,131"
)


def test_the_usual_models_point_lists_to_the_log_linear_ones(file):
    assert "add --loglinear" in said(mrcli.models(file(LISTS)))
    assert "lists" not in codes(mrcli.models(file(LISTS), loglinear=True))


@verifies(model="Chao Darroch Poisson")
def test_with_lists_alike_the_shapes_have_closed_forms(file):
    once, twice, thrice = 90, 20, 15
    cells = {"100 010 001": once, "110 101 011": twice, "111": thrice}
    data = " / ".join(f"{ch},{n}" for kinds, n in cells.items() for ch in kinds.split())
    rows = by_model(mrcli.models(file(f"ch,freq / {data}"), loglinear=True))
    bound, bend = once**2 / twice, once * thrice / twice**2
    expected = {"Chao": bound, "Darroch": bound * bend, "Poisson": bound * math.sqrt(bend)}
    unseen = {shape: rows[f"[1,2,3]+{shape}"].estimate - rows["average"].seen for shape in expected}
    assert unseen == pytest.approx(expected)


def test_a_shape_that_shows_nothing_takes_no_weight(file):
    data = file("ch,freq / 100,30 / 010,30 / 001,30 / 110,30 / 101,30 / 011,30 / 111,9")
    shaped = [row for row in mrcli.models(data, loglinear=True) if "+" in row.model]
    assert len(shaped) == 3 and all("no sign" in row.problem for row in shaped)


@pytest.mark.parametrize("interval", ["profile", "log-normal"])
def test_a_top_at_none_unseen_is_an_estimate(interval, file):
    # Nobody is on the third list alone. It is independent of the others, so nobody is on none.
    data = file("ch,freq / 111,20 / 110,40 / 101,5 / 011,4 / 100,9 / 010,8")
    result = mrcli.models(data, loglinear=True, interval=interval)
    row = by_model(result)["[12,3]"]
    assert (row.estimate, row.lower, row.interval) == (86, 86, "profile") and 86 < row.upper < 92
    assert "no-finite-fit" not in codes(result) and math.isfinite(result[-1].upper)


def test_empty_cells_that_leave_the_unseen_free_give_no_estimate_at_any_scale(file):
    for scale in (1, 100_000):
        cells = {"110": 12, "001": 32, "100": 1, "011": 160}
        data = " / ".join(f"{ch},{n * scale}" for ch, n in cells.items())
        row = by_model(mrcli.models(file(f"ch,freq / {data}"), loglinear=True))["[12,23]"]
        assert row.estimate is None and "empty cells" in row.problem


@needs_shared
@pytest.mark.parametrize("name", ["hare", "hav", "deermouse.ESG", "HIV"])
def test_unequal_chances_on_lists_against_rcapture(name):
    path = design_data(name)
    independent = [r for r in mrcli.models(path, loglinear=True) if r.description[:5] == "indep"]
    shaped = {row.model.partition("+")[2]: row for row in independent}
    for shape in ("Chao", "Darroch", "Poisson"):
        call = f"closedpCI.t(m=Mth;h={shape})"
        peer = design_reference().get((name, call)) or reference()[name, call]
        figures = ("estimate", "se", "aic", "lower", "upper")
        ours = [getattr(shaped[shape], figure) for figure in figures]
        assert ours == pytest.approx([peer[figure] for figure in figures], rel=1e-4)

"""Two-visit and Schnabel results against FSA, recapr and fishmethods."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom

import mrcli
from mrcli.core.samples import Counts
from mrcli.stats.estimators import many_visit
from tests.support import (
    cases_from_shared,
    close,
    floored,
    needs_shared,
    peer_data,
    peer_inputs,
    reference,
)

pytestmark = needs_shared

TWO_VISITS, VISITS = map(peer_inputs, ("two-visit", "per-visit"))
METHODS = {
    "Petersen": "lincoln-petersen",
    "Chapman": "chapman",
    "Ricker": "ricker",
    "Bailey": "bailey",
}


def two_visits(name, **options):
    given = TWO_VISITS[name]
    return mrcli.ci(marked=given["M"], caught=given["n"], recaptured=given["m"], **options)[0]


@pytest.mark.parametrize("peer", METHODS)
@cases_from_shared("name", TWO_VISITS)
def test_two_visit_estimates_and_errors(name, peer):
    row, fsa = two_visits(name, method=METHODS[peer]), reference()[name, f"mrClosed(method={peer})"]
    assert (row.estimate, row.se) == (close(fsa["estimate"]), close(fsa["se"]))
    if peer != "Ricker":
        assert row.estimate == close(reference()[name, f"N{peer}"]["estimate"])
        assert row.se == close(reference()[name, f"se{peer}"]["se"])
    if peer in ("Chapman", "Bailey"):
        fishmethods = reference()[name, f"mrN.single[{peer}]"]
        assert (row.estimate, row.se) == (close(fishmethods["estimate"]), close(fishmethods["se"]))


@pytest.mark.parametrize("peer", METHODS)
@cases_from_shared("name", TWO_VISITS)
def test_two_visit_intervals(name, peer):
    [recaptured], checked = TWO_VISITS[name]["m"], 0
    kinds = {
        "hypergeometric": "exact",
        "binomial": "binomial",
        "Poisson": "poisson",
        "normal": "wald",
    }
    kinds["Poisson;poi.type=daly"] = "poisson"
    for kind, interval in kinds.items():
        for level in (0.95, 0.9, 0.99):
            at_level = f";conf.level={level}" * (level != 0.95)
            call = f"mrClosed(method={peer}) confint(type={kind}{at_level})"
            fsa = dict(reference().get((name, call), {}))
            if "lower" not in fsa or (peer, kind) == ("Petersen", "normal"):
                continue
            row = two_visits(name, method=METHODS[peer], interval=interval, level=level)
            if kind == "hypergeometric":
                # FSA gives the first N rejected, and mr the last accepted.
                fsa["upper"] -= 1
            if interval == "poisson" and recaptured <= 1:
                # FSA's upper limit cannot pass its own estimate at m = 0; the right one can.
                assert row.upper > 50_000
                fsa["upper"] = row.upper
                if recaptured == 0 and "daly" in kind:
                    continue
            assert (row.lower, row.upper) == floored(
                fsa, row.seen, 2e-3 if kind == "Poisson" else 1e-9
            ), call
            checked += 1
    if peer != "Ricker":
        row = two_visits(name, method=METHODS[peer], interval="wald")
        assert (row.lower, row.upper) == floored(
            reference()[name, f"ci{peer}(method=norm)"], row.seen
        )
    assert checked >= 2


@cases_from_shared(
    "key", [key for key in reference() if "bootreps=1000000" in key[1] and key[0] in TWO_VISITS]
)
def test_binomial_bootstrap_reaches_recaprs_limits(key):
    row = two_visits(key[0], bootstrap="binomial", reps=1_000_000)
    [marked], [caught], [again] = (TWO_VISITS[key[0]][name] for name in "Mnm")
    peer = reference()[key]
    for ours, theirs, tail in (
        (row.lower, peer["lower"], 0.975),
        (row.upper, peer["upper"], 0.025),
    ):
        # Where a binomial step lies within Monte Carlo error of the tail, either side is right.
        steps = binom.ppf([tail - 0.0006, tail + 0.0006], caught, again / caught)
        possible = [
            pytest.approx(max((marked + 1) * (caught + 1) / (m + 1) - 1, row.seen)) for m in steps
        ]
        assert ours in possible and max(theirs, row.seen) in possible


def per_visit(name, **options):
    given = VISITS[name]
    table = pd.DataFrame({"caught": given["n"], "recaptured": given["m"], "back": given["R"]})
    return mrcli.ci(table, col={"returned": "back"}, **options)[0]


@pytest.mark.parametrize("method, mod", [("schnabel", "FALSE"), ("schnabel-adjusted", "TRUE")])
@cases_from_shared("name", VISITS)
def test_schnabel(name, method, mod):
    call = f"mrClosed(method=Schnabel;chapman.mod={mod})"
    row = per_visit(name, method=method, interval="t")
    assert row.estimate == close(reference()[name, call]["estimate"])
    assert row.recaptures == reference()[name, call]["sum_m"]
    assert (row.lower, row.upper) == floored(
        reference()[name, f"{call} confint(type=normal)"], row.seen
    )
    row = per_visit(name, method=method, interval="poisson")
    fsa = dict(reference()[name, f"{call} confint(type=Poisson)"])
    if row.recaptures <= 1:
        assert row.upper > 50_000
        fsa["upper"] = row.upper
    assert (row.lower, row.upper) == floored(fsa, row.seen, 2e-3)
    if row.recaptures > 1:
        daly = reference()[name, f"{call} confint(type=Poisson;poi.type=daly)"]
        assert (row.lower, row.upper) == floored(daly, row.seen)
    if method == "schnabel":
        assert row.estimate == close(reference()[name, "schnabel[Schnabel]"]["estimate"])


@cases_from_shared("name", VISITS)
def test_schumacher_eschmeyer(name):
    call = "mrClosed(method=SchumacherEschmeyer)"
    assert per_visit(name, method="schumacher").estimate == close(
        reference()[name, call]["estimate"]
    )
    given = VISITS[name]
    if len(given["n"]) == 2:
        return
    row = per_visit(name, method="schumacher", interval="t")
    if 0 in given["n"]:
        # Both peers give NaN after an empty visit.
        assert row.seen <= row.lower < row.estimate < row.upper
        return
    assert (row.lower, row.upper) == floored(
        reference()[name, f"{call} confint(type=normal)"], row.seen
    )
    marked = np.cumsum([0, *np.subtract(given["R"], given["m"])[:-1]])
    error, _ = many_visit.schumacher_slope_error(Counts.of(given["n"], given["m"], marked))
    assert error == close(reference()[name, "schnabel[Schumacher-Eschmeyer]"]["se_inverse"])


def test_strata_add_up_as_in_recapr():
    data = pd.read_csv(peer_data("MuskieWI06MR")).query("sex == 'total' and lake != 'Star'")
    total = mrcli.estimate(data, total=True)[-1]
    call = "Nstrat sestrat cistrat(method=norm;estimator=Chapman)"
    recapr = reference()["MuskieWI06MR[sex=total;lake!=Star]", call]
    assert (total.estimate, total.se) == (close(recapr["estimate"]), close(recapr["se"]))

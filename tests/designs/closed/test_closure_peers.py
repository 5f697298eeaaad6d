"""Closure tests against secr."""

import pytest

import mrcli
from mrcli.designs.closed.checks import closure
from mrcli.designs.closed.checks.tallies import Survivors, VisitTallies
from mrcli.reading.pipeline import read
from tests.support import assert_matches, needs_shared, peer_data, reference

pytestmark = needs_shared

ANIMALS = ["hare", "deermouse.ESG", "edwards.eberhardt", "PikeNYPartial1"]
COTTONTAIL = "edwards.eberhardt"


@pytest.mark.parametrize("name", [*ANIMALS, "CutthroatAL"])
def test_closure_tests_against_secr(name):
    rows = {row.check: row for row in mrcli.check(peer_data(name))}
    call = "closure.test(SB=TRUE)"
    assert_matches(rows["closure-otis"], reference()[name, f"{call}[Otis]"], "statistic", "p")
    study = read(peer_data(name), {}).groups[0].study.without_empty_visits()
    parts = closure.stanley_burnham(VisitTallies.of([Survivors.of(study.histories)]))
    for part, peer in (
        (parts.no_recruitment_against_js, "NRvsJS"),
        (parts.no_mortality_against_js, "NMvsJS"),
    ):
        only = closure.Component(part.statistic[0], part.df[0])
        assert_matches(only, reference()[name, f"{call}[{peer}]"], "statistic", "df")
    overall = rows["closure-stanley-burnham"]
    if name == COTTONTAIL:
        # secr loses a component after an empty visit; the 17 others give it 15 degrees of freedom.
        assert overall.df == 9 + 15 and 0 < overall.p < 1
    else:
        assert_matches(overall, reference()[name, f"{call}[Xc]"], "statistic", "df", "p")

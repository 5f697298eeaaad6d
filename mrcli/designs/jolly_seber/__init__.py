"""An open population: Jolly and Seber's size, survival and arrivals by visit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.protocol import Answer, Design, Records, Simulation, View
from mrcli.rows import CheckRow
from mrcli.stats.estimators.methods import Method

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.random import Generator

    from mrcli.designs.jolly_seber.answer import Series


class JollySeber(Design["Series"]):
    subject = "an open population"
    needs = "capture histories"
    methods = (Method("jolly-seber", "Jolly-Seber", "Jolly 1965; Seber 1965"),)
    option = "open"
    takes = frozenset()
    open_population = True

    def asked(self, study: Study, request: Request) -> bool:
        return request.open or request.method == "jolly-seber"

    def answer(self, study: Study, request: Request) -> Answer[Series]:
        from mrcli.designs.jolly_seber.answer import answer

        return answer(study, request)

    def check(self, study: Study, request: Request) -> list[CheckRow]:
        from mrcli.designs.jolly_seber.checks import checks

        return checks(study, request)

    def view(self) -> View[Series]:
        from mrcli.designs.jolly_seber.view import VIEW

        return VIEW

    def plot_groups(self, answers: Sequence[Answer[Series]]) -> Figure:
        from mrcli.designs.jolly_seber.plot import over_time

        return over_time(answers)

    def simulate(self, wanted: Simulation, rng: Generator) -> Records:
        from mrcli.designs.jolly_seber.simulate import field_sheet

        return field_sheet(wanted, rng)

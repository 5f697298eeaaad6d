"""A run past a trap, from trials of the trap's efficiency in each period."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mrcli.core.notices import Notice
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.protocol import Answer, Design, Records, Simulation, View
from mrcli.designs.trap.record import Trials
from mrcli.rows import CheckRow
from mrcli.stats.estimators.methods import Method

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.random import Generator

    from mrcli.designs.trap.answer import Trapping


class Trap(Design["Trapping"]):
    subject = "a trap's trials"
    needs = "a row a period, with the marks released in it"
    methods = (Method("stratified-chapman", "Chapman, by period", "Chapman 1951"),)
    record = Trials
    layout = "trap"

    def answer(self, study: Study, request: Request) -> Answer[Trapping]:
        from mrcli.designs.trap.answer import answer

        return answer(study, request)

    def check(self, study: Study, request: Request) -> list[CheckRow]:
        from mrcli.designs.trap.checks import checks

        return checks(study, request)

    def advice(self, study: Study, request: Request) -> list[Notice]:
        from mrcli.designs.trap.checks import advice

        return advice(study, request)

    def view(self) -> View[Trapping]:
        from mrcli.designs.trap.view import VIEW

        return VIEW

    def plot(self, answer: Answer[Trapping], request: Request) -> Figure:
        from mrcli.designs.trap.plot import figure

        return figure(answer)

    def plot_data(self, study: Study) -> Figure:
        from mrcli.designs.trap.plot import of_data

        return of_data(study)

    def simulate(self, wanted: Simulation, rng: Generator) -> Records:
        from mrcli.designs.trap.simulate import field_sheet

        return field_sheet(wanted, rng)

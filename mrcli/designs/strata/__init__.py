"""Two events whose animals are sorted into areas or periods."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mrcli.core.notices import Notice
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.protocol import Answer, Check, Design, Records, Simulation, View
from mrcli.designs.strata.record import Strata
from mrcli.rows import CheckRow
from mrcli.stats.estimators.methods import Method

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.random import Generator

    from mrcli.designs.strata.answer import Stratified


class Stratification(Design["Stratified"]):
    subject = "a table of strata"
    needs = "strata"
    methods = (Method("darroch", "Darroch", "Darroch 1961"),)
    record = Strata
    layout = "strata"
    option = "strata"
    check_names = {
        "mixing": Check(
            "Mixing",
            "The recapture of marks was compared between strata with a "
            "chi-squared test (Seber 2002).",
        ),
        "equal-proportions": Check(
            "Equal proportions",
            "The marked share of the catch was compared between strata with a chi-squared test.",
        ),
    }

    def asked(self, study: Study, request: Request) -> bool:
        """With another method, the strata are only tested."""
        named = study.captures is not None and study.captures.stratum is not None
        return named and request.method in (None, "darroch")

    def bears_on(self, study: Study) -> bool:
        return bool(study.captures and (study.captures.stratum or study.captures.area))

    def answer(self, study: Study, request: Request) -> Answer[Stratified]:
        from mrcli.designs.strata.answer import answer

        return answer(study, request)

    def check(self, study: Study, request: Request) -> list[CheckRow]:
        from mrcli.designs.strata.checks import checks

        return checks(study, request)

    def advice(self, study: Study, request: Request) -> list[Notice]:
        from mrcli.designs.strata.checks import advice

        return advice(study, request)

    def view(self) -> View[Stratified]:
        from mrcli.designs.strata.view import VIEW

        return VIEW

    def plot(self, answer: Answer[Stratified], request: Request) -> Figure:
        from mrcli.designs.strata.plot import figure

        return figure(answer)

    def plot_data(self, study: Study) -> Figure:
        from mrcli.designs.strata.plot import of_data

        return of_data(study)

    def simulate(self, wanted: Simulation, rng: Generator) -> Records:
        from mrcli.designs.strata.simulate import field_sheet

        return field_sheet(wanted, rng)

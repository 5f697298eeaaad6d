"""Sampling with replacement, as when animals are sighted and not held."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mrcli.core.notices import Notice
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.closed.estimators import ESTIMATORS
from mrcli.designs.protocol import Answer, Check, Design, Records, Simulation, View
from mrcli.rows import CheckRow

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.random import Generator

    from mrcli.designs.replacement.answer import Sightings


class Replacement(Design["Sightings"]):
    subject = "sightings"
    needs = "sampling with replacement"
    methods = (ESTIMATORS["bailey"],)
    option = "with_replacement"
    check_names = {"one-sided-repeats": Check("Repeat sightings")}

    def asked(self, study: Study, request: Request) -> bool:
        return study.with_replacement

    def bears_on(self, study: Study) -> bool:
        return study.with_replacement or bool(study.captures and study.captures.partly_tagged)

    def answer(self, study: Study, request: Request) -> Answer[Sightings]:
        from mrcli.designs.replacement.answer import answer

        return answer(study, request)

    def check(self, study: Study, request: Request) -> list[CheckRow]:
        from mrcli.designs.replacement.checks import checks

        return checks(study, request)

    def advice(self, study: Study, request: Request) -> list[Notice]:
        from mrcli.designs.replacement.checks import advice

        return advice(study, request)

    def view(self) -> View[Sightings]:
        from mrcli.designs.replacement.view import VIEW

        return VIEW

    def plot(self, answer: Answer[Sightings], request: Request) -> Figure:
        from mrcli.designs.replacement.plot import figure

        return figure(answer)

    def simulate(self, wanted: Simulation, rng: Generator) -> Records:
        from mrcli.designs.replacement.simulate import field_sheet

        return field_sheet(wanted, rng)

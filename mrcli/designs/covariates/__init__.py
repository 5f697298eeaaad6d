"""Catchability that depends on what was measured: tests of selectivity, and Huggins's estimate."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mrcli.core.notices import Notice
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.protocol import Answer, Check, Design, Records, Simulation, View
from mrcli.rows import CheckRow
from mrcli.stats.estimators.methods import Method

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.random import Generator

    from mrcli.designs.covariates.answer import Adjusted

_SELECTIVITY = (
    "Each event was tested for size selectivity by comparing the lengths of recaptured and other "
    "animals with two-sample Kolmogorov-Smirnov tests. To allow for growth, lengths were compared "
    "as they were at the same event, where tags showed that."
)


class Covariates(Design["Adjusted"]):
    subject = "an estimate with covariates"
    needs = "a covariate"
    methods = (Method("huggins", "Huggins", "Huggins 1989"),)
    option = "covariate"
    check_names = {
        "size-selectivity-marking": Check("Size, at marking", _SELECTIVITY),
        "size-selectivity-recapture": Check("Size, at recapture", _SELECTIVITY),
    }

    def asked(self, study: Study, request: Request) -> bool:
        # Declared lists have their own models with covariates.
        return bool(study.captures and study.captures.covariates) and not request.lists

    def bears_on(self, study: Study) -> bool:
        return study.ordered and bool(study.captures and study.captures.length)

    def answer(self, study: Study, request: Request) -> Answer[Adjusted]:
        from mrcli.designs.covariates.answer import answer

        return answer(study, request)

    def check(self, study: Study, request: Request) -> list[CheckRow]:
        from mrcli.designs.covariates.checks import checks

        return checks(study, request)

    def advice(self, study: Study, request: Request) -> list[Notice]:
        from mrcli.designs.covariates.checks import advice

        return advice(study, request)

    def view(self) -> View[Adjusted]:
        from mrcli.designs.covariates.view import VIEW

        return VIEW

    def plot(self, answer: Answer[Adjusted], request: Request) -> Figure:
        from mrcli.designs.covariates.plot import figure

        return figure(answer)

    def simulate(self, wanted: Simulation, rng: Generator) -> Records:
        from mrcli.designs.covariates.simulate import field_sheet

        return field_sheet(wanted, rng)

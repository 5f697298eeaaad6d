"""Passes of equal effort, each of which removes its catch."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mrcli.core.errors import DataError
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.common.choice import FORMULA_OPTIONS, Choice
from mrcli.designs.protocol import Answer, Check, Design, View
from mrcli.designs.removal import unequal
from mrcli.designs.removal.estimators import ESTIMATORS
from mrcli.designs.removal.record import Removals
from mrcli.rows import CheckRow

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Removal(Design[Choice]):
    subject = "removal passes"
    needs = "removal passes"
    methods = (*ESTIMATORS.values(), unequal.METHOD)
    record = Removals
    takes = FORMULA_OPTIONS | {"heterogeneity"}
    reports_unequal = True
    check_names = {"constant-removal": Check("Steady removal")}

    def accepts(self, study: Study) -> bool:
        return isinstance(study.record, Removals)

    def answer_all(
        self, studies: Sequence[Study], request: Request
    ) -> list[Answer[Choice] | DataError]:
        from mrcli.designs.removal.answer import answer_all

        return answer_all(studies, request)

    def check(self, study: Study, request: Request) -> list[CheckRow]:
        from mrcli.designs.removal.checks import checks

        return checks(study, request)

    def view(self) -> View[Choice]:
        from mrcli.designs.removal.view import VIEW

        return VIEW

    def plot(self, answer: Answer[Choice], request: Request) -> Figure | None:
        from mrcli.designs.removal.plot import figure

        return figure(answer, request)

    def plot_data(self, study: Study) -> Figure:
        from mrcli.designs.removal.plot import of_data

        return of_data(study)

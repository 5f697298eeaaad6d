"""Removal with unequal effort, or with catches that were weighed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.catch_effort.record import Effort
from mrcli.designs.protocol import Answer, Design, View
from mrcli.designs.removal import unequal
from mrcli.designs.removal.record import Removals
from mrcli.rows import CheckRow
from mrcli.stats.estimators.methods import Method

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mrcli.designs.catch_effort.depletion import Depletion


class CatchEffort(Design["Depletion"]):
    subject = "removal passes with their effort"
    needs = "removal passes"
    methods = (
        Method("catch-effort", "Catch-effort likelihood", "Gould and Pollock 1997"),
        Method("leslie", "Leslie", "Leslie and Davis 1939"),
        Method("delury", "DeLury", "DeLury 1947"),
        unequal.METHOD,
    )
    record = Effort
    takes = frozenset({"total", "heterogeneity"})
    reports_unequal = True

    def accepts(self, study: Study) -> bool:
        return isinstance(study.record, Removals)

    def answer_all(
        self, studies: Sequence[Study], request: Request
    ) -> list[Answer[Depletion] | DataError]:
        from mrcli.designs.catch_effort.answer import answer_all

        return answer_all(studies, request)

    def check(self, study: Study, request: Request) -> list[CheckRow]:
        from mrcli.designs.catch_effort.checks import checks

        return checks(study, request)

    def advice(self, study: Study, request: Request) -> list[Notice]:
        from mrcli.designs.catch_effort.checks import advice

        return advice(study, request)

    def view(self) -> View[Depletion]:
        from mrcli.designs.catch_effort.view import VIEW

        return VIEW

    def plot(self, answer: Answer[Depletion], request: Request) -> Figure:
        from mrcli.designs.catch_effort.plot import figure

        return figure(answer)

    def plot_data(self, study: Study) -> Figure:
        from mrcli.designs.catch_effort.plot import of_data

        return of_data(study)

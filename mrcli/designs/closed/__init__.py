"""Marks and recaptures in a closed population: the usual design."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mrcli.core.errors import DataError
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.closed.checks.catalogue import CHECKS
from mrcli.designs.closed.estimators import ESTIMATORS
from mrcli.designs.common.choice import FORMULA_OPTIONS, Choice
from mrcli.designs.protocol import Answer, Design, View
from mrcli.rows import CheckRow
from mrcli.stats.estimators.methods import UNEQUAL

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Closed(Design[Choice]):
    subject = "marks and recaptures"
    needs = "marks and recaptures"
    methods = (*ESTIMATORS.values(), UNEQUAL)
    takes = FORMULA_OPTIONS | {"n_guess", "terms", "odds_ratio", "heterogeneity", "strata"}
    check_names = CHECKS
    reports_unequal = True

    def accepts(self, study: Study) -> bool:
        return study.has_marks

    def answer_all(
        self, studies: Sequence[Study], request: Request
    ) -> list[Answer[Choice] | DataError]:
        from mrcli.designs.closed.answer import answer_all

        return answer_all(studies, request)

    def check_all(
        self, studies: Sequence[Study], request: Request
    ) -> list[list[CheckRow] | DataError]:
        from mrcli.designs.closed.checks.rows import check_all

        return check_all(studies, request)

    def view(self) -> View[Choice]:
        from mrcli.designs.closed.view import VIEW

        return VIEW

    def plot(self, answer: Answer[Choice], request: Request) -> Figure | None:
        from mrcli.designs.closed.plot import figure

        return figure(answer, request)

    def plot_data(self, study: Study) -> Figure:
        from mrcli.designs.closed.plot import of_data

        return of_data(study)

"""Several lists of one population of people. They have no order, and may depend on each other."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.closed import Closed
from mrcli.designs.lists.record import Lists, obstacle
from mrcli.designs.protocol import Answer, Check, Design, View
from mrcli.rows import CheckRow
from mrcli.stats.estimators.methods import DEPENDENT_LISTS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mrcli.designs.lists.answer import Listed


class SeveralLists(Design["Listed"]):
    subject = "lists"
    needs = "lists of people"
    methods = (*Closed.methods, DEPENDENT_LISTS)
    record = Lists
    takes = Closed.takes | {"covariate"}
    check_names = {
        "list-overlap": Check("Overlaps"),
        "dependent-lists": Check(
            "Independent lists", "Independence of the lists was tested by its deviance."
        ),
    }
    reports_unequal = True

    def owns(self, study: Study) -> bool:
        """Lists that are only implied, and that make no table, are answered as visits are."""
        return isinstance(study.record, Lists) and not obstacle(study)

    def answer_all(
        self, studies: Sequence[Study], request: Request
    ) -> list[Answer[Listed] | DataError]:
        from mrcli.designs.lists.answer import answer_all

        return answer_all(studies, request)

    def check(self, study: Study, request: Request) -> list[CheckRow]:
        from mrcli.designs.lists.checks import checks

        return checks(study, request)

    def advice(self, study: Study, request: Request) -> list[Notice]:
        said = (
            "These look like lists, and this estimate takes them to be independent. "
            f"{spelled(lists=True)} allows for lists that depend on each other."
        )
        return [note("lists", said)] if request.covariate and study.active_visits > 2 else []

    def view(self) -> View[Listed]:
        from mrcli.designs.lists.view import VIEW

        return VIEW

    def plot(self, answer: Answer[Listed], request: Request) -> Figure:
        from mrcli.designs.lists.plot import figure

        return figure(answer)

    def plot_data(self, study: Study) -> Figure:
        from mrcli.designs.lists.plot import of_overlaps
        from mrcli.designs.lists.table import ListTable

        return of_overlaps(ListTable.of_study(study))

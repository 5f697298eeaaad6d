"""One list, on which some are seen more than once."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mrcli.core.errors import DataError
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.one_list.record import Frequencies
from mrcli.designs.protocol import Answer, Check, Design, Records, Simulation, View
from mrcli.rows import CheckRow
from mrcli.stats.estimators.methods import UNEQUAL, Method

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.random import Generator

    from mrcli.designs.one_list.answer import Listing


class OneList(Design["Listing"]):
    subject = "one list"
    needs = "one list with repeat counts"
    methods = (
        Method("chao-mh", "Chao, Mh", "Chao 1987", assumes="alike if seldom seen"),
        Method("zelterman", "Zelterman", "Zelterman 1988", assumes="alike if seldom seen"),
        Method("poisson-truncated", "Truncated Poisson", "van der Heijden et al. 2003"),
        UNEQUAL,
    )
    record = Frequencies
    layout = "frequencies"
    takes = frozenset({"total"})
    check_names = {"one-inflation": Check("One inflation")}
    reports_unequal = True

    def answer_all(
        self, studies: Sequence[Study], request: Request
    ) -> list[Answer[Listing] | DataError]:
        from mrcli.designs.one_list.answer import answer_all

        return answer_all(studies, request)

    def check(self, study: Study, request: Request) -> list[CheckRow]:
        from mrcli.designs.one_list.checks import checks

        return checks(study, request)

    def view(self) -> View[Listing]:
        from mrcli.designs.one_list.view import VIEW

        return VIEW

    def plot(self, answer: Answer[Listing], request: Request) -> Figure:
        from mrcli.designs.one_list.plot import figure

        return figure(answer)

    def plot_data(self, study: Study) -> Figure:
        from mrcli.designs.one_list.plot import of_data

        return of_data(study)

    def simulate(self, wanted: Simulation, rng: Generator) -> Records:
        from mrcli.designs.one_list.simulate import field_sheet

        return field_sheet(wanted, rng)

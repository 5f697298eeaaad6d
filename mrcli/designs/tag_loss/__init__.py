"""Tags that fall off: a known share of them, or the share that double tags show."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mrcli.core.notices import Notice
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.protocol import Answer, Design, Records, Simulation, View
from mrcli.designs.tag_loss.record import DoubleTags
from mrcli.rows import CheckRow
from mrcli.stats.estimators.methods import Method

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.random import Generator

    from mrcli.designs.tag_loss.answer import Loss


class TagLoss(Design["Loss"]):
    subject = "double tags"
    needs = "double tags or a known loss"
    methods = (Method("tag-loss", "Allowing for tag loss", "Seber 2002"),)
    record = DoubleTags
    layout = "double-tags"
    option = "tag_loss"
    # Lost tags pass for deaths and arrivals.
    advice_assumes_closure = False

    def asked(self, study: Study, request: Request) -> bool:
        return request.tag_loss is not None or request.method == "tag-loss"

    def bears_on(self, study: Study) -> bool:
        return study.captures is not None and study.captures.tags_held is not None

    def volunteers(self, study: Study) -> bool:
        if not self.bears_on(study):
            return False
        from mrcli.designs.tag_loss.answer import shows_loss

        return shows_loss(study)

    def answer(self, study: Study, request: Request) -> Answer[Loss]:
        from mrcli.designs.tag_loss.answer import answer

        return answer(study, request)

    def check(self, study: Study, request: Request) -> list[CheckRow]:
        from mrcli.designs.tag_loss.checks import checks

        return checks(study, request)

    def advice(self, study: Study, request: Request) -> list[Notice]:
        from mrcli.designs.tag_loss.checks import advice

        return advice(study, request)

    def view(self) -> View[Loss]:
        from mrcli.designs.tag_loss.view import VIEW

        return VIEW

    def plot(self, answer: Answer[Loss], request: Request) -> Figure:
        from mrcli.designs.tag_loss.plot import figure

        return figure(answer)

    def simulate(self, wanted: Simulation, rng: Generator) -> Records:
        from mrcli.designs.tag_loss.simulate import field_sheet

        return field_sheet(wanted, rng)

"""What a design gets without asking."""

import pytest

from mrcli.core.errors import NotApplicable
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.closed.rows import estimate_row
from mrcli.designs.protocol import Answer, Design, unless_failed
from mrcli.designs.registry import bearing_on
from mrcli.stats.estimators.methods import Method

STUDY = Study.two_visits(100, 120, 30)


class Bare(Design[None]):
    methods = (Method("bare", "Bare", "Seber 2002"),)
    option = "tag_loss"

    def answer(self, study, request):
        return Answer(
            [estimate_row(study, request, ("bare", "wald"), (400, 50, 300, 500))], [], None
        )


def test_a_design_takes_its_own_option():
    assert Bare.takes - Design.takes == {"tag_loss"}


def test_the_default_view_names_the_method_and_interval():
    [sentence] = Bare().view().methods(Bare().answer_all([STUDY], Request()), Request())
    assert "Bare estimator (Seber 2002), with 95% wald confidence limits" in sentence


def test_an_interval_that_the_design_ignores_is_refused():
    [own] = Bare().answer_all([STUDY], Request("estimate", {"interval": "wald"}))
    assert own.rows[0].lower == 300
    with pytest.raises(NotApplicable, match="exact interval does not apply to bare"):
        unless_failed(Bare().answer_all([STUDY], Request("estimate", {"interval": "exact"}))[0])


def test_a_design_bears_on_a_study_when_its_option_is_given():
    asked = bearing_on(STUDY, Request("report", {"tag_loss": 0.1}))
    assert [design.option for design in asked] == [None, "tag_loss"]
    assert [design.option for design in bearing_on(STUDY)] == [None]

"""A reading option that has nothing to act on gets a warning, or is refused."""

import pandas as pd
import pytest

from mrcli.core.errors import MrError
from mrcli.reading.pipeline import read

VISITS = "visit,caught,recaptured,crew\n1,40,0,a\n2,50,12,a\n3,45,20,a\n"
DATED = "date,caught,recaptured\n01/06/2024,40,0\n02/06/2024,50,12\n03/06/2024,45,20\n"
LABELLED = "date,marked,caught,recaptured\n01/06/2024,40,30,9\n02/07/2024,50,42,12\n"
FLAGGED = "visit,recaptured\n1,a\n1,a\n1,a\n2,b\n2,a\n2,b\n"
TWO = {"layout": "two-visit"}
HEADED = "01/06/2024,02/06/2024,03/06/2024\n1,0,1\n0,1,1\n1,1,0\n1,0,0\n"


def idle(data, **options):
    return [x for x in read(data, options).notices if x.code == "no-effect" and x.warning]


def saved(tmp_path, text, name="a.csv"):
    (tmp_path / name).write_text(text)
    return tmp_path / name


@pytest.mark.parametrize(
    ("text", "options", "warned"),
    [
        (VISITS, {}, False),
        (VISITS, {"date_format": "dmy"}, True),
        (LABELLED, {**TWO, "date_format": "dmy"}, True),
        (DATED, {"date_format": "dmy"}, False),
        (HEADED, {"date_format": "dmy"}, False),
        (
            LABELLED,
            {**TWO, "date_format": "dmy", "where": {"date": "01/06/2024..09/06/2024"}},
            False,
        ),
        (LABELLED, {**TWO, "date_format": "dmy", "by": "year"}, False),
        (LABELLED, {**TWO, "yes": {"recaptured": "y"}}, True),
        (FLAGGED, {"yes": {"recaptured": "b"}}, False),
        (VISITS, {"col": {"tag": "crew"}}, True),
        (VISITS, {"encoding": "cp1250"}, False),
    ],
)
def test_only_an_option_with_nothing_to_act_on_is_warned_of(tmp_path, text, options, warned):
    assert len(idle(saved(tmp_path, text), **options)) == warned


def test_an_encoding_is_for_text(tmp_path):
    frame = pd.read_csv(saved(tmp_path, VISITS))
    frame.to_excel(tmp_path / "a.xlsx", index=False)
    for data in (frame, tmp_path / "a.xlsx"):
        [notice] = idle(data, encoding="cp1250")
        assert "encoding" in notice.message
    assert not idle([tmp_path / "a.xlsx", tmp_path / "a.csv"], encoding="cp1250")


def test_an_option_that_acts_on_one_of_several_files_has_an_effect(tmp_path):
    plain, dated = saved(tmp_path, VISITS), saved(tmp_path, DATED, "b.csv")
    assert not idle([plain, dated], date_format="dmy")
    assert len(idle([plain, saved(tmp_path, VISITS, "c.csv")], date_format="dmy")) == 1


def test_typed_counts_have_their_own_layout():
    assert idle(None, marked=40, caught=30, recaptured=9, layout="log")
    assert not idle(None, caught=[30, 12, 5], layout="removal")


@pytest.mark.parametrize(
    "options", [{"sheet": "1"}, {"inp_groups": 2}, {"visit_by": "week"}, {"yes": {"dead": "x"}}]
)
def test_the_others_are_refused(tmp_path, options):
    with pytest.raises(MrError):
        read(saved(tmp_path, VISITS), options)

"""Cells and columns that look like something else."""

import pandas as pd
import pytest

import mrcli
from mrcli.api.reading import read_for, request_for
from mrcli.core.errors import DataError


def read(path, **options):
    return read_for(request_for("estimate", [path], options), [path])


def warned(dataset):
    return {notice.code: notice for notice in dataset.notices if notice.warning}


def test_empty_numbered_columns_are_no_histories(file):
    days = ["2021-05-01", "2021-05-02", "2021-09-01", "2021-09-02"]
    rows = [f"{day},{tag},,,," for day in days for tag in "ab"]
    path = file(" / ".join(["date,tag,flow3,flow4,depth3,depth4", *rows]))
    assert [x.study.caught for x in read(path, by="event").groups] == [(2, 2), (2, 2)]


def test_an_empty_selection_is_an_error(file):
    path = file("k,w,z / 1,0,0 / 2,0,0".replace("w,z", "2020-05-01,2021-05-01"))
    with pytest.raises(DataError, match="no capture"):
        read(path, layout="histories", by="year", col={"history": "2020-05-01,2021-05-01"})


def test_namesakes_that_differ_must_be_renamed(file):
    with pytest.raises(DataError, match="rename one"):
        read(file("k,tag,k / 1,a,2 / 2,a,1"), col={"visit": "k"})


@pytest.mark.parametrize("mark", [";", ", ", "|", " ", "/", " + "])
def test_tags_listed_in_a_cell(mark, file):
    path = file(f'visit,tag / 1,"11{mark}12{mark}13" / 1,14 / 2,11 / 2,"12{mark}15"')
    [remedy] = warned(read(path))["tag-lists"].remedies
    dataset = read(path, **remedy.options)
    study = dataset.groups[0].study
    assert (study.caught, study.recaptured) == ((4, 3), (0, 2)) and not warned(dataset)


@pytest.mark.parametrize("tag", ["900 2260", "GT 0977", '"Smith, Ann"', "12/L"])
def test_one_tag_in_parts_is_no_list(tag, file):
    assert "tag-lists" not in warned(read(file(f"visit,tag / 1,{tag} / 1,7 / 2,{tag} / 2,8")))


def test_years_need_not_come_in_order(file):
    path = file("date,tag / 2011-05-01,a / 2010-05-01,a / 2012-05-01,a / 2012-05-02,b")
    assert "visit-order" not in warned(read(path, visit_by="year"))


def test_a_missing_year_is_not_said_to_mean_another(file):
    path = file("year,visit,tag / 2015,1,a / 2015,2,a / NA,2,b")
    notice = warned(read(path, where={"year": 2015}))["where-near-miss"]
    assert "belong with those kept" in notice.statement


def test_a_part_of_the_body_is_not_its_length(file):
    path = file("visit,tag,skull_length / 1,a,38.2 / 1,b,37.5 / 2,a,38.1")
    assert not dict(read(path).readings[0].columns)["skull_length"]


def test_passes_lose_a_database_s_decimals(file):
    path = file("pass,catch / 1.00000,9 / 2.00000,4")
    assert list(read(path).groups[0].study.labels) == ["1", "2"]


@pytest.mark.parametrize("catches", [[10, 10], [11, 10], [101, 100]])
def test_catches_of_zeros_and_ones_are_no_histories(catches):
    table = pd.DataFrame({"pass": [1, 2], "catch": catches})
    assert mrcli.estimate(table)[0].method == mrcli.estimate(table, layout="removal")[0].method

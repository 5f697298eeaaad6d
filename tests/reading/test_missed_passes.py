"""A pass with no row for a species caught none of it, whatever the headers. Made-up counts."""

import pytest

from mrcli.reading.pipeline import read

ROWS = "A,dace,1,19\nA,dace,2,7\nA,eel,2,1\nA,chub,1,40\nA,chub,2,20\nA,chub,3,9\n"
CATCHES = [(19, 7, 0), (0, 1, 0), (40, 20, 9)]


def sheet(tmp_path, kind, visit):
    path = tmp_path / "a.csv"
    path.write_text(f"site,{kind},{visit},catch\n{ROWS}")
    return path, {"layout": "removal", "by": ["site", kind], "col": {"visit": visit}}


def catches(dataset):
    return [group.study.caught for group in dataset.groups]


@pytest.mark.parametrize("visit", ["pass", "Durchgang", "haul", "column 2"])
def test_numbered_passes_count_for_every_species(tmp_path, visit):
    dataset = read(*sheet(tmp_path, "species", visit))
    assert catches(dataset) == CATCHES
    assert {notice.code for notice in dataset.notices if notice.warning} == {"empty-pass"}


@pytest.mark.parametrize("visit", ["day", "week"])
def test_a_fishery_need_not_seek_every_species_at_all_times(tmp_path, visit):
    assert catches(read(*sheet(tmp_path, "species", visit)))[0] == (19, 7)


def test_a_column_that_may_be_the_species_is_queried(tmp_path):
    path, options = sheet(tmp_path, "code", "pass")
    [doubt] = [x for x in read(path, options).notices if "holds species" in x.message]
    assert doubt.warning
    [remedy] = doubt.remedies
    mended = read(path, {**options, **remedy.options})
    assert catches(mended) == CATCHES
    assert not any("holds species" in notice.message for notice in mended.notices)


def test_sites_may_have_different_passes_without_a_query(tmp_path):
    dataset = read(*sheet(tmp_path, "reach", "pass"))
    assert catches(dataset)[0] == (19, 7)
    assert not any("holds species" in notice.message for notice in dataset.notices)

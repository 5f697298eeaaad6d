"""Other people's files, as they saved them."""

import math
import re
import shlex

import pandas as pd
import pytest

import mrcli
from tests.support import (
    SHARED,
    cases_from_shared,
    codes,
    needs_shared,
    peer_inputs,
    refusal,
    said,
    visits_of,
)

pytestmark = needs_shared
FILES = SHARED / "field-files"


def test_grande_ronde():
    path = FILES / "twovisit_grande_ronde.csv"
    estimates = [row.estimate for row in mrcli.estimate(path)]
    assert len(estimates) == 136 and estimates == pytest.approx(
        list(pd.read_csv(path).chap_est), abs=0.5
    )


def test_muskellunge():
    result = mrcli.estimate(FILES / "twovisit_muskieWI06.csv", total=True)
    *rows, total = result
    assert len(rows) == 30 and "10 total rows" in said(result)
    assert total.estimate == pytest.approx(sum(row.estimate or 0 for row in rows))
    star = [row.error for row in rows if row.group["lake"] == "Star"]
    assert [re.search(r"line \d+", error)[0] for error in star] == ["line 22", "line 23", "line 24"]
    assert {row.upper for row in rows if row.recaptures == 0} == {math.inf}


def test_whittlesey():
    path = FILES / "perfish_whittlesey2011.csv"
    assert visits_of(path, where={"species": "Species2"}) == [(151, 0, 0), (240, 4, 105)]
    rows = {row.group["species"]: row for row in mrcli.estimate(path, by="species")}
    assert rows["Species3"].upper == math.inf and "no animal was marked" in rows["Species1"].error


def test_walleye():
    result = mrcli.estimate(FILES / "visits_walleyeMN06b.csv", by="lake")
    assert (result[1].group["lake"], round(result[1].estimate)) == ("Crooked", 548)
    assert "'retMark' was read as new marks" in said(result)
    assert "--by lake" in refusal(FILES / "visits_walleyeMN06b.csv")


def test_frogs():
    result = mrcli.estimate(FILES / "taglog_frogs_pit.csv")
    assert result[0].visits == 9 and "span 3 calendar years" in said(result)


def test_brighton():
    path = FILES / "lists_brighton_total.csv"
    [row] = mrcli.estimate(path)
    assert (row.visits, row.seen) == (4, pd.read_csv(path).total.sum())


def test_cutthroat():
    caught = [visit[0] for visit in visits_of(FILES / "chfreq_cutthroatAL.csv")]
    assert caught == peer_inputs("per-visit")["CutthroatAL"]["n"]


def test_cottontail():
    path = FILES / "inp_cottontail.inp"
    result = mrcli.estimate(path)
    assert (result[0].visits, result[0].seen, round(result.estimate, 2)) == (18, 76, 84.82)
    assert [visit[0] for visit in visits_of(path)].count(0) == 1
    assert "unequal-catchability" in codes(result)


@cases_from_shared(
    "path", sorted((SHARED / "peers" / "data").glob("*.csv")), ids=lambda path: path.stem
)
def test_every_peer_file_reads_as_the_peers_were_given_it(path, mr):
    if path.stem == "SOURCES":
        assert mr("estimate", path).code == 1
        return
    run, flags = mr("summarize", path, "--format", "json"), []
    if not run.out:
        flags = shlex.split(re.search(r"--(layout|by) \w+", run.err)[0])
        run = mr("summarize", path, *flags, "--format", "json")
    assert run.rows and mr("estimate", path, *flags, "--format", "json").rows
    caught = [row["caught"] for row in run.rows]
    if given := peer_inputs("two-visit").get(path.stem):
        assert (caught, run.rows[1]["recaptured"]) == (given["M"] + given["n"], *given["m"])
    if given := peer_inputs("per-visit").get(path.stem):
        gained = [back - again for back, again in zip(given["R"], given["m"], strict=True)]
        assert caught == given["n"] and run.rows[-1]["marked"] == sum(gained[:-1])
    if given := peer_inputs("removal").get(path.stem):
        assert caught == given["catch"]

"""With lists, nothing speaks of animals or visits, and the user's own text stays as it is."""

import base64
import re

import pandas as pd
import pytest

from tests.designs.lists.test_answer import classes, lists

_OF_ANIMALS = re.compile(
    r"\b(animals?|visits?|(un)?mark(s|ed)?|traps?|clos(ed|ure)|arriv\w+|(re)?captur\w+|caught"
    r"|catch\w*|tags?|fish)\b",
    re.IGNORECASE,
)
_NAMED = {"v1": "clinic", "v2": "police", "v3": "shelter"}
_LOG = "id,list,date\n" + "".join(
    f"P{person},{name},{2000 + person % 9}-01-05\n"
    for place, name in enumerate(_NAMED.values())
    for person in [*range(0, 200, place + 2), 0]
)
SHEETS = {
    "three": lists().to_csv(index=False),
    "four": lists([40, 31, 4, 52, 6, 0, 1, 25, 3, 5, 0, 7, 1, 2, 0]).to_csv(index=False),
    "two": "n11,n10,n01\n3,20,15\n",
    "apart": lists([50, 60, 0]).to_csv(index=False),
    "inside": lists([0, 60, 9, 70, 0, 30, 8]).to_csv(index=False),
    "empty row": lists().to_csv(index=False) + "0,0,0,4\n",
    "repeats": "id,v1,v2,v3,dead\n"
    + "".join(
        f"P{x % 58},{x % 2},{x % 3 % 2},{int(x % 5 < 3)},{x % 7 == 0:d}\n" for x in range(60)
    ),
    "log": _LOG + "p0,police,2001-01-05\n",
    "blank id": _LOG + ",police,2001-01-05\n",
    "bad cell": lists().to_csv(index=False) + "0,x,1,4\n",
    "impossible": "M,C,R\n5,9,7\n",
    "counts": "visit,caught,recaptured\n1,50,0\n2,50,9\n3,50,20\n",
    "unknown": "a,b\n3.5,x\n",
}
COMMANDS = [
    "estimate",
    "estimate --all",
    "ci --all",
    "estimate --method jackknife",
    "estimate --method unequal",
    "estimate --heterogeneity 0.5",
    "estimate --odds-ratio 2 --per 3",
    "check",
    "models",
    "summarize",
    "summarize --histories",
    "summarize --suggest",
]


def said_of_animals(text):
    # A flag, or a role in one, is typed as it is. The last is a method's name.
    text = re.sub(r"--[\w-]+|\w+=|catch-effort", "", text)
    return [text[max(x.start() - 50, 0) : x.end() + 20] for x in _OF_ANIMALS.finditer(text)]


def readable(report):
    """A report's text with that of its plots, but for the titles of the works cited."""
    page = report.read_text()
    plots = [base64.b64decode(x).decode() for x in re.findall(r'base64,([^"]+)', page)]
    page = re.sub(r'(?s)<style>.*</style>|base64,[^"]+|<h2>References.*?</ul>', "", page)
    return " ".join([page, *re.findall("<!--(.*?)-->", "".join(plots))])


@pytest.mark.parametrize("sheet", SHEETS)
def test_no_command_speaks_of_animals(sheet, mr, file):
    path = file(SHEETS[sheet])
    for command in COMMANDS:
        name, *flags = command.split()
        run = mr(name, path, "--lists", *flags)
        assert not said_of_animals(run.out + run.err), command


@pytest.mark.parametrize(
    "sheet, flags",
    [
        (SHEETS["two"], "--lists"),
        (SHEETS["apart"], "--lists"),
        (SHEETS["four"], "--lists"),
        (lists().rename(columns=_NAMED).to_csv(index=False), ""),
        (classes().to_csv(index=False), "--lists --loglinear --covariate kind"),
        (classes().to_csv(index=False), "--lists --by kind --total"),
    ],
    ids=["two", "apart", "four", "implied", "loglinear", "groups"],
)
def test_no_report_speaks_of_animals(sheet, flags, mr, file, tmp_path):
    report = tmp_path / "r.html"
    assert mr("report", file(sheet), *flags.split(), "-o", report).code == 0
    text = readable(report)
    assert not said_of_animals(text)
    assert ("Overlaps</h2>" in text) is ("--by" not in flags)


def test_the_users_own_words_stay(mr, file):
    sheet = lists().rename(columns={"v1": "animal control", "v2": "home visits"})
    flags = ("--lists", "--col", "history=animal control,home visits,v3")
    out = mr("estimate", file(sheet.to_csv(index=False)), *flags).out
    assert "animal control" in out and "home visits" in out


@pytest.mark.parametrize("flags", [["--lists"], []])
def test_a_file_a_list(flags, mr, file):
    files = []
    for step, name in enumerate(_NAMED.values(), 2):
        rows = [f"P{x},{'FM'[x % 7 < 3]}" for x in range(0, 200, step)]
        files.append(file("\n".join(["id,sex", *rows, "P0,F"]), f"{name}.csv"))
    run = mr("estimate", *files, *flags)
    assert "3 lists" in run.out and not said_of_animals(run.out + run.err)


def test_a_date_on_each_file_is_no_list(mr, file):
    files = []
    for step, name in enumerate(_NAMED.values(), 2):
        rows = [f"P{x},2020-01-{x % 5 + step:02}" for x in range(0, 200, step)]
        files.append(file("\n".join(["id,date", *rows]), f"{name}.csv"))
    [row] = mr("estimate", *files, "--lists", "--format", "json").rows
    assert [one["name"] for one in row["lists"]] == list(_NAMED.values())


def test_one_list_of_people(mr, file):
    sheet = pd.DataFrame({"times": [1, 2, 3, 4], "freq": [60, 25, 8, 2]})
    for command in ("estimate", "check"):
        run = mr(command, file(sheet.to_csv(index=False)), "--lists")
        assert run.code == 0 and not said_of_animals(run.out + run.err)


def test_columns_that_may_be_lists_offer_that_first(mr, file):
    sheet = lists([300, 60, 19, 20, 28, 61, 138]).rename(columns={**_NAMED, "v3": "survey"})
    said = mr("estimate", file(sheet.to_csv(index=False))).err
    assert re.findall(r"--\w+", said)[0] == "--lists"
    assert re.findall(r"--\w+", said.partition("Warning")[2])[0] == "--lists"

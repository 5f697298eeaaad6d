"""`mr init`, and the questions of other commands, in a pseudo-terminal."""

import csv
import os
import re
import shutil
import sys
import tomllib

import pytest

import mrcli
from mrcli.api.reading import read_for, request_for
from mrcli.interview.counts import tally
from tests.support import ROOT, SHARED, needs_shared

pexpect = pytest.importorskip("pexpect", reason="needs a pseudo-terminal")

# Either column could be the visit.
DOUBTFUL = "date,survey,tag / 1,1,a / 1,1,b / 2,1,c / 2,2,a / 3,2,b / 3,2,c / 3,1,d"
PONDS = " / ".join(
    ["pond,visit,tag"]
    + [f"Alder,{visit},a{tag}" for visit in (1, 2, 3) for tag in range(2 * visit, 2 * visit + 6)]
    + [f"Birch,{visit},b{tag}" for visit in (1, 2) for tag in range(3 * visit, 3 * visit + 5)]
)
DOWN, ESCAPE, CTRL_C, CTRL_D = "\x1b[B", "\x1b", "\x03", "\x04"


class Terminal:
    """Every step waits for the text that shows it can go on, never for a time."""

    def __init__(self, *words, term="dumb", shell=None):
        environment = {**os.environ, "TERM": term, "PROMPT_TOOLKIT_NO_CPR": "1", "COLUMNS": "200"}
        command = [sys.executable, "-m", "mrcli", *map(str, words)]
        command = ["sh", "-c", shell, "sh", *command] if shell else command
        self.child = pexpect.spawn(
            command[0], command[1:], cwd=ROOT, env=environment, encoding="utf-8", timeout=120
        )
        self.child.delaybeforesend = None
        self.child.setwinsize(50, 200)
        self.plain, self.seen = term == "dumb", ""

    def wait(self, text):
        self.child.expect(text)
        self.seen += self.child.before + self.child.after

    def answer(self, question, keys):
        self.wait(rf"\? [^\n]*{question}")
        self.wait(r"goes back[^\n]*: " if self.plain else "goes back")
        self.child.send(keys + "\n" * (self.plain and keys not in (CTRL_C, CTRL_D)))
        return self

    def end(self):
        self.seen += self.child.read()
        self.child.delayafterclose = 0
        assert "Traceback" not in self.seen
        return self.child.wait()


def recipe_of(data):
    return data.with_suffix(".mr.toml")


def counted(data):
    [group] = read_for(request_for("estimate", data, {}), data).groups
    return tally(group.study)


def test_numbered_prompts_search_go_back_and_save(file):
    data = file(PONDS)
    at = Terminal("init", data).answer("one row", "").answer("do you want", "0")
    at.answer("your counts", "<").answer("do you want", "bir")
    at.wait(r"\[3\] Birch[^\n]*\n[^\n]*goes back")
    at.child.sendline("3,visit=1..2")
    assert at.answer("your counts", "").end() == 0
    assert "2 visits, 10 captures, 2 recaptures" in at.seen and "Chapman" in at.seen
    assert counted(data) == (2, 10, 2)


def test_arrow_keys_search_go_back_and_save(file):
    data = file(PONDS)
    at = Terminal("init", data, term="xterm").answer("one row", "\r")
    at.answer("do you want", f"{DOWN}{DOWN} visit=1..2\r\r").answer("your counts", ESCAPE)
    # Birch is unticked, and Enter ticks what a search has found.
    at.answer("do you want", "birch alder\rvisit=1..2\r\r")
    assert at.answer("your counts", "\r").end() == 0
    assert "2 visits, 10 captures" in at.seen and counted(data) == (3, 18, 8)


def test_a_search_takes_spaces_and_one_in_vain_chooses_nothing(file):
    at = Terminal("init", file(PONDS), term="xterm").answer("one row", "removal passx\r")
    at.wait("Nothing has")
    at.child.send("\x7f\r")
    assert at.answer("says the pass", CTRL_C).end() == 130


@pytest.mark.parametrize(("term", "key"), [("dumb", CTRL_C), ("dumb", CTRL_D), ("xterm", CTRL_C)])
def test_stopping_writes_nothing(term, key, file):
    data = file(PONDS)
    at = Terminal("init", data, "--by", "pond", "--layout", "log", term=term)
    assert at.answer("your counts", key).end() == 130
    assert list(data.parent.iterdir()) == [data]


def test_a_recipe_is_replaced_only_when_asked(file):
    data, words = file(PONDS), ("--by", "pond", "--layout", "log")
    recipe_of(data).write_text("mine")
    at = Terminal("init", data, *words).answer("your counts", "").answer("exists", "")
    assert at.answer("Save as", str(data.parent / "other.toml")).end() == 0
    assert recipe_of(data).read_text() == "mine" and (data.parent / "other.toml").exists()
    assert Terminal("init", data, *words).answer("your counts", "").answer("exists", "2").end() == 0
    assert tomllib.loads(recipe_of(data).read_text())["by"] == ["pond"]


@pytest.mark.parametrize("saved", [True, False])
def test_a_doubtful_file_leads_into_the_questions(saved, file):
    data = file(DOUBTFUL)
    at = Terminal("estimate", data, "--level", 90).answer("one row", "")
    at.answer("one visit", "Each date").answer("do you want", "0")
    assert at.answer("your counts", "1" if saved else "2").end() == 0
    assert "90% interval" in at.seen and "3 visits, 4 animals" in at.seen
    assert recipe_of(data).exists() == saved != ("--col visit=date" in at.seen)


def test_with_no_data_it_asks_for_the_counts_or_a_file(file):
    at = Terminal("estimate").answer("Which file", "nowhere.csv")
    at.wait("There is no file")
    at.child.sendline("148 82 39")
    assert at.end() == 0 and " 308 " in at.seen
    at = Terminal("ci", term="xterm").answer("Which file", f"'{file(PONDS, 'a b.csv')}'\r")
    assert at.end() == 0 and "a b.csv: 3 visits" in at.seen


@pytest.mark.parametrize("shell", ['"$@" | cat', 'echo 1 | "$@"'])
def test_a_pipe_is_never_asked(shell, file):
    at = Terminal("estimate", file(DOUBTFUL), shell=shell)
    at.end()
    assert "?" not in at.seen and "mr estimate" in at.seen


def test_with_no_input_the_flags_are_the_answers(file, mr):
    data = file(PONDS)
    run = mr("init", data, "--where", "pond=Alder", "--level", 90, "--no-input")
    assert run.code == 0 and "90% interval" in run.out and counted(data) == (3, 18, 8)
    assert mrcli.estimate(data)[0].level == 0.9
    written = recipe_of(data).read_text()
    assert mr("init", data, "--no-input").code == 2 and recipe_of(data).read_text() == written
    assert mr("init", data, "-o", data).code == 2
    assert mr("init", data, "-o", data.parent / "other.toml").code == 0


def test_with_no_one_to_ask_a_doubtful_file_gets_no_recipe(file, mr):
    run = mr("init", data := file(DOUBTFUL))
    assert run.code == 1 and "mr init" in run.err and not recipe_of(data).exists()


TWICE = "An animal's first capture and a later one, side by side"
MADE = "A column that must be made"
# What each owner types. A question that is not listed must not be asked.
OWNERS = {
    "buffalo.csv": "Two observers or lists: found by the first only, second only, both"
    "|S1|S2|B|sector=nw,Add the rows up as one study",
    "seaturtles.csv": "|Merge visits|6",
    "geese.csv": f"{TWICE}|band_id|{MADE}|The month in banding_year and banding_month"
    f"|{MADE}|The month in encounter_year and encounter_month"
    "|Each year, starting in another month|June|year=2005..2011",
    "bears.csv": "|There are no visits|year=2015,sex=Hona",
    "bowhead.csv": f"{TWICE}|original|sample_period|sample_period.1|0",
    "tacons.txt": "|Year=17,Site=40",
    "dolphinfreq.txt": "A number of times seen, and how many were seen that often"
    "|column 1|column 2",
    "Trap_1and2.csv": "A tally: one column says marked or unmarked, another how many"
    "|Marking|Count|marked|Each Trapping|0",
}


@needs_shared
@pytest.mark.parametrize("name", OWNERS)
def test_an_owner_gets_the_counts_by_the_questions_and_again_by_the_recipe(name, tmp_path):
    with (SHARED / "field-sheets" / "owners.csv").open() as rows:
        [own] = [row for row in csv.DictReader(rows) if row["file"] == name]
    wanted = tuple(int(own[key]) for key in ("visits", "captures", "recaptures"))
    data = tmp_path / name
    shutil.copyfile(SHARED / "field-sheets" / name, data)
    at = Terminal("init", data)
    for keys in OWNERS[name].split("|"):
        at.answer("", keys)
    assert at.answer("your counts", "").end() == 0
    shown = re.findall(r"\d+", re.findall("In all: (.*)", at.seen)[-1].replace(",", ""))
    assert (*map(int, shown), 0)[:3] == wanted == counted(data)

"""A doubtful file's readings: offered as commands, and picked by number at a terminal."""

import io
import os
import re
import shlex
import subprocess
import sys

import pytest

import mrcli
from mrcli.cli import asking
from mrcli.core.errors import Undecided
from mrcli.core.remedies import Offer
from tests.support import ROOT

# Either column could be the visit.
LOG = "first look,second look,tag / 1,1,a / 1,1,b / 2,1,c / 2,2,a / 3,2,b / 3,2,c"
OFFERS = [
    Offer({"col": {"tag": "tag", "visit": "first look"}}, "log", "three looks", 1, 3, 3, 3),
    Offer({"col": {"tag": "tag", "visit": "second look"}}, "log", "two looks", 1, 2, 3, 3),
]


@pytest.fixture
def doubtful(file, monkeypatch):
    estimate = mrcli.estimate

    def undecided(**options):
        if "visit" not in options.get("col", {}):
            raise Undecided("It can be read in two ways.", OFFERS)
        return estimate(**options)

    monkeypatch.setattr(mrcli, "estimate", undecided)
    return file(LOG, "my log.csv")


@pytest.fixture
def _at_a_terminal(monkeypatch):
    monkeypatch.setattr(asking, "is_terminal", lambda _: True)


def commands(text):
    return [shlex.split(line)[1:] for line in re.findall(r"(?m)^ +(mr .*)", text)]


def test_offers_are_whole_commands_with_their_counts(doubtful, mr):
    run = mr(
        "estimate", doubtful, "--level", 90, "--col", "tag=tag", "--format", "json", stdin="1\n"
    )
    assert (run.code, run.out) == (1, "") and "Type" not in run.err
    assert "2. Two looks\n     1 group, 2 visits, 3 animals, 3 recaptures\n" in run.err
    rows = [mr(*words).rows[0] for words in commands(run.err)]
    assert [(row["visits"], row["level"]) for row in rows] == [(3, 0.9), (2, 0.9)]


def test_python_is_offered_keywords():
    message = str(Undecided("Two ways.", OFFERS))
    assert "two looks (1 group, 2 visits, 3 animals, 3 recaptures), pass col={" in message


@pytest.mark.usefixtures("_at_a_terminal")
class TestAtATerminal:
    def test_a_pick_gives_the_result_and_the_command_for_next_time(self, doubtful, mr):
        run = mr("estimate", doubtful, stdin="3\nyes\n2\n")
        assert run.code == 0 and "2 visits" in run.out and run.err.count("Type 1 to 2") == 3
        [words] = commands(run.err.partition("Next time")[2])
        assert mr(*words).out == run.out

    @pytest.mark.parametrize("typed", ["\n", "q\n", ""])
    def test_no_pick_takes_no_reading(self, typed, doubtful, mr):
        run = mr("estimate", doubtful, stdin=typed)
        assert (run.code, run.out) == (1, "") and "Type 1 to 2" in run.err

    def test_ctrl_c_ends_the_line_and_takes_no_reading(self, doubtful, mr):
        class Interrupted(io.BytesIO):
            def read1(self, _):
                raise KeyboardInterrupt

        run = mr("estimate", doubtful, stdin=Interrupted())
        assert (run.code, run.out) == (130, "") and run.err.endswith("to stop: \n")

    @pytest.mark.parametrize("flags", ["--no-input", "--format csv", "-"])
    def test_it_does_not_ask(self, flags, doubtful, mr):
        run = mr("estimate", doubtful, *flags.split(), stdin="1\n")
        assert run.code == 1 and "Type" not in run.err and len(commands(run.err)) == 2


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("piped", [False, True])
def test_a_real_terminal_is_asked_unless_the_output_is_piped(piped, file):
    keyboard, terminal = os.openpty()
    os.write(keyboard, b"1\n")
    data = file("date,survey,tag / 1,1,a / 1,1,b / 2,1,c / 2,2,a / 3,2,b / 3,2,c / 3,1,d")
    out = subprocess.PIPE if piped else terminal
    command = [sys.executable, "-m", "mrcli", "summarize", data]
    run = subprocess.run(command, cwd=ROOT, stdin=terminal, stdout=out, stderr=terminal, timeout=60)
    assert (run.returncode, b"Next time" in os.read(keyboard, 99_999)) == (int(piped), not piped)

"""A doubtful file's readings are offered as commands, where there is no one to ask."""

import re
import shlex

import pytest

import mrcli
from mrcli.cli import asking
from mrcli.core.errors import Undecided
from mrcli.core.remedies import Offer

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
    assert (run.code, run.out) == (1, "") and "?" not in run.err
    assert "2. Two looks\n     1 group, 2 visits, 3 animals, 3 recaptures\n" in run.err
    rows = [mr(*words).rows[0] for words in commands(run.err)]
    assert [(row["visits"], row["level"]) for row in rows] == [(3, 0.9), (2, 0.9)]


def test_python_is_offered_keywords():
    message = str(Undecided("Two ways.", OFFERS))
    assert "two looks (1 group, 2 visits, 3 animals, 3 recaptures), pass col={" in message


@pytest.mark.usefixtures("_at_a_terminal")
@pytest.mark.parametrize("flags", ["--no-input", "--format csv", "-"])
def test_at_a_terminal_it_does_not_ask_a_script(flags, doubtful, mr):
    run = mr("estimate", doubtful, *flags.split(), stdin="1\n")
    assert run.code == 1 and "?" not in run.err and len(commands(run.err)) == 2

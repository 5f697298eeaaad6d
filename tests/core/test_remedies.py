"""Remedies: their three voices, their quoting for each shell, and that they work."""

import ast
import re
import shlex
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import mrcli
from mrcli.cli.main import mr as command
from mrcli.core.options import described
from mrcli.core.remedies import Remedy, option_name, speaking
from mrcli.core.shell import shell_line
from tests.offered import Collector
from tests.support import ROOT, sample


def voices(remedy):
    said = []
    for voice in ("flags", "keywords", "plain"):
        with speaking(voice):
            said.append(remedy.sentence().removeprefix("To mend it, "))
    return said


@pytest.mark.parametrize(
    "options, other, expected",
    [
        (
            {"by": ("site", "Common name")},
            None,
            [
                "add --by 'site,Common name'.",
                "pass by=['site', 'Common name'].",
                "repeat the analysis separately for each 'site' and 'Common name'.",
            ],
        ),
        (
            {"col": {"tag": "PIT"}, "where": {"sp!": ["a", "b"]}},
            None,
            [
                "add --col tag=PIT --where 'sp!=a' --where 'sp!=b'.",
                "pass col={'tag': 'PIT'}, where={'sp!': ['a', 'b']}.",
                "repeat the analysis with 'PIT' read as the tag column and without the rows where "
                "'sp' is 'a' or 'b'.",
            ],
        ),
        (
            {"loglinear": True},
            "models",
            [
                "run mr models --loglinear.",
                "call models() with loglinear=True.",
                "compare models of capture with log-linear models, which let the lists interact.",
            ],
        ),
        (
            {"n_guess": np.float64(900)},
            "plan",
            [
                "run mr plan --N-guess 900.",
                "call plan() with n_guess=900.0.",
                "work out the catch that a study would need for a population of about 900.",
            ],
        ),
        (
            {"suggest": True},
            "summarize",
            [
                "run mr summarize --suggest.",
                "call summarize() with suggest=True.",
                "list the ways in which the table can be read.",
            ],
        ),
    ],
)
def test_three_voices(options, other, expected):
    assert voices(Remedy("To mend it", options, other)) == expected


def test_an_option_is_named_in_each_voice():
    names = []
    for voice in ("flags", "keywords", "plain"):
        with speaking(voice):
            names.append(option_name("--date-format"))
    assert names == ["--date-format", "date_format", "the date format"]


def test_every_option_of_a_report_has_plain_words():
    about_output = {"data", "output", "title", "strict", "quiet", "version", "no_input"}
    names = {option.name for option in command.commands["report"].params} - about_output
    assert [name for name in names if not described(name)] == []


def _strings(node):
    """The text of each string but the docstrings, with X for an f-string's fields."""
    if isinstance(node, ast.JoinedStr):
        yield "".join(x.value if isinstance(x, ast.Constant) else "X" for x in node.values)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from _strings(child)


def test_no_flag_is_typed_into_a_sentence_outside_the_command_line():
    """A flag may stand alone, as the name that `option_name` words for the reader."""
    commands = "|".join(command.commands)
    flag = re.compile(rf"(--[A-Za-z]|(?<![\w-])-o\b|mr ({commands})\b)")
    typed = [
        f"{path.relative_to(ROOT)}: {text}"
        for path in (ROOT / "mrcli").rglob("*.py")
        if path.parent.name != "cli"
        if flag.search(source := path.read_text("utf-8"))
        for text in _strings(ast.parse(source))
        if flag.search(text) and not re.fullmatch(r"-[\w-]+( \w+)?", text)
    ]
    assert typed == []


WORDS = [
    "Mill Creek",
    "tag=Tag #",
    "a,b",
    "it's",
    'a "b"',
    "$x`y",
    "R*",
    "%PATH%",
    "C:\\a b\\",
    "Åsa",
]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
def test_a_posix_shell_gives_the_words_back():
    line = shell_line(["printf", "%s\\n", *WORDS])
    assert subprocess.check_output(line, shell=True, encoding="utf-8").splitlines() == WORDS


def test_zsh_is_given_no_bare_equals_sign(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    assert shell_line(["--by", "=site", "--col", "tag=PIT"]) == "--by '=site' --col tag=PIT"


@pytest.mark.parametrize(
    "variables, expected",
    [
        (
            {"PROMPT": "$P$G"},
            '"Mill Creek" "tag=Tag #" "a,b" "it\'s" "a ""b""" "$x`y" '
            '"R*" "%PATH"^%"" "C:\\a b\\\\" Åsa',
        ),
        (
            {},
            '"Mill Creek" "tag=Tag #" "a,b" "it\'s" \'a "b"\' \'$x`y\' '
            '"R*" "%PATH%" "C:\\a b\\\\" Åsa',
        ),
        ({"SHELL": "C:\\Git\\usr\\bin\\bash.exe"}, shlex.join(WORDS)),
    ],
    ids=["cmd", "PowerShell", "Git Bash"],
)
def test_quoting_on_windows(variables, expected, monkeypatch):
    for name in ("SHELL", "PROMPT"):
        monkeypatch.delenv(name, raising=False)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(sys, "platform", "win32")
    assert shell_line(WORDS) == expected


def test_a_remedy_that_does_not_work_is_caught(file, tmp_path):
    def estimate(data, **options):
        good, bad = ({"by": "site"}, {"col": {"tag": "no such column"}})
        raise mrcli.DataError("No.", remedies=[Remedy("For it", good), Remedy("Or", bad)])

    collector = Collector(tmp_path, every=False)
    watched = collector.watching("estimate", estimate)
    path = file("site,visit,tag / A,1,a / A,2,a / B,1,b / B,2,b")
    for data, faults in ((path, 1), (path, 0), (pd.read_csv(path), 1)):
        with pytest.raises(mrcli.DataError):
            watched(data)
        found = collector.faults()
        assert len(found) == faults and all("no such column" in fault for fault in found)


def test_groups_that_would_give_no_estimate_are_not_offered(file):
    data = file("site,visit,tag / A,1,a / A,1,b / B,2,a / B,2,c")
    [pooled] = [x for x in mrcli.summarize(data).warnings if x.code == "pooled"]
    assert pooled.remedies == ()


def test_every_group_may_fail_beside_a_pooled_column(file):
    rows = (
        f"{site},{sex},{visit},{sex}{site},{visit}"
        for site in "AB"
        for sex in "mf"
        for visit in "12"
    )
    data = file(" / ".join(["site,species,visit,tag,length", *rows]))
    assert ["one length" in row.error for row in mrcli.estimate(data, by="site", per="length")] == [
        True
    ] * 2


def test_the_everyday_remedies_are_run(offered, file):
    offered.kinds.clear()
    mrcli.estimate(sample("simulated_field_sheet"))
    mrcli.estimate(marked=50, caught=40, recaptured=3)
    mrcli.estimate(file("11 5 1; / 11 3 2; / 10 4 1; / 10 2 2; / 01 6 1;", "a.inp"))
    assert len(offered.waiting) >= 3 and offered.faults() == []

"""Every method, model and interval has an independent check that runs in any clone."""

import importlib
import pkgutil
from functools import cache

import pytest
from click.shell_completion import ShellComplete

import mrcli
import tests
from mrcli.cli.main import mr
from tests.support import sample

# Intervals that belong to one method, and that no option chooses.
OWN_INTERVALS = {"posterior", "manly", "combined"}


def choices(flag):
    offered = ShellComplete(mr, {}, "mr", "").get_completions(["estimate", flag], "")
    return {item.value for item in offered}


def models():
    log = sample("simulated_tag_log")
    shapes = {row.model.partition("+")[2] for row in mrcli.models(log, loglinear=True)}
    return {row.model for row in mrcli.models(log)} | {shape or "hierarchical" for shape in shapes}


def intervals():
    bootstraps = {f"bootstrap-{kind}" for kind in choices("--bootstrap")}
    return choices("--interval") | bootstraps | OWN_INTERVALS


def marks_on(holder):
    marks = getattr(holder, "pytestmark", [])
    return [getattr(mark, "mark", mark) for mark in (marks if isinstance(marks, list) else [marks])]


@cache
def claims():
    """What `verifies` says of each test that is skipped nowhere."""
    found = []
    for info in pkgutil.walk_packages(tests.__path__, "tests."):
        if ".test_" not in info.name:
            continue
        module = importlib.import_module(info.name)
        for name, test in vars(module).items():
            marks = marks_on(module) + marks_on(test) if name.startswith("test_") else []
            if not {mark.name for mark in marks} & {"skip", "skipif", "xfail"}:
                found += [mark.kwargs for mark in marks if mark.name == "verifies"]
    return found


@pytest.mark.parametrize(
    "kind, names",
    [("method", lambda: choices("--method")), ("model", models), ("interval", intervals)],
    ids=["method", "model", "interval"],
)
def test_each_is_checked_against_a_published_figure_or_brute_force(kind, names):
    verified = {name for claim in claims() for name in claim.get(kind, "").split()}
    assert verified == names(), f'Check each in a test marked @verifies({kind}="NAME").'

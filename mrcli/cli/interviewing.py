"""Hold the interview at the terminal, and save its recipe."""

import re
import shlex
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from mrcli.cli import prompts
from mrcli.core.dataset import Dataset
from mrcli.core.errors import UsageError
from mrcli.core.options import READING
from mrcli.core.page import printable
from mrcli.core.remedies import flags_of
from mrcli.core.shell import shell_line
from mrcli.interview.script import Outcome, interview
from mrcli.interview.talk import Choice, Question, Talk
from mrcli.output import files
from mrcli.reading import recipe

_THREE_COUNTS = re.compile(r"(\d+)[,;\s]+(\d+)[,;\s]+(\d+)")
_NOT_ANSWERS = ("data", "recipe", "no_recipe", "no_input")


def interviewed(
    data: list[str], given: Mapping[str, Any], path: Path, *, may_skip: bool = False
) -> Outcome:
    """Its `ending` is where the recipe was saved, or None."""
    endings = [Choice(True, f"Yes: save the answers as {path.name}, and go on")]
    endings += [Choice(False, "Yes: go on, and save nothing")] * may_skip

    def destination(talk: Talk, saving: bool) -> Path | None:
        return _free_path(talk, path, data) if saving else None

    outcome = interview(data, given, prompts.ask, endings, destination)
    click.echo(err=True)
    if outcome.ending is not None:
        save(outcome.options, outcome.dataset, outcome.ending)
    return outcome


def settled(options: Mapping[str, Any]) -> dict[str, Any]:
    """A command's options, with what it takes to read its doubtful file."""
    data = list(options["data"])
    given = {name: x for name, x in options.items() if name in READING and name not in _NOT_ANSWERS}
    outcome = interviewed(data, given, recipe.path_for(data[0]), may_skip=True)
    if outcome.ending is not None:
        others = {name: x for name, x in options.items() if name not in READING}
        return {**others, "recipe": outcome.ending}
    line = shell_line(flags_of(outcome.options))
    click.echo(printable(f"Next time, these flags read it so: {line}") + "\n", err=True)
    return {**options, **outcome.options}


def save(options: Mapping[str, Any], dataset: Dataset, path: Path) -> None:
    files.write(path, recipe.to_toml(options, dataset, path).encode())
    click.echo(printable(f"Wrote {path}.") + "\n", err=True)


def _free_path(talk: Talk, path: Path, data: list[str]) -> Path:
    """The path, unless it holds a recipe that the user wants to keep."""

    def problem(text: str) -> str | None:
        try:
            files.check_destination(text, data, recipe=True)
        except UsageError as error:
            return str(error)
        return f"{text} exists too. Type another name." if Path(text).exists() else None

    if not path.exists():
        return path
    choices = [Choice(False, "Keep it, and save under another name"), Choice(True, "Replace it")]
    if talk.once(Question("replace", "", f"{path} exists.", choices, default=False)):
        return path
    text = "Save as? To use that recipe later, name it with --recipe."
    return Path(talk.once(Question("name", "", text, form="text", check=problem)))


def data_asked_for(*, counts: bool) -> dict[str, Any]:
    def problem(text: str) -> str | None:
        if (counts and _THREE_COUNTS.fullmatch(text)) or _paths(text):
            return None
        return f"There is no file {text!r} in {Path.cwd()}."

    text = "Which file holds your data?"
    if counts:
        text += " Or type three counts: marked, caught later, and recaptured, as in 148 82 39."
    talk = Talk(prompts.ask)
    answer = talk.run(lambda: talk.once(Question("data", "", text, form="text", check=problem)))
    click.echo(err=True)
    if paths := _paths(answer):
        return {"data": paths}
    three = re.findall(r"\d+", answer)
    return {"data": [], **dict(zip(("marked", "caught", "recaptured"), three, strict=True))}


def _paths(text: str) -> list[str]:
    """The files that some text names. One that was dragged to the terminal comes quoted."""
    ways = [[text.strip("\"'")]]
    with suppress(ValueError):
        ways.append(shlex.split(text))
    for names in ways:
        with suppress(OSError, RuntimeError, ValueError):
            paths = [Path(name).expanduser() for name in names]
            if all(path.is_file() for path in paths):
                return list(map(str, paths))
    return []

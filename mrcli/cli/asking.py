"""Offer the readings of a doubtful file as whole commands, and at a terminal let the user pick."""

import os
import stat
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from mrcli.cli.progress_bar import progress_bar
from mrcli.core.errors import Undecided
from mrcli.core.page import printable
from mrcli.core.remedies import Offer, flags_of, merged
from mrcli.core.shell import shell_line
from mrcli.output import terminal
from mrcli.output.streams import is_terminal

T = TypeVar("T")


def answered(
    function: Callable[..., T], options: Mapping[str, Any], *, quiet: bool, for_people: bool
) -> T:
    """The function's result, on the reading that the user picks if the file leaves a doubt."""
    try:
        with progress_bar(quiet=quiet):
            return function(**options)
    except Undecided as doubt:
        if not doubt.offers:
            raise
        statement, offers = doubt.statement, doubt.offers
    asking = for_people and _someone_can_answer(options)
    terminal.say("Question" if asking else "Error", statement, "yellow" if asking else "red")
    _show(offers)
    if not asking or (offer := _pick(offers)) is None:
        click.get_current_context().exit(1)
    click.echo(f"\nNext time, run:\n  {_command(offer)}\n", err=True)
    with progress_bar(quiet=quiet):
        return function(**merged(options, offer.options))


def _someone_can_answer(options: Mapping[str, Any]) -> bool:
    if options.get("no_input") or not (is_terminal(sys.stdin) and is_terminal(sys.stderr)):
        return False
    # What came down a pipe cannot be read a second time.
    if not all(Path(source).is_file() for source in options.get("data", ())):
        return False
    try:
        # A pager at the other end would be reading the same keyboard.
        return not stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    except (AttributeError, OSError, ValueError):
        return True


def _show(offers: Sequence[Offer]) -> None:
    for number, offer in enumerate(offers, 1):
        title = f"  {number}. {offer.description[:1].upper()}{offer.description[1:]}"
        # The command is never wrapped, so that it can be copied.
        lines = (terminal.aside(title, indent=" " * 5), offer.tally(), _command(offer))
        click.echo("\n" + "\n     ".join(lines), err=True)


def _pick(offers: Sequence[Offer]) -> Offer | None:
    """Enter alone takes no reading: a guess must not pass for a choice."""
    by_number = {str(number): offer for number, offer in enumerate(offers, 1)}
    span = "1" if len(offers) == 1 else f"1 to {len(offers)}"
    question = f"\nWhich is your study? Type {span}, or just Enter to stop: "
    while True:
        click.echo(question, nl=False, err=True)
        typed = ""
        try:
            typed = sys.stdin.readline()
        finally:
            # After Ctrl-C or Ctrl-D, the shell's prompt needs a line of its own.
            click.echo("", nl=not typed.endswith("\n"), err=True)
        if (answer := typed.strip().rstrip(".")) in by_number:
            return by_number[answer]
        if answer.casefold() in ("", "q", "quit"):
            return None
        question = f"Type {span}, or just Enter to stop: "


def _command(offer: Offer) -> str:
    """The command that was typed, with the offer's options."""
    context = click.get_current_context()
    typed = {
        name: value
        for name, value in context.params.items()
        if context.get_parameter_source(name) is ParameterSource.COMMANDLINE and name != "data"
    }
    files = [f"./{x}" if x.startswith("-") and x != "-" else x for x in context.params["data"]]
    if not files and not any(name in typed for name in ("marked", "caught", "recaptured")):
        files = ["-"]
    flags = flags_of(merged(typed, offer.options))
    return printable(shell_line(["mr", str(context.info_name), *files, *flags]))

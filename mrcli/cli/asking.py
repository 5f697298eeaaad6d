"""When to ask: at a terminal, if a file is doubtful or missing. A pipe gets whole commands."""

import os
import stat
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from mrcli.cli import flags
from mrcli.cli.progress_bar import progress_bar
from mrcli.core.errors import DataError, Undecided
from mrcli.core.page import printable
from mrcli.core.remedies import Offer, flags_of, merged
from mrcli.core.shell import shell_line
from mrcli.output import terminal
from mrcli.output.streams import is_terminal

T = TypeVar("T")
_COUNTS = ("marked", "caught", "recaptured")


def answered(
    function: Callable[..., T], options: Mapping[str, Any], *, quiet: bool, for_people: bool
) -> T:
    """The function's result. If the file leaves a doubt, its owner is asked, where there is one."""
    try:
        with progress_bar(quiet=quiet):
            return function(**options)
    except DataError as error:
        if not (for_people and options.get("data") and can_ask(options) and _is_doubt(error)):
            if not (isinstance(error, Undecided) and error.offers):
                raise
            terminal.say("Error", error.statement, "red")
            _show(error.offers)
            click.get_current_context().exit(1)
        terminal.say("Question", f"{error.statement} A few questions will settle it.", "yellow")
    from mrcli.cli.interviewing import settled

    options = settled(options)
    with progress_bar(quiet=quiet):
        return function(**options)


def _is_doubt(error: DataError) -> bool:
    from mrcli.reading.files.sources import SeveralSheets
    from mrcli.reading.sheet import Doubt

    return isinstance(error, Undecided | Doubt | SeveralSheets)


def with_data(options: Mapping[str, Any], *, counts: bool = True) -> dict[str, Any]:
    """The options that were typed. With no data among them, ask for a file or the `counts`."""
    if options["data"] or not can_ask(options) or any(options.get(x) for x in _COUNTS):
        return flags.typed(options)
    from mrcli.cli.interviewing import data_asked_for

    others = {name: value for name, value in options.items() if name != "data"}
    return flags.typed(others) | data_asked_for(counts=counts)


def can_ask(options: Mapping[str, Any]) -> bool:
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
        lines = (terminal.aside(title, indent=" " * 5), offer.tally(), typed_command(offer.options))
        click.echo("\n" + "\n     ".join(lines), err=True)


def typed_command(more: Mapping[str, Any]) -> str:
    """The command that was typed, with more options."""
    context = click.get_current_context()
    typed = {
        name: value
        for name, value in context.params.items()
        if context.get_parameter_source(name) is ParameterSource.COMMANDLINE and name != "data"
    }
    named = context.params.get("data", ())
    files = [f"./{x}" if x.startswith("-") and x != "-" else x for x in named]
    if "data" in context.params and not files and not any(name in typed for name in _COUNTS):
        files = ["-"]
    within = [context.parent] if context.parent and context.parent.parent else []
    names = [str(one.info_name) for one in (*within, context)]
    return printable(shell_line(["mr", *names, *files, *flags_of(merged(typed, more))]))

"""The `mr` command, and how it ends."""

import atexit
import gc
import os
import signal
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, cast

import click

from mrcli.cli.options import CONTEXT, version
from mrcli.core.errors import MrError, UsageError
from mrcli.core.lazy import Lazy
from mrcli.core.remedies import speaking
from mrcli.output.streams import abandon
from mrcli.output.terminal import say

# In the order of the help. Each is a module here, and a function of the same name in it.
_COMMANDS = (
    "estimate",
    "ci",
    "init",
    "compare",
    "plan",
    "summarize",
    "check",
    "models",
    "dispersal",
    "simulate",
    "report",
)
# The codes that a shell gives a process ended by these signals.
_INTERRUPTED = 130
_CLOSED_PIPE = 141
_TERMINATED = 143
# Python looks for cycles after every 700 new objects, mostly while it loads libraries.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and args[0] not in _COMMANDS and _is_data(args[0]) and not ctx.resilient_parsing:
            args = ["estimate", *args]
        return super().parse_args(ctx, args)

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] not in _COMMANDS and not args[0].startswith("-") and not ctx.resilient_parsing:
            from difflib import get_close_matches

            near = get_close_matches(args[0].lower(), _COMMANDS, 1)
            hint = f"Did you mean {near[0]}?" if near else f"Use one of: {', '.join(_COMMANDS)}."
            ctx.fail(f"No such command or file {args[0]!r}. {hint}")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with speaking("flags"):
                return super().invoke(ctx)
        except MrError as error:
            say("Error", str(error), "red")
            ctx.exit(2 if isinstance(error, UsageError) else 1)
        except KeyboardInterrupt:
            ctx.exit(_INTERRUPTED)
        except BrokenPipeError:
            abandon(sys.stdout)
            abandon(sys.stderr)
            ctx.exit(_CLOSED_PIPE)
        except MemoryError:
            say("Error", "Out of memory. Split the data with --where, or lower --reps.", "red")
            ctx.exit(1)


def _is_data(word: str) -> bool:
    """A missing file still goes to `estimate`, which says so. A bare word is a mistyped command."""
    if word.startswith("-"):
        return word == "-"
    return any(mark in word for mark in "./\\") or os.path.isfile(word)  # noqa: PTH113


@click.group(cls=_Commands, context_settings=CONTEXT)
@version
def mr() -> None:
    """\b
    Examples:
      mr data.csv
      mr estimate data.csv --explain
      mr estimate fish.xlsx --by species --plot estimates.png
      cat data.csv | mr ci --bootstrap imputed --format json
      mr plan --N-guess 1000
      mr report data.csv -o report.html

    Estimate how many animals, or people, are in a closed population from mark-recapture
    data. A file with no command is estimated. Every command has its own --help.
    """


mr.commands = cast(
    "dict[str, click.Command]",
    Lazy(_COMMANDS, lambda name: getattr(import_module(f"mrcli.cli.{name}"), name)),
)


def run() -> None:
    # The matrices here are tiny, and starting a pool of BLAS threads slows every run.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # Leaving by an exception stops the workers, and removes a half-written file.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(_TERMINATED))
    codes: list[int] = []
    # Registered first, it runs after the libraries have tidied up.
    atexit.register(_leave_at_once, codes)
    codes.append(_exit_code(sys.argv[1:]))
    sys.exit(codes[0])


def _exit_code(words: list[str]) -> int:
    try:
        mr(_as_a_shell_would(words) if sys.platform == "win32" else words)
    except SystemExit as leaving:
        return int(leaving.code or 0)
    except OSError as error:
        # Such as the help, or a warning, on a full disk.
        abandon(sys.stdout)
        with suppress(OSError):
            say("Error", f"The system refused a read or a write ({error}).", "red")
        abandon(sys.stderr)
    return 1


def _leave_at_once(codes: list[int]) -> None:
    """Python would now free every object, which takes a tenth of a small estimate's time."""
    with suppress(AttributeError, IndexError, OSError, ValueError):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(codes[0])


def _as_a_shell_would(words: list[str]) -> list[str]:
    """Expand ~ and *.csv, which Windows' shells leave to the program.

    click's own expansion would also rewrite values such as %d/%m or R*, and take the file
    "data[1].csv" for a pattern that matches "data1.csv".
    """
    import glob

    if not any(mark in word for word in words for mark in "*?~"):
        return words
    options = (option for command in mr.commands.values() for option in command.params)
    take_values = {flag for x in options if not getattr(x, "is_flag", True) for flag in x.opts}
    expanded: list[str] = []
    for before, word in zip(["", *words], words, strict=False):
        if word.startswith(("~/", "~\\")):
            word = str(Path.home() / word[2:])
        is_pattern = ("*" in word or "?" in word) and before not in take_values
        matches = glob.glob(word.replace("[", "[[]"), recursive=True) if is_pattern else []  # noqa: PTH207
        expanded += sorted(matches) or [word]
    return expanded

"""A command's flags, made from the table of options."""

import os
import stat
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import click
from click.core import ParameterSource
from click.shell_completion import CompletionItem

from mrcli.core.defaults import BOOTSTRAP
from mrcli.core.options import TABLES
from mrcli.core.options.entry import Entry, Section, entries
from mrcli.core.options.reading import FileOptions
from mrcli.core.remedies import flag_of

Decorator = Callable[[Any], Any]


def bundle(*decorators: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


class Flag(click.Option):
    """A flag under a heading of the help. The function that it goes to checks its value."""

    def __init__(
        self,
        *args: Any,
        section: Section = Section.EVERYDAY,
        choices: Callable[[], Iterable[str]] = tuple,
        usual: Any = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        # Choices are found only for help and completion, since the methods load NumPy.
        self.section, self._choices, self._usual = section, choices, usual

    def _names(self) -> list[str]:
        return [name for name in self._choices() if not name.startswith(BOOTSTRAP)]

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        if (record := super().get_help_record(ctx)) is None:
            return None
        flags, text = record
        if names := self._names():
            text += f" One of: {', '.join(names)}."
        return flags, text if self._usual is None else f"{text}  [default: {self._usual}]"

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        if names := self._names():
            return [CompletionItem(name) for name in names if name.startswith(incomplete)]
        return super().shell_complete(ctx, incomplete)


def flag(entry: Entry, *, everyday: bool = False, **more: Any) -> Decorator:
    option, name = entry.option, flag_of(entry.name)
    callbacks = {"names": _names, "pairs": _pairs, "repeated pairs": _repeated_pairs}
    settings: dict[str, Any] = {
        "help": option.help,
        "metavar": option.metavar,
        "type": click.Path() if option.metavar == "FILE" else None,
        "required": option.required,
        "is_flag": entry.is_switch or None,
        "multiple": option.form in callbacks,
        "callback": callbacks.get(option.form),
        "section": Section.EVERYDAY if everyday else option.section,
        "choices": _methods if entry.name == "method" else lambda: entry.choices,
        "usual": option.default,
    }
    names = dict.fromkeys([name, name.lower()])
    return click.option(*names, entry.name, cls=Flag, **(settings | more))


def of_planning(command: str) -> Decorator:
    """The flags of `plan`, `dispersal` or a simulation."""
    table, file = TABLES[command], entries(FileOptions)
    special: dict[str, Any] = {"method": {"choices": _estimators}, "jobs": {"usual": "all"}}
    own = [flag(x, **special.get(name, {})) for name, x in table.items() if name != "reading"]
    reading = [flag(x) for name, x in file.items() if "reading" in table and name not in table]
    return bundle(*own, *reading)


def for_planning(command: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords for the flags of `of_planning`. A command, unlike a function, uses all cores."""
    table, given = TABLES[command], typed(options)
    if names := [name for name in entries(FileOptions) if name in given and name not in table]:
        if "like" not in given:
            raise click.UsageError("Flags such as --where and --col are for --like's file. Add it.")
        given["reading"] = {name: given.pop(name) for name in names}
    return {"jobs": None} | given if "jobs" in table else given


def of(command: str, *, without: Sequence[str] = (), everyday: Sequence[str] = ()) -> Decorator:
    """The files and the flags of a command that reads data."""
    files = click.argument("data", nargs=-1, type=click.Path(readable=False), metavar="[FILE]...")
    own = (entry for name, entry in TABLES[command].items() if name not in without)
    # A recipe may give an option that is required. The function checks that.
    return bundle(files, *(flag(x, everyday=x.name in everyday, required=False) for x in own))


def typed(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that the user gave, with the files or else standard input as `data`."""
    source = click.get_current_context().get_parameter_source
    given = {name: x for name, x in options.items() if source(name) is not ParameterSource.DEFAULT}
    if "data" in options:
        given["data"] = _files(options["data"], given)
    return given


def _methods() -> Iterable[str]:
    from mrcli.designs.registry import METHODS

    return METHODS


def _estimators() -> Iterable[str]:
    from mrcli.designs.closed.estimators import ESTIMATORS
    from mrcli.designs.removal.estimators import ESTIMATORS as OF_PASSES

    return [*ESTIMATORS, *OF_PASSES]


def _names(_: click.Context, __: click.Parameter, given: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(name for text in given for name in text.split(",")))


def _repeated_pairs(
    _: click.Context, option: click.Parameter, given: Sequence[str]
) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for text in given:
        key, equals, value = text.partition("=")
        if not (key and equals):
            raise click.BadParameter(f"{text!r} should be written as {option.metavar}.")
        found.setdefault(key, []).append(value)
    return found


def _pairs(context: click.Context, option: click.Parameter, given: Sequence[str]) -> dict[str, str]:
    found = _repeated_pairs(context, option, given)
    for key, values in found.items():
        # Two warnings may each offer a column to ignore, and one may offer a second tag.
        if len(values) > 1 and (option.name, key) == ("col", "tag"):
            values[:] = dict.fromkeys(",".join(values).split(","))
        elif len(values) > 1 and (option.name, key) != ("col", "ignore"):
            raise click.BadParameter(f"{key!r} is given twice. Give it once.")
    return {key: ",".join(values) for key, values in found.items()}


def _files(named: Sequence[str], given: Mapping[str, Any]) -> list[str]:
    """The files named, or standard input if something is piped in. Never wait on a terminal."""
    counts = any(name in given for name in ("marked", "caught", "recaptured"))
    if (named and "-" not in named) or (counts and not named):
        return list(named)
    if not _stdin_is_data():
        raise click.UsageError(
            "No data. Give a FILE, pipe one in, or use --marked, --caught and --recaptured."
        )
    return list(named) or ["-"]


def _stdin_is_data() -> bool:
    if sys.stdin is None or sys.stdin.isatty():
        return False
    try:
        return not stat.S_ISCHR(os.fstat(sys.stdin.fileno()).st_mode)
    except (OSError, ValueError):
        return True

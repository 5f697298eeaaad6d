"""What to do about a warning or an error, held as options and worded for whoever reads it.

The command line speaks of flags, Python of keywords, and a report in plain words.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, Literal

from mrcli.core import plain_words
from mrcli.core.shell import shell_line
from mrcli.core.wording import plural

Voice = Literal["flags", "keywords", "plain"]

_voice: ContextVar[Voice] = ContextVar("voice", default="keywords")
_FLAG_NAMES = {"n_guess": "--N-guess", "n": "--N", "output": "-o"}


@contextmanager
def speaking(voice: Voice) -> Iterator[None]:
    token = _voice.set(voice)
    try:
        yield
    finally:
        _voice.reset(token)


def current_voice() -> Voice:
    return _voice.get()


def flag_of(keyword: str) -> str:
    return _FLAG_NAMES.get(keyword) or "--" + keyword.replace("_", "-")


def flags_of(options: Mapping[str, Any]) -> list[str]:
    """Keyword arguments as the words of a command line."""
    words = []
    for name, value in options.items():
        flag = flag_of(name)
        if value is True or value is ...:
            words.append(flag)
        elif isinstance(value, Mapping):
            for key, given in value.items():
                for part in _parts(given) if name == "where" else [",".join(_parts(given))]:
                    words += [flag, f"{key}={part}"]
        elif value is not None and value is not False and (text := ",".join(_parts(value))):
            words += [flag, text]
    return words


def _parts(value: Any) -> list[str]:
    parts = value if hasattr(value, "__iter__") and not isinstance(value, str) else [value]
    return [f"{part:.12g}" if isinstance(part, float) else str(part) for part in parts]


def merged(given: Mapping[str, Any], more: Mapping[str, Any]) -> dict[str, Any]:
    """A call's options with a remedy's added. Options such as `col` keep their other keys."""
    options = {**given, **more}
    for name, value in more.items():
        if isinstance(value, Mapping) and given.get(name):
            options[name] = {**given[name], **value}
            if name == "col" and "ignore" in value and "ignore" in given[name]:
                both = ",".join([*_parts(given[name]["ignore"]), *_parts(value["ignore"])])
                options[name]["ignore"] = ",".join(dict.fromkeys(both.split(",")))
    return options


def spelled(**options: Any) -> str:
    """Options as the reader would write them. With no value to offer, give `...` for one."""
    voice = _voice.get()
    if voice == "flags":
        return shell_line(flags_of(options))
    if voice == "plain":
        return plain_words.named(options)
    return ", ".join(k if v is ... else f"{k}={_typed(v)!r}" for k, v in options.items())


def _typed(value: Any) -> Any:
    """A value as people type it: a list for a tuple, and no NumPy in sight."""
    if isinstance(value, Mapping):
        return {key: _typed(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_typed, value))
    return value.tolist() if hasattr(value, "tolist") else value


def command_name(command: str) -> str:
    """A command as the reader knows it."""
    voice = _voice.get()
    if voice == "plain":
        return plain_words.command_named(command)
    return f"mr {command}" if voice == "flags" else f"{command.replace(' ', '_')}()"


def option_name(flag: str) -> str:
    """An option, given by its flag, as the reader knows it."""
    if not flag.startswith("-"):
        return flag
    flag, space, rest = flag.partition(" ")
    keyword = "output" if flag == "-o" else flag.lstrip("-").replace("-", "_").lower()
    name = flag if _voice.get() == "flags" else spelled(**{keyword: ...})
    return name + space + rest


@dataclass(frozen=True)
class Remedy:
    """Options to add to the call that was made, or to another `command` on the same data."""

    # The sentence's opening, as in "To estimate each on its own".
    purpose: str
    options: Mapping[str, Any] = field(default_factory=dict)
    command: str | None = None

    @property
    def args(self) -> list[str]:
        return flags_of(self.options)

    def sentence(self) -> str:
        voice = _voice.get()
        if voice == "plain":
            return f"{self.purpose}, {plain_words.action(self.command, self.options)}."
        written = spelled(**self.options)
        if self.command is None:
            return f"{self.purpose}, {'add' if voice == 'flags' else 'pass'} {written}."
        name = command_name(self.command)
        if voice == "flags":
            return f"{self.purpose}, run {f'{name} {written}'.strip()}."
        call = f"{name} with {written}" if written else name
        return f"{self.purpose}, call {call}."


def with_remedies(statement: str, remedies: Sequence[Remedy]) -> str:
    if not remedies:
        return statement
    return " ".join([statement, *(remedy.sentence() for remedy in remedies)])


@dataclass(frozen=True)
class Offer:
    """One way to read the data that has been tried, and what it finds."""

    # Every reading option that it takes, with those that the user gave.
    options: Mapping[str, Any]
    layout: str
    description: str
    groups: int
    visits: int
    seen: int
    recaptures: int

    def tally(self) -> str:
        """The counts by which users know their own study."""
        if self.options.get("lists"):
            counts = [plural(self.groups, "group"), plural(self.visits, "list")]
            return ", ".join([*counts, plural(self.seen, "person", "people")])
        removal = self.layout == "removal"
        visits = plural(self.visits, *(("pass", "passes") if removal else ("visit",)))
        counts = [plural(self.groups, "group"), visits, plural(self.seen, "animal")]
        return ", ".join(counts if removal else [*counts, plural(self.recaptures, "recapture")])

"""What a command was asked, checked against the table of options."""

from collections.abc import Mapping, Sized
from types import NoneType, SimpleNamespace
from typing import Any, Literal, cast, get_args

from mrcli.core import arguments, defaults
from mrcli.core.arguments import Settings
from mrcli.core.errors import Conflict, UsageError, require_choice
from mrcli.core.options import READING, TABLES
from mrcli.core.options.entry import Entry
from mrcli.core.options.reading import ReadOptions
from mrcli.core.remedies import flag_of, spelled

_CHECKS = {"number": arguments.number, "whole": arguments.whole, "share": arguments.share}


class Request(SimpleNamespace):
    """Each option is an attribute, with its checked value or its default."""

    command: str
    # The options that differ from their defaults.
    given: dict[str, Any]
    settings: Settings

    def __init__(self, command: str = "estimate", options: Mapping[str, Any] | None = None) -> None:
        table, given = TABLES[command], {}
        for name, value in (options or {}).items():
            if name not in table:
                raise UsageError(
                    f"There is no option {name!r}. See the function's help for its own."
                )
            if _has_value(value) and _differs(value := checked(table[name], value), table[name]):
                given[name] = value
            elif value is None and _none_is_a_choice(table[name]):
                given[name] = None
        for name, entry in table.items():
            if entry.option.required and name not in given:
                raise UsageError(f"Give {spelled(**{name: ...})}. {entry.option.help}")
        for name in given:
            if other := next((x for x in table[name].option.conflicts if x in given), None):
                raise Conflict.between(spelled(**{name: ...}), spelled(**{other: ...}))
        usual = {name: entry.default for name, entry in (TABLES["estimate"] | table).items()}
        super().__init__(**(usual | given), command=command, given=given)
        if isinstance(self.bootstrap, str):
            self.interval = defaults.BOOTSTRAP + self.bootstrap
        seed = defaults.SEED if self.seed is None else self.seed
        self.settings = Settings(self.level, self.reps, seed)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.command, self.given)

    def adding(self, **options: Any) -> "Request":
        return Request(self.command, self.given | options)

    @property
    def reading(self) -> ReadOptions:
        return cast(ReadOptions, {name: x for name, x in self.given.items() if name in READING})

    @property
    def compare(self) -> Literal["methods", "intervals"] | None:
        if not self.all:
            return None
        return "intervals" if self.command == "ci" else "methods"

    @property
    def names_answer(self) -> bool:
        """Whether it says which estimator or interval to report."""
        return bool(self.method or self.interval)

    @property
    def is_plain(self) -> bool:
        """Whether it has no option that only the usual formulas take."""
        return not (self.names_answer or self.odds_ratio) and self.heterogeneity is None


def _has_value(value: Any) -> bool:
    return value is not None and value is not False


def _none_is_a_choice(entry: Entry) -> bool:
    return entry.default is not None and NoneType in get_args(entry.annotation)


def _differs(value: Any, entry: Entry) -> bool:
    if isinstance(value, Sized) and not isinstance(value, str):
        return len(value) > 0
    return bool(value != entry.default)


def checked(entry: Entry, value: Any) -> Any:
    if entry.option.form == "list" or (entry.option.form == "names" and entry.choices):
        return tuple(_checked_one(entry, part) for part in arguments.many(value))
    return _checked_one(entry, value)


def _checked_one(entry: Entry, value: Any) -> Any:
    flag = flag_of(entry.name)
    if entry.is_switch:
        return bool(value)
    if entry.name == "method" and isinstance(value, str):
        return defaults.METHOD_ALIASES.get(value, value)
    if entry.choices:
        first, *more = arguments.many(value) or [""]
        if more:
            raise UsageError(f"{spelled(**{entry.name: ...})} takes one value. Choose one.")
        require_choice(flag, first, entry.choices)
        return first
    if limits := entry.option.range:
        check: Any = _CHECKS[limits.kind]
        return check(flag, value, limits.least, limits.most)
    return value

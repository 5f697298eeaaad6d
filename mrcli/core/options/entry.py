"""What the table holds of one option."""

import math
from collections.abc import Iterator
from enum import Enum
from typing import Any, Literal, NamedTuple, get_args, get_origin


class Section(Enum):
    """The headings of a command's help, in order."""

    EVERYDAY = "Everyday options"
    COUNTS = "Counts, in place of a file"
    DESIGNS = "Other designs and assumptions"
    READING = "If the file is not read rightly"
    METHOD = "Choosing the method"
    SCRIPTS = "In scripts"


class Range(NamedTuple):
    least: float
    most: float = math.inf
    kind: Literal["number", "whole", "share"] = "number"


class Option(NamedTuple):
    help: str
    # How the help shows its value. A switch has none.
    metavar: str | None = None
    # Its name in a report, as in "the confidence level".
    noun: str = ""
    # What giving it does, in a report. {0} is its value, or a pair's key with {1} its value.
    effect: str = ""
    section: Section = Section.EVERYDAY
    default: Any = None
    # "names" is a list with commas. "pairs" is KEY=VALUE, given once for each key. In "repeated
    # pairs" a key may come again, and adds a value.
    # A "list" has commas too, but is given once and may repeat a value.
    form: Literal["one", "list", "names", "pairs", "repeated pairs"] = "one"
    range: Range | None = None
    # Its value is the user's own text, which stands in quotes.
    quoted: bool = False
    # The options that it cannot go with.
    conflicts: tuple[str, ...] = ()
    # What happens where the study's design does not take it. None if no design is concerned.
    untaken: Literal["refuse", "warn"] | None = None
    required: bool = False


class Entry(NamedTuple):
    name: str
    annotation: Any
    option: Option

    @property
    def is_switch(self) -> bool:
        return self.annotation is bool

    @property
    def default(self) -> Any:
        return False if self.is_switch else self.option.default

    @property
    def choices(self) -> tuple[str, ...]:
        """The values of the `Literal` in its annotation, unless any text will do."""
        names = dict.fromkeys(_literals(self.annotation))
        return () if str in get_args(self.annotation) else tuple(names)


def _literals(annotation: Any) -> Iterator[str]:
    if get_origin(annotation) is Literal:
        yield from get_args(annotation)
    else:
        for part in get_args(annotation):
            yield from _literals(part)


def entries(table: type) -> dict[str, Entry]:
    """A table's options by keyword. A table is a TypedDict of `Annotated[type, Option]`."""
    return {name: Entry(name, *get_args(hint)) for name, hint in table.__annotations__.items()}

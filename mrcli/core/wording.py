"""Small pieces of English that messages and tables share."""

import math
from collections.abc import Iterable, Mapping


def plural(count: float, noun: str, many: str | None = None) -> str:
    return f"{count:,.0f} {noun if count == 1 else many or noun + 's'}"


def listing(items: Iterable[object], most: int = 8, separator: str = ", ") -> str:
    """The first few items, and how many more there are."""
    every = list(items)
    shown = separator.join(str(item) for item in every[:most])
    return shown if len(every) <= most else f"{shown} and {len(every) - most:,} more"


def quoted(text: str, most: int = 50) -> str:
    """A user's text as a message shows it: cut short, with control characters spelled out."""
    return repr(text if len(text) <= most else text[: most - 3] + "...")


def group_name(group: Mapping[str, str]) -> str:
    return " / ".join(value or "(blank)" for value in group.values())


def group_in_sentence(group: Mapping[str, str]) -> str:
    """A short number alone would not be taken for a group, so its column is named too."""
    name = group_name(group)
    return f"{next(iter(group))} {name}" if name.isdigit() and len(name) < 4 else name


def animals(value: float | None) -> str:
    """A population size in whole animals."""
    if value is not None and math.isfinite(value):
        return f"{math.floor(value + 0.5):,}"
    return "undefined" if value is None or math.isnan(value) else "unbounded"


def percent(share: float | None, digits: int = 1, signed: bool = False) -> str:
    if share is None or not math.isfinite(share):
        return "-"
    return f"{share * 100:{'+' if signed else ''}z.{digits}f}%"


def level_name(level: float) -> str:
    return f"{level * 100:g}%"


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"

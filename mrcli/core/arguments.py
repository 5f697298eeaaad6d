"""Checks on an option's value."""

import math
from dataclasses import dataclass
from typing import Any

from mrcli.core import defaults
from mrcli.core.errors import UsageError
from mrcli.core.remedies import option_name


@dataclass(frozen=True)
class Settings:
    level: float = defaults.LEVEL
    reps: int = defaults.REPS
    seed: int = defaults.SEED


def number(flag: str, value: Any, least: float, most: float = math.inf) -> float:
    try:
        parsed = float(value)
    except (TypeError, ValueError, OverflowError):
        parsed = math.nan
    if not least <= parsed <= most or math.isinf(parsed):
        span = (
            f"from {least:,.12g} to {most:,.12g}" if most < math.inf else f"of {least:,g} or more"
        )
        raise UsageError(f"{option_name(flag)} is {value}. Give a number {span}.")
    return parsed


def whole(flag: str, value: Any, least: int, most: float = math.inf) -> int:
    parsed = number(flag, value, least, most)
    if not parsed.is_integer():
        raise UsageError(f"{option_name(flag)} is {value}. Give a whole number.")
    # A long seed would lose its last digits as a float.
    return int(value) if str(value).isdecimal() else int(parsed)


def share(flag: str, value: float | str, least: float, most: float) -> float:
    """A share written as 0.95, 95 or "95%"."""
    text = str(value).strip().removeprefix("±")
    try:
        parsed = float(text.removesuffix("%"))
    except ValueError:
        parsed = math.nan
    if text.endswith("%") or parsed >= 1:
        parsed = round(parsed / 100, 12)
    if not least <= parsed <= most:
        example = 95 if least >= 0.5 else 25
        raise UsageError(
            f"{option_name(flag)} is {value}. Give a share from {least * 100:g}% to "
            f"{most * 100:g}%, written as {example / 100:g}, {example} or {example}%."
        )
    return parsed


def many(value: Any) -> list[Any]:
    """One value, a sequence of them, or text with commas, as a list."""
    if value is None:
        return []
    if isinstance(value, str):
        return [part.strip() for part in value.split(",")]
    return [x for item in value for x in many(item)] if hasattr(value, "__iter__") else [value]


def finite(value: Any) -> float | None:
    """A plain float, or None for a value that is undefined."""
    return float(value) if math.isfinite(value) else None

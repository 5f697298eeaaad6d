"""Checks on the arguments that several functions share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mrcli.core import defaults, limits
from mrcli.core.defaults import BOOTSTRAP, INTERVALS
from mrcli.core.errors import UsageError, require_choice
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


def level(value: float | str) -> float:
    return share("--level", value, 0.5, 0.999999)


def heterogeneity(value: float) -> float:
    return number("--heterogeneity", value, 0, 5)


def tag_loss(value: float | str) -> float:
    return share("--tag-loss", value, 0, 0.95)


def reps(value: int, flag: str = "--reps") -> int:
    return whole(flag, value, 10, limits.REPLICATES)


def seed(value: int | None) -> int:
    return defaults.SEED if value is None else whole("--seed", value, 0)


def jobs(value: int | None) -> int | None:
    return None if value is None else whole("--jobs", value, 1, 1024)


def population(flag: str, value: Any) -> int:
    return whole(flag, value, 2, limits.PLANNED_POPULATION)


def settings(given_level: float | str, given_reps: int, given_seed: int | None) -> Settings:
    return Settings(level(given_level), reps(given_reps), seed(given_seed))


def many(value: Any) -> list[Any]:
    """One value, a sequence of them, or text with commas, as a list."""
    if value is None:
        return []
    if isinstance(value, str):
        return [part.strip() for part in value.split(",")]
    return [x for item in value for x in many(item)] if hasattr(value, "__iter__") else [value]


def interval_names(interval: str | Sequence[str] | None, bootstrap: Any) -> list[str]:
    names = many(interval)
    for name in names:
        require_choice("--interval", name, INTERVALS)
    for kind in many(bootstrap):
        require_choice("--bootstrap", kind, defaults.BOOTSTRAPS)
        names.append(BOOTSTRAP + kind)
    return list(dict.fromkeys(names))


def finite(value: Any) -> float | None:
    """A plain float, or None for a value that is undefined."""
    return float(value) if math.isfinite(value) else None

"""Units of length and area, for densities."""

import re
from typing import NamedTuple

from mrcli.core.errors import UsageError
from mrcli.core.remedies import spelled
from mrcli.core.wording import quoted

# In metres, and in square metres.
_LENGTHS = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "yd": 0.9144, "mile": 1609.344}
_AREAS = {f"{name}2": size**2 for name, size in _LENGTHS.items()}
_AREAS |= {"ha": 10_000.0, "acre": 4046.8564224}
_ALSO = {"metre": "m", "meter": "m", "kilometre": "km", "kilometer": "km", "hectare": "ha"}
_ALSO |= {"foot": "ft", "feet": "ft", "yard": "yd", "mi": "mile", "ac": "acre"}
_UNIT = re.compile(r"([1-9][0-9]{0,8})?([a-z]+?)s?(2?)")


class Unit(NamedTuple):
    """Such as `100m2`, with its size in metres or square metres."""

    name: str
    size: float
    is_area: bool


def units_of(text: object) -> tuple[Unit, Unit]:
    """From FROM[:TO]: the unit that lengths or areas are in, and the one for densities."""
    first, _, second = str(text).partition(":")
    given, wanted = _unit(first), _unit(second or first)
    if given.is_area != wanted.is_area:
        raise UsageError(
            f"{spelled(unit=text)} mixes a length and an area, and one cannot become the other. "
            f"For an area from a length and a width, use {spelled(derive=...)}."
        )
    return given, wanted


def _unit(text: str) -> Unit:
    if match := _UNIT.fullmatch(re.sub(r"[\s^]", "", text.casefold()).replace("²", "2")):
        times, name = int(match[1] or 1), _ALSO.get(match[2], match[2]) + match[3]
        if size := (_LENGTHS | _AREAS).get(name):
            return Unit(f"{times}{name}" if times > 1 else name, times * size, name in _AREAS)
    raise UsageError(
        f"{spelled(unit=...)} does not know {quoted(text)}. Use {', '.join(_LENGTHS | _AREAS)}, "
        f"or a multiple, as in {spelled(unit='m2:100m2')}."
    )


def unit_in_words(name: str) -> str:
    """`100m2` as 100 m²."""
    return re.sub(r"^\d+", lambda times: f"{int(times[0]):,} ", re.sub("2$", "²", name))


def amount(extent: float, unit: str | None) -> str:
    """2.5 of the unit `100m2` as 250 m²."""
    match = _UNIT.fullmatch(unit or "")
    if not match:
        return f"{extent:g}"
    return f"{extent * int(match[1] or 1):g} {unit_in_words(match[2] + match[3])}"

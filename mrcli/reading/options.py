"""How the user asked for the input to be read."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeAlias

from mrcli.core import limits
from mrcli.core.arguments import whole
from mrcli.core.defaults import LAYOUTS, VISIT_SPANS
from mrcli.core.errors import UsageError, require_choice
from mrcli.core.options.reading import ReadOptions
from mrcli.core.remedies import spelled
from mrcli.reading.columns.dates import month_number


class Frame(Protocol):
    """A pandas DataFrame, described by its parts so that a plain estimate need not load pandas."""

    @property
    def columns(self) -> Any: ...

    @property
    def dtypes(self) -> Any: ...


One: TypeAlias = str | os.PathLike[str] | Frame
Data: TypeAlias = One | Sequence[One] | None


@dataclass(frozen=True)
class Options:
    layout: str | None = None
    col: Mapping[str, str] = field(default_factory=dict)
    by: tuple[str, ...] = ()
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    bin: Mapping[str, Sequence[float]] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    date_format: str | None = None
    visit_by: str | None = None
    yes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    transpose: bool = False
    inp_groups: int | None = None
    covariate: tuple[str, ...] = ()
    strata: str | None = None
    per: str | None = None
    with_replacement: bool = False
    merge_visits: int | None = None
    # The month's number.
    year_starts: int = 1
    derive: Mapping[str, str] = field(default_factory=dict)
    join: str | os.PathLike[str] | None = None
    lists: bool = False
    biomass: str | None = None
    # A recipe serves every command, so some of its columns may be idle in this one.
    by_recipe: bool = False
    # The values of `where` that a recipe gave, and that a season may be without.
    may_lack: frozenset[str] = frozenset()

    @classmethod
    def of(cls, given: ReadOptions) -> Options:
        for name in set(given) - set(ReadOptions.__annotations__):
            raise UsageError(f"There is no option {name!r}. See the function's help for its own.")
        if (layout := given.get("layout")) is not None:
            require_choice("--layout", layout, LAYOUTS)
        if (visit_by := given.get("visit_by")) is not None:
            require_choice("--visit-by", visit_by, VISIT_SPANS)
        sheet, per, merged = given.get("sheet"), given.get("per"), given.get("merge_visits")
        if not isinstance(given.get("join"), str | os.PathLike | None):
            raise UsageError(f"{spelled(join=...)} takes the path of one file.")
        where = {
            name: (value,) if isinstance(value, str) else _names(value) or (str(value),)
            for name, value in (given.get("where") or {}).items()
        }
        return cls(
            layout,
            {role.replace("-", "_"): str(name) for role, name in (given.get("col") or {}).items()},
            tuple(dict.fromkeys(_names(given.get("by")))),
            where,
            {name: _edges(edges) for name, edges in (given.get("bin") or {}).items()},
            None if sheet is None else ",".join(_names(sheet)),
            given.get("encoding"),
            given.get("date_format"),
            visit_by,
            {role.replace("-", "_"): _names(x) for role, x in (given.get("yes") or {}).items()},
            bool(given.get("transpose")),
            _whole_if_digits(given.get("inp_groups")),
            _names(given.get("covariate")),
            given.get("strata"),
            None if per is None else str(per),
            bool(given.get("with_replacement")),
            None if merged is None else whole("--merge-visits", merged, 2, limits.VISITS),
            _month(given.get("year_starts")),
            {name.strip(): str(text) for name, text in (given.get("derive") or {}).items()},
            given.get("join"),
            bool(given.get("lists")),
            None if given.get("biomass") is None else str(given["biomass"]),
        )


def _month(given: int | str | None) -> int:
    if given is None:
        return 1
    if month := month_number(str(given)):
        return month
    raise UsageError(
        f"{spelled(year_starts=...)} is {given}. Give a month's name, or its number from 1 to 12."
    )


def _names(given: Any) -> tuple[str, ...]:
    """One name, text with commas, or any sequence of names."""
    if isinstance(given, str):
        return tuple(given.split(",")) if given else ()
    if given is None:
        return ()
    return tuple(map(str, given if hasattr(given, "__iter__") else [given]))


def _whole_if_digits(given: Any) -> Any:
    return int(given) if isinstance(given, str) and given.isdecimal() else given


def _edges(given: Sequence[float] | str) -> list[float]:
    try:
        return [float(edge) for edge in _names(given)]
    except ValueError:
        raise UsageError(
            f"The size classes' edges, {given!r}, should be numbers: 0,345,400."
        ) from None


def inputs_of(data: Data) -> list[Any]:
    return list(data) if isinstance(data, list | tuple) else [] if data is None else [data]

"""A result as people read it: paragraphs and grids, which any medium can draw."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from mrcli.core.wording import animals

_CONTROL = r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"


@dataclass(frozen=True)
class Grid:
    headers: Sequence[str]
    # One letter a column: l or r for alignment, or w for text that may wrap.
    aligns: str
    rows: Sequence[Sequence[str]]
    # The rows to make stand out.
    strong: frozenset[int] = frozenset()
    # For each column, 0 if it must stay. Where they do not all fit, 1 is kept before 2, and so on.
    needs: Sequence[int] = ()


@dataclass(frozen=True)
class Column:
    """A column's values, and how to write them. None is a blank, and inf is unbounded."""

    header: str
    # Text among numbers says why one is missing.
    values: Sequence[float | str | None]
    # None for a column of text.
    decimals: int | None = None
    need: int = 0
    # In a column of intervals, whose `values` are the lower limits.
    uppers: Sequence[float | None] | None = None

    def cells(self) -> list[str]:
        if self.values.count(None) == len(self.values):
            return [""] * len(self.values)
        cells = list(map(self._cell, self.values))
        if self.uppers is None:
            return cells
        ends = zip(cells, map(self._cell, self.uppers), strict=True)
        return [f"{lower} to {upper}" if lower and upper else "" for lower, upper in ends]

    def _cell(self, value: float | str | None) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        return size(value, self.decimals or 0)


Page: TypeAlias = list[str | Grid]


def grid(columns: Sequence[tuple[str, str, Sequence[str]]], strong: Sequence[bool] = ()) -> Grid:
    """A grid from (header, alignment, cells), leaving out columns that have nothing in them."""
    kept = [column for column in columns if any(column[2])]
    headers, aligns, cells = zip(*kept, strict=True)
    marked = frozenset(row for row, is_strong in enumerate(strong) if is_strong)
    return Grid(headers, "".join(aligns), list(zip(*cells, strict=True)), marked)


def grid_of(columns: Sequence[Column], strong: Sequence[bool] = ()) -> Grid:
    written = [
        (x.header, "w" if x.decimals is None else "r" if x.uppers is None else "l", x.cells())
        for x in columns
    ]
    needs = [x.need for x, (_, _, cells) in zip(columns, written, strict=True) if any(cells)]
    return replace(grid(written, strong), needs=needs)


def printable(text: str) -> str:
    """Text with its control characters spelled out, so that it cannot steer a terminal.

    The characters that XML forbids are spelled out too.
    """
    if text.isprintable():
        return text
    return re.sub(_CONTROL, lambda match: ascii(match[0])[1:-1], text)


def size(value: float | None, decimals: int = 0) -> str:
    """Whole animals, or with `decimals` a weight."""
    if not decimals or value is None or math.isnan(value):
        return animals(value)
    return figure(value, decimals)


def span(lower: float | None, upper: float | None, decimals: int = 0) -> str:
    if lower is None or upper is None:
        return ""
    return f"{size(lower, decimals)} to {size(upper, decimals)}"


def figure(value: float | None, digits: int = 0) -> str:
    if value is None:
        return ""
    return "unbounded" if math.isinf(value) else f"{value:z,.{digits}f}"


def once(cells: Sequence[str]) -> list[str]:
    """Blank each cell that repeats the one above it."""
    return [cell if row == 0 or cell != cells[row - 1] else "" for row, cell in enumerate(cells)]

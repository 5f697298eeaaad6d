"""A result as people read it: paragraphs and grids, which any medium can draw."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from mrcli.core.wording import animals

_CONTROL = r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]"


@dataclass(frozen=True)
class Grid:
    headers: Sequence[str]
    # One letter a column: l or r for alignment, or w for text that may wrap.
    aligns: str
    rows: Sequence[Sequence[str]]
    # The rows to make stand out.
    strong: frozenset[int] = frozenset()


Page: TypeAlias = list[str | Grid]


def grid(columns: Sequence[tuple[str, str, Sequence[str]]], strong: Sequence[bool] = ()) -> Grid:
    """A grid from (header, alignment, cells), leaving out columns that have nothing in them."""
    kept = [column for column in columns if any(column[2])]
    headers, aligns, cells = zip(*kept, strict=True)
    marked = frozenset(row for row, is_strong in enumerate(strong) if is_strong)
    return Grid(headers, "".join(aligns), list(zip(*cells, strict=True)), marked)


def printable(text: str) -> str:
    """Text with its control characters spelled out, so that it cannot steer a terminal."""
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

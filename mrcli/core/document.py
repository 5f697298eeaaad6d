"""What is handed in: a report, which HTML and Word both draw, and the sheets of a workbook."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from mrcli.core.page import Column, Grid


@dataclass(frozen=True)
class Picture:
    # A file of the kind that the renderer asks for.
    content: bytes
    caption: str


@dataclass(frozen=True)
class Table:
    grid: Grid
    caption: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Code:
    """Lines to be copied as they stand."""

    lines: Sequence[str]


Block: TypeAlias = str | Grid | Table | Picture | Bullets | Code


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    title: str
    headline: str
    # What follows the headline in smaller type.
    summary: str
    warnings: Sequence[str]
    sections: Sequence[Section]


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: Sequence[Column]
    # The rows to make stand out.
    strong: frozenset[int] = frozenset()
    # Sentences to go under the table.
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Workbook:
    title: str
    sheets: Sequence[Sheet]

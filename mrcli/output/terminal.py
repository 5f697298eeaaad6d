"""Draw pages, warnings and errors as plain or coloured text."""

import io
import os
import re
import sys
import textwrap
from collections.abc import Sequence
from typing import TextIO

import click

from mrcli.core.page import Grid, Page, printable
from mrcli.output.streams import is_terminal, wants_colour

# Rich lays out about 2,000 rows a second, so longer grids are never wrapped.
_MOST_RICH_ROWS = 300
_INDENT = 2
_GAP, _TIGHT_GAP = 3, 2
_FILE_WIDTH, _NARROWEST, _WIDEST = 80, 40, 110
# A flag with its value, which must stay on one line to be copied.
_FLAG = r"""(?<!\S)--[\w-]+ (?:'[^']*'|"[^"]*"|\S)"""


def width_of(stream: TextIO | None) -> int:
    if stream is None or not stream.isatty():
        return _FILE_WIDTH
    try:
        columns = int(os.environ.get("COLUMNS") or os.get_terminal_size(stream.fileno()).columns)
    except (OSError, ValueError):
        return _FILE_WIDTH
    return max(min(columns or _FILE_WIDTH, _WIDEST), _NARROWEST)


def render(page: Page, stream: TextIO | None) -> str:
    """The page, fitted to the stream that it will be written to, or to a file if None."""
    width, colour, text = width_of(stream), wants_colour(stream), ""
    for block in page:
        if isinstance(block, Grid):
            text = f"{text.rstrip()}\n\n" * bool(text) + _grid(block, width, colour) + "\n\n"
        else:
            text += _wrapped(block, width) + "\n"
    return text.rstrip() + "\n"


def say(label: str, message: str, colour: str | None) -> None:
    """Write a warning, note or error to standard error."""
    text = aside(f"{label}: {message}", indent="  ")
    if colour and wants_colour(sys.stderr):
        text = click.style(label, fg=colour, bold=True) + text.removeprefix(label)
    click.echo(text, err=True, color=True)


def aside(text: str, indent: str) -> str:
    """Text for standard error: wrapped on a terminal, and on one line for a program."""
    if is_terminal(sys.stderr):
        return _wrapped(text, width_of(sys.stderr), indent)
    return printable(text)


def _wrapped(text: str, width: int, indent: str = "") -> str:
    text = printable(text)
    if len(text) <= width:
        return text.rstrip()
    if " --" not in text:
        return textwrap.fill(text, width, subsequent_indent=indent, break_on_hyphens=False)
    text = re.sub(_FLAG, lambda flag: flag[0].replace(" ", "\0"), text)
    return textwrap.fill(
        text, width, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    ).replace("\0", " ")


def _grid(grid: Grid, width: int, colour: bool) -> str:
    """Only a grid whose text must wrap needs rich, which is slower to load than an estimate."""
    columns = list(map(_printable, zip(grid.headers, *grid.rows, strict=True)))
    lengths = list(map(_lengths, columns))
    natural = list(map(max, lengths))
    spare = width - _INDENT - sum(natural)
    if spare >= _GAP * (len(columns) - 1) or len(grid.rows) >= _MOST_RICH_ROWS:
        return _padded(grid, columns, lengths, _GAP, colour)
    # Text may wrap, and headers may, but a number is never cut: the grid gets wider instead.
    least = [
        min(full, 14) if align == "w" else max(_lengths([*column[0].split(), *column[1:]]))
        for column, align, full in zip(columns, grid.aligns, natural, strict=True)
    ]
    sizes = _fitted(natural, least, grid.aligns, width - _INDENT - _TIGHT_GAP * (len(columns) - 1))
    if sizes == natural:
        return _padded(grid, columns, lengths, _TIGHT_GAP, colour)
    return _rich_grid(grid, columns, sizes, _TIGHT_GAP, colour)


def _printable(cells: Sequence[str]) -> Sequence[str]:
    return cells if "".join(cells).isprintable() else list(map(printable, cells))


def _lengths(cells: Sequence[str]) -> list[int]:
    """How many of a terminal's columns each cell takes."""
    if "".join(cells).isascii():
        return list(map(len, cells))
    from rich.cells import cell_len

    return list(map(cell_len, cells))


def _padded(
    grid: Grid, columns: list[Sequence[str]], lengths: list[list[int]], gap: int, colour: bool
) -> str:
    filled = []
    for cells, sizes, align in zip(columns, lengths, grid.aligns, strict=True):
        widest, pad = max(sizes), str.rjust if align == "r" else str.ljust
        filled.append([pad(x, widest - n + len(x)) for x, n in zip(cells, sizes, strict=True)])
    lines = [(" " * gap).join(row).rstrip() for row in zip(*filled, strict=True)]
    if colour:
        lines[0] = click.style(lines[0], dim=True)
        for row in grid.strong:
            lines[row + 1] = click.style(lines[row + 1], bold=True)
    return "\n".join(line and " " * _INDENT + line for line in lines)


def _rich_grid(
    grid: Grid, columns: list[Sequence[str]], sizes: list[int], gap: int, colour: bool
) -> str:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    rows = list(zip(*columns, strict=True))
    table = Table(box=None, padding=(0, gap, 0, 0), header_style="dim")
    for header, align, size in zip(rows[0], grid.aligns, sizes, strict=True):
        # Text objects, so that rich never reads a user's words as markup.
        table.add_column(
            Text(header), justify="right" if align == "r" else "left", width=size, overflow="fold"
        )
    for index, row in enumerate(rows[1:]):
        table.add_row(*map(Text, row), style="bold" if index in grid.strong else None)
    drawn = io.StringIO()
    room = sum(sizes) + gap * len(columns)
    Console(
        file=drawn,
        width=room,
        height=25,
        force_terminal=colour,
        color_system="standard" if colour else None,
        # In a pipe on Windows, rich would take a column off the width.
        legacy_windows=False,
        force_jupyter=False,
    ).print(table)
    lines = drawn.getvalue().splitlines()
    return "\n".join((" " * _INDENT + line).rstrip() for line in lines)


def _fitted(natural: list[int], least: list[int], aligns: str, room: int) -> list[int]:
    """Narrow the columns until they fit: wrap long headers first, then the widest text."""
    if sum(natural) <= room:
        return natural
    sizes = [full if a == "w" else low for full, low, a in zip(natural, least, aligns, strict=True)]
    while sum(sizes) > room and (spare := [i for i, s in enumerate(sizes) if s > least[i]]):
        widest = max(spare, key=sizes.__getitem__)
        sizes[widest] -= max((sizes[widest] - room) // 2, 1)
    return sizes

"""Draw pages, warnings and errors as plain or coloured text."""

import io
import os
import re
import sys
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import TextIO

import click

from mrcli.core.page import Grid, Page, printable
from mrcli.core.remedies import spelled
from mrcli.core.wording import plural
from mrcli.output.streams import is_terminal, wants_colour

# Rich lays out about 2,000 rows a second, so a longer table is padded here, and never wrapped.
_MOST_RICH_ROWS = 200
# The spaces before each column, and the width below which a column of text is not wrapped.
_GAP, _NARROWEST_TEXT = 2, 14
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
            if text:
                text = text.rstrip() + "\n\n"
            text += _grid(block, width, colour, _rule_for(stream)) + "\n\n"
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


def _rule_for(stream: TextIO | None) -> str:
    """The character of the rule under a table's head. A file is written as UTF-8."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    return "─" if "─".encode(encoding, errors="ignore").decode(encoding) else "-"


def _grid(grid: Grid, width: int, colour: bool, rule: str) -> str:
    columns = list(map(_printable, zip(grid.headers, *grid.rows, strict=True)))
    closing = []
    if any(grid.needs) and len(kept := _those_that_fit(grid, columns, width)) < len(columns):
        more = plural(len(columns) - len(kept), "more column")
        closing = [_wrapped(f"  For {more}, add {spelled(format='markdown')}.", width, "  ")]
        columns = [columns[index] for index in kept]
        grid = replace(grid, aligns="".join(grid.aligns[index] for index in kept))
    if len(grid.rows) > _MOST_RICH_ROWS:
        lines = _plain_lines(grid, columns, colour, rule)
    else:
        lines = _rich_lines(grid, columns, _widths(columns, grid.aligns, width), colour, rule)
    return "\n".join(line.rstrip() for line in (*lines, *closing))


def _printable(cells: Sequence[str]) -> list[str]:
    return list(cells if "".join(cells).isprintable() else map(printable, cells))


def _those_that_fit(grid: Grid, columns: list[list[str]], width: int) -> list[int]:
    """The columns that must stay, then the others in their order of need. Only headers wrap."""
    whole = len(grid.rows) > _MOST_RICH_ROWS
    sizes = [
        _GAP + _widest([*([header] if whole else header.split()), *cells])
        for header, *cells in columns
    ]
    room, shown = width, set()
    for need in sorted(set(grid.needs)):
        size = sum(x for x, own in zip(sizes, grid.needs, strict=True) if own == need)
        if not need or size <= room:
            room -= size
            shown.add(need)
    return [index for index, need in enumerate(grid.needs) if need in shown]


def _widest(cells: Sequence[str]) -> int:
    """How many of a terminal's columns the longest cell takes."""
    from rich.cells import cell_len

    return max(map(len if "".join(cells).isascii() else cell_len, cells))


def _widths(columns: list[list[str]], aligns: str, width: int) -> list[int]:
    """Narrow the columns until they fit: wrap the headers first, then the widest text.

    Rich would go on to cut numbers. Here the table overflows instead.
    """
    sizes, room = list(map(_widest, columns)), width - _GAP * len(columns)
    if sum(sizes) <= room:
        return sizes
    for index, (header, *cells) in enumerate(columns):
        if aligns[index] != "w":
            sizes[index] = _widest(["", *header.split(), *cells])
    wrappable = [index for index, align in enumerate(aligns) if align == "w"]
    while wrappable and sum(sizes) > room:
        widest = max(wrappable, key=sizes.__getitem__)
        if sizes[widest] <= _NARROWEST_TEXT:
            break
        sizes[widest] -= 1
    return sizes


def _rich_lines(
    grid: Grid, columns: list[list[str]], sizes: list[int], colour: bool, rule: str
) -> list[str]:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    # Text objects, so that rich never reads a user's words as markup.
    headers, *rows = zip(*(map(Text, cells) for cells in columns), strict=True)
    table = Table(box=None, padding=(0, 0, 0, _GAP), header_style="dim")
    for header, align, size in zip(headers, grid.aligns, sizes, strict=True):
        table.add_column(
            header, justify="right" if align == "r" else "left", width=size, overflow="fold"
        )
    table.add_row(*(Text(rule * size) for size in sizes), style="dim")
    for index, row in enumerate(rows):
        table.add_row(*row, style="bold" if index in grid.strong else None)
    drawn = io.StringIO()
    Console(
        file=drawn,
        width=sum(sizes) + _GAP * len(sizes),
        height=25,
        force_terminal=colour,
        color_system="standard" if colour else None,
        # In a pipe on Windows, rich would take a column off the width.
        legacy_windows=False,
        force_jupyter=False,
    ).print(table)
    return drawn.getvalue().split("\n")[:-1]


def _plain_lines(grid: Grid, columns: list[list[str]], colour: bool, rule: str) -> list[str]:
    """What rich draws when nothing wraps."""
    from rich.cells import cell_len

    padded = []
    for cells, align in zip(columns, grid.aligns, strict=True):
        length = len if "".join(cells).isascii() else cell_len
        size, pad = max(map(length, cells)), str.rjust if align == "r" else str.ljust
        header, *body = (pad(cell, size + len(cell) - length(cell)) for cell in cells)
        padded.append([header, rule * size, *body])
    lines = [(" " * _GAP).join(("", *row)) for row in zip(*padded, strict=True)]
    if colour:
        lines[:2] = (click.style(line, dim=True) for line in lines[:2])
        for row in grid.strong:
            lines[row + 2] = click.style(lines[row + 2], bold=True)
    return lines

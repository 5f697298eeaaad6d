"""Draw a page as Markdown."""

import re

from mrcli.core.page import Grid, Page, printable

_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_SPECIAL = re.compile(r"[\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])|^[#+-](?= )")


def render(page: Page) -> str:
    blocks = [_table(block) if isinstance(block, Grid) else _escaped(block) for block in page]
    return "\n\n".join(blocks) + "\n"


def _escaped(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", printable(text)).translate(_ENTITIES)


def _table(grid: Grid) -> str:
    rule = ["---:" if align == "r" else "---" for align in grid.aligns]
    rows = [list(map(_escaped, row)) for row in (grid.headers, *grid.rows)]
    return "\n".join(f"| {' | '.join(row)} |" for row in (rows[0], rule, *rows[1:]))

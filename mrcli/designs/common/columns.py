"""The column that names each row's group."""

from collections.abc import Sequence
from typing import Any

from mrcli.core.wording import group_name
from mrcli.rows import TOTAL


def group_header(rows: Sequence[Any]) -> str:
    return " / ".join(dict.fromkeys(label for row in rows for label in row.group))


def group_column(rows: Sequence[Any]) -> tuple[str, str, list[str]]:
    """Each group's name on its first row."""
    firsts = [i == 0 or row.group is not rows[i - 1].group for i, row in enumerate(rows)]
    names = [
        TOTAL if getattr(row, "is_grand_total", False) else group_name(row.group) for row in rows
    ]
    return (
        group_header(rows),
        "w",
        [name * first for name, first in zip(names, firsts, strict=True)],
    )

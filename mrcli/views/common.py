"""Columns and sentences that several pages share."""

from collections.abc import Sequence
from typing import Any

from mrcli.core.dataset import Dataset
from mrcli.core.wording import group_name, plural


def heading(dataset: Dataset | None, *, lists: bool = False) -> str:
    assert dataset is not None
    study = dataset.groups[0].study
    name = dataset.name
    if dataset.grouped or study is None:
        return f"{name}: {plural(len(dataset.groups), 'group')}"
    if study.record and (held := study.record.heading()):
        return f"{name}: {held}"
    if lists or study.lists:
        return f"{name}: {plural(study.visits, 'list')}, {study.handled:,} on at least one"
    if study.removal:
        passes = plural(study.visits, "pass", "passes")
        return f"{name}: {passes}, {plural(study.seen, 'animal')} removed"
    counts = (plural(study.visits, "visit"), f"{plural(study.handled, 'animal')} seen")
    return f"{name}: {', '.join(counts)}, {plural(study.recaptures, 'recapture')}"


def group_header(rows: Sequence[Any]) -> str:
    return " / ".join(dict.fromkeys(label for row in rows for label in row.group))


def group_column(rows: Sequence[Any]) -> tuple[str, str, list[str]]:
    """Each group's name on its first row."""
    firsts = [i == 0 or row.group is not rows[i - 1].group for i, row in enumerate(rows)]
    names = ["Total" if getattr(row, "total", None) else group_name(row.group) for row in rows]
    return (
        group_header(rows),
        "w",
        [name * first for name, first in zip(names, firsts, strict=True)],
    )

"""Spellings of one label: other letter case, width or spacing, a full stop, a shortened genus."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from mrcli.core.notices import note
from mrcli.core.wording import listing, quoted
from mrcli.reading.columns import hints
from mrcli.reading.table import Column, Table

# Shorter labels are codes, whose case can matter: plots "A" and "a", or genotypes "Aa" and "AA".
_SHORTEST_WORD = 3


def label_key(label: str) -> str:
    """What is left of a label when differences that nobody means are taken away."""
    if not label.isascii():
        seen = (x for x in unicodedata.normalize("NFKC", label) if unicodedata.category(x) != "Cf")
        label = "".join(seen)
    label = " ".join(label.split())
    label = label.removesuffix(".") if label[-2:-1].isalpha() else label
    return label.casefold() if len(label) >= _SHORTEST_WORD else label


def _genus_in_full(keys: list[str]) -> list[str]:
    """S. trutta is Salmo trutta, unless another genus of that letter has a trutta too."""
    full: dict[str, set[str]] = {}
    for key in keys:
        if name := re.fullmatch(r"([a-z])[a-z]{2,} ([a-z]{3,})", key):
            full.setdefault(f"{name[1]}. {name[2]}", set()).add(key)
    return [min(full[key]) if len(full.get(key, ())) == 1 else key for key in keys]


def spelling_keys(header: str, labels: Iterable[str]) -> list[str]:
    """A key for each label, which the spellings of one share."""
    keys = list(map(label_key, labels))
    return _genus_in_full(keys) if hints.suggests(header, "species") else keys


def one_spelling(table: Table, column: Column) -> Column:
    """The column with each label in its commonest spelling. The table gets a note of any change."""
    keys = spelling_keys(column.name, column.levels)
    if len(set(keys)) == len(keys):
        return column
    uses = np.bincount(column.codes, minlength=len(keys))
    commonest: dict[str, str] = {}
    for place in np.argsort(-uses, kind="stable").tolist():
        commonest.setdefault(keys[place], column.levels[place])
    labels = [commonest[key] for key in keys]
    changes = [
        f"{quoted(old)} as {quoted(new)}"
        for old, new in zip(column.levels, labels, strict=True)
        if old != new
    ]
    message = f"In {column.name!r}, read {listing(changes, 4)}: only the typing differs."
    table.notices.append(note("spellings", message))
    return column.relabelled(labels)

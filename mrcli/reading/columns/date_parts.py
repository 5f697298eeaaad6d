"""The columns that hold a date's day, month and year."""

from collections.abc import Sequence

from mrcli.reading.columns import hints
from mrcli.reading.columns.vocabulary import usual_role
from mrcli.reading.table import Column, squashed

_PARTS = (("day", "dd"), ("month", "mo", "mon"), ("year", "yr"))


def calendar_parts(columns: Sequence[Column]) -> list[Column | None]:
    """Under those names, or with the same words beside each, as in "Encounter.day".

    Such words may tell one date from another, so they must be the sheet's only date.
    """
    bare = [next((c for c in columns if squashed(c.name) in names), None) for names in _PARTS]
    if any(bare):
        return bare
    found: dict[int, Column] = {}
    beside = set()
    for column in columns:
        words = set(hints.words_of(column.name).split())
        for place, names in enumerate(_PARTS):
            if words & set(names) and not hints.suggests(column.name, "idle"):
                found.setdefault(place, column)
                beside.add(frozenset(words - set(names)))
    others = [c for c in columns if usual_role(c.name) == "visit" and c not in found.values()]
    if others or len(beside) != 1:
        return bare
    return [found.get(place) for place in range(len(_PARTS))]

"""Which animal each row is, from one column of tags or several."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mrcli.core.samples import Array
from mrcli.reading.columns import hints, values
from mrcli.reading.sheet import Sheet, combined, within
from mrcli.reading.table import Column, compact

_WORD = re.compile(r"\n([^\d\n]+)(?=\n)")
# ISO 11784 keeps the code 999, or 3E7 in hexadecimal, for test transponders.
_TEST_TAG = re.compile(r"\n(3[Ee]7\.?[0-9A-Fa-f]{10}|999[ ._]?[0-9]{12})(?=\n)")
_LIST_MARK = re.compile(r"[;,|]")
# These may also stand within one tag, as in "900 2260" or "12/L".
_WEAK_LIST_MARK = re.compile(r"[\s/+&]")
_SEVERAL_PARTS = re.compile(r"\n([^;,|/+&\s]*[;,|/+& ].*)(?=\n)")
_ROUNDED = re.compile(r"\n(\d[.,]\d+[eE]\+?\d+|\d[eE]\+\d+)(?=\n)")
# Slips aside, a second tag goes with one first tag.
_ONE_TO_ONE = 0.8
# With no header to say so, it takes this many to tell replaced tags from chance.
_FEWEST_REPLACED = 3
# An animal may lose its other tag a few times over, but not more.
_MOST_MATES = 4


@dataclass(frozen=True)
class Tags:
    # A level for each animal.
    column: Column
    tagged: Array
    # How many tags each row has, where animals were given two.
    held: Array | None = None
    # Which of them, where there are two columns. See `Captures.tag_kinds`.
    kinds: Array | None = None
    # The rows of the groups whose animals were given two.
    doubled: Array | None = None

    def double_tags(self, rows: Array) -> tuple[Array | None, Array | None]:
        """`held` and `kinds` on one group's rows."""
        if self.held is None or self.doubled is None or not self.doubled[rows].any():
            return None, None
        return self.held[rows], None if self.kinds is None else self.kinds[rows]


def has_tag(column: Column) -> Array:
    return ~column.rows_with(values.no_tags(column))


def stray_words(column: Column) -> list[str]:
    """The words in a column of numbered tags."""
    words = list(column.matching(_WORD))
    return words if 2 * len(words) < len(column.levels) else []


def rounded(column: Column) -> list[str]:
    """The long numbers that a spreadsheet has cut short, as 9.82E+14."""
    return column.matching(_ROUNDED)


def listed_in(cells: Sequence[str]) -> list[list[str]]:
    """The tags in each cell of a column of lists."""
    mark = _LIST_MARK if any(map(_LIST_MARK.search, cells)) else _WEAK_LIST_MARK
    return [[x.strip() for x in mark.split(cell) if x.strip()] for cell in cells]


def lists_of_tags(column: Column) -> list[str]:
    """The cells that seem to hold several tags: numbered parts, or one that is also seen alone."""
    if not any(mark in column.level_lines for mark in ";,|/+& "):
        return []
    cells = [x for x in column.matching(_SEVERAL_PARTS) if not _ROUNDED.match(f"\n{x}\n")]
    known, found = set(column.levels), []
    for cell in cells:
        plain = bool(_LIST_MARK.search(cell))
        [parts] = listed_in([cell])
        numbered = all(any(map(str.isdigit, part)) for part in parts)
        signs = numbered + plain + (not known.isdisjoint(parts))
        if len(parts) > 1 and signs > 1:
            found.append(cell)
    return found


def of_tests(column: Column) -> Array:
    """The rows of the tags that test a reader. If most have such codes, animals were given them."""
    codes = column.matching(_TEST_TAG)
    return column.rows_with(codes if 2 * len(codes) < len(column.levels) else [])


def first_rows(animal: Array, visit: Array, tagged: Array, known: Array) -> Array:
    """For each row, its animal's first row of those that are `known`; failing that, itself."""
    rows = np.flatnonzero(tagged & known)
    rows = rows[np.argsort(visit[rows], kind="stable")]
    animals, first = np.unique(animal[rows], return_index=True)
    row_of = np.full(animal.max() + 1, -1)
    row_of[animals] = rows[first]
    return np.where(tagged & (row_of[animal] >= 0), row_of[animal], np.arange(len(animal)))


def identified(columns: Sequence[Column], group: Array | None = None) -> Tags:
    """Tags that share a row are one animal's, whichever column they are in on its group's rows."""
    if len(columns) == 1:
        return Tags(columns[0], has_tag(columns[0]))
    group = np.zeros(len(columns[0].codes), dtype=np.int64) if group is None else group
    pool = Column.of(columns[0].name, ["", *(x for column in columns for x in column.levels)])
    starts = np.cumsum([1, *(len(column.levels) for column in columns)])
    keys = [
        (group * len(pool.levels) + pool.codes[start + c.codes])
        * _names_one_animal(c, columns, group)
        for start, c in zip(starts, columns, strict=False)
    ]
    # A number for each tag of each group, and 0 for none.
    key_of, numbers = compact(np.concatenate([[0], *keys]))
    cells = numbers[1:].reshape(len(columns), -1)
    either = cells.max(axis=0)
    pairs = {pair for row in cells for pair in zip(row.tolist(), either.tolist(), strict=True)}
    animal = _linked(len(key_of), [pair for pair in pairs if pair[0]])[either]
    held = (cells > 0).sum(axis=0)
    replaced = any(hints.suggests(column.name, "replaced") for column in columns)
    first = np.unique(animal, return_index=True)[1]
    doubled = np.isin(group, group[first[held[first] > 1]])
    joined = Column(columns[0].name, key_of[animal] % len(pool.levels), pool.levels)
    joined = joined.take(np.arange(len(animal)))
    if replaced or not doubled.any():
        return Tags(joined, either > 0)
    return Tags(joined, either > 0, held, _kinds(cells) if len(columns) == 2 else None, doubled)


def _names_one_animal(column: Column, columns: Sequence[Column], group: Array) -> Array:
    """The rows with a real tag. "Ripped" or 999 would chain together all who have it written."""
    real = has_tag(column) & ~column.rows_with(stray_words(column))
    tag = within(group, column.codes)
    for other in columns:
        both, width = real & has_tag(other), len(other.levels)
        pairs = np.unique(tag[both].astype(np.int64) * width + other.codes[both])
        mates = np.bincount(pairs // width, minlength=tag.max() + 1)
        real &= mates[tag] <= _MOST_MATES
    return real


def _kinds(cells: Array) -> Array:
    """A tag that is left alone may be written in either column. Its kind is where it had a mate."""
    both, kind = cells.all(axis=0), np.zeros(cells.max() + 1, dtype=np.int8)
    for rows in (~both, both):
        kind[cells[1, rows]], kind[cells[0, rows]] = 2, 1
    kind[0] = 0
    return np.where(both & (cells[0] != cells[1]), 3, kind[cells.max(axis=0)])


def _linked(size: int, pairs: Sequence[tuple[int, int]]) -> Array:
    """The lowest number that each is linked to, by union-find."""
    parent = list(range(size))

    def root(node: int) -> int:
        while parent[node] != node:
            parent[node] = node = parent[parent[node]]
        return node

    for pair in pairs:
        low, high = sorted(map(root, pair))
        parent[high] = low
    return np.array([root(node) for node in range(size)])


def companions(sheet: Sheet, tag: Column, visit: Array) -> list[Column]:
    """Unused columns of second or replaced tags that change who is who."""
    group = combined(sheet.by, len(visit))
    return [column for column in sheet.unused() if is_companion(tag, column, visit, group)]


def is_companion(tag: Column, column: Column, visit: Array, group: Array) -> bool:
    if not column.varies and column.filled.all():
        return False
    named = hints.suggests(column.name, "tag") or hints.suggests(column.name, "replaced")
    if not named and 2 * column.filled.sum() > len(visit):
        return False
    return _replacements(tag, column, visit, group) >= (1 if named else _FEWEST_REPLACED) or (
        hints.suggests(column.name, "tag") and _adds_recaptures(tag, column, visit, group)
    )


def pair_up(one: Column, other: Column, group: Array | None = None) -> bool:
    """Whether the rows that fill both columns match their values one to one, as two tags do."""
    both = has_tag(one) & has_tag(other)
    codes = [(c.codes if group is None else within(group, c.codes))[both] for c in (one, other)]
    pairs = np.unique(codes[0].astype(np.int64) * len(other.levels) + other.codes[both])
    return all(len(np.unique(own)) >= _ONE_TO_ONE * len(pairs) for own in codes)


def _adds_recaptures(tag: Column, other: Column, visit: Array, group: Array) -> bool:
    """Whether some animal is known on two visits by its second tag alone."""
    if not (has_tag(tag) & has_tag(other)).any() or not pair_up(tag, other, group):
        return False
    if hints.suggests(other.name, "idle") or values.flag_share(other) == 1:
        return False
    by_both, by_one = (identified(columns, group) for columns in ([tag, other], [tag]))
    return _recaptures(by_both, visit, group) > _recaptures(by_one, visit, group)


def _recaptures(tags: Tags, visit: Array, group: Array) -> int:
    animal = within(group, tags.column.codes)[tags.tagged].astype(np.int64)
    captures = np.unique(animal * (visit.max() + 2) + visit[tags.tagged])
    return len(captures) - len(np.unique(animal))


def _replacements(tag: Column, other: Column, visit: Array, group: Array) -> int:
    """How many rows pair a tag that ends there with one that begins, if nearly all of them do."""
    code_of = {level: code for code, level in enumerate(tag.levels)}
    twin = np.array([code_of.get(level, -1) for level in other.levels])[other.codes]
    rows = np.flatnonzero(has_tag(other) & has_tag(tag) & (twin >= 0) & (twin != tag.codes))
    if not rows.size or not pair_up(tag, other, group):
        return 0
    numbers = within(np.append(group, group[rows]), np.append(tag.codes, twin[rows]))
    animal, twin = np.split(numbers, [len(visit)])
    first, last = np.full(numbers.max() + 1, visit.max()), np.zeros(numbers.max() + 1, dtype=int)
    np.minimum.at(first, animal, visit)
    np.maximum.at(last, animal, visit)
    # A tag that only another group has hands nothing on.
    here = np.isin(twin, animal)
    own, twin = animal[rows][here], twin[here]
    # The other column may hold the old tag or the new one.
    handed_on = max((last[twin] < first[own]).sum(), (last[own] < first[twin]).sum())
    return int(handed_on) if handed_on >= _ONE_TO_ONE * len(own) else 0

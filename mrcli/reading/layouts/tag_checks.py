"""Signs that a tag log has slips in it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mrcli.core.notices import Notice, warning
from mrcli.core.remedies import Remedy
from mrcli.core.samples import Array, Histories
from mrcli.core.terms import counted, either, word
from mrcli.core.wording import listing, plural, quoted
from mrcli.reading.columns import values
from mrcli.reading.columns.hints import names_kind
from mrcli.reading.columns.tags import Tags, lists_of_tags, rounded, stray_words
from mrcli.reading.columns.vocabulary import TAG_LIST, tells_time
from mrcli.reading.sheet import Sheet, col, combined, spoken, within
from mrcli.reading.table import Column, Table, squashed

_NIL = re.compile(r"\n(0+|-1|-9+|9{4,})(?=\n)")
_LETTER_FOR_DIGIT = str.maketrans("OoIl", "0011")
_UNBROKEN_CODE = re.compile(r"\n[^\W_]{10,}\n")
_SEPARATOR = re.compile(r"[._:/](?=[^\W_]{7})")


def _without_separators(tags: str) -> str:
    """A dot only parts a long code, as of a PIT tag. In a short one it tells 1.2 from 12."""
    tags = tags.replace(".0\n", "\n").replace(" ", "").replace("-", "")
    mixed = any(mark in tags for mark in "._:/") and _UNBROKEN_CODE.search(tags)
    return _SEPARATOR.sub("", tags) if mixed else tags


# Each undoes one kind of slip in all the tags at once, a tag a line.
_SLIPS: tuple[tuple[str, str, Callable[[str], str]], ...] = (
    ("tag-zeros", "leading zeros", lambda tags: re.sub("\n0+", "\n", tags)),
    ("tag-lookalike", "O for 0 or I for 1", lambda tags: tags.translate(_LETTER_FOR_DIGIT)),
    ("tag-case", "letter case", lambda tags: tags if tags == tags.upper() else tags.lower()),
    ("tag-spacing", "spaces, punctuation or '.0'", _without_separators),
)
# Each is looked for in every row.
_MOST_WORDS = 20
_SPECIES = ("species", "spp", "sp", "taxon")


def lookalikes(tag: Column) -> list[Notice]:
    """Tags that may be one tag typed in two ways, and tags that a spreadsheet has rounded."""
    everything = tag.level_lines
    notices = []
    for code, difference, plain in _SLIPS:
        if pairs := _twins(tag, plain(everything)):
            message = (
                f"Some {word('tags')} differ only in {difference}: {listing(pairs, 3, '; ')}. They "
                f"were kept apart; if they are one {word('animal')}, the estimate is too high. "
                f"Check them in the {either('field sheets', 'lists')}."
            )
            notices.append(Notice(code, message))
    if cut := rounded(tag):
        message = (
            f"Some {word('tags')} were rounded by a spreadsheet "
            f"({listing(map(quoted, cut), 3)}), so different {word('animals')} may share one "
            f"and the estimate cannot be trusted. Export the log again with the {word('tag')} "
            "column stored as text."
        )
        notices.append(Notice("tag-rounded", message))
    return notices


def several_in_a_cell(sheet: Sheet, columns: Sequence[Column]) -> list[Notice]:
    for column in columns:
        if cells := lists_of_tags(column):
            lines = sheet.table.line_list(np.flatnonzero(column.rows_with(cells)))
            message = (
                f"Cells of {column.name!r} such as {quoted(cells[0])} were each taken as one "
                f"{word('tag')} ({lines}). If they list several {word('animals')}, the counts are "
                "wrong."
            )
            again = [c for c in sheet.candidates("recaptured") if values.flag_share(c) < 1]
            options = col(**{TAG_LIST: [*columns, *again]})
            return [warning("tag-lists", message, Remedy("To count each one listed", options))]
    return []


def _twins(tag: Column, plain: str) -> list[str]:
    if plain == tag.level_lines:
        return []
    keys = plain[1:-1].split("\n")
    if len(set(keys)) == len(keys):
        return []
    first: dict[str, str] = {}
    pairs = ((first.setdefault(key, x), x) for key, x in zip(keys, tag.levels, strict=True) if key)
    nothing = set(values.no_tags(tag))
    return [
        f"{quoted(one)} and {quoted(other)}"
        for one, other in pairs
        if one != other and not {one, other} <= nothing and not _are_numbered_apart(one, other)
    ]


def _are_numbered_apart(one: str, other: str) -> bool:
    """S1-13 and S11-3 have the same digits, and their hyphens are what tells them apart."""
    first, second = (re.findall(r"\d+", tag) for tag in (one, other))
    return len(first) == len(second) and first != second and "".join(first) == "".join(second)


def words_for_no_tag(sheet: Sheet, tags: Tags, visit: Array, said: Array) -> Array:
    """The rows whose tag is a word, such as TL, that does what no animal's tag can.

    It comes twice on one visit, or every row that has it is called a recapture.
    """
    tag, found = tags.column, []
    for text in stray_words(tag)[:_MOST_WORDS]:
        rows = np.flatnonzero(tag.rows_with([text]) & tags.tagged)
        if rows.size and ((said[rows] == 1).all() or len(set(visit[rows].tolist())) < rows.size):
            found.append(text)
    if found:
        words = listing(map(quoted, found), 4)
        sheet.note("no-tag-words", f"In {tag.name!r}, {words} was read as no {word('tag')}.")
    return tag.rows_with(found)


def lost_tags(table: Table, rows: Array, visits: int) -> list[Notice]:
    message = (
        f"{plural(len(rows), 'row')} with a recapture flag and no tag counted as marked animals "
        f"that had lost it ({table.line_list(rows)})."
    )
    if visits > 2:
        message += (
            " The counts are exact, but each was credited to an animal not seen again, so what "
            "rests on individual histories is approximate."
        )
    return [Notice("lost-tags", message, warning=visits > 2)] * bool(rows.size)


def placeholders(sheet: Sheet, tag: Column, tagged: Array) -> list[Notice]:
    """A word or a run of zeros among numbered tags, which several animals may be sharing."""
    table, everything = sheet.table, tag.level_lines
    suspects = stray_words(tag)
    # Tags that count 0, 1, 2 have a real 0.
    suspects += [x for x in tag.matching(_NIL) if f"\n{x[:-1]}1\n" not in everything]
    rows = np.flatnonzero(tag.rows_with(suspects) & tagged)
    if rows.size:
        shared = within(combined(sheet.by, len(table))[rows], tag.codes[rows])
        rows = rows[np.bincount(shared)[shared] > 1]
    if not rows.size:
        return []
    message = (
        f"{listing(dict.fromkeys(quoted(tag[row]) for row in rows[:1000]), 3)} was taken as one "
        f"{word('animal')}'s {word('tag')} ({table.line_list(rows)}). If it means that there was "
        f"no {word('tag')}, those {word('recaptures')} are false and the estimate is too low: "
        "leave those cells blank."
    )
    return [Notice("tag-placeholder", message)]


def warning_of_tests(sheet: Sheet, tag: Column, tests: Array) -> Notice:
    rows = np.flatnonzero(tests)
    codes = list(tag.take(rows).levels)
    message = (
        f"{word('tags').capitalize()} with the codes of test transponders were counted as "
        f"{word('animals')}: "
        f"{listing(map(quoted, codes), 3)} ({sheet.table.line_list(rows)}). If they only test the "
        f"reader, their {word('recaptures')} are false and the estimate is too low."
    )
    patterns = codes if len(codes) <= _MOST_WORDS else sorted({f"{code[:4]}*" for code in codes})
    leave_out = Remedy("To leave them out", {"where": {f"{spoken(tag)}!": patterns}})
    return warning("test-tags", message, leave_out)


def two_sexes(sheet: Sheet, tag: Column, tagged: Array, visit: Array) -> list[Notice]:
    """A tag on a male and on a female at one visit. Between visits, animals are often resexed."""
    for column in sheet.table.named(("sex", "gender")):
        male, female = (
            tagged & column.rows_with(x for x in column.levels if x.casefold() in words)
            for words in (("m", "male"), ("f", "female"))
        )
        # Few tags are ever of both sexes, and only their rows need sorting.
        mixed = np.bincount(tag.codes, male) * np.bincount(tag.codes, female) > 0
        rows = np.flatnonzero(mixed[tag.codes])
        capture = visit[rows].astype(np.int64) * len(tag.levels) + tag.codes[rows]
        if (both := np.intersect1d(capture[male[rows]], capture[female[rows]])).size:
            rows = rows[np.isin(capture, both)]
            message = (
                f"A male and a female share {either('a tag', 'an identifier')} on one "
                f"{word('visit')}: "
                f"{listing(map(quoted, tag.take(rows).levels), 6)} "
                f"({sheet.table.line_list(rows)}). Each pair counted as one {word('animal')}. If "
                f"they are two, the estimate is too low: correct the {word('tags')}."
            )
            return [warning("tag-conflict", message)]
    return []


def strays(sheet: Sheet, tag: Column, tagged: Array) -> list[Notice]:
    """Tags found under two species at one site, or in two of the groups asked for."""
    species = [c for c in sheet.table.columns if squashed(c.name).startswith(_SPECIES[:2])]
    species += [c for c in sheet.table.columns if squashed(c.name) in _SPECIES[2:]]
    notices = []
    for column in dict.fromkeys([*species, *(c for c in sheet.by if not tells_time(c.name))]):
        known = np.flatnonzero(tagged & column.filled)
        sites = [c for c in sheet.by if column in species and not names_kind(c.name)]
        sites = [c for c in sites if c is not column]
        animal = within(combined(sites, len(tagged)), tag.codes) if sites else tag.codes
        one_value = np.zeros(animal.max() + 1, dtype=np.int32)
        one_value[animal[known]] = column.codes[known]
        mixed = animal[known[one_value[animal[known]] != column.codes[known]]]
        if mixed.size:
            rows = known[np.isin(animal[known], mixed)]
            message = (
                f"{counted(len(set(mixed.tolist())), 'tag')} appeared under more than one "
                f"{column.name!r}, {quoted(tag[rows[0]])} first ({sheet.table.line_list(rows)}). "
            ) + either(
                "A misread tag, or an animal that changed group, makes or hides a recapture. "
                "Check those rows, unless tag numbers are reused on purpose.",
                "That makes or hides a match between lists. Check those rows.",
            )
            notices.append(Notice("tag-conflict", message))
    return notices


@dataclass(frozen=True)
class Captures:
    """The tagged rows of one group, with each row's animal and visit."""

    table: Table
    rows: Array
    animal: Array
    visit: Array

    def repeats(self, visits: int, *, any_recapture: bool) -> Notice:
        again = np.ones(len(self.rows), dtype=bool)
        again[np.unique(self.animal * visits + self.visit, return_index=True)[1]] = False
        rule = either(
            "a tag within a visit; each tag counts as one capture a visit",
            "an identifier within a list; each person counts once on a list",
        )
        lines = self.table.line_list(self.rows[again])
        message = f"{plural(again.sum(), 'row')} repeated {rule} ({lines})."
        if not any_recapture:
            message += either(
                " No tag appears on two visits. If the visit column holds the day of tagging, "
                f"every recapture is lost: name the day of capture with {Sheet.hint('visit')}.",
                " No identifier appears on two lists.",
            )
        return Notice("repeat-captures", message, warning=not any_recapture)

    def after_death(self, died: Array, visits: int) -> list[Notice]:
        death = np.full(self.animal.max() + 1, visits)
        np.minimum.at(death, self.animal[died], self.visit[died])
        later = self.rows[self.visit > death[self.animal]]
        message = (
            f"A tag was caught after its death was recorded ({self.table.line_list(later)}). The "
            "animal was taken as alive; if the tag was reused or misread, that recapture is false."
        )
        return [Notice("after-death", message)] * bool(later.size)

    def flag_conflicts(self, histories: Histories, said: Array, tagless: Array) -> list[Notice]:
        """Rows whose recapture flag disagrees with the tags."""
        first = self.visit == histories.first[self.animal]
        introduced = np.zeros(len(histories), dtype=bool)
        introduced[self.animal[first & (said != 1)]] = True
        unknown = np.sort(np.append(self.rows[first & ~introduced[self.animal]], tagless))
        known = self.rows[~first & (said == 0)]
        unseen = (
            f"Flagged as a recapture, but the tag was never seen before: "
            f"{self.table.line_list(unknown)}. Counted as a first capture; if the tag was misread "
            "or its marking is missing from the file, the estimate is too high."
        )
        seen = (
            f"Flagged as new, but the tag was seen before: {self.table.line_list(known)}. "
            "Counted as a recapture; if the tag was used twice, the estimate is too low."
        )
        found = (("unknown-recapture", unseen, unknown), ("unflagged-recapture", seen, known))
        return [Notice(code, message) for code, message, rows in found if rows.size]

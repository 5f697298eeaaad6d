"""Keep the rows, or the visits, that `where` asks for."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

import numpy as np

from mrcli.core.arguments import many
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import Remedy, spelled
from mrcli.core.samples import Array
from mrcli.core.wording import listing, plural, quoted
from mrcli.reading.columns import hints
from mrcli.reading.columns.schedule import UNPLACED, arrange
from mrcli.reading.columns.values import no_values, number
from mrcli.reading.columns.vocabulary import usual_role
from mrcli.reading.options import Options
from mrcli.reading.sheet import combined
from mrcli.reading.table import Column, Table, squashed
from mrcli.reading.tidying.kinds import first_sized, group_columns, with_kinds_carried
from mrcli.reading.tidying.periods import with_periods
from mrcli.reading.tidying.spellings import label_key, spelling_keys

_RANGE = ".."
_WILDCARD = "*"
GROWTH_BLURS = (
    "Unmarked animals that grew cannot be traced back, so the estimate for these sizes lies "
    "between their number at the start and at the end."
)


class _NoRow(DataError):
    """No cell has a value that was asked for."""


@dataclass(frozen=True)
class _Match:
    """One condition, and the rows that it keeps."""

    column: Column
    wanted: Sequence[str]
    levels: list[str]
    excluded: bool
    rows: Array


def where(table: Table, options: Options) -> Table:
    """Keep the rows that hold one of the values in each column; "COL!" excludes them instead.

    Sites and seasons come first, and events, kinds and sizes are worked out within them. The rows
    of other kinds and sizes there stay in the table, which says which rows are `chosen`.
    """
    conditions = dict(options.where)
    for name, wanted in options.where.items():
        if squashed(name) == "visit" and (history := _history_strings(table)):
            table = _with_some_visits(table, history, wanted, excluded=name.endswith("!"))
            del conditions[name]
    found: dict[str, _Match] = {}

    def kept_by(names: Iterable[str]) -> Array:
        return np.logical_and.reduce([np.ones(len(table), bool), *(found[x].rows for x in names)])

    of_sites = [name for name in conditions if not picks_animals(name)]
    for name in sorted(of_sites, key=lambda name: squashed(name) == "event"):
        table = with_periods(table, options, [name], kept_by(found))
        found[name] = _match(table, name, options)
    # Picking some of a study's visits forms no group: a tag's species holds on the rest.
    groups = [name for name in of_sites if not _is_visit(name, options)]
    table = with_kinds_carried(table, options, kept_by(groups))
    for name in sorted(filter(picks_animals, conditions), key=hints.names_size):
        match = _match(table, name, options)
        if hints.names_size(name):
            match = _by_first_size(table, options, match, kept_by(found))
        found[name] = match
    if not found:
        return table
    for name, match in found.items():
        at_stake = (match.rows == match.excluded) & kept_by(found.keys() - {name})
        table.notices.extend(_near_misses(table, match, at_stake))
    if not (kept := kept_by(found)).any():
        raise DataError(f"{table.name} has no row that meets all the conditions. Loosen one.")
    matches = [found[name] for name in conditions]
    chosen_by = listing(quoted(match.column.name) for match in matches)
    message = f"Kept {kept.sum():,} of {plural(len(table), 'row')}, chosen by {chosen_by}."
    table.notices.extend([note("where", message), *_lost_marks(table, matches, kept)])
    return replace(table, chosen=kept).take(kept_by(of_sites))


def picks_animals(header: str) -> bool:
    """Whether a condition picks among the animals of a catch, and not among sites or visits."""
    return hints.names_kind(header) or hints.names_size(header) or squashed(header) == "group"


def _is_visit(header: str, options: Options) -> bool:
    named = squashed(options.col.get("visit", ""))
    return squashed(header) == named if named else usual_role(header) == "visit"


def _match(table: Table, name: str, options: Options) -> _Match:
    column = table.find(name.removesuffix("!"), "--where")
    wanted, excluded = options.where[name], name.endswith("!")
    levels, lacking = [], {}
    for value in _apart(column, wanted, options):
        try:
            levels += _levels(table, column, [value], options.date_format)
        except _NoRow as error:
            if value not in options.may_lack:
                raise
            lacking[value] = error
    if lacking and not (levels or excluded):
        raise next(iter(lacking.values()))
    if lacking:
        absent = listing(map(quoted, lacking), 6, " or ")
        table.notices.append(note("where", f"No row has {absent} in column {column.name!r}."))
    return _Match(column, wanted, levels, excluded, column.rows_with(levels) != excluded)


def _apart(column: Column, wanted: Sequence[str], options: Options) -> list[str]:
    """A recipe's "a,b" as two values, so that one can be lacking."""
    return [
        part
        for value in wanted
        for part in (
            many(value) if value in options.may_lack and _is_list(column, value) else [value]
        )
    ]


def _is_list(column: Column, value: str) -> bool:
    return "," in value and not any("," in level for level in column.levels)


def _by_first_size(table: Table, options: Options, match: _Match, kept: Array) -> _Match:
    """A tagged animal is in or out by its first size, as it is in a size class."""
    size = match.column
    groups = [column for column in group_columns(table, options) if column is not size]
    rows = match.rows[first_sized(table, options, size, 2 * combined(groups, len(table)) + kept)]
    said = [
        f"{verb} {plural(moved.sum(), 'recapture')} whose {size.name!r} {change} "
        f"({table.line_list(np.flatnonzero(moved))})."
        for verb, moved, change in (
            ("Kept", kept & rows & ~match.rows, "had left the range or was not taken"),
            ("Left out", kept & ~rows & match.rows, "was first outside the range"),
        )
        if moved.any()
    ]
    if (kept & (rows != match.rows) & ~size.rows_with(no_values(size))).any():
        said.append(GROWTH_BLURS)
    if said:
        table.notices.append(note("grew-out", " ".join(said)))
    return replace(match, rows=rows)


def _history_strings(table: Table) -> Column | None:
    """The column of strings such as 00101, in a table that has no column of visits."""
    if any(squashed(column.name) == "visit" for column in table.columns):
        return None
    return next((column for column in table.columns if usual_role(column.name) == "history"), None)


def _with_some_visits(
    table: Table, history: Column, wanted: Sequence[str], *, excluded: bool
) -> Table:
    texts = [text.replace(" ", "") for text in history.levels]
    visits = max(map(len, texts))
    if (
        any(usual_role(column.name) == "dead" for column in table.columns)
        or min(map(len, texts)) < visits
    ):
        raise DataError(
            f"{table.name}: visits cannot be picked from histories that differ in length or "
            "record losses. Give each visit a column, and name those that you want with "
            f"{spelled(col={'history': 'FIRST:LAST'})}."
        )
    numbers = Column.of("visit", (str(visit + 1) for visit in range(visits)))
    places = np.flatnonzero(numbers.rows_with(_levels(table, numbers, wanted, None)) != excluded)
    cut = history.relabelled(["".join(text[place] for place in places) for text in texts])
    table.notices.append(note("where", f"Kept visits {listing(places + 1, 20)}."))
    return replace(table, columns=[cut if c is history else c for c in table.columns])


def _levels(
    table: Table, column: Column, wanted: Sequence[str], date_format: str | None
) -> list[str]:
    return [x for value in wanted for x in _matching(table, column, value.strip(), date_format)]


def _matching(table: Table, column: Column, value: str, date_format: str | None) -> list[str]:
    if value in column.levels:
        return [value]
    if _WILDCARD in value:
        alike = [level for level in column.levels if level and _fits(level, value)]
    else:
        *keys, own = spelling_keys(column.name, map(str.casefold, [*column.levels, value]))
        alike = [level for level, key in zip(column.levels, keys, strict=True) if key == own]
    if not alike and (size := number(value, ".")) is not None:
        alike = [level for level in column.levels if number(level, table.decimal) == size]
    if not alike and value.count(_RANGE) == 1:
        alike = _between(table, column, value, date_format)
    if not alike and "," in value:
        return _levels(table, column, value.split(","), date_format)
    if not alike:
        raise _NoRow(
            f"{table.name}: no row has {quoted(value)} in column {column.name!r}. Give "
            f"one of: {listing(map(quoted, column.levels), 12)}; or a range, as FIRST{_RANGE}LAST."
        )
    return alike


def _fits(text: str, pattern: str) -> bool:
    # Only the star is special: "?" and "[" are common in field notes.
    return fnmatchcase(text.casefold(), re.sub(r"[?[]", r"[\g<0>]", pattern.casefold()))


def _between(table: Table, column: Column, span: str, date_format: str | None) -> list[str]:
    """The numbers or dates from one end of a range to the other, both included."""
    ends = [end.strip() for end in span.split(_RANGE)]
    labels = list(dict.fromkeys([*column.levels, *ends]))
    schedule = arrange(labels, date_format, f"{table.name}, column {column.name!r}")
    place = dict(zip(labels, schedule.visit_of.tolist(), strict=True))
    if schedule.ordered_by not in ("date", "number") or UNPLACED in map(place.get, ends):
        return []
    blanks = no_values(column)
    for level in (x for x in column.levels if place[x] == UNPLACED and x not in blanks):
        problem = f"{quoted(level)} is not a {schedule.ordered_by}, so it has no place in a range."
        raise table.error(column.rows_with([level]).argmax(), column, f"{problem} Correct it.")
    return [level for level in column.levels if place[ends[0]] <= place[level] <= place[ends[1]]]


def _near_misses(table: Table, match: _Match, at_stake: Array) -> list[Notice]:
    """Rows that may belong with the matches: the same word spelled otherwise, or no value."""
    column, wanted, excluded = match.column, match.wanted, match.excluded
    chosen, folded = set(match.levels), set(map(_folded, match.levels))
    near = [level for level in column.levels if _folded(level) in folded]
    if not excluded and not chosen & set(blanks := no_values(column)):
        near += blanks
    # Rows that another condition drops anyway are no loss.
    present = {column.levels[code] for code in np.unique(column.codes[at_stake]).tolist()}
    if not (near := [level for level in near if level not in chosen and level in present]):
        return []
    meant = f"mean {quoted(wanted[0])}"
    if len(match.levels) > 1 or near[0] in no_values(column):
        meant = f"belong with those {'left out' if excluded else 'kept'}"
    message = (
        f"{'Kept' if excluded else 'Left out'} the rows whose {column.name!r} is "
        f"{listing((quoted(level) if level else 'blank' for level in near), 4)} "
        f"({table.line_list(np.flatnonzero(column.rows_with(near) & at_stake))}). If they "
        f"{meant}, the counts are off."
    )
    alike = {"where": {column.name + "!" * excluded: [*wanted, *near]}}
    remedy = Remedy(f"To {'leave them out' if excluded else 'keep them'} too", alike)
    return [warning("where-near-miss", message, remedy)]


def _folded(label: str) -> str:
    return label_key(label).casefold()


def _lost_marks(table: Table, matches: list[_Match], kept: Array) -> list[Notice]:
    """Without tags, leaving out a visit forgets its marks and keeps their later recaptures."""
    roles = {usual_role(column.name) for column in table.columns}
    # A column of marks at large, beside the catch, is checked against the visits anyway.
    if "recaptured" not in roles or "tag" in roles or {"marked", "caught"} <= roles:
        return []
    dropped = ~kept
    for match in matches:
        dropped &= match.rows | (usual_role(match.column.name) == "visit")
    if not (earlier := np.flatnonzero(dropped[: np.flatnonzero(kept)[-1]])).size:
        return []
    message = (
        f"Visits that come before others were left out ({table.line_list(earlier)}). If "
        "animals marked then are among the later recaptures, the estimate is too low. Without "
        "tags, leave out only the last visits, or whole studies."
    )
    return [Notice("marks-left-out", message)]

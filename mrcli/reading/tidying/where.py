"""Keep the rows, or the visits, that `where` asks for."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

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
from mrcli.reading.table import Column, Table, squashed
from mrcli.reading.tidying.spellings import label_key

_RANGE = ".."
GROWTH_BLURS = (
    "Unmarked animals that grew cannot be traced back, so the estimate for these sizes lies "
    "between their number at the start and at the end."
)


def where(table: Table, options: Options) -> Table:
    """Keep the rows that hold one of the values in each column; "COL!" excludes them instead."""
    matches: list[tuple[Column, Array]] = []
    asked: list[tuple[list[str], tuple[str, ...], bool]] = []
    for name, wanted in options.where.items():
        excluded = name.endswith("!")
        if squashed(name) == "visit" and (history := _history_strings(table)):
            table = _with_some_visits(table, history, wanted, excluded=excluded)
            continue
        column = table.find(name.removesuffix("!"), "--where")
        levels = _levels(table, column, wanted, options.date_format)
        rows = column.rows_with(levels) != excluded
        if _is_size(column):
            rows = _with_recaptures(table, options, column, rows)
        matches.append((column, rows))
        asked.append((levels, wanted, excluded))
    if not matches:
        return table
    for place, (levels, wanted, excluded) in enumerate(asked):
        column, own = matches[place]
        others = [rows for other, (_, rows) in enumerate(matches) if other != place]
        at_stake = np.logical_and.reduce([own == excluded, *others])
        table.notices.extend(_near_misses(table, column, levels, wanted, at_stake, excluded))
    kept = np.logical_and.reduce([rows for _, rows in matches])
    if not kept.any():
        raise DataError(f"{table.name} has no row that meets all the conditions. Loosen one.")
    chosen_by = listing(quoted(column.name) for column, _ in matches)
    message = f"Kept {kept.sum():,} of {plural(len(table), 'row')}, chosen by {chosen_by}."
    table.notices.extend([note("where", message), *_lost_marks(table, matches, kept)])
    return table.take(kept)


def _is_size(column: Column) -> bool:
    return hints.suggests(column.name, "body") and hints.suggests(column.name, "idle")


def _with_recaptures(table: Table, options: Options, size: Column, kept: Array) -> Array:
    """An animal that was marked within the sizes counts when it is back, grown or unmeasured."""
    from mrcli.reading.tidying.kinds import later_captures

    later = later_captures(table, options, kept)
    if later.any():
        said = (
            f"Kept {plural(later.sum(), 'recapture')} whose {size.name!r} had left the range or "
            f"was not taken ({table.line_list(np.flatnonzero(later))})."
        )
        if (later & ~size.rows_with(no_values(size))).any():
            said += f" {GROWTH_BLURS}"
        table.notices.append(note("grew-out", said))
    return kept | later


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
    alike = [level for level in column.levels if _folded(level) == _folded(value)]
    if not alike and (size := number(value, ".")) is not None:
        alike = [level for level in column.levels if number(level, table.decimal) == size]
    if not alike and value.count(_RANGE) == 1:
        alike = _between(table, column, value, date_format)
    if not alike and "," in value:
        return _levels(table, column, value.split(","), date_format)
    if not alike:
        raise DataError(
            f"{table.name}: no row has {quoted(value)} in column {column.name!r}. Give "
            f"one of: {listing(map(quoted, column.levels), 12)}; or a range, as FIRST{_RANGE}LAST."
        )
    return alike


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


def _near_misses(
    table: Table,
    column: Column,
    levels: list[str],
    wanted: Sequence[str],
    at_stake: Array,
    excluded: bool,
) -> list[Notice]:
    """Rows that may belong with the matches: the same word spelled otherwise, or no value."""
    chosen, folded = set(levels), set(map(_folded, levels))
    near = [level for level in column.levels if _folded(level) in folded]
    if not excluded and not chosen & set(blanks := no_values(column)):
        near += blanks
    # Rows that another condition drops anyway are no loss.
    present = {column.levels[code] for code in np.unique(column.codes[at_stake]).tolist()}
    if not (near := [level for level in near if level not in chosen and level in present]):
        return []
    message = (
        f"{'Kept' if excluded else 'Left out'} the rows whose {column.name!r} is "
        f"{listing((quoted(level) if level else 'blank' for level in near), 4)} "
        f"({table.line_list(np.flatnonzero(column.rows_with(near) & at_stake))}). If they mean "
        f"{quoted(wanted[0])}, the counts are off."
    )
    alike = {"where": {column.name + "!" * excluded: [*wanted, *near]}}
    remedy = Remedy(f"To {'leave them out' if excluded else 'keep them'} too", alike)
    return [warning("where-near-miss", message, remedy)]


def _folded(label: str) -> str:
    return label_key(label).casefold()


def _lost_marks(table: Table, matches: list[tuple[Column, Array]], kept: Array) -> list[Notice]:
    """Without tags, leaving out a visit forgets its marks and keeps their later recaptures."""
    roles = {usual_role(column.name) for column in table.columns}
    # A column of marks at large, beside the catch, is checked against the visits anyway.
    if "recaptured" not in roles or "tag" in roles or {"marked", "caught"} <= roles:
        return []
    dropped = ~kept
    for column, rows in matches:
        dropped &= rows | (usual_role(column.name) == "visit")
    if not (earlier := np.flatnonzero(dropped[: np.flatnonzero(kept)[-1]])).size:
        return []
    message = (
        f"Visits that come before others were left out ({table.line_list(earlier)}). If "
        "animals marked then are among the later recaptures, the estimate is too low. Without "
        "tags, leave out only the last visits, or whole studies."
    )
    return [Notice("marks-left-out", message)]

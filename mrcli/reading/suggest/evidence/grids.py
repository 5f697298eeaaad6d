"""Capture histories that headers do not give away: turned on their side, lettered, or as lists."""

import re
from collections.abc import Iterator

import numpy as np

from mrcli.core.remedies import merged
from mrcli.reading.columns import values
from mrcli.reading.columns.tags import has_tag
from mrcli.reading.columns.vocabulary import kind_of, tells_time, usual_role
from mrcli.reading.layouts.history_columns import history_option, numbered_alike
from mrcli.reading.sheet import Sheet, col, combined, is_row_number
from mrcli.reading.suggest.evidence import visits
from mrcli.reading.suggest.evidence.counts import count_columns
from mrcli.reading.suggest.evidence.profiles import open_to, profile, says
from mrcli.reading.suggest.proposal import Proposal
from mrcli.reading.suggest.weights import CEILING, FAIR, WEAK, Grid
from mrcli.reading.table import Column, end_to_end
from mrcli.reading.tidying.stacking import holds_years, trap_states
from mrcli.reading.tidying.wide import hold_identifiers

_HISTORIES = {"layout": "histories"}
_ANY_MARK = {"yes": {"history": "*"}}
_STRING = re.compile(r"[0-9A-Za-z.]{2,}")
_FEWEST_TAGS = 8
_MOST_TALLIES = 3
_DIGITS = re.compile("[01]+")


def proposals(sheet: Sheet) -> Iterator[Proposal]:
    if sheet.named.keys() & {"history", "visit"}:
        return
    for find in (
        _on_their_side,
        _lists,
        _strings,
        _cells,
        _noughts_and_ones,
        _dates_across,
        _tags_across,
    ):
        yield from find(sheet)


def _on_their_side(sheet: Sheet) -> Iterator[Proposal]:
    """The first column names visits, and there are more columns of 0s and 1s than rows."""
    first, *rest = sheet.table.columns
    size = len(sheet.table)
    if sheet.options.transpose or len(rest) <= size or size < 2 or len(first.levels) < size:
        return
    if np.mean([values.flag_share(column) == 1 for column in rest]) < 0.9:
        return
    when = [x for x in visits.guesses(sheet, row_a_capture=False) if x.column is first]
    dated = bool(when and when[0].schedule.days) or says(first, "visit")
    animals = usual_role(first.name) == "tag" or says(first, "tag") or says(rest[0], "visit")
    if not animals and not profile(Column.of("", (c.name for c in rest))).dated:
        points = (
            Grid.TURNED_AND_DATED if dated else FAIR + Grid.TURNED_AND_WIDE * (len(rest) > 3 * size)
        )
        yield Proposal({**_HISTORIES, "transpose": True}, points)


def _lists(sheet: Sheet) -> Iterator[Proposal]:
    columns = [c for c in sheet.unused() if not is_row_number(c) and profile(c).distinct]
    if any(profile(c).dated or profile(c).measured for c in columns):
        return
    if not hold_identifiers(columns):
        return
    named = all(profile(column).coded or profile(column).counts is None for column in columns)
    ragged = len({int(has_tag(column).sum()) for column in columns}) > 1
    plain = not any(usual_role(c.name) not in ("", "visit", "tag") for c in columns)
    points = (
        Grid.LISTS
        + Grid.LISTS_OF_NAMES * named
        + Grid.RAGGED_LISTS * ragged
        + (len(sheet.table) >= 10)
    )
    if plain:
        yield Proposal({**_HISTORIES, **history_option(sheet, columns)}, points)


def _strings(sheet: Sheet) -> Iterator[Proposal]:
    for column in open_to(sheet, "history"):
        kind = profile(column)
        lengths = set(map(len, kind.sample))
        zeros = "".join(kind.sample).count("0") / max(sum(map(len, kind.sample)), 1)
        options = {**_HISTORIES, **col(history=column)}
        hinted = Grid.SAYS_HISTORY * bool(re.search(r"hist|\bch\b|^eh$", column.name.casefold()))
        if kind.share(_DIGITS) == 1 and kind.distinct > 2:
            # Perhaps with the leading zeros dropped.
            points = Grid.DIGITS + hinted + Grid.ONE_LENGTH * (len(lengths) == 1)
            counts = _tallies(sheet, [column])
            yield Proposal(options, points + Grid.COUNT_UNREAD * bool(counts))
            yield from (Proposal(merged(options, col(count=c)), points - 0.5) for c in counts)
        elif kind.share(_STRING) == 1 and len(lengths) == 1 and zeros > 0.25:
            # Every visit catches some animals and misses others, unlike a code's padding.
            places = zip(*kind.sample, strict=True)
            if all("0" in marks and len(set(marks)) > 1 for marks in places):
                lettered = not re.search("[1-9]", "".join(column.levels))
                plain = options if lettered else merged(options, _ANY_MARK)
                yield Proposal(plain, Grid.OTHER_STRINGS + hinted + Grid.LETTERED * lettered)


def _dates_across(sheet: Sheet) -> Iterator[Proposal]:
    """Dates of capture and recapture: every animal has the first, and only some a later one."""
    free = [column for column in sheet.unused() if not says(column, "idle")]
    dated = [column for column in free if profile(column).dated]
    dated = dated or [c for c in free if tells_time(c.name) and holds_years(c)]
    first = next((column for column in dated if profile(column).filled.mean() > 0.9), None)
    later = [c for c in dated if profile(c).filled.mean() < 0.9]
    later = [c for c in later if says(c, "recaptured", "encounter") or c in numbered_alike(dated)]
    if first and later:
        # A log may note the date of marking beside each recapture. Its tags then repeat.
        tags = [c for c in sheet.unused() if usual_role(c.name) == "tag" or says(c, "tag")]
        tags = [column for column in tags if column not in dated and column.varies]
        once = not tags or any(profile(c).distinct > 0.95 * profile(c).filled.sum() for c in tags)
        options = history_option(sheet, [first, *later])
        if once:
            yield Proposal(options, Grid.DATES_ACROSS)
        else:
            yield Proposal(merged(col(tag=tags[0]), options), CEILING)


def _tags_across(sheet: Sheet) -> Iterator[Proposal]:
    """A trap's row holds other tags from visit to visit, and a tag moves from trap to trap."""
    alike = numbered_alike(sheet.unused())
    if len(alike) < 2 or sheet.candidates("tag"):
        return
    cells = end_to_end("", alike)
    rows = np.flatnonzero(profile(cells).filled & ~cells.rows_with(trap_states(cells)))
    if profile(cells).measured or profile(cells).dated or len(cells.levels) < _FEWEST_TAGS:
        return
    on_visits = len(np.unique(rows // len(sheet.table) * len(cells.levels) + cells.codes[rows]))
    if len(np.unique(cells.codes[rows])) < on_visits > 0.9 * len(rows):
        traps = any(says(column, "trap") for column in sheet.unused() if column not in alike)
        points = (
            WEAK
            + Grid.TAGS_BY_TRAP * traps
            + Grid.TAGS_NOT_COUNTS * (profile(cells).counts is None)
        )
        yield Proposal({"layout": "log", **history_option(sheet, alike)}, points)


def _tallies(sheet: Sheet, histories: list[Column]) -> list[Column]:
    """Where no history comes twice, the columns that could say how many animals have each."""
    size = len(sheet.table)
    repeats = combined(histories, size).max() + 1 < size
    if repeats or sheet.candidates("count") or sheet.candidates("tag"):
        return []
    return [column for column in count_columns(sheet) if column not in histories][:_MOST_TALLIES]


def yes_no_grid(sheet: Sheet) -> list[Column]:
    """Columns of nothing but yes and no, under any headers, that leave no row without a yes."""
    columns = [
        column
        for column in open_to(sheet, "history")
        if len(column.levels) > 1
        and values.flag_share(column) == 1
        and not (usual_role(column.name) or kind_of(column.name))
    ]
    # The last of many passes catch only 0 or 1.
    numbered = numbered_alike(sheet.unused())
    if len(columns) < 3 or set(columns) < set(numbered):
        return []
    marks = np.column_stack([values.flags(sheet.table, c).values == 1 for c in columns])
    # The choices of a form also fill each row, but never twice.
    return columns if marks.any(axis=1).all() and (marks.sum(axis=1) > 1).any() else []


def _noughts_and_ones(sheet: Sheet) -> Iterator[Proposal]:
    if columns := yes_no_grid(sheet):
        # Beside numbered columns that hold every animal, the others describe the animals.
        alike = numbered_alike(columns)
        marks = [values.flags(sheet.table, column).values == 1 for column in alike]
        if len(alike) > 2 and np.any(marks, axis=0).all():
            columns = alike
        # The more columns, the less likely that a form's questions would do the same.
        points = min(Grid.YES_OR_NO + Grid.EACH_FURTHER_COLUMN * (len(columns) - 3), CEILING)
        options = {**_HISTORIES, **history_option(sheet, columns)}
        counts = _tallies(sheet, columns)
        yield Proposal(options, points + Grid.COUNT_UNREAD * bool(counts))
        yield from (Proposal(merged(options, col(count=c)), points) for c in counts)


def _cells(sheet: Sheet) -> Iterator[Proposal]:
    """A column a visit, whose cells are empty or 0 where the animal was not caught."""
    alike = numbered_alike(sheet.unused())
    if len(alike) > 1 and any(values.flag_share(column) < 1 for column in alike):
        marks = np.column_stack([values.flags(sheet.table, c, "", ["*"]).values for c in alike])
        if marks.any(axis=1).mean() > 0.8 and marks.mean() < 0.75:
            options = {**_HISTORIES, **history_option(sheet, alike), **_ANY_MARK}
            yield Proposal(
                options,
                Grid.ANY_MARK
                + Grid.MANY_COLUMNS * (len(alike) > 3)
                + Grid.SAYS_VISIT * says(alike[0], "visit"),
            )
    elif len(alike) > 1:
        yield Proposal({**_HISTORIES, **history_option(sheet, alike)}, Grid.NUMBERED_YES_OR_NO)

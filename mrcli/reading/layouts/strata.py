"""Recaptures by stratum of release and of recovery: as a table, or as a row for each pair."""

import re
from dataclasses import replace

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note, warning
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.core.wording import plural, quoted
from mrcli.designs.strata.record import Strata
from mrcli.designs.strata.table import MOST_STRATA, StrataTable
from mrcli.reading.columns import values
from mrcli.reading.columns.details import categories
from mrcli.reading.columns.values import MISSING, Parsed
from mrcli.reading.columns.vocabulary import kind_of
from mrcli.reading.layouts.animal_rows import deaths
from mrcli.reading.layouts.shape import Fit, Layout
from mrcli.reading.sheet import Builder, Sheet
from mrcli.reading.table import Column, squashed

_NOT_BACK = r"(marks?|tags?)?(not|never|un)(recap\w*|recovered|seen(again)?|caught(again)?)"
MARKS = r"(total|number|n)?(marks|tags)?(released|releases|marked|tagged|marks|tags)|n1"
UNMARKED = r"(total)?(un|not|no)(mark|tag|clip)\w*|u2?"
CATCH = r"(total)?(caught|catch|examined|inspected)|n2"
_PLACE = "(area|section|reach|zone|site|strat(a|um)|week|period)"
_EVENTS = ("(mark(ing|ed)?|tag(ging|ged)?|released?)", "(recap(tured?)?|recover(y|ed))")
_SHAPE = (
    "It has a row for each stratum of release, a column for each stratum of recovery, a last "
    "column not_recaptured and a last row unmarked"
)


def column_named(columns: list[Column], pattern: str) -> Column | None:
    return next((c for c in columns if re.fullmatch(pattern, squashed(c.name))), None)


def rows_named(column: Column, pattern: str) -> Array:
    return column.rows_with(x for x in column.levels if re.fullmatch(pattern, squashed(x)))


def label_column(sheet: Sheet) -> Column | None:
    """The column that names the row of the second catch."""
    # Groups come before it, and one of them may be named U.
    for column in sheet.unused()[:4][::-1]:
        if len(column.levels) <= MOST_STRATA and rows_named(column, f"{UNMARKED}|{CATCH}").any():
            return column
    return None


def _pair(sheet: Sheet) -> tuple[Column, Column] | None:
    """Columns such as mark_area and recap_area."""
    first, second = (
        column_named(sheet.unused(), f"{one}{_PLACE}|{_PLACE}{one}") for one in _EVENTS
    )
    return (first, second) if first and second else None


def fit(sheet: Sheet) -> Fit:
    if column_named(sheet.unused(), _NOT_BACK) and label_column(sheet):
        return Fit.OWN_HEADERS
    return Fit.HINT if _pair(sheet) else Fit.NONE


def builder(sheet: Sheet) -> Builder:
    if pair := _pair(sheet):
        return _by_pair(sheet, *pair)
    if (label := label_column(sheet)) is not None:
        return _by_table(sheet, label)
    raise DataError(
        f"{sheet.table.name} has no row named unmarked, which the strata layout needs. {_SHAPE}."
    )


def _by_table(sheet: Sheet, label: Column) -> Builder:
    table, start = sheet.table, sheet.table.columns.index(label)
    is_catch = rows_named(label, CATCH)
    closes = rows_named(label, UNMARKED) | is_catch
    after = [c for c in sheet.unused() if table.columns.index(c) > start]
    labels = [column for column in after if _labels_tables(column, closes)]
    before = [c for c in sheet.unused() if table.columns.index(c) < start or c in labels]
    if (
        (before := [column for column in before if column.varies])
        and not sheet.by
        and closes.sum() > 1
    ):
        by = [column.name for column in before]
        raise sheet.ask(f"each {by[0]!r} has a table of its own", [{"by": by}])
    sheet.use(label, "release stratum")
    columns = [c for c in after if c not in labels and c not in sheet.filtered]
    columns = [column for column in columns if squashed(column.name) != "total"]
    missed, marks = column_named(columns, _NOT_BACK), column_named(columns, MARKS)
    recoveries = [column for column in columns if column not in (missed, marks)]
    if missed and recoveries and columns.index(recoveries[0]) < columns.index(missed):
        # Past the table's edge, only what has an unmarked catch and no other meaning is a stratum.
        beyond = columns[columns.index(missed) :]
        others = [c for c in beyond if kind_of(c.name) or not c.filled[closes].any()]
        recoveries = [column for column in recoveries if column not in others]
    if (edge := missed or marks) is None or not recoveries:
        raise DataError(
            f"{table.name} has no column not_recaptured beside its recoveries. {_SHAPE}."
        )
    if marks:
        sheet.use(marks, "marked")
    last = values.counts(table, sheet.use(edge, "not recaptured" if missed else "marked"))
    parsed = [values.counts(table, sheet.use(column, "recovery stratum")) for column in recoveries]

    def build(rows: Array, notices: list[Notice]) -> Study:
        released, closing = rows[~closes[rows]], rows[closes[rows]]
        if len(closing) != 1 or not released.size:
            problem = f"a table takes one row of unmarked, and this has {len(closing)}. {_SHAPE}."
            raise table.error(rows[-1], label, problem)
        moves = _moves(parsed, released, notices)
        not_back = last.at(released) - (0 if missed else moves.sum(axis=1))
        unmarked = np.array([one.at(closing)[0] for one in parsed])
        unmarked -= moves.sum(axis=0) * is_catch[closing[0]]
        if (faulty := np.flatnonzero(not_back < 0)).size:
            place = faulty[0]
            problem = (
                f"{moves[place].sum():,} recaptured is more than were marked. Correct the row."
            )
            raise table.error(released[place], edge, problem)
        if (faulty := np.flatnonzero(unmarked < 0)).size:
            place = faulty[0]
            problem = f"{moves[:, place].sum():,} recaptured is more than were caught. Correct it."
            raise table.error(closing[0], recoveries[place], problem)
        names = [label[row] for row in released], [column.name for column in recoveries]
        return _study(StrataTable.of(*names, moves, not_back, unmarked))

    return build


def _labels_tables(column: Column, closes: Array) -> bool:
    """Whether it has one value down each whole table, as a year has and no stratum's counts do."""
    within_table = ~closes[:-1]
    steady = (column.codes[1:] == column.codes[:-1])[within_table].all()
    return bool(steady and within_table.sum() > 1 and not {"", "0"} & set(column.levels))


def _moves(parsed: list[Parsed], rows: Array, notices: list[Notice]) -> Array:
    """A blank or a dash is a pair of strata that no mark joined. NA may be a lost count."""
    moves = np.column_stack([one.at(rows, True) for one in parsed])
    unknown = np.column_stack(
        [
            one.column.rows_with(x for x in values.no_values(one.column) if x.strip("-–—."))[rows]
            for one in parsed
        ]
    )
    # No mark is recovered before its release.
    too_early = np.tri(len(rows), len(parsed), k=-1, dtype=bool)
    if (moves[too_early] == MISSING).all():
        unknown &= ~too_early
    for row, place in np.argwhere(unknown)[:1]:
        one, cell = parsed[place], quoted(parsed[place].column[rows[row]])
        if (moves == 0).any():
            problem = f"the value is {cell}, and a count is needed. If no mark came, write 0."
            raise one.table.error(rows[row], one.column, problem)
        said = (
            f"{one.table.place(rows[row], one.column)}: {cell} was read as no recaptures, here and "
            "in any such cell. If a count was lost, the estimate is too high: fill it in."
        )
        notices.append(warning("recaptures-missing", said))
    return moves.clip(0)


def _by_pair(sheet: Sheet, first: Column, second: Column) -> Builder:
    """A row an animal, or a count of animals. A blank stratum is an event that missed it."""
    sheet.use(first, "release stratum")
    sheet.use(second, "recovery stratum")
    batches, strata = sheet.counts("count"), (categories(sheet, first), categories(sheet, second))
    sizes = [len(one.levels or ()) for one in strata]
    if max(sizes) > MOST_STRATA:
        raise DataError(
            f"{quoted(strata[sizes.index(max(sizes))].name)} has more than {MOST_STRATA} values, "
            "which is the limit for strata. Merge them into areas or weeks."
        )
    row, column = (
        np.nan_to_num(one.values, nan=size).astype(int)
        for one, size in zip(strata, sizes, strict=True)
    )

    dead = deaths(sheet)

    def build(rows: Array, notices: list[Notice]) -> Study:
        cells = np.zeros((sizes[0] + 1, sizes[1] + 1))
        weights = batches.at(rows) if batches else np.ones(len(rows))
        if dead is not None and (early := dead[rows] & (column[rows] == sizes[1])).any():
            said = f"{plural(weights[early].sum(), 'animal')} died at marking and left no mark out."
            notices.append(note("died-at-marking", f"{said} The estimate is of the size after."))
            weights = weights * ~early
        np.add.at(cells, (row[rows], column[rows]), weights)
        for neither in rows[(row[rows] == sizes[0]) & (column[rows] == sizes[1]) & (weights > 0)][
            :1
        ]:
            problem = "it has no stratum for either event. Fill one in, or remove the row."
            raise sheet.table.error(neither, first, problem)
        releases, recoveries = (tuple((level,) for level in one.levels or ()) for one in strata)
        return _study(StrataTable(releases, recoveries, cells))

    return build


def _study(table: StrataTable) -> Study:
    totals = (int(part.sum()) for part in (table.marked, table.caught, table.recaptured))
    return replace(Study.two_visits(*totals), record=Strata(table))


LAYOUT = Layout(fit, builder)

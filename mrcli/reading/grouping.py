"""Divide rows into groups: by --by and --bin, or a row each where a row is a study."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice
from mrcli.core.remedies import Remedy, spelled
from mrcli.core.samples import Array
from mrcli.core.terms import counted, either, word
from mrcli.core.wording import listing, plural, quoted
from mrcli.reading.columns import values
from mrcli.reading.columns.details import class_names, is_area
from mrcli.reading.columns.tags import first_rows, of_tests
from mrcli.reading.columns.vocabulary import kind_of
from mrcli.reading.sheet import Sheet, combined, is_row_number, split, spoken, within
from mrcli.reading.table import Column
from mrcli.reading.tidying.where import GROWTH_BLURS

_MOST_LABELS = 6


def groups(sheet: Sheet, *, row_a_study: bool) -> list[tuple[dict[str, str], Array]]:
    """Each group's labels and rows."""
    table = sheet.table
    rows = np.arange(len(table))
    classes = []
    for size, edges in sheet.size_classes.items():
        column, measured = _classes(sheet, size, edges)
        classes.append(column)
        rows = rows[measured[rows]]
    binned = {column.name for column in classes}
    labels = [column for column in sheet.by if column.name not in binned]
    if row_a_study and not labels and not classes and len(table) > 1:
        labels = _row_labels(sheet)
    else:
        _warn_of_pooling(sheet, [*labels, *classes])
    _warn_of_odd_labels(sheet)
    if not rows.size:
        raise DataError(f"{table.name} has no row with every measurement for {spelled(bin=...)}.")
    parts = split(combined([*labels, *classes], len(table))[rows], rows)
    if sheet.idle is not None:
        parts = [part for part in parts if not sheet.idle[part].all()]
    if not classes and "event" in [column.name for column in labels] and sheet.traces is not None:
        visit, outer = (
            sheet.traces.visit,
            combined([c for c in labels if c.name != "event"], len(table)),
        )
        parts.sort(key=lambda part: (outer[part[0]], visit[part[0]]))
    if classes:
        outer = combined(labels, len(table))
        parts.sort(key=lambda part: (outer[part[0]], *(c.codes[part[0]] for c in classes)))
    columns = [*labels, *classes]
    return [({column.name: column[part[0]] for column in columns}, part) for part in parts]


def _row_labels(sheet: Sheet) -> list[Column]:
    """The columns before the counts, and as many more as it takes to tell the rows apart."""
    table = sheet.table
    first_count = min(table.columns.index(column) for column in sheet.used)
    unused = [column for column in sheet.unused() if kind_of(column.name) != "measure"]
    # R writes its row numbers in a first column with no header.
    unused = [c for c in unused if not (c.name == "column 1" and is_row_number(c))] or unused
    labels = [column for column in unused if table.columns.index(column) < first_count]
    labels = labels if len(labels) <= _MOST_LABELS else []
    labels = list({column.name: column for column in labels}.values())

    def distinct(columns: Sequence[Column]) -> int:
        return int(combined(columns, len(table)).max()) + 1

    for column in sorted(unused, key=lambda column: kind_of(column.name) is None):
        fresh = column.name not in {label.name for label in labels}
        names = kind_of(column.name) or any(values.number(x) is None for x in column.levels if x)
        if fresh and names and distinct([*labels, column]) > distinct(labels):
            labels.append(column)
    for column in labels:
        sheet.use(column, "group")
    if distinct(labels) < len(table):
        labels.append(Column.of("line", map(str, table.lines.tolist())))
    return labels


def _classes(sheet: Sheet, column: Column, edges: Sequence[float]) -> tuple[Column, Array]:
    """A column of size classes, and the rows that have one."""
    names = class_names(column, edges)
    sheet.use(column, "group")
    own = values.measures(sheet.table, column)
    sizes = _first_measurement(sheet, own)
    measured = ~np.isnan(sizes)
    if not measured.any():
        problem = f"{quoted(column[0])} is not a number, which {spelled(bin=...)} needs."
        raise sheet.table.error(0, column, problem)
    if (missing := np.flatnonzero(~measured)).size:
        message = (
            f"Left out {plural(missing.size, 'unmeasured row')} with no number for "
            f"{column.name!r} ({sheet.table.line_list(missing)}). The classes do not count those "
            f"{word('animals')}; measure them, or estimate without classes to include them."
        )
        sheet.notices.append(Notice("unmeasured", message))
    codes = np.searchsorted(edges, sizes, side="right")
    if grown := int(((np.searchsorted(edges, own, side="right") != codes) & (own > 0)).sum()):
        said = f"{counted(grown, 'recapture')} had changed class, and stayed in the first."
        sheet.note("grew-out", either(f"{said} {GROWTH_BLURS}", said))
    if empty := [names[i] for i in range(1, len(edges)) if not (codes[measured] == i).any()]:
        sheet.note("empty-class", f"No {word('animal')} has a {column.name!r} of {listing(empty)}.")
    return Column(column.name, codes, names), measured


def _first_measurement(sheet: Sheet, sizes: Array) -> Array:
    """Within its group a tagged animal keeps its first size, so growth cannot change its class."""
    traces = sheet.traces
    if traces is None or traces.animal is None or traces.tagged is None:
        return sizes
    binned = sheet.table.named(sheet.options.bin)
    group = combined([column for column in sheet.by if column not in binned], len(sizes))
    animal = within(group, traces.animal)
    return sizes[first_rows(animal, traces.visit, traces.tagged, ~np.isnan(sizes))]


def _warn_of_pooling(sheet: Sheet, grouping: list[Column]) -> None:
    size = len(sheet.table)
    columns = [c for c in sheet.unused() if kind_of(c.name) in ("population", "trait")]
    columns = [column for column in columns if column.varies]
    count = combined(grouping, size).max() if columns else 0
    for column in columns:
        caught = column.take(of_animals(sheet))
        if caught.varies and combined([*grouping, column], size).max() > count:
            apart = kind_of(column.name) != "trait" and not _marks_cross(sheet, column)
            sheet.notices.append(pooled(caught, warn=apart))
    if not any(notice.code == "pooled" and notice.warning for notice in sheet.notices):
        sheet.notices += _pooled_files(sheet, grouping)


def of_animals(sheet: Sheet) -> Array:
    """The rows but for empty traps and test tags, which have their own warnings."""
    others = [of_tests(column) for column, role in sheet.used.items() if role == "tag"]
    idle = np.zeros(len(sheet.table), dtype=bool) if sheet.idle is None else sheet.idle
    return np.logical_not(np.any([idle, *others], axis=0))


def _pooled_files(sheet: Sheet, grouping: list[Column]) -> list[Notice]:
    """Files that were stacked into one log, though each holds a study of its own."""
    file, traces = sheet.table.columns[0], sheet.traces
    if sheet.table.origin is None or traces is None or traces.animal is None:
        return []
    if file not in sheet.unused() or traces.tagged is None or not traces.tagged.any():
        return []
    animal = within(combined(grouping, len(file.codes)), traces.animal)[traces.tagged]
    visit, place = traces.visit[traces.tagged], file.codes[traces.tagged]
    group = combined(grouping, len(file.codes))[traces.tagged]
    recaptures = _distinct(animal, place, visit) > _distinct(animal, place)
    if not recaptures or _distinct(group, place) == _distinct(group) or _move(animal, visit, place):
        return []
    return [pooled(file, why=f"no {word('animal')} moves from one to another")]


def _marks_cross(sheet: Sheet, column: Column) -> bool:
    """Whether tags moved between these areas from one event to the other. The areas then hold one
    population, and the tests of mixing judge their pooling.
    """
    traces = sheet.traces
    if not is_area(column) or traces is None or traces.animal is None or traces.tagged is None:
        return False
    rows = np.flatnonzero(traces.tagged & (traces.visit >= 0))
    animal, visit, area = traces.animal[rows], traces.visit[rows], column.codes[rows]
    return len(np.unique(visit)) == 2 and _move(animal, visit, area)


def _move(animal: Array, visit: Array, place: Array) -> bool:
    """Tag numbers that start again in each place seem to move too, but are in two at once."""
    in_two_at_once = _distinct(animal, visit, place) - _distinct(animal, visit)
    return _distinct(animal, place) - _distinct(animal) > 2 * in_two_at_once


def _distinct(first: Array, *more: Array) -> int:
    for codes in more:
        first = within(first, codes - codes.min())
    return len(np.unique(first))


def pooled(column: Column, *, warn: bool = True, why: str = "") -> Notice:
    levels = [level for level in column.levels if level]
    message = (
        f"The {len(levels):,} values of {column.name!r} ({listing(map(quoted, levels), 3)}) "
        f"were pooled as one population{why and ', though '}{why}."
    )
    apart = Remedy("To estimate each on its own", {"by": [spoken(column)]})
    return Notice("pooled", message, warning=warn, remedies=(apart,))


def _warn_of_odd_labels(sheet: Sheet) -> None:
    for column in sheet.by:
        spellings = Counter(level.casefold() for level in column.levels)
        if twins := [level for level in column.levels if spellings[level.casefold()] > 1]:
            message = (
                f"In {column.name!r}, {listing(map(quoted, twins), 4)} differ only in letter case "
                "and were kept apart, which splits a population if they are one. Spell them alike."
            )
            sheet.notices.append(Notice("similar-groups", message))
        if "" in column.levels:
            lines = sheet.table.line_list(np.flatnonzero(~column.filled))
            message = (
                f"{column.name!r} is blank on {lines}. Those rows form a group of their own and "
                "are missing from the others. Fill it in on every row."
            )
            sheet.notices.append(Notice("blank-group", message))

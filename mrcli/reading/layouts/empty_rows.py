"""Rows that stand for no animal: empty traps, nights with no catch, and a template's spare rows."""

import re

import numpy as np

from mrcli.core.notices import warning
from mrcli.core.samples import Array
from mrcli.core.terms import either
from mrcli.core.wording import plural
from mrcli.reading.columns import hints, values
from mrcli.reading.sheet import Sheet, combined
from mrcli.reading.table import Column

# A column describes the animal if it is filled for this share of the animals.
_USUALLY = 0.8
# Fewer rows than this at the end of a visit may be animals that were not measured.
_SHORTEST_TEMPLATE = 3
_AN_ANIMAL = re.compile(r"\n(.*(?:escap|un(?:marked|tagged|banded)|no tag).*)(?=\n)", re.IGNORECASE)
_NO_ANIMAL = re.compile(
    r"\n(.*\b(?:empty|sprung|tripped|no (?:catch|captures?|fish|animals?)|nothing)\b.*)(?=\n)",
    re.IGNORECASE,
)


def set_aside(sheet: Sheet, silent: Array, visit: Array, *, tagged: bool) -> None:
    """Find them among the `silent` rows, which have no tag and no flag, and tell the sheet."""
    if not silent.any() or silent.all():
        return
    table, unused = sheet.table, sheet.unused()
    species = [c for c in table.columns if hints.suggests(c.name, "species")]
    # Times, traps and crews are written whether or not anything was caught.
    of_the_work = [c for c in unused if _is_about_the_work(c)]
    filled = {c: _filled(c) for c in unused if c not in species and c not in of_the_work}
    details = {
        c: x for c, x in filled.items() if x[~silent].mean() >= _USUALLY and not x[silent].all()
    }
    # A template may number its rows beforehand, but it does not measure or sex them.
    described = np.any([x for c, x in details.items() if hints.suggests(c.name, "body")], axis=0)
    little = np.sum(list(details.values()), axis=0) <= len(details) / 3
    bare = silent & little & ~described & ~_rows_saying(_AN_ANIMAL, sheet)
    cell = combined(sheet.by, len(table)) * (visit.max() + 2) + visit + 1
    if species:
        # A species that is marked on other rows was caught, however little is written of it.
        known = np.isin(species[0].codes, species[0].codes[~silent]) & _filled(species[0])
        has_flag = bool(sheet.candidates("recaptured"))
        empty = bare & ~known & (~_filled(species[0]) | bool(details) | has_flag)
    elif tagged:
        alone = np.bincount(cell)[cell] == 1
        empty = bare & (len(details) > 1 or bool(alone[silent].all()))
    else:
        written = np.isin(cell, cell[~silent])
        empty = bare & bool(details) & (written | _trailing(bare, cell))
    empty |= bare & _rows_saying(_NO_ANIMAL, sheet)
    if not empty.any():
        return
    sheet.idle = empty
    rows = np.flatnonzero(empty)
    message = either(
        f"Set aside {plural(len(rows), 'row')} with nothing written of an animal, as for an empty "
        f"trap or a spare row ({table.line_list(rows)}). If those were captures, the counts are "
        f"short: write {'no tag for the tag' if tagged else '0 for the recapture flag'} there.",
        f"Set aside {plural(len(rows), 'row')} with no identifier ({table.line_list(rows)}). If "
        "those are people, the lists are short: give each an identifier.",
    )
    sheet.notices.append(warning("empty-rows", message))


def _is_about_the_work(column: Column) -> bool:
    return hints.suggests(column.name, "idle") and not hints.suggests(column.name, "body")


def _filled(column: Column) -> Array:
    return ~column.rows_with(values.no_values(column))


def _rows_saying(words: re.Pattern[str], sheet: Sheet) -> Array:
    found = np.zeros(len(sheet.table), dtype=bool)
    for column in sheet.table.columns:
        if len(column.levels) < 1000:
            found |= column.rows_with(column.matching(words))
    return found


def _trailing(bare: Array, cell: Array) -> Array:
    """The bare rows that come in a run at the end of their visit, after its animals."""
    last_animal = np.full(cell.max() + 1, -1)
    np.maximum.at(last_animal, cell[~bare], np.flatnonzero(~bare))
    after = (np.arange(len(bare)) > last_animal[cell]) & (last_animal[cell] >= 0)
    return after & (np.bincount(cell, after)[cell] >= _SHORTEST_TEMPLATE)

"""Removal passes: a row a site with a column a pass, a row a pass, or a row an animal."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.core.wording import listing
from mrcli.reading.columns import doubts, effort, hints, values, visit_column
from mrcli.reading.columns.values import MISSING, Parsed
from mrcli.reading.columns.visit_column import Visits
from mrcli.reading.columns.vocabulary import pass_number
from mrcli.reading.layouts import history_columns, missed_passes
from mrcli.reading.layouts.pass_columns import fit, pass_columns, refuse_doubtful
from mrcli.reading.layouts.passes import (
    Assembler,
    check_no_pass_missing,
    down_rows,
    late_start,
    summed,
)
from mrcli.reading.layouts.removed_animals import row_an_animal
from mrcli.reading.layouts.shape import Layout
from mrcli.reading.layouts.two_visit import added_up
from mrcli.reading.sheet import Builder, Sheet, combined
from mrcli.reading.table import Column, squashed


def builder(sheet: Sheet) -> Builder:
    if _holds_histories(sheet):
        from mrcli.reading.layouts.histories import as_removals

        return as_removals(sheet)
    refuse_doubtful(sheet)
    if columns := pass_columns(sheet):
        return _row_a_site(sheet, columns)
    return missed_passes.as_in_groups(sheet, _row_a_pass)


def _holds_histories(sheet: Sheet) -> bool:
    """Strings such as 010, or numbered 0/1 columns beside the number of animals with each."""
    if history_columns.string_column(sheet, by_name_only=True):
        return not pass_columns(sheet)
    if sheet.candidates("visit") or not sheet.candidates("count"):
        return False
    columns = history_columns.binary_columns(sheet)
    columns = pass_columns(sheet) or history_columns.numbered_alike(columns)
    # A count that only adds up a site's passes is never above their number.
    counts = values.counts(sheet.table, sheet.candidates("count")[0]).values
    binary = bool(columns) and all(values.flag_share(column) == 1 for column in columns)
    return binary and counts.max() > len(columns)


def _catches(sheet: Sheet, columns: Sequence[Column]) -> tuple[list[Parsed], bool]:
    """The catches, and whether they are weights."""
    weighed = effort.are_weights(sheet.table, columns)
    parse = effort.amounts if weighed else values.counts
    return [parse(sheet.table, column) for column in columns], weighed


def _row_a_site(sheet: Sheet, columns: list[Column]) -> Builder:
    table, names = sheet.table, [sheet.use(column, "pass").name for column in columns]
    in_order = list(map(pass_number, names)) == list(range(1, len(names) + 1))
    if "history" not in sheet.named and not in_order:
        raise DataError(
            f"{table.name}: the passes {listing(names)} do not run 1, 2, 3. Add the missing pass, "
            f"or list the columns in order with {spelled(col={'history': 'FIRST,SECOND'})}."
        )
    passes, weighed = _catches(sheet, columns)
    stated = [c for c in sheet.unused() if squashed(c.name) == "total" and not weighed]
    totals = [values.counts(table, column) for column in stated]
    efforts = [effort.amounts(table, c) for c in effort.find(sheet, columns, _along_rows)]
    assembler = Assembler(sheet, efforts, weighed=weighed)
    grid = np.column_stack([one.values for one in passes])
    # A site may have had fewer passes than the sheet has columns.
    made = np.maximum(((grid != MISSING) * np.arange(1, len(passes) + 1)).max(axis=1), 1)
    faulty = ((grid < 0) & (np.arange(len(passes)) < made[:, None])).any(axis=1)
    for total in totals:
        faulty |= (total.values != MISSING) & (total.values != np.maximum(grid, 0).sum(axis=1))
    cells, lengths, suspect = grid.tolist(), made.tolist(), faulty.tolist()
    spent = np.column_stack([one.values for one in efforts]).tolist() if efforts else None

    def build(rows: Array, notices: list[Notice]) -> Study:
        listed = rows.tolist()
        if len(listed) == 1 and not suspect[row := listed[0]]:
            caught = cells[row][: lengths[row]]
            used = spent and spent[row][: len(caught)]
        else:
            caught = _checked_sum(passes[: made[rows].max()], totals, rows)
            used = spent and [summed([spent[r][i] for r in listed]) for i in range(len(caught))]
            notices += [added_up(sheet, rows)] * (len(listed) > 1)

        def cell(place: int) -> tuple[Parsed, int]:
            return efforts[place], min(listed, key=efforts[place].values.__getitem__)

        return assembler.study(names[: len(caught)], caught, used, cell, notices)

    return build


def _checked_sum(passes: Sequence[Parsed], totals: Sequence[Parsed], rows: Array) -> list[float]:
    caught = np.column_stack([one.at(rows) for one in passes])
    for total in totals:
        stated = total.at(rows, may_be_missing=True)
        for i in np.flatnonzero((stated >= 0) & (stated != caught.sum(axis=1))):
            problem = f"{stated[i]:,}, but the passes add up to {caught[i].sum():,}. Correct it."
            raise total.table.error(rows[i], total.column, problem)
    return caught.sum(axis=0).tolist()


def _along_rows(grid: Array) -> Array:
    return np.column_stack([grid[:, :-1].ravel(), grid[:, 1:].ravel()])


def _catch_column(sheet: Sheet) -> Column | None:
    for column in sheet.candidates("caught")[:-1]:
        if column.levels == [str(number + 1) for number in range(len(column.levels))]:
            sheet.recast(column, "visit")
    if counted := sheet.pick("caught") or sheet.pick("count"):
        return counted
    weighed = effort.weighed_catch(sheet)
    return weighed and sheet.use(weighed, "caught")


def _set_aside_dates(sheet: Sheet) -> None:
    """A date that is the same on all of a site's rows cannot tell its passes apart."""
    size, sites = len(sheet.table), [*sheet.by, *sheet.populations()]
    columns, count = sheet.candidates("visit"), combined(sites, size).max()
    fixed = [column for column in columns if combined([*sites, column], size).max() == count]
    for numbered in (c for c in columns if hints.suggests(c.name, "pass")):
        # Nor can one that mostly has several passes, as where a site is fished again each year.
        for column in columns:
            days = combined([*sites, column], size).max() + 1
            passes = combined([*sites, column, numbered], size).max() + 1
            if passes > 1.5 * days and not hints.suggests(column.name, "pass"):
                fixed += [column] * (column not in fixed)
    for column in fixed if len(fixed) < len(columns) else ():
        sheet.recast(column, None)


def _row_a_pass(sheet: Sheet) -> Builder:
    table, column = sheet.table, _catch_column(sheet)
    _set_aside_dates(sheet)
    passes = visit_column.choose(sheet, row_a_visit=column is not None)
    if column is None:
        if passes is None or len(passes.column.levels) == len(table):
            raise sheet.lacks("caught", "removal")
        return row_an_animal(sheet, passes)
    [caught], weighed = _catches(sheet, [column])
    sites = combined(sheet.populations(), len(table))
    order = np.arange(len(table)) if passes is None else passes.of_every_row
    steps = partial(down_rows, combined([*sheet.by, *sheet.populations()], len(table)), order)
    # One day's pass may have a row for each size of fish, or for its pools and its riffles.
    sizes = [c for c in sheet.unused() if hints.suggests(c.name, "class") and c.varies]
    surveys = doubts.surveys(sheet, passes.column, sizes) if passes and sizes else []
    sheet.notices += [doubts.surveys_added(found) for found in surveys[:1]]
    spent = effort.find(sheet, [column], steps, [*sizes, *surveys])
    efforts = [effort.amounts(table, found) for found in spent]
    assembler = Assembler(sheet, efforts, weighed=weighed)
    place_rows = _placer(sheet, passes, sites, sizes)
    catch_of, missed = caught.values.tolist(), missed_passes.finder(sheet, passes)
    effort_of, site_of = efforts[0].values.tolist() if efforts else None, sites.tolist()

    def build(rows: Array, notices: list[Notice]) -> Study:
        listed = rows.tolist()
        own = [catch_of[row] for row in listed]
        # Another species' row gives the pass its place and its effort.
        if others := missed(listed, notices):
            catch_at = dict(zip(listed, own, strict=True))
            listed = sorted([*listed, *others], key=order.__getitem__)
            own = [catch_at.get(row, 0) for row in listed]
        labels, members = place_rows(listed, notices)
        if min(own) < 0:
            caught.at(rows)
        catches = [sum([own[i] for i in part]) for part in members]
        # The rows of one site's pass share its effort.
        used = effort_of and [
            summed(list({site_of[listed[i]]: effort_of[listed[i]] for i in part}.values()))
            for part in members
        ]

        def cell(place: int) -> tuple[Parsed, int]:
            its_rows = (listed[i] for i in members[place])
            return efforts[0], min(its_rows, key=efforts[0].values.__getitem__)

        return assembler.study(labels, catches, used, cell, notices)

    return build


# The passes' names, and which of a group's rows each one has.
_Placed = tuple[list[str], list[list[int]]]


def _placer(
    sheet: Sheet, passes: Visits | None, sites: Array, sizes: list[Column]
) -> Callable[[list[int], list[Notice]], _Placed]:
    """Groups whose rows have the same passes in the same order are placed and checked once."""
    site_of = sites.tolist()
    pass_of = passes.column.codes.tolist() if passes else [0] * len(site_of)
    dated = passes and passes.calendar
    day_of = dated.column.codes.tolist() if dated else [0] * len(site_of)
    # A pass may also have a row for each of several species that `where` picks.
    kinds = list(filter(missed_passes.is_kind, sheet.by))
    kind_of = combined(kinds, len(sites)).tolist()
    # A column that was named as a count of animals may have any number of rows to a pass.
    tallies = sheet.named.get("count", [])
    known: dict[tuple[tuple[int, ...], ...], tuple[_Placed, list[Notice]]] = {}

    def placed(rows: Array, notices: list[Notice]) -> _Placed:
        if passes is None:
            if len(set(sites[rows].tolist())) > 1:
                by = spelled(by=...)
                raise DataError(f"{sheet.table.name} holds several sites. Name them with {by}.")
            return [str(n + 1) for n in range(len(rows))], [[n] for n in range(len(rows))]
        labels, place = passes.numbered(rows, notices)
        kept = np.arange(len(rows))
        one_day = len({(site_of[row], day_of[row]) for row in rows}) == len(set(sites[rows]))
        one_each = len({(site_of[row], kind_of[row], pass_of[row]) for row in rows}) == len(rows)
        if one_day and (sizes or one_each or tallies):
            kept = np.unique(sites[rows] * len(labels) + place, return_index=True)[1]
        if len(kept) < len(rows):
            over = "".join(f" over {column.name!r}" for column in (sizes or kinds)[:1])
            message = f"The rows of each pass were added up{over}."
            notices.append(note("rows-added", message))
        _check_one_row_a_pass(passes, rows[kept], place[kept], sites[rows[kept]], labels)
        if passes.column not in sheet.filtered:
            notices += late_start(passes, labels)
        return labels, [np.flatnonzero(place == n).tolist() for n in range(len(labels))]

    def remembered(rows: list[int], notices: list[Notice]) -> _Placed:
        site, day = site_of[rows[0]], day_of[rows[0]]
        one_day = all(day_of[row] == day for row in rows)
        kind = kind_of[rows[0]]
        key = tuple(
            [
                (pass_of[r], site_of[r] - site, -1 if one_day else day_of[r], kind_of[r] - kind)
                for r in rows
            ]
        )
        if key not in known:
            noticed: list[Notice] = []
            known[key] = placed(np.array(rows), noticed), noticed
        notices += known[key][1]
        return known[key][0]

    return remembered


def _check_one_row_a_pass(
    passes: Visits, rows: Array, place: Array, sites: Array, labels: list[str]
) -> None:
    pairs = len(set(zip(sites.tolist(), place.tolist(), strict=True)))
    if not pairs == len(rows) == len(labels) * len(set(sites.tolist())):
        problem = "each pass must have one row. If the file holds several sites, name them with"
        raise passes.table.error(rows[-1], passes.column, f"{problem} {spelled(by=...)}.")
    check_no_pass_missing(passes, rows, labels)


LAYOUT = Layout(fit, builder, row_a_study=lambda sheet: "pass" in sheet.used.values())

"""Build the studies of one reading: some tables, and the options to read them by."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from mrcli.core.dataset import Dataset, Group, Reading
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice
from mrcli.core.progress import tracked
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.core.terms import wording
from mrcli.core.weights import Weights
from mrcli.designs.lists.record import as_lists
from mrcli.reading import grouping, no_effect
from mrcli.reading.columns import hints, unused
from mrcli.reading.columns.extent import extents, warning_of_edges
from mrcli.reading.columns.settling import settle_roles
from mrcli.reading.files import cells
from mrcli.reading.layouts.catalogue import LAYOUTS, recognise
from mrcli.reading.options import Options
from mrcli.reading.sheet import Final, Sheet
from mrcli.reading.table import Table, squashed
from mrcli.reading.tidying import several_files
from mrcli.reading.tidying.steps import prepared
from mrcli.reading.tidying.where import picks_animals

# The notices about the visits' order in time, which declared lists do not have.
_OF_ORDER = ("lists", "long-study", "visit-order", "split-nights", "visits-not-made")


class BrokenCells(Final):
    """A column in use holds a spreadsheet's errors. No reading that avoids it can be trusted."""


@dataclass(frozen=True, eq=False)
class Built:
    """A dataset, with what it takes to judge the reading. No remedy in it has been tried."""

    dataset: Dataset
    # None for files that were read side by side.
    sheet: Sheet | None
    row_a_study: bool = False
    # Why a group has no study, by its place among the groups.
    errors: dict[int, DataError] = field(default_factory=dict)
    # The share of the rows that are in those groups.
    failed: float = 0.0

    @property
    def studies(self) -> list[Study]:
        return [group.study for group in self.dataset.groups if group.study]

    @property
    def layout(self) -> str:
        return self.dataset.readings[0].layout if self.dataset.readings else ""


def build(tables: Sequence[Table], options: Options) -> Built:
    built = _build(tables, options)
    said = any(notice.code != "lists" for notice in built.dataset.notices)
    if said and built.dataset.of_lists and not options.lists:
        # Only the reading showed that they are lists, so its notices are worded again.
        with wording(lists=True):
            return _build(tables, options)
    return built


def _build(tables: Sequence[Table], options: Options) -> Built:
    tables = [replace(table, notices=list(table.notices)) for table in tables]
    if len(tables) == 1:
        return _from_table(tables[0], options)
    if several_files.are_parts_of_one_study(tables, options):
        return _from_table(*several_files.joined(tables, options))
    return _side_by_side(tables, options)


def _from_table(table: Table, options: Options) -> Built:
    sheet = _sheet(table, options)
    source, table, options = table, sheet.table, sheet.options
    layout = recognise(sheet)
    extent = extents(sheet)
    try:
        study_of = LAYOUTS[layout].builder(sheet)
    except DataError:
        _check_cells(sheet)
        raise
    row_a_study = LAYOUTS[layout].row_a_study(sheet)
    parts = grouping.groups(sheet, row_a_study=row_a_study)
    unused.refuse_unused_roles(sheet, layout)
    unused.warn_of_unused(sheet, layout)
    sheet.notices += no_effect.of_sheet(sheet, layout, source)
    _check_cells(sheet)
    sheet.notices[:] = cells.still_true(sheet.notices, table)
    groups: list[Group] = []
    errors, classes = {}, tuple(column.name for column in sheet.size_classes)
    weights = _weights(sheet, layout, parts)
    sheet.notices += warning_of_edges(sheet, parts)
    for labels, rows in tracked(parts, len(parts), "Reading groups"):
        noticed: list[Notice] = []
        try:
            study = study_of(rows, noticed)
            if options.with_replacement and study.marks_on_visits:
                study = study.counting_repeats()
            if options.lists and layout != "frequencies":
                study = as_lists(study)
            groups.append(Group(labels, study, None, extent(rows), classes, weights[len(groups)]))
        except DataError as error:
            errors[len(groups)] = error
            groups.append(Group(labels, None, str(error)))
        sheet.notices += [notice.about(labels) for notice in noticed]
    roles, tested = dict.fromkeys(sheet.filtered, "filter") | sheet.used, _tested(groups)
    tested = dict.fromkeys(source.operands, "operand") | tested
    columns = tuple((c.name, roles.get(c) or tested.get(c.name, "")) for c in table.columns)
    notices = (
        [x for x in sheet.notices if x.code not in _OF_ORDER] if options.lists else sheet.notices
    )
    if not options.by_recipe:
        notices += no_effect.of_derived(sheet, dict(columns), source)
    dataset = Dataset(table.name, groups, [Reading(table.name, layout, columns)], notices)
    failed = sum(len(parts[place][1]) for place in errors) / sum(len(rows) for _, rows in parts)
    return Built(dataset, sheet, row_a_study, errors, failed)


def _weights(
    sheet: Sheet, layout: str, parts: list[tuple[dict[str, str], Array]]
) -> list[Weights | None]:
    if sheet.weight is None:
        return [None] * len(parts)
    from mrcli.reading.weighing import group_weights

    return group_weights(sheet, layout, parts)


def _sheet(table: Table, options: Options) -> Sheet:
    sheet = Sheet(*prepared(table, options))
    if any(map(picks_animals, options.where)):
        sheet.with_all_kinds = partial(_read_again, table, options)
    if options.where:
        of_visits = {name: x for name, x in options.where.items() if squashed(name) == "visit"}
        sheet.with_all_rows = partial(_read_again, table, replace(options, where=of_visits))
    return sheet


def _read_again(table: Table, options: Options) -> Sheet:
    """With the kinds of animal that `where` picks among as groups, and none left out."""
    table, options = prepared(replace(table, notices=[]), options, all_kinds=True)
    named = [c.name for c in table.named(options.where) if picks_animals(c.name)]
    kinds = [name for name in named if hints.names_kind(name) or not hints.names_size(name)]
    sheet = Sheet(table, replace(options, by=(*options.by, *kinds)))
    settle_roles(sheet)
    return sheet


def _tested(groups: list[Group]) -> dict[str, str]:
    """The columns that only the checks read, each with its role."""
    study = next((group.study for group in groups if group.study), None)
    if study is None or study.captures is None:
        return {}
    found = {"length": study.captures.length, "area": study.visits == 2 and study.captures.area}
    return {variable.name: role for role, variable in found.items() if variable}


def _check_cells(sheet: Sheet) -> None:
    try:
        sheet.notices += cells.error_notices(sheet.table, sheet.used)
    except DataError as error:
        raise BrokenCells(error) from None


def _side_by_side(tables: Sequence[Table], options: Options) -> Built:
    """Files that each hold whole studies become groups."""
    groups: list[Group] = []
    readings, notices, errors = [], [], {}
    for table in tables:
        label = {several_files.FILE: table.name}
        try:
            built = _from_table(table, options)
        except DataError as error:
            errors[len(groups)] = error
            groups.append(Group(label, None, str(error)))
            continue
        part = built.dataset
        errors |= {len(groups) + place: error for place, error in built.errors.items()}
        groups += [replace(group, labels={**label, **group.labels}) for group in part.groups]
        notices += [notice.about({**label, **notice.group}) for notice in part.notices]
        readings += part.readings
    notices = no_effect.of_every_file(notices, len(readings))
    dataset = Dataset(f"{len(tables)} files", groups, readings, notices)
    return Built(dataset, None, errors=errors, failed=len(errors) / len(groups))

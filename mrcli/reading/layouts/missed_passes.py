"""A sheet of counts by species often has no row for a pass that caught none of one."""

import re
from collections.abc import Callable

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, warning
from mrcli.core.remedies import Remedy
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.core.wording import listing
from mrcli.reading.columns import hints
from mrcli.reading.columns.visit_column import Visits
from mrcli.reading.columns.vocabulary import kind_of, tells_time
from mrcli.reading.layouts.passes import are_passes
from mrcli.reading.sheet import Builder, Sheet, combined, spoken
from mrcli.reading.table import Column, squashed
from mrcli.reading.tidying.where import picks_animals

SPECIES = "^spp?$|species|taxon|common|scientific"
TAXON = f"{SPECIES}|group"

# From a group's rows, to other species' rows for the passes that it lacks.
Finder = Callable[[list[int], list[Notice]], list[int]]


def is_kind(column: Column) -> bool:
    return bool(re.search(SPECIES, squashed(column.name))) or hints.names_kind(column.name)


def tells_place(header: str) -> bool:
    """The last word decides a header such as `survey_reach` or `EFSite`."""
    last = re.split(r"[\W_]+|(?=[A-Z][a-z])", header)[-1].casefold()
    ends_so = kind_of(last) == "population" and not re.search(TAXON, last)
    return ends_so or kind_of(header) == "population"


def _places(columns: list[Column]) -> list[Column]:
    """All but the kinds of animal, and the columns that those were copied from."""
    kinds = list(filter(is_kind, columns))
    return [
        column
        for column in columns
        if not any(x.levels == column.levels and (x.codes == column.codes).all() for x in kinds)
    ]


def as_in_groups(sheet: Sheet, builder: Callable[[Sheet], Builder]) -> Builder:
    """Build the kinds that `where` picks as groups of the sheet, which has their empty passes."""
    alone = builder(sheet)
    if sheet.with_all_kinds is None:
        return alone
    try:
        whole = sheet.with_all_kinds()
        among_others = builder(whole)
    except DataError:
        # The rows that were left out need not be readable.
        return alone
    assert whole.table.chosen is not None
    chosen = np.flatnonzero(whole.table.chosen)
    if len(chosen) != len(sheet.table) or not _has_other_passes(whole, chosen):
        return alone

    def build(rows: Array, notices: list[Notice]) -> Study:
        noticed: list[Notice] = []
        try:
            study = among_others(chosen[rows], noticed)
        except DataError:
            return alone(rows, notices)
        notices += noticed
        return study

    return build


def _has_other_passes(whole: Sheet, chosen: Array) -> bool:
    """Whether some site's pass caught nothing of the chosen rows."""
    places = _places([*whole.by, *whole.populations()])
    places += [column for column, role in whole.used.items() if role == "visit"]
    passes = combined([c for c in places if squashed(c.name) != "group"], len(whole.table))
    return bool(len(np.unique(passes[chosen])) <= passes.max())


def _species_or_site(sheet: Sheet, passes: Visits) -> list[Notice]:
    """A pass with no row caught none of a species, but was not made at a site.

    Where a header does not say which its groups are, only the user knows.
    """

    def pass_counts(columns: list[Column]) -> Array:
        """For each row, the passes of all the rows that agree with it on these columns."""
        group, placed = combined(columns, len(sheet.table)), passes.of_every_row >= 0
        pairs = np.unique(np.column_stack([group, passes.of_every_row])[placed], axis=0)
        return np.bincount(pairs[:, 0], minlength=group.max() + 1)[group]

    doubtful = [
        column
        for column in sheet.by
        if not (tells_place(column.name) or tells_time(column.name))
        and (pass_counts([c for c in sheet.by if c is not column]) > pass_counts(sheet.by)).any()
    ]
    if not doubtful:
        return []
    names = listing((repr(column.name) for column in doubtful), 8, " or ")
    said = (
        f"Some groups have no row for a pass that others have, and it was taken as not made. If "
        f"{names} holds species, that pass caught none, and those groups' answers are wrong."
    )
    remedies = [
        Remedy(
            f"To take {column.name!r} as the species",
            {"derive": {"species": f'"{spoken(column)}"'}, "by": ["species"]},
        )
        for column in doubtful
    ]
    return [warning("empty-pass", said, *remedies)]


def _passes_filtered_out(sheet: Sheet, passes: Visits) -> list[Notice]:
    """The same doubt, where `where` picks by a column whose header does not say what it holds."""
    filters = [c for c in sheet.filtered if c.name != passes.column.name]
    known = [c for c in filters if tells_place(c.name) or tells_time(c.name)]
    doubtful = [c.name for c in filters if c not in known and not picks_animals(c.name)]
    if not doubtful or sheet.with_all_rows is None:
        return []
    try:
        whole = sheet.with_all_rows().table
    except DataError:
        return []
    columns, same_survey = {c.name: c for c in whole.columns}, np.ones(len(whole), dtype=bool)
    for column in (c for c in known if c.name in columns):
        same_survey &= columns[column.name].rows_with(column.levels)
    if passes.column.name not in columns:
        return []
    made = set(columns[passes.column.name].take(same_survey).levels) - {""}
    if not (missing := sorted(made - set(passes.column.levels))):
        return []
    said = (
        f"Pass {listing(missing)} is only in rows that were left out, and was taken as not made. "
        f"If {listing(map(repr, doubtful), 8, ' or ')} holds species, that pass caught none, and "
        "the answer is wrong. Head that column 'species', or else 'site'."
    )
    return [warning("empty-pass", said)]


def finder(sheet: Sheet, passes: Visits | None) -> Finder:
    places = _places(sheet.by)
    divided = len(places) < len(sheet.by) or sheet.options.bin or sheet.table.chosen is not None
    if passes is None or not are_passes(passes):
        return lambda *_: []
    if places == sheet.by:
        sheet.notices += _species_or_site(sheet, passes)
    sheet.notices += _passes_filtered_out(sheet, passes)
    if not divided:
        return lambda *_: []
    site_of = combined([*places, *sheet.populations()], len(sheet.table)).tolist()
    order = passes.of_every_row
    pass_of = order.tolist()
    wanted = set((order if sheet.table.chosen is None else order[sheet.table.chosen]).tolist())
    made: dict[int, dict[int, int]] = {}
    for row in np.flatnonzero(order >= 0).tolist():
        made.setdefault(site_of[row], {}).setdefault(pass_of[row], row)

    def missed(rows: list[int], notices: list[Notice]) -> list[int]:
        own = {(site_of[row], pass_of[row]) for row in rows}
        others = [
            row
            for site in dict.fromkeys(site_of[row] for row in rows)
            for number, row in made.get(site, {}).items()
            if (site, number) not in own
        ]
        if others:
            names = listing(dict.fromkeys(passes.schedule.names[pass_of[x]] for x in others))
            said = (
                f"Pass {names} has rows for other animals at this site, and counts as a catch of 0 "
                "for these. If they were not recorded on that pass, add their count."
            )
            # A condition holds for every group, so it must cost none of them a catch.
            spare = sorted({passes.column[row] for row in others if pass_of[row] not in wanted})
            name = f"{spoken(passes.column)}!"
            where = {"where": {name: [*sheet.options.where.get(name, ()), *spare]}}
            remedies = [Remedy("To leave that pass out", where)] if spare else []
            notices.append(warning("empty-pass", said, *remedies))
        return others

    return missed

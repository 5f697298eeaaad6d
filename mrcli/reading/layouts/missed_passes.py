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
from mrcli.reading.columns.visit_column import Visits
from mrcli.reading.columns.vocabulary import tells_kind
from mrcli.reading.layouts.passes import named_as_passes
from mrcli.reading.sheet import Builder, Sheet, combined, spoken
from mrcli.reading.table import Column, squashed

SPECIES = "^spp?$|species|taxon|common|scientific"

# From a group's rows, to other species' rows for the passes that it lacks.
Finder = Callable[[list[int], list[Notice]], list[int]]


def is_kind(column: Column) -> bool:
    return bool(re.search(SPECIES, squashed(column.name))) or tells_kind(column.name)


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
    places = [c for c in (*whole.by, *whole.populations()) if not is_kind(c)]
    places += [column for column, role in whole.used.items() if role == "visit"]
    passes = combined([c for c in places if squashed(c.name) != "group"], len(whole.table))
    return bool(len(np.unique(passes[chosen])) <= passes.max())


def finder(sheet: Sheet, passes: Visits | None) -> Finder:
    places = [column for column in sheet.by if not is_kind(column)]
    divided = len(places) < len(sheet.by) or sheet.options.bin or sheet.table.chosen is not None
    if passes is None or not named_as_passes(passes) or not divided:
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

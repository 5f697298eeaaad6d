"""A sheet of counts by species often has no row for a pass that caught none of one."""

import re
from collections.abc import Callable

import numpy as np

from mrcli.core.notices import Notice, warning
from mrcli.core.wording import listing
from mrcli.reading.columns.visit_column import Visits
from mrcli.reading.layouts.passes import named_as_passes
from mrcli.reading.sheet import Sheet, combined
from mrcli.reading.table import squashed

SPECIES = "^spp?$|species|taxon|common|scientific"

# From a group's rows, to other species' rows for the passes that it lacks.
Finder = Callable[[list[int], list[Notice]], list[int]]


def finder(sheet: Sheet, passes: Visits | None) -> Finder:
    places = [column for column in sheet.by if not re.search(SPECIES, squashed(column.name))]
    if passes is None or not named_as_passes(passes) or len(places) == len(sheet.by):
        return lambda *_: []
    site_of = combined([*places, *sheet.populations()], len(sheet.table)).tolist()
    order = passes.of_every_row
    pass_of = order.tolist()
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
            names = listing(dict.fromkeys(passes.column[row] for row in others))
            said = (
                f"Pass {names} has rows for other species at this site, and counts as a catch of 0 "
                "for this one. If it was not recorded on that pass, add its count."
            )
            notices.append(warning("empty-pass", said))
        return others

    return missed

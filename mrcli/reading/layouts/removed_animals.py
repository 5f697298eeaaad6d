"""Removal passes with a row for each animal removed."""

import re
from collections.abc import Sequence

import numpy as np

from mrcli.core.notices import Notice, warning
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.core.wording import listing
from mrcli.reading.columns import effort, values
from mrcli.reading.columns.values import MISSING, Parsed
from mrcli.reading.columns.visit_column import Visits
from mrcli.reading.columns.vocabulary import tells_time
from mrcli.reading.layouts.animal_rows import refuse_unnamed_count
from mrcli.reading.layouts.missed_passes import TAXON, tells_place
from mrcli.reading.layouts.passes import Assembler, check_no_pass_missing, down_rows, summed
from mrcli.reading.sheet import Builder, Sheet, combined
from mrcli.reading.table import squashed


def _sites_of_animals(sheet: Sheet) -> Array:
    """Each row's place and time of fishing, whatever the kind of animal."""
    columns = [c for c in sheet.by if tells_place(c.name) or tells_time(c.name)]
    columns += sheet.populations()
    places = [column for column in columns if not re.search(TAXON, squashed(column.name))]
    return combined(places, len(sheet.table))


def row_an_animal(sheet: Sheet, passes: Visits) -> Builder:
    table, labels, sites = sheet.table, passes.schedule.names, _sites_of_animals(sheet)
    order = passes.of_every_row
    placed = np.flatnonzero(order >= 0)
    # One row of each site's each pass. It stands for the rest, which should have the same effort.
    witness = np.full((sites.max() + 1, len(labels)), -1)
    witness[sites[placed], order[placed]] = placed
    made = ((witness >= 0) * np.arange(1, len(labels) + 1)).max(axis=1)

    def steps(grid: Array) -> Array:
        own = grid[placed, 0]
        known = own >= 0
        # What differs between one pass's animals is a measurement of them.
        alike = (own == grid[witness[sites[placed], order[placed]], 0])[known]
        shared = np.count_nonzero(witness >= 0) < placed.size and 2 * alike.sum() > alike.size
        return down_rows(sites, order, grid)[: None if shared else 0]

    efforts = [effort.amounts(table, found) for found in effort.find(sheet, [], steps)]
    refuse_unnamed_count(sheet)
    assembler = Assembler(sheet, efforts, weighed=False)
    spent = _effort_by_site(efforts[0], sites, order, witness) if efforts else None

    def build(rows: Array, notices: list[Notice]) -> Study:
        visits, own = passes.of(rows), np.unique(sites[rows])
        check_no_pass_missing(passes, placed, labels)
        caught = np.bincount(visits, minlength=made[own].max()).tolist()
        notices += _empty_passes(labels, caught)
        used = None
        if spent is not None:
            used = [summed(part) for part in spent[own, : len(caught)].T.tolist()]

        def cell(place: int) -> tuple[Parsed, int]:
            assert spent is not None
            row = witness[own[spent[own, place].argmin()], place]
            return efforts[0], row if row >= 0 else rows[-1]

        return assembler.study(labels[: len(caught)], caught, used, cell, notices)

    return build


def _effort_by_site(parsed: Parsed, sites: Array, order: Array, witness: Array) -> Array:
    """It may be written on every row of a pass, or on one. Two values make it unusable."""
    spent = np.full(witness.shape, float(MISSING))
    given = np.flatnonzero((order >= 0) & (parsed.values != MISSING))
    spent[sites[given], order[given]] = parsed.values[given]
    witness[sites[given], order[given]] = given
    for row in given[spent[sites[given], order[given]] != parsed.values[given]].tolist():
        spent[sites[row], order[row]], witness[sites[row], order[row]] = values.BAD, row
        problem = "other rows of this pass have another effort. Give them all the same."
        parsed.problems.setdefault(parsed.column[row], problem)
    return spent


def _empty_passes(labels: Sequence[str], caught: Sequence[int]) -> list[Notice]:
    notices = []
    if empty := [label for label, count in zip(labels, caught, strict=False) if not count]:
        said = (
            f"Pass {listing(empty)} has no rows here, and counts as a catch of 0. If it was not "
            "made, the estimate is too low: estimate this site from its own rows alone."
        )
        notices.append(warning("empty-pass", said))
    if unmade := labels[len(caught) :]:
        said = (
            f"Pass {listing(unmade)} has no rows at this site, and was taken as not made. If it "
            "was made and caught nothing, the interval is wider than it need be."
        )
        notices.append(Notice("empty-pass", said, warning=False))
    return notices

"""One row a study: marked, caught and recaptured, or the three cells of two lists."""

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice
from mrcli.core.remedies import option_name
from mrcli.core.samples import Array
from mrcli.core.study import ImpossibleVisit, Study
from mrcli.reading.columns.values import counts
from mrcli.reading.layouts import marked_rows
from mrcli.reading.layouts.placing import catch, on_its_line
from mrcli.reading.layouts.shape import Fit, Layout
from mrcli.reading.sheet import Builder, Sheet

CELLS = ("n11", "n10", "n01")


def fit(sheet: Sheet) -> Fit:
    if all(map(sheet.candidates, CELLS)):
        return Fit.OWN_HEADERS
    return Fit.COUNTS if marked_rows.layout_of(sheet) in ("two-visit", "either") else Fit.NONE


def builder(sheet: Sheet) -> Builder:
    if any(sheet.candidates(role) for role in CELLS):
        both, first, second = (counts(sheet.table, sheet.require(c, "two-visit")) for c in CELLS)

        def tallies(rows: Array) -> tuple[Array, Array, Array]:
            overlap = both.at(rows)
            return overlap + first.at(rows), overlap + second.at(rows), overlap

    else:
        marked_rows.refuse_either(sheet)
        marked = counts(sheet.table, sheet.require("marked", "two-visit"))
        recaptured = counts(sheet.table, sheet.require("recaptured", "two-visit"))
        caught, unmarked = sheet.counts("caught"), sheet.counts("unmarked")
        if caught is None and unmarked is None:
            raise sheet.lacks("caught", "two-visit")

        def tallies(rows: Array) -> tuple[Array, Array, Array]:
            again = recaptured.at(rows)
            return marked.at(rows), catch(rows, again, caught, unmarked), again

    repeats = sheet.options.with_replacement

    def numbers_in(rows: Array) -> list[list[int]]:
        return np.column_stack(tallies(rows)).tolist()

    # One pass serves every group, unless a cell is at fault: that must fail its own group alone.
    try:
        every = numbers_in(np.arange(len(sheet.table)))
    except DataError:
        every = None

    def build(rows: Array, notices: list[Notice]) -> Study:
        listed = rows.tolist()
        found = [every[row] for row in listed] if every else numbers_in(rows)
        for row, numbers in zip(listed, found, strict=True):
            try:
                study = Study.two_visits(*numbers, with_replacement=repeats)
            except ImpossibleVisit as error:
                raise on_its_line(error, sheet, row) from None
        if len(listed) == 1:
            return study
        notices.append(added_up(sheet, rows))
        return Study.two_visits(*map(sum, zip(*found, strict=True)), with_replacement=repeats)

    return build


def added_up(sheet: Sheet, rows: Array) -> Notice:
    message = f"The counts on {sheet.table.line_list(rows)} were added up as one study."
    return Notice(
        "rows-added",
        f"{message} Leave out {option_name('--by')} to estimate each row.",
        warning=False,
    )


LAYOUT = Layout(fit, builder, row_a_study=lambda _: True)

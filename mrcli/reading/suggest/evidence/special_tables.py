"""Signs of double tags, of a table of strata, and of trials at a trap."""

from collections.abc import Iterator

import numpy as np

from mrcli.reading.layouts.double_tags import history_column
from mrcli.reading.layouts.shape import Fit
from mrcli.reading.layouts.strata import (
    CATCH,
    MARKS,
    UNMARKED,
    column_named,
    fit,
    label_column,
    rows_named,
)
from mrcli.reading.layouts.trap import Signs, season_columns, signs_of_trials
from mrcli.reading.sheet import Sheet
from mrcli.reading.suggest.proposal import Proposal
from mrcli.reading.suggest.weights import STRONG, WEAK, Choice

# Likely trials are the first to be offered, but are not taken unasked.
_TRIAL_POINTS = {Signs.POSSIBLE: WEAK, Signs.LIKELY: Choice.LIKELY_TRIALS, Signs.CERTAIN: STRONG}


def double_tag_tables(sheet: Sheet) -> Iterator[Proposal]:
    if (column := history_column(sheet)) and "1111" in column.levels:
        yield Proposal({"layout": "double-tags"}, WEAK)


def strata_tables(sheet: Sheet) -> Iterator[Proposal]:
    if (
        fit(sheet) is Fit.NONE
        and column_named(sheet.unused(), MARKS)
        and (label := label_column(sheet))
    ):
        last = len(sheet.table) - 1
        if np.flatnonzero(rows_named(label, f"{UNMARKED}|{CATCH}")).tolist() == [last]:
            yield Proposal({"layout": "strata"}, STRONG)


def trap_tables(sheet: Sheet) -> Iterator[Proposal]:
    if (signs := signs_of_trials(sheet)) is not Signs.NONE:
        seasons = [column.name for column in season_columns(sheet)]
        by = {"by": [*sheet.options.by, *seasons]} if seasons else {}
        yield Proposal({"layout": "trap", **by}, _TRIAL_POINTS[signs])

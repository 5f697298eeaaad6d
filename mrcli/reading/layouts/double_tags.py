"""Histories of two visits with a character for each of two tags, as in R's Petersen package."""

from dataclasses import replace

import numpy as np

from mrcli.core.notices import Notice
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.core.wording import listing, quoted
from mrcli.designs.tag_loss.record import HISTORIES, DoubleTags
from mrcli.reading.layouts.shape import Fit, Layout
from mrcli.reading.sheet import Builder, Sheet
from mrcli.reading.table import Column, squashed

# A spreadsheet drops the zeros before 10.
_SPELLINGS = {"10": "0010", "111x": "111X"}


def _histories(column: Column) -> list[str]:
    return [_SPELLINGS.get(level, level) for level in column.levels]


def history_column(sheet: Sheet) -> Column | None:
    """One that holds these histories and no others."""
    for column in sheet.named.get("history") or sheet.table.columns:
        few = len(column.levels) <= len(HISTORIES) + len(_SPELLINGS)
        if few and {"0010"} < set(_histories(column)) <= set(HISTORIES):
            return column
    return None


def fit(sheet: Sheet) -> Fit:
    """With no X, they could as well be four visits."""
    column = history_column(sheet)
    told = column and ("111X" in _histories(column) or squashed(column.name) == "taghistory")
    return Fit.OWN_HEADERS if told else Fit.NONE


def builder(sheet: Sheet) -> Builder:
    column = sheet.use(history_column(sheet) or sheet.require("history", "double-tags"), "history")
    batches, histories = sheet.counts("count"), _histories(column)
    if (faulty := np.flatnonzero(~np.isin(histories, HISTORIES)[column.codes])).size:
        row = faulty[0]
        problem = f"{quoted(column[row])} is not a history of two tags. Use {listing(HISTORIES)}."
        raise sheet.table.error(row, column, problem)
    kind = np.array([HISTORIES.index(history) for history in histories])[column.codes]

    def build(rows: Array, notices: list[Notice]) -> Study:
        totals = np.bincount(kind[rows], batches.at(rows) if batches else None, len(HISTORIES))
        record = DoubleTags(tuple(map(int, totals)))
        tags = record.tags
        again = tags.single_back + tags.double_back
        study = Study.two_visits(sum(tags.given), again + record.untagged, again)
        return replace(study, record=record)

    return build


LAYOUT = Layout(fit, builder)

"""One row a capture of a batch-marked animal."""

from dataclasses import replace

import numpy as np

from mrcli.core.captures import UNKNOWN, Captures
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice
from mrcli.core.samples import Array
from mrcli.core.study import ImpossibleVisit, Study, check_visit_limit
from mrcli.reading.columns import visit_column
from mrcli.reading.columns.details import Details
from mrcli.reading.columns.settling import is_flag, rows_share_visits
from mrcli.reading.columns.values import MISSING, Parsed, flags
from mrcli.reading.layouts import empty_rows, tag_columns
from mrcli.reading.layouts.animal_rows import deaths, refuse_unnamed_count, tally
from mrcli.reading.layouts.shape import Fit, Layout
from mrcli.reading.sheet import Builder, Doubt, Sheet, Traces, col


def fit(sheet: Sheet) -> Fit:
    has = sheet.candidates
    says_new = any(map(is_flag, has("unmarked"))) and rows_share_visits(sheet)
    return Fit.FLAGS if has("visit") and (has("recaptured") or says_new) else Fit.NONE


def builder(sheet: Sheet) -> Builder:
    table = sheet.table
    if sheet.options.layout is None:
        tag_columns.set_aside(sheet)
        _refuse_counts_without_catch(sheet)
    recaptured = _recapture_flags(sheet)
    visits = visit_column.choose(sheet, row_a_visit=False)
    if visits is None:
        raise sheet.lacks("visit", "catches")
    if not sheet.candidates("newly_marked"):
        for column in sheet.candidates("marked"):
            sheet.recast(column, "newly_marked")
    given, animals, dead = sheet.flags("newly_marked"), sheet.counts("count"), deaths(sheet)
    if animals is None:
        refuse_unnamed_count(sheet)
        silent = recaptured.values == MISSING
        empty_rows.set_aside(sheet, silent, visits.of_every_row, tagged=False)
    details = Details.of(sheet)
    flagged = recaptured.values == 1
    sheet.traces = Traces(visits.of_every_row, visits.day_of_every_row, flagged=flagged)

    def build(rows: Array, notices: list[Notice]) -> Study:
        rows, labels, visit, days = visits.placed(rows, sheet.idle, notices)
        check_visit_limit(len(labels))
        again = recaptured.at(rows, may_be_missing=visit == visit.min()) == 1
        if given and given.column is recaptured.column:
            # One word for a marked animal means, on the first visit, that it was marked then.
            again &= (visit > visit.min()) | (given.at(rows, True) != 1)
        weights = animals.at(rows) if animals else np.ones(len(rows), dtype=np.int8)
        died = np.zeros(len(rows), dtype=bool) if dead is None else dead[rows]
        marked = ~again & ~died & (given.at(rows, True) == 1 if given else True)
        released = marked | (again & ~died)
        each = Captures(visit, np.full(len(rows), UNKNOWN), weights, again.astype(int), released)

        def total(chosen: Array | bool) -> tuple[int, ...]:
            return tally(visit, weights * chosen, len(labels))

        try:
            return Study(
                tuple(labels),
                total(True),
                total(again),
                total(marked),
                total(again & died),
                captures=details.attached(each, rows),
                days=days,
                dead=None if dead is None else total(died),
                with_replacement=sheet.options.with_replacement,
            )
        except ImpossibleVisit as error:
            lines = table.line_list(rows[again & (visit == error.visit)])
            raise DataError(
                f"{table.name}, {lines}: on visit {labels[error.visit]!r}, {error}. Check the "
                "recapture flags, and that the visit that gave those marks is in the file."
            ) from None

    return build


def _refuse_counts_without_catch(sheet: Sheet) -> None:
    recaptured = sheet.candidates("recaptured")
    if (
        not recaptured
        or "recaptured" in sheet.options.yes
        or is_flag(recaptured[0])
        or rows_share_visits(sheet)
    ):
        return
    new = sheet.candidates("newly_marked") or sheet.candidates("marked")
    raise Doubt(
        f"{sheet.table.name} has a count of recaptures and no catch",
        [col(unmarked=column) for column in new[:1]],
        f"Name the catch with {sheet.hint('caught')}",
    )


def _recapture_flags(sheet: Sheet) -> Parsed:
    """From a column that says "recaptured", or else from one that says "new"."""
    if sheet.candidates("recaptured") or (new := sheet.flags("unmarked")) is None:
        column = sheet.require("recaptured", "catches")
        return flags(sheet.table, column, "recaptured", sheet.yes("recaptured"))
    return replace(new, values=np.where(new.values < 0, new.values, 1 - new.values))


LAYOUT = Layout(fit, builder)

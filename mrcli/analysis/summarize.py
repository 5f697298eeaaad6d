"""The counts by visit, and the capture histories, as they were read."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mrcli.analysis.groups import ReadingCodes, each_group
from mrcli.analysis.results import Context, Result
from mrcli.core.dataset import Dataset, Group
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.samples import Histories
from mrcli.core.study import Study
from mrcli.core.wording import listing
from mrcli.designs.registry import DESIGNS, bearing_on, home_of
from mrcli.rows import HistoryRow, KeyedRow, VisitRow


def _record_table(dataset: Dataset) -> Result[Any]:
    """Each group's record, in the columns that it would be read from."""
    notices = list(dataset.notices)

    def rows_of(group: Group, study: Study) -> list[KeyedRow]:
        if study.record is None:
            raise DataError("its table has other columns than the rest. Summarize it on its own.")
        return list(study.record.summary(group.labels))

    found = each_group(dataset, rows_of, notices, "Summarizing")
    rows = [row for _, part in found if isinstance(part, list) for row in part]
    return Result(rows, notices, Context("summarize", dataset))


def _second_tags_left_out(dataset: Dataset) -> list[Notice]:
    studies = (x.study for x in dataset.groups if x.study and x.study.marks_on_visits)
    if not any(design.volunteers(study) for study in studies for design in bearing_on(study)):
        return []
    said = (
        "These counts leave out the second tags, so an estimate made from them takes no tag as "
        "lost. Estimate from the file itself."
    )
    return [note("tag-loss", said)]


def visit_table(dataset: Dataset, *, for_reuse: bool = False) -> Result[VisitRow]:
    """`for_reuse` adds a note where an estimate from the table would differ from the file's."""
    held = (group.study.record for group in dataset.groups if group.study)
    if any(record and not record.fits_visits for record in held):
        return _record_table(dataset)
    codes, notices = ReadingCodes(dataset), list(dataset.notices)
    notices += _second_tags_left_out(dataset) if for_reuse else []
    losses = any(any(group.study.marked_lost) for group in dataset.groups if group.study)

    studies = [group.study for group in dataset.groups if group.study]
    deaths = any(study.lost != study.marked_lost for study in studies)

    def rows_of(group: Group, study: Study) -> list[VisitRow]:
        # Labels that are not all numbers or all names would not read back in the same order.
        numbered = study.labels[:1] == ("before",)
        labels = [str(visit + 1) for visit in range(study.visits)] if numbered else study.labels
        plain = all(label.isdecimal() and len(label) < 9 for label in labels)
        marking = study.has_marks
        return [
            VisitRow(
                group=group.labels,
                visit=int(label) if plain else label,
                caught=study.caught[visit],
                recaptured=study.recaptured[visit] if marking else None,
                newly_marked=study.newly_marked[visit] if marking else None,
                marked=study.marked[visit] if marking else None,
                marked_lost=study.marked_lost[visit] if losses else None,
                dead=study.lost[visit] if deaths else None,
                warnings=codes.of(group),
                **(study.record.visit_fields(visit) if study.record else {}),
            )
            for visit, label in enumerate(labels)
        ]

    found = each_group(dataset, rows_of, notices, "Summarizing")
    rows = [row for _, part in found if isinstance(part, list) for row in part]
    return Result(rows, notices, Context("summarize", dataset))


def history_table(dataset: Dataset) -> Result[HistoryRow]:
    notices = list(dataset.notices)
    found = each_group(dataset, lambda _, study: _histories_of(study), notices, "Summarizing")
    tables = [(group, table) for group, table in found if isinstance(table, Histories)]
    notices += _beyond_histories([group.study for group, _ in tables if group.study])
    losses = any(table.lost.any() for _, table in tables)
    rows = [
        HistoryRow(
            group=group.labels,
            ch=(pattern.astype(np.uint8) + ord("0")).tobytes().decode(),
            freq=int(animals),
            lost=int(lost) if losses else None,
        )
        for group, table in tables
        for pattern, animals, lost in zip(
            table.patterns[::-1], table.animals[::-1], table.lost[::-1], strict=True
        )
    ]
    return Result(rows, notices, Context("histories", dataset))


def _beyond_histories(studies: Sequence[Study]) -> list[Notice]:
    """Histories hold no strata, periods, covariates, second tags or repeats."""
    lost = dict.fromkeys(
        design.subject
        for study in studies
        for design in DESIGNS
        if (design is home_of(study) and not study.marks_on_visits)
        or design.volunteers(study)
        or design.asked(study, Request())
    )
    if not lost:
        return []
    said = (
        f"Capture histories cannot hold all that is needed for {listing(lost)}, so an estimate "
        "made from them will differ, and may be far off. Estimate from the file itself."
    )
    return [warning("histories-incomplete", said)]


def _histories_of(study: Study) -> Histories:
    if study.histories is not None:
        return study.histories
    if study.visits != 2 or not study.has_marks:
        raise DataError(
            "counts do not say which animal was caught when, so there are no histories to write. "
            f"Use a tag log, or leave out {spelled(histories=...)}."
        )
    both, marked = study.recaptured[1], study.marked[1]
    animals = [both, marked - both, study.caught[1] - both, study.caught[0] - marked]
    patterns = np.array([[1, 1], [1, 0], [0, 1], [1, 0]], dtype=bool)
    return Histories(patterns, np.array(animals, dtype=float), np.arange(4) == 3).distinct()

"""`summarize` and `histories`."""

from dataclasses import replace
from typing import Any, Literal, Unpack, overload

import numpy as np

from mrcli.analysis.groups import ReadingCodes, each_group
from mrcli.analysis.results import Context, Result
from mrcli.core.dataset import Dataset, Group
from mrcli.core.errors import DataError
from mrcli.core.notices import note
from mrcli.core.remedies import flags_of, spelled
from mrcli.core.samples import Histories
from mrcli.core.study import Study
from mrcli.designs.catch_effort.record import Effort
from mrcli.designs.registry import APPROACHES
from mrcli.reading.options import Data, ReadOptions
from mrcli.reading.pipeline import read, suggestions
from mrcli.rows import HistoryRow, SuggestionRow, VisitRow


@overload
def summarize(
    data: Data = None, *, suggest: Literal[False] = False, **reading: Unpack[ReadOptions]
) -> Result[VisitRow]: ...
@overload
def summarize(
    data: Data = None, *, suggest: Literal[True], **reading: Unpack[ReadOptions]
) -> Result[SuggestionRow]: ...
def summarize(
    data: Data = None, *, suggest: bool = False, **reading: Unpack[ReadOptions]
) -> Result[Any]:
    """The per-visit table, as the data were read. `notes` says what was set aside and why.

    With `suggest`, the readings that work, best first, each with the flags that give it.
    """
    if not suggest:
        return visit_table(_with_second_tags_noted(read(data, reading)))
    rows = [
        SuggestionRow(
            args=tuple(flags_of(offer.options)),
            layout=offer.layout,
            description=offer.description,
            groups=offer.groups,
            visits=offer.visits,
            seen=offer.seen,
            recaptures=offer.recaptures,
        )
        for offer in suggestions(data, reading)
    ]
    return Result(rows, [], Context("suggest"))


def _with_second_tags_noted(dataset: Dataset) -> Dataset:
    studies = (group.study for group in dataset.groups if group.study and not group.study.record)
    if not any(map(APPROACHES["tag_loss"].unasked, studies)):
        return dataset
    said = (
        "These counts leave out the second tags, so an estimate made from them takes no tag as "
        "lost. Estimate from the file itself."
    )
    return replace(dataset, notices=[*dataset.notices, note("tag-loss", said)])


def _record_table(dataset: Dataset) -> Result[Any]:
    """Each group's record, in the columns that it would be read from."""
    notices = list(dataset.notices)

    def rows_of(group: Group, study: Study) -> list[dict[str, Any]]:
        if study.record is None:
            raise DataError("its table has other columns than the rest. Summarize it on its own.")
        return [{"group": group.labels, **row} for row in study.record.summary()]

    found = each_group(dataset, rows_of, notices, "Summarizing")
    rows = [row for _, part in found if isinstance(part, list) for row in part]
    return Result(rows, notices, Context("summarize", dataset))


def visit_table(dataset: Dataset) -> Result[VisitRow]:
    held = (group.study.record for group in dataset.groups if group.study)
    if any(record and not record.fits_visits for record in held):
        return _record_table(dataset)
    codes, notices = ReadingCodes(dataset), list(dataset.notices)
    losses = any(any(group.study.marked_lost) for group in dataset.groups if group.study)

    studies = [group.study for group in dataset.groups if group.study]
    deaths = any(study.lost != study.marked_lost for study in studies)

    def rows_of(group: Group, study: Study) -> list[VisitRow]:
        # Labels that are not all numbers or all names would not read back in the same order.
        numbered = study.labels[:1] == ("before",)
        labels = [str(visit + 1) for visit in range(study.visits)] if numbered else study.labels
        plain = all(label.isdecimal() and len(label) < 9 for label in labels)
        marking = not study.removal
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
                effort=study.record.effort[visit] if isinstance(study.record, Effort) else None,
                warnings=codes.of(group),
            )
            for visit, label in enumerate(labels)
        ]

    found = each_group(dataset, rows_of, notices, "Summarizing")
    rows = [row for _, part in found if isinstance(part, list) for row in part]
    return Result(rows, notices, Context("summarize", dataset))


def histories(data: Data = None, **reading: Unpack[ReadOptions]) -> Result[HistoryRow]:
    """Each capture history (`ch`) and how many animals have it (`freq`), for MARK and R."""
    dataset = read(data, reading)
    notices = list(dataset.notices)
    found = each_group(dataset, lambda _, study: _histories_of(study), notices, "Summarizing")
    tables = [(group, table) for group, table in found if isinstance(table, Histories)]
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


def _histories_of(study: Study) -> Histories:
    if study.histories is not None:
        return study.histories
    if study.visits != 2 or study.removal:
        raise DataError(
            "counts do not say which animal was caught when, so there are no histories to write. "
            f"Use a tag log, or leave out {spelled(histories=...)}."
        )
    both, marked = study.recaptured[1], study.marked[1]
    animals = [both, marked - both, study.caught[1] - both, study.caught[0] - marked]
    patterns = np.array([[1, 1], [1, 0], [0, 1], [1, 0]], dtype=bool)
    return Histories(patterns, np.array(animals, dtype=float), np.arange(4) == 3).distinct()

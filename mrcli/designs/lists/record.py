"""Visits that are lists, registers or observers, in no order of time."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.remedies import spelled
from mrcli.core.samples import Histories
from mrcli.core.study import Record, Study
from mrcli.core.wording import plural
from mrcli.designs.one_list.record import Frequencies


@dataclass(frozen=True)
class Lists(Record):
    ordered: ClassVar[bool] = False

    # The user said that they are lists. Otherwise the file's headers imply it.
    declared: bool = False

    @property
    def fits_visits(self) -> bool:
        return True

    def heading(self, study: Study) -> str:
        return f"{plural(study.visits, 'list')}, {study.handled:,} on at least one"


def as_lists(study: Study) -> Study:
    """The study as lists that the user declared. One list's repeats are left as they are."""
    if isinstance(study.record, Frequencies):
        return study
    histories = study.histories or _of_two_lists(study)
    if histories is None or study.visits < 2 or not study.marks_on_visits:
        raise DataError(
            f"{spelled(lists=True)} needs to know who is on which of two or more lists. Give a "
            "row for each person or each overlap, with a column of 0 and 1 for each list."
        )
    if study.losses or study.with_replacement:
        raise DataError(
            f"With {spelled(lists=True)}, each person counts once on a list and stays in the "
            "population. These data have repeats or losses. Leave out the one or the other."
        )
    return replace(study, histories=histories, record=Lists(declared=True), days=None)


def _of_two_lists(study: Study) -> Histories | None:
    """Two lists' sizes and their overlap say who is on which."""
    if study.visits != 2:
        return None
    first, second, both = study.marked[1], study.caught[1], study.recaptured[1]
    people = np.array([both, first - both, second - both], dtype=float)
    patterns = np.array([[True, True], [True, False], [False, True]])
    return Histories(patterns, people, np.zeros(3, dtype=bool)).distinct()

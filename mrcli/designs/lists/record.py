"""Visits that are lists, registers or observers, in no order of time."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from mrcli.core import limits
from mrcli.core.errors import DataError
from mrcli.core.remedies import spelled
from mrcli.core.samples import Histories
from mrcli.core.study import Record, Study
from mrcli.core.wording import plural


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


def is_declared(study: Study) -> bool:
    return isinstance(study.record, Lists) and study.record.declared


def obstacle(study: Study) -> str | None:
    """Why a study cannot be set out as a count for each combination of lists."""
    if study.histories is None or study.visits < 2 or not study.marks_on_visits:
        return (
            "it must be known who is on which of two or more lists. Give a row for each person or "
            "each overlap, with a column of 0 and 1 for each list"
        )
    if study.losses or study.histories.lost.any():
        return (
            "some rows have no identifier or record a loss, so they cannot be matched between "
            "lists. Give each an identifier, or remove it"
        )
    if study.active_visits > limits.LISTS:
        return f"{study.active_visits} lists is past the limit of {limits.LISTS}. Merge small lists"
    return None


def as_lists(study: Study) -> Study:
    """The study as lists that the user declared."""
    if study.visits == 2 and study.marks_on_visits and study.histories is None:
        first, second, both = study.marked[1], study.caught[1], study.recaptured[1]
        people = np.array([both, first - both, second - both], dtype=float)
        patterns = np.array([[True, True], [True, False], [False, True]])
        histories = Histories(patterns, people, np.zeros(3, dtype=bool))
        study = replace(study, histories=histories.distinct())
    if why := obstacle(study):
        raise DataError(f"with {spelled(lists=True)}, {why}.")
    return replace(study, record=Lists(declared=True), days=None)

"""Visits that are lists, registers or observers, in no order of time."""

from dataclasses import dataclass
from typing import ClassVar

from mrcli.core.study import Record, Study
from mrcli.core.wording import plural


@dataclass(frozen=True)
class Lists(Record):
    ordered: ClassVar[bool] = False

    @property
    def fits_visits(self) -> bool:
        return True

    def heading(self, study: Study) -> str:
        return f"{plural(study.visits, 'list')}, {study.handled:,} on at least one"

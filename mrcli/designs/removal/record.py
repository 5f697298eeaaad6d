"""Passes that each remove their catch."""

from dataclasses import dataclass
from typing import ClassVar

from mrcli.core.study import Record, Study
from mrcli.core.wording import plural


@dataclass(frozen=True)
class Removals(Record):
    has_marks: ClassVar[bool] = False

    @property
    def fits_visits(self) -> bool:
        return True

    def heading(self, study: Study) -> str:
        return f"{plural(study.visits, 'pass', 'passes')}, {plural(study.seen, 'animal')} removed"

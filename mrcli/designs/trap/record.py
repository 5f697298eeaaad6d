"""Trials of a trap's efficiency, a period at a time."""

from collections.abc import Mapping
from dataclasses import dataclass

from mrcli.core.study import Record, Study
from mrcli.core.wording import plural
from mrcli.rows import TrapRow


@dataclass(frozen=True)
class Trials(Record):
    labels: tuple[str, ...]
    released: tuple[int, ...]
    recaptured: tuple[int, ...]
    # None where the trap did not fish.
    unmarked: tuple[int | None, ...]

    def heading(self, study: Study) -> str:
        pairs = zip(self.released, self.unmarked, strict=True)
        marks = plural(sum(released for released, catch in pairs if catch is not None), "mark")
        return (
            f"{plural(len(self.labels), 'period')}, {sum(filter(None, self.unmarked)):,} unmarked, "
            f"{sum(self.recaptured):,} of {marks} recaptured"
        )

    def summary(self, group: Mapping[str, str]) -> list[TrapRow]:
        periods = zip(self.labels, self.released, self.recaptured, self.unmarked, strict=True)
        return [
            TrapRow(
                group=group,
                period=label,
                released=released,
                recaptured=recaptured,
                unmarked=unmarked,
                caught=None if unmarked is None else recaptured + unmarked,
            )
            for label, released, recaptured, unmarked in periods
        ]

"""Trials of a trap's efficiency, a period at a time."""

from dataclasses import dataclass
from typing import Any

from mrcli.core.study import Record
from mrcli.core.wording import plural


@dataclass(frozen=True)
class Trials(Record):
    approach = "trap"
    labels: tuple[str, ...]
    released: tuple[int, ...]
    recaptured: tuple[int, ...]
    # None where the trap did not fish.
    unmarked: tuple[int | None, ...]

    def heading(self) -> str:
        pairs = zip(self.released, self.unmarked, strict=True)
        marks = plural(sum(released for released, catch in pairs if catch is not None), "mark")
        return (
            f"{plural(len(self.labels), 'period')}, {sum(filter(None, self.unmarked)):,} unmarked, "
            f"{sum(self.recaptured):,} of {marks} recaptured"
        )

    def summary(self) -> list[dict[str, Any]]:
        periods = zip(self.labels, self.released, self.recaptured, self.unmarked, strict=True)
        return [
            {
                "period": label,
                "released": released,
                "recaptured": recaptured,
                "unmarked": unmarked,
                "caught": None if unmarked is None else recaptured + unmarked,
            }
            for label, released, recaptured, unmarked in periods
        ]

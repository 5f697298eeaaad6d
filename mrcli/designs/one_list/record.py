"""One list, on which some are seen more than once."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from mrcli.core.study import Record, Study
from mrcli.core.wording import plural
from mrcli.rows import FrequencyRow


@dataclass(frozen=True)
class Frequencies(Record):
    has_marks: ClassVar[bool] = False

    # Each number of contacts that occurs, in rising order, and how many had it.
    times: tuple[int, ...]
    counts: tuple[int, ...]
    # The last number stands for "this many or more".
    open_ended: bool = False

    @property
    def seen(self) -> int:
        return sum(self.counts)

    @property
    def contacts(self) -> int:
        return sum(times * count for times, count in zip(self.times, self.counts, strict=True))

    @property
    def repeats(self) -> int:
        """The contacts after each individual's first, which are a list's recaptures."""
        return self.contacts - self.seen

    def seen_exactly(self, times: int) -> int:
        return self.counts[self.times.index(times)] if times in self.times else 0

    def study(self) -> Study:
        """The list as one visit, on which everyone was seen."""
        return Study.without_marks(["1"], [self.seen], self)

    def heading(self, study: Study) -> str:
        contacts = "at least " * self.open_ended + plural(self.contacts, "contact")
        return f"one list, {self.seen:,} seen in {contacts}"

    def summary(self, group: Mapping[str, str]) -> list[FrequencyRow]:
        times: list[int | str] = list(self.times)
        if self.open_ended:
            times[-1] = f"{times[-1]}+"
        pairs = zip(times, self.counts, strict=True)
        return [FrequencyRow(group=group, times=t, freq=count) for t, count in pairs]

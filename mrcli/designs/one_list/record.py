"""One list, on which some are seen more than once."""

from dataclasses import dataclass
from typing import Any, ClassVar

from mrcli.core.study import Record, Study
from mrcli.core.wording import plural


@dataclass(frozen=True)
class Frequencies(Record):
    approach: ClassVar[str] = "single_list"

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
        return Study(("1",), (self.seen,), (0,), (0,), (0,), record=self)

    def heading(self) -> str:
        contacts = "at least " * self.open_ended + plural(self.contacts, "contact")
        return f"one list, {self.seen:,} seen in {contacts}"

    def summary(self) -> list[dict[str, Any]]:
        times: list[int | str] = list(self.times)
        if self.open_ended:
            times[-1] = f"{times[-1]}+"
        return [{"times": t, "freq": count} for t, count in zip(times, self.counts, strict=True)]

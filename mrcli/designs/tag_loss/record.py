"""Two visits, with some animals given two tags."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from mrcli.core.study import Record, Study
from mrcli.core.wording import plural
from mrcli.rows import DoubleTagRow

if TYPE_CHECKING:
    from mrcli.designs.tag_loss.fit import Tags

# Two characters a visit, one a tag. 111X came back with one tag, and nobody can say which.
HISTORIES = ("1000", "1010", "1100", "1111", "1110", "1101", "111X", "0010")


@dataclass(frozen=True)
class DoubleTags(Record):
    # The animals with each of `HISTORIES`.
    animals: tuple[int, ...]

    @property
    def tags(self) -> "Tags":
        from mrcli.designs.tag_loss.fit import Tags

        single_away, single_back, double_away, both, first, second, either, _ = self.animals
        return Tags(
            given=(single_away + single_back, 0, double_away + both + first + second + either),
            singles_back=(single_back, 0),
            doubles_back=(first + either, second, both),
            told_apart=not either,
        )

    @property
    def untagged(self) -> int:
        return self.animals[-1]

    def heading(self, study: Study) -> str:
        tags = self.tags
        back = plural(tags.single_back + tags.double_back, "recapture")
        return f"{plural(sum(tags.given), 'animal')} tagged, {tags.double:,} of them twice, {back}"

    def summary(self, group: Mapping[str, str]) -> list[DoubleTagRow]:
        pairs = zip(HISTORIES, self.animals, strict=True)
        return [
            DoubleTagRow(group=group, tag_history=history, freq=count) for history, count in pairs
        ]

"""Removal passes that differ in effort, or whose catches were weighed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from mrcli.core.remedies import Remedy
from mrcli.core.study import Study
from mrcli.core.wording import plural
from mrcli.designs.removal.record import Removals
from mrcli.rows import PassRow


def equal_passes(headers: Sequence[str], *, tells_layout: bool) -> Remedy:
    layout = {"layout": "removal"} if tells_layout else {}
    return Remedy("To take the passes as equal", {**layout, "col": {"ignore": ",".join(headers)}})


@dataclass(frozen=True)
class Effort(Removals):
    # Whole animals, unless `weighed`.
    caught: tuple[float, ...]
    # Above 0, in any one unit.
    effort: tuple[float, ...]
    weighed: bool = False
    # The effort's headers as an option can hold them, and whether the user chose them.
    headers: tuple[str, ...] = ()
    chosen: bool = False
    # Whether only those headers show that the rows are removal passes.
    tells_layout: bool = False

    @property
    def as_equal(self) -> Remedy:
        return equal_passes(self.headers, tells_layout=self.tells_layout)

    @property
    def uneven(self) -> bool:
        return min(self.effort) < max(self.effort)

    @property
    def fits_visits(self) -> bool:
        return not self.weighed

    def heading(self, study: Study) -> str:
        if not self.weighed:
            return super().heading(study)
        passes = plural(len(self.caught), "pass", "passes")
        return f"{passes}, a weight of {sum(self.caught):,.10g} removed"

    def visit_fields(self, visit: int) -> dict[str, Any]:
        return {"effort": self.effort[visit]}

    def summary(self, group: Mapping[str, str]) -> list[PassRow]:
        passes = enumerate(zip(self.caught, self.effort, strict=True), 1)
        return [PassRow(group, n, caught, effort, self.weighed) for n, (caught, effort) in passes]

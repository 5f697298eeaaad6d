"""Removal passes that differ in effort, or whose catches were weighed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from mrcli.core.remedies import Remedy
from mrcli.core.study import Record
from mrcli.core.wording import plural


def equal_passes(headers: Sequence[str], *, tells_layout: bool) -> Remedy:
    layout = {"layout": "removal"} if tells_layout else {}
    return Remedy("To take the passes as equal", {**layout, "col": {"ignore": ",".join(headers)}})


@dataclass(frozen=True)
class Effort(Record):
    approach: ClassVar[str] = "catch_effort"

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

    def heading(self) -> str | None:
        passes = plural(len(self.caught), "pass", "passes")
        return f"{passes}, a weight of {sum(self.caught):,.10g} removed" if self.weighed else None

    def summary(self) -> list[dict[str, Any]]:
        catch = "catch_weight" if self.weighed else "caught"
        passes = enumerate(zip(self.caught, self.effort, strict=True), 1)
        return [{"pass": n, catch: caught, "effort": effort} for n, (caught, effort) in passes]

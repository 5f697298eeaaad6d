"""A table of recaptures by stratum of release and of recovery."""

from collections.abc import Mapping
from dataclasses import dataclass

from mrcli.core.study import Record, Study
from mrcli.core.wording import plural
from mrcli.designs.strata.table import StrataTable
from mrcli.rows import StratumRow

# Names that the summary has other uses for.
_TAKEN = ("group", "stratum")


@dataclass(frozen=True, eq=False)
class Strata(Record):
    table: StrataTable

    def heading(self, study: Study) -> str:
        (releases, recoveries), back = self.table.shape, self.table.recaptured.sum()
        counts = f"{plural(self.table.seen, 'animal')} seen, {plural(back, 'recapture')}"
        return f"{releases} by {recoveries} strata, {counts}"

    def summary(self, group: Mapping[str, str]) -> list[StratumRow]:
        table = self.table
        names = (pool[0] for pool in table.recoveries)
        columns = [*(f"in {x}" if x in _TAKEN else x for x in names), "not_recaptured"]
        labels = [*(pool[0] for pool in table.releases), "unmarked"]
        rows = [
            StratumRow({"group": group, "stratum": label, **dict(zip(columns, cells, strict=True))})
            for label, cells in zip(labels, table.cells.astype(int).tolist(), strict=True)
        ]
        rows[-1]["not_recaptured"] = None
        return rows

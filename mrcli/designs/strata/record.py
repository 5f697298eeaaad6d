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
        columns = [f"in {name}" if name in _TAKEN else name for name in names]
        labels = [*(pool[0] for pool in table.releases), "unmarked"]
        cells = table.cells.astype(int).tolist()
        # The unmarked animals that were never caught are the unknown.
        cells[-1][-1] = None
        return [
            StratumRow(group, label, dict(zip(columns, row[:-1], strict=True)), row[-1])
            for label, row in zip(labels, cells, strict=True)
        ]

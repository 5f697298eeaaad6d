"""For each layout, the function that proposes readings from a sheet's values."""

from collections.abc import Callable, Iterable

from mrcli.reading.sheet import Sheet
from mrcli.reading.suggest.evidence import (
    counts,
    flags,
    frequencies,
    grids,
    passes,
    special_tables,
    tags,
)
from mrcli.reading.suggest.proposal import Proposal

# Of proposals with equal evidence, the earlier is tried first.
PROPOSERS: dict[str, Callable[[Sheet], Iterable[Proposal]]] = {
    "two-visit": counts.two_visit_tables,
    "visits": counts.visit_tables,
    "log": tags.proposals,
    "catches": flags.proposals,
    "histories": grids.proposals,
    "removal": passes.proposals,
    "frequencies": frequencies.proposals,
    "strata": special_tables.strata_tables,
    "trap": special_tables.trap_tables,
    "double-tags": special_tables.double_tag_tables,
}

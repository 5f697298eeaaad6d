"""The field sheets of simulated studies with strata, a trap, double tags or repeat sightings."""

import numpy as np
from numpy.random import Generator

from mrcli.core import limits
from mrcli.core.errors import UsageError
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array
from mrcli.designs.common import two_events
from mrcli.designs.common.field_sheets import Records
from mrcli.designs.protocol import Simulation
from mrcli.designs.strata.record import Strata
from mrcli.designs.tag_loss.record import DoubleTags

_USUAL_LOSS = 0.1


def _weights(wanted: Simulation, kind: str, layouts: tuple[str, ...], rng: Generator) -> Array:
    """Each animal's catchability, once the options are found to suit this kind of study."""
    if len(wanted.sizes) != 2:
        raise UsageError(f"A study {kind} has two catches, as in {spelled(sizes=[300, 300])}.")
    if wanted.layout not in layouts:
        raise UsageError(
            f"{spelled(layout=wanted.layout)} cannot hold a study {kind}. "
            f"Use one of: {', '.join(layouts)}."
        )
    return two_events.catchabilities(wanted.size, wanted.heterogeneity, rng)


def _tag(number: int, letter: str = "T") -> str:
    return f"{letter}{number + 1:04}"


def stratified_sheet(wanted: Simulation, rng: Generator) -> Records:
    weights = _weights(wanted, "with strata", ("log", "strata"), rng)
    study = two_events.poor_mixing(weights, wanted.sizes, rng)
    if wanted.layout == "strata":
        return Strata(study.table()).summary()
    name = (wanted.strata or "").strip()
    if name in ("", "visit", "tag", "simulated_N"):
        raise UsageError(f"{spelled(strata=...)} needs a name of its own, such as area.")
    numbers: dict[int, int] = {}
    return [
        {
            "visit": visit + 1,
            "tag": _tag(numbers.setdefault(animal, len(numbers))),
            name: int(study.area[visit, animal]) + 1,
        }
        for visit, animal in np.argwhere(study.caught).tolist()
    ]


def trap_sheet(wanted: Simulation, rng: Generator) -> Records:
    """The sizes are the marks released in each period."""
    if sum(wanted.sizes) >= wanted.size or wanted.heterogeneity:
        raise UsageError(
            f"For a trap, {spelled(sizes=...)} gives the marks released in each period, which "
            f"must add up to less than the run, and {spelled(heterogeneity=...)} does not apply."
        )
    again, unmarked = two_events.trap_season(wanted.size, np.array(wanted.sizes), rng)
    periods = enumerate(zip(wanted.sizes, again.tolist(), unmarked.tolist(), strict=True), 1)
    return [
        {"period": period, "released": marks, "recaptured": back, "unmarked": catch}
        for period, (marks, back, catch) in periods
    ]


def double_tag_sheet(wanted: Simulation, rng: Generator) -> Records:
    weights = _weights(wanted, "with double tags", ("log", "double-tags"), rng)
    first, second = (two_events.catch(weights, size, rng) for size in wanted.sizes)
    pairs = [(_tag(number, "A"), _tag(number, "B")) for number in range(first.sum())]
    loss = _USUAL_LOSS if wanted.tag_loss is None else wanted.tag_loss
    kept = two_events.tags_kept(len(pairs), loss, rng)
    if wanted.layout == "double-tags":
        _, one, other, both = np.bincount(kept[second[first]] @ [1, 2], minlength=4).tolist()
        back = one + other + both
        away, untagged = len(pairs) - back, int(second.sum()) - back
        return DoubleTags((0, 0, away, both, one, other, 0, untagged)).summary()
    rows: Records = [{"visit": 1, "tag1": one, "tag2": other} for one, other in pairs]
    for mark in np.where(first, first.cumsum() - 1, -1)[second].tolist():
        one, other = (pairs[mark][i] if mark >= 0 and kept[mark][i] else "" for i in range(2))
        rows.append({"visit": 2, "tag1": one, "tag2": other})
    return rows


def sightings_sheet(wanted: Simulation, rng: Generator) -> Records:
    weights = _weights(wanted, "with replacement", ("log", "two-visit"), rng)
    marks, count = wanted.sizes
    if count > limits.SIMULATED_ANIMAL_VISITS:
        raise UsageError(
            f"{count:,} sightings is past the limit of {limits.SIMULATED_ANIMAL_VISITS:,}. "
            f"Lower {spelled(sizes=...)}."
        )
    marked = two_events.catch(weights, marks, rng)
    seen = np.where(marked, marked.cumsum() - 1, -1)[two_events.sightings(weights, count, rng)]
    if wanted.layout == "two-visit":
        return [{"marked": marks, "caught": count, "recaptured": int((seen >= 0).sum())}]
    return [
        *({"visit": 1, "tag": _tag(number)} for number in range(marks)),
        *({"visit": 2, "tag": _tag(mark) if mark >= 0 else ""} for mark in seen.tolist()),
    ]

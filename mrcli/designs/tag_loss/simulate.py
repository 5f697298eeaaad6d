"""A simulated study with double tags."""

import numpy as np
from numpy.random import Generator

from mrcli.core.samples import Array
from mrcli.designs.common.field_sheets import as_records
from mrcli.designs.common.simulate import catch, catchabilities_for, tag_name
from mrcli.designs.protocol import Records, Simulation
from mrcli.designs.tag_loss.record import DoubleTags


def tags_kept(marks: int, loss: float, rng: Generator) -> Array:
    """Which of its two tags each marked animal still has."""
    return rng.random((marks, 2)) >= loss


_USUAL_LOSS = 0.1


def field_sheet(wanted: Simulation, rng: Generator) -> Records:
    weights = catchabilities_for(wanted, "with double tags", ("log", "double-tags"), rng)
    first, second = (catch(weights, size, rng) for size in wanted.sizes)
    pairs = [(tag_name(number, "A"), tag_name(number, "B")) for number in range(first.sum())]
    loss = _USUAL_LOSS if wanted.option is None else wanted.option
    kept = tags_kept(len(pairs), loss, rng)
    if wanted.layout == "double-tags":
        _, one, other, both = np.bincount(kept[second[first]] @ [1, 2], minlength=4).tolist()
        back = one + other + both
        away, untagged = len(pairs) - back, int(second.sum()) - back
        return as_records(DoubleTags((0, 0, away, both, one, other, 0, untagged)))
    rows: Records = [{"visit": 1, "tag1": one, "tag2": other} for one, other in pairs]
    for mark in np.where(first, first.cumsum() - 1, -1)[second].tolist():
        one, other = (pairs[mark][i] if mark >= 0 and kept[mark][i] else "" for i in range(2))
        rows.append({"visit": 2, "tag1": one, "tag2": other})
    return rows

"""What a population's size says of its lists."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from mrcli.rows import EstimateRow, ListShare, Reported


def completeness_fields(row: EstimateRow, answer: Reported) -> dict[str, Any]:
    """The numbers listed are known, so a share's limits are those of the size, turned over."""
    estimate, lower, upper, _ = answer
    if not (estimate and lower and upper and row.seen):
        return {}

    def shares(listed: int) -> list[float]:
        return [min(listed / size, 1.0) for size in (estimate, upper, lower)]

    names = ("completeness", "completeness_lower", "completeness_upper")
    return {
        "unseen": max(estimate - row.seen, 0.0),
        **dict(zip(names, shares(row.seen), strict=True)),
        "lists": tuple(ListShare(x.name, x.listed, *shares(x.listed)) for x in row.lists or ()),
    }


def lists_of_all(rows: Sequence[EstimateRow]) -> tuple[ListShare, ...] | None:
    """The lists of several groups together, if every group has lists."""
    listed: Counter[str] = Counter()
    for row in rows:
        if not row.lists:
            return None
        listed.update({one.name: one.listed for one in row.lists})
    return tuple(ListShare(*pair) for pair in listed.items())

"""Write one study's capture histories as each layout would record them."""

from collections.abc import Callable

import numpy as np

from mrcli.core.samples import Array, Histories
from mrcli.core.study import Record
from mrcli.designs.protocol import Records


def _tags(histories: Histories) -> list[str]:
    digits = max(4, len(str(len(histories))))
    return [f"T{number + 1:0{digits}}" for number in range(len(histories))]


def _two_visit(histories: Histories) -> Records:
    marked, caught, recaptured = map(int, histories.counts().last)
    return [{"marked": marked, "caught": caught, "recaptured": recaptured}]


def _visits(histories: Histories) -> Records:
    counts = histories.counts()
    pairs = enumerate(zip(counts.caught, counts.recaptured, strict=True), 1)
    return [{"visit": visit, "caught": int(n), "recaptured": int(m)} for visit, (n, m) in pairs]


def _log(histories: Histories) -> Records:
    tags, captures = _tags(histories), np.argwhere(histories.patterns.T).tolist()
    return [{"visit": visit + 1, "tag": tags[animal]} for visit, animal in captures]


def _catches(histories: Histories) -> Records:
    first, captures = histories.first.tolist(), np.argwhere(histories.patterns.T).tolist()
    return [{"visit": v + 1, "recaptured": "no" if v == first[a] else "yes"} for v, a in captures]


def _histories(histories: Histories) -> Records:
    names = [f"visit{visit + 1}" for visit in range(histories.visits)]
    animals = zip(_tags(histories), histories.patterns.astype(int).tolist(), strict=True)
    return [{"tag": tag, **dict(zip(names, row, strict=True))} for tag, row in animals]


def _removal(histories: Histories) -> Records:
    """An animal's first capture is its removal."""
    catches = enumerate(histories.tally(histories.first), 1)
    return [{"pass": number, "catch": int(catch)} for number, catch in catches]


def with_effort(passes: Records, chances: Array) -> Records:
    """Add the effort that gives each pass its chance of capture, with the first pass's as 1,000."""
    efforts = (1000 * np.log1p(-chances) / np.log1p(-chances[0])).tolist()
    return [row | {"effort": float(f"{e:.4g}")} for row, e in zip(passes, efforts, strict=True)]


WRITERS: dict[str, Callable[[Histories], Records]] = {
    "two-visit": _two_visit,
    "visits": _visits,
    "log": _log,
    "catches": _catches,
    "histories": _histories,
    "removal": _removal,
}


def one_row_an_animal(histories: Histories) -> Histories:
    """Animals in the order of their first capture, as tags would be handed out."""
    rows = np.repeat(np.arange(len(histories)), histories.animals.astype(int))
    rows = rows[np.argsort(histories.first[rows], kind="stable")]
    return Histories(histories.patterns[rows], np.ones(len(rows)), histories.lost[rows])


def as_records(record: Record) -> Records:
    """A design's own table, as `mr summarize` writes it."""
    return [
        {key: cell for key, cell in row.items() if key != "group"} for row in record.summary({})
    ]

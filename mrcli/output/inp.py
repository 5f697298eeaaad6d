"""Capture histories as an .inp file for Program MARK, where all groups share the occasions."""

import re
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from mrcli.analysis.results import Result
from mrcli.core import limits
from mrcli.core.errors import DataError
from mrcli.core.study import Study
from mrcli.core.wording import group_name
from mrcli.rows import HistoryRow


def to_inp(result: Result[HistoryRow]) -> str:
    """One record a history and one count a group. A negative count is a loss on capture."""
    assert result._context.dataset is not None
    written = {tuple(row.group.items()) for row in result}
    groups = [
        (key, group.study)
        for group in result._context.dataset.groups
        if (key := tuple(group.labels.items())) in written and group.study
    ]
    names, places = _occasions([study for _, study in groups])
    width = max((own[-1] + 1 for own in places), default=0)
    lines = [
        _comment(f"Group {number}: {group_name(dict(key))}")
        for number, (key, _) in enumerate(groups, 1)
        if key
    ]
    lines += [_comment(f"Occasion {number}: {name}") for number, name in enumerate(names, 1)]
    if any(len(own) < width for own in places):
        lines.append(_comment("A group has 0 on the occasions for which it has no record."))
    column_of = {key: column for column, (key, _) in enumerate(groups)}
    for row in result:
        column = column_of[tuple(row.group.items())]
        history, counts = ["0"] * width, ["0"] * len(groups)
        for place, digit in zip(places[column], row.ch, strict=True):
            history[place] = digit
        counts[column] = str(-row.freq if row.lost else row.freq)
        lines.append(f"{''.join(history)} {' '.join(counts)};")
    return "".join(f"{line}\n" for line in lines)


def _occasions(studies: Sequence[Study]) -> tuple[list[str], list[Sequence[int]]]:
    """The occasions' names, where they need saying, and each study's places among them."""
    calendars = {study.labels for study in studies}
    every = {label: None for study in studies for label in study.labels}
    # Groups with no visit in common are lined up by their first visit, their second, and so on.
    if sum(map(len, calendars)) == len(every):
        return [], [range(study.visits) for study in studies]
    if len(every) > limits.VISITS:
        raise DataError(
            f"The groups' visits make {len(every):,} occasions, past the limit of "
            f"{limits.VISITS:,}. Number each group's visits from 1, or write CSV."
        )
    order: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(every, ()))
    for labels in (*(study.labels for study in studies), _in_time(studies)):
        for earlier, later in pairwise(labels):
            order.add(later, earlier)
    try:
        place_of = {label: place for place, label in enumerate(order.static_order())}
    except CycleError:
        raise DataError(
            "The groups have their visits in different orders, and an .inp file has one set of "
            "occasions. Write a file for each group, or write CSV."
        ) from None
    return list(place_of), [[place_of[label] for label in study.labels] for study in studies]


def _in_time(studies: Sequence[Study]) -> list[str]:
    """The visits that have a date or a number, in its order."""
    times: dict[str, float] = {}
    for study in studies:
        if study.days is not None:
            times |= zip(study.labels, study.days, strict=False)
        elif all(re.fullmatch("[0-9]{1,15}", label) for label in study.labels):
            times |= {label: float(label) for label in study.labels}
    return sorted(times, key=times.__getitem__)


def _comment(text: str) -> str:
    text = " ".join(text.split()).replace("*/", "* /").replace(";", ",")
    return f"/* {text} */"

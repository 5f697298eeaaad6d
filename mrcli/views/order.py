"""The order in which people read groups. CSV and JSON keep the order of the file."""

import copy
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from mrcli.analysis.results import Result
from mrcli.core.errors import DataError
from mrcli.reading.columns.dates import month_number
from mrcli.reading.columns.details import natural
from mrcli.reading.columns.hints import suggests
from mrcli.reading.columns.schedule import arrange
from mrcli.reading.columns.vocabulary import tells_time

# A number, or a size class: "under 100", "100 to <200", "100-199", ">200".
_CLASS = re.compile(r"(under|<=?|≤)?(?:over|>=?|≥)? ?(-?\d+(?:\.\d+)?)(?![\d.,/]).*")
_TIMES = ("date", "name")
# So many labels show whether thousands are worth reading as dates.
_SAMPLE = 200


def in_natural_order(result: Result[Any]) -> Result[Any]:
    """The result with its groups sorted, and each total after its parts."""
    context, dataset = result._context, result._context.dataset
    if not dataset or len(dataset.groups) < 2 or not all(hasattr(x, "group") for x in result):
        return result
    key = _sort_key([group.labels for group in dataset.groups], dataset.options.get("date_format"))
    ordered = copy.copy(result)
    ordered.rows = tuple(sorted(result.rows, key=lambda row: key(row.group)))
    ordered._context = replace(
        context,
        answered=sorted(context.answered, key=lambda one: key(one.group.labels)),
        series=sorted(context.series, key=lambda one: key(one.group)),
    )
    return ordered


def _sort_key(
    groups: Sequence[Mapping[str, str]], date_format: str | None
) -> Callable[[Mapping[str, str]], list[int]]:
    places = {}
    for name in dict.fromkeys(name for group in groups for name in group):
        labels = list(dict.fromkeys(filter(None, (group.get(name) for group in groups))))
        ordered = [*_in_order(name, labels, date_format), ""]
        places[name] = {label: place for place, label in enumerate(ordered)}
    return lambda group: [at.get(group.get(name, ""), len(at)) for name, at in places.items()]


def _in_order(name: str, labels: list[str], date_format: str | None) -> list[str]:
    """Words for times or sizes, such as spring or small, stay as the file has them."""
    # An event is named for its first and last days.
    starts = [label.split(" to ")[0].split("..")[0] for label in labels]
    for written in dict.fromkeys((date_format, None)):
        with suppress(DataError):
            if not _names_times(starts[:_SAMPLE], written):
                continue
            schedule = arrange(starts, written, "")
            if schedule.ordered_by in _TIMES:
                place = dict(zip(labels, schedule.visit_of.tolist(), strict=True))
                return sorted(labels, key=lambda label: (place[label] < 0, place[label]))
    if all(map(month_number, labels)):
        return sorted(labels, key=lambda label: month_number(label) or 0)
    words = not any(character.isdigit() for label in labels for character in label)
    if words and (tells_time(name) or suggests(name, "class")):
        return labels
    return sorted(labels, key=_by_number)


def _names_times(labels: list[str], date_format: str | None) -> bool:
    return len(labels) < _SAMPLE or arrange(labels, date_format, "").ordered_by in _TIMES


def _by_number(label: str) -> tuple[bool, float, bool, str]:
    match = _CLASS.fullmatch(label)
    number, below = (float(match[2]), bool(match[1])) if match else (0, False)
    return not match, number, not below, natural(label.casefold())

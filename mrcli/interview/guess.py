"""The reading that `reading.suggest` would take or offer first, as the questions' defaults."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from mrcli.reading.building import Built
from mrcli.reading.sheet import spoken
from mrcli.reading.suggest.readings import Readings
from mrcli.reading.suggest.search import Candidate, Search, distinct

# What a layout calls a role, where that is not its name in `col`.
_IN_OPTIONS = {"pass": "history", "period": "visit", "released": "marked"}


@dataclass(frozen=True)
class Guess:
    layout: str = ""
    # The headers in each role, as `col` takes them.
    roles: Mapping[str, str] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)


@lru_cache(maxsize=16)
def of_columns(search: Search) -> Guess:
    readings = Readings(search)
    ranked = distinct(readings.rivals) or sorted(readings.rivals, key=lambda x: -x.promise)
    if (best := readings.taken or next(iter(ranked), None)) is None:
        return Guess()
    return Guess(
        best.built.layout, roles_of(best.built) | best.options.get("col", {}), best.options
    )


def roles_of(built: Built) -> dict[str, str]:
    found: dict[str, list[str]] = {}
    if built.sheet is not None:
        for column, role in built.sheet.used.items():
            found.setdefault(role, []).append(spoken(column))
    else:
        for header, role in built.dataset.readings[0].columns if built.dataset.readings else ():
            found.setdefault(role, []).append(header)
    return {_IN_OPTIONS.get(role, role): ",".join(x) for role, x in found.items()}


@lru_cache(maxsize=16)
def of_groups(search: Search) -> list[str]:
    """The columns that most likely separate populations."""
    bases: list[Candidate] = list(search.mended({}, 0))
    ranked = search.ranked(bases[:1]) or bases
    return next((list(x.options["by"]) for x in ranked[:1] if "by" in x.options), [])

"""The reading that `reading.suggest` would take or offer first, as the questions' defaults."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from mrcli.core.remedies import flags_of
from mrcli.reading.building import Built
from mrcli.reading.columns.values import flag_share
from mrcli.reading.columns.vocabulary import kind_of, role_of
from mrcli.reading.sheet import spoken
from mrcli.reading.suggest.evidence.profiles import profile, says
from mrcli.reading.suggest.readings import Readings
from mrcli.reading.suggest.search import Candidate, Search, distinct
from mrcli.reading.table import Column, Table

# What a layout calls a role, where that is not its name in `col`.
_IN_OPTIONS = {"pass": "history", "period": "visit", "released": "marked"}


# A larger sheet is guessed from a part, so that the first question comes at once.
_MOST_CELLS = 200_000
_TOPICS = (
    "tag",
    "identifier",
    "visit",
    "recaptured",
    "status",
    "marked",
    "caught",
    "count",
    "pass",
)


@dataclass(frozen=True)
class Guess:
    layout: str = ""
    # The headers in each role, as `col` takes them.
    roles: Mapping[str, str] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)


@lru_cache(maxsize=16)
def of_columns(search: Search) -> Guess:
    if sum(len(x) * len(x.columns) for x in search.tables) > _MOST_CELLS:
        named = " ".join(flags_of(search.given))
        search = Search([_thinned(table, named) for table in search.tables], search.given)
    readings = Readings(search)
    ranked = distinct(readings.rivals) or sorted(readings.rivals, key=lambda x: -x.promise)
    if (best := readings.taken or next(iter(ranked), None)) is None:
        return Guess()
    roles = roles_of(best.built) | best.options.get("col", {})
    if "," in roles.get("history", "") and any(
        notice.code == "dates-across" for notice in best.built.dataset.notices
    ):
        roles["visit"], _, roles["revisit"] = roles.pop("history").partition(",")
    return Guess(best.built.layout, roles, best.options)


def _thinned(table: Table, named: str) -> Table:
    """The columns whose headers tell something. Failing that, the first and last rows."""
    flags = [column for column in table.columns if flag_share(column) == 1]
    grid = flags if 2 * len(flags) > len(table.columns) else []
    kept = [c for c in table.columns if c in grid or _tells(c) or spoken(c) in named]
    if len(kept) > 1 and not grid:
        return replace(table, columns=kept)
    half = _MOST_CELLS // len(table.columns) // 4
    return table.take(np.r_[:half, -half:0] % len(table)) if len(table) > 2 * half else table


def _tells(column: Column) -> bool:
    known = role_of(column.name) or kind_of(column.name) in ("population", "status")
    return bool(known or says(column, *_TOPICS) or profile(column).dated)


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

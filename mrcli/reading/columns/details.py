"""What a row says of its animal beside the capture: its length, covariates and stratum."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from mrcli.core.captures import Captures, Variable
from mrcli.core.errors import DataError, UsageError
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array
from mrcli.reading.columns import values
from mrcli.reading.columns.schedule import arrange
from mrcli.reading.columns.vocabulary import IGNORE, LENGTH
from mrcli.reading.sheet import Sheet
from mrcli.reading.table import Column, squashed

_LENGTH = re.compile(
    r"((fork|total|standard|body|carapace|shell|fish)?len(gth)?(fl|tl)?|fl|tl|svl)(mm|cm|in)?"
)
# Any other header with "length" in it is an animal's, unless it has one of these.
_NOT_OF_BODY = re.compile(
    r"reach|site|section|stream|river|transect|unit|segment|station|net|gear|line|haul|tow|trap"
    r"|survey|sample|set|soak|time|day|shore|pool|class|bin|group|strat|cat|type|method|foot|wing"
    r"|skull|culmen|tars|^(head|bill|beak|snout|ear|fin|leg|(fore)?arm|toe|claw)len"
)
_SIZE = re.compile(r"(body)?(weight|wt|mass|size|width)")
_AREA = re.compile(r"(area|section|reach|zone|stratum|strata)(id|no|name|code|number)?")
# With more than this, too few animals move between any two areas to test their mixing.
_MOST_AREAS = 30


@dataclass(frozen=True)
class Details:
    """The variables over all of a table's rows."""

    length: Variable | None
    covariates: tuple[Variable, ...]
    stratum: Variable | None
    area: Variable | None

    @classmethod
    def of(cls, sheet: Sheet) -> "Details":
        areas = [column for column in sheet.unused() if is_area(column)]
        return cls(
            length_of(sheet),
            tuple(_covariate(sheet, column) for column in sheet.covariates),
            categories(sheet, sheet.stratum) if sheet.stratum else None,
            categories(sheet, areas[0]) if areas and not sheet.stratum else None,
        )

    def __bool__(self) -> bool:
        return bool(self.length or self.covariates or self.stratum)

    def attached(self, captures: Captures, rows: Array) -> Captures:
        """The captures with their details; `rows` gives each capture's row of the table."""
        return replace(
            captures,
            length=self.length and self.length[rows],
            covariates=tuple(variable[rows] for variable in self.covariates),
            stratum=self.stratum and self.stratum[rows],
            area=self.area and self.area[rows],
        )


def length_of(sheet: Sheet) -> Variable | None:
    """The column named as the length; or else a covariate that is one, or the plainest header."""
    if named := sheet.named.get(LENGTH):
        length = _variable(sheet, sheet.use(named[0], sheet.used.get(named[0], LENGTH)))
        if length.levels is not None:
            raise DataError(
                f"{sheet.table.name}: most of {named[0].name!r} is not numbers, so it cannot be "
                "the length. Write each length without its unit."
            )
        return length
    columns = [c for c in sheet.table.columns if c not in sheet.named.get(IGNORE, ())]
    plain = [column for column in columns if is_length(column.name)]
    vague = [column for column in columns if column not in plain and _may_be_length(column.name)]
    # Of several, such as one for fish and one for salamanders, the fullest.
    vague.sort(key=lambda column: int(column.rows_with(values.no_values(column)).sum()))
    asked = [column for column in sheet.covariates if column in (*plain, *vague)]
    sizes = [column for column in sheet.covariates if _SIZE.match(squashed(column.name))]
    found = (_variable(sheet, column) for column in (*asked, *plain, *vague, *sizes))
    return next((length for length in found if length.levels is None), None)


def _may_be_length(header: str) -> bool:
    name = squashed(header)
    return "length" in name and not _NOT_OF_BODY.search(name)


def is_area(column: Column) -> bool:
    named = _AREA.fullmatch(squashed(column.name))
    return bool(named and column.varies and len(column.levels) <= _MOST_AREAS)


def is_length(header: str) -> bool:
    return bool(_LENGTH.fullmatch(squashed(header)))


def class_names(column: Column, edges: Sequence[float]) -> list[str]:
    """Each class runs from one edge up to, but not including, the next."""
    if not edges or sorted(set(edges)) != list(edges) or not all(map(math.isfinite, edges)):
        example = spelled(bin={column.name: [0, 345, 400]})
        raise UsageError(f"Size classes need edges that rise, as in {example}.")
    inner = [f"{low:.10g} to <{high:.10g}" for low, high in zip(edges, edges[1:], strict=False)]
    return [f"under {edges[0]:.10g}", *inner, f"{edges[-1]:.10g} and over"]


def _covariate(sheet: Sheet, column: Column) -> Variable:
    variable = _variable(sheet, column)
    if (edges := sheet.bands.get(column)) is None:
        return variable
    if variable.levels is not None:
        raise DataError(
            f"{sheet.table.name}: most of {column.name!r} is not numbers, which "
            f"{spelled(bin=...)} needs."
        )
    names, band = class_names(column, edges), np.searchsorted(edges, variable.values, side="right")
    return Variable(column.name, np.where(np.isnan(variable.values), np.nan, band), names)


def _variable(sheet: Sheet, column: Column) -> Variable:
    """Numbers if most of the filled cells are, and otherwise categories."""
    numbers = values.measures(sheet.table, column)
    filled = len(numbers) - column.rows_with(values.no_values(column)).sum()
    if 2 * np.count_nonzero(~np.isnan(numbers)) > filled:
        return Variable(column.name, numbers)
    first: dict[str, str] = {}
    alike = [first.setdefault(level.casefold(), level) for level in column.levels]
    return categories(sheet, column.relabelled(alike))


def categories(sheet: Sheet, column: Column) -> Variable:
    """In the order of their dates or numbers, or else of their names."""
    blanks = set(values.no_values(column))
    levels = sorted((level for level in column.levels if level not in blanks), key=natural)
    with suppress(DataError):
        schedule = arrange(levels, sheet.options.date_format, column.name)
        if schedule.ordered_by != "appearance" and levels and schedule.visit_of.min() >= 0:
            levels = [levels[place] for place in np.argsort(schedule.visit_of, kind="stable")]
    places = {level: float(place) for place, level in enumerate(levels)}
    by_level = np.array([places.get(level, np.nan) for level in column.levels])
    return Variable(column.name, by_level[column.codes], levels)


@lru_cache(maxsize=16_384)
def natural(label: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), label)

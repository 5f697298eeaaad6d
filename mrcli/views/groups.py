"""The table of results by group: catches, chance of capture, estimate, density and biomass."""

import math
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from statistics import median

from mrcli.analysis.results import Context, Result
from mrcli.core.page import Column, Grid, grid_of
from mrcli.core.study import Study
from mrcli.core.wording import level_name
from mrcli.designs.catch_effort.record import Effort
from mrcli.designs.registry import CHECKS
from mrcli.designs.removal.record import Removals
from mrcli.rows import TOTAL, EstimateRow
from mrcli.stats.estimators.methods import SHARED
from mrcli.views.common import decimals_of, per_what, weight_unit
from mrcli.views.order import in_natural_order
from mrcli.views.unequal import any_shared, first_rows, stands_beside

# Where the columns do not all fit, they are taken in this order. Those not named always stay.
_CATCH, _DENSITY_LIMITS, _BIOMASS_LIMITS, _CHANCE, _OWN, _SEEN, _OWN_LIMITS, _METHOD = range(1, 9)
# With more passes than this, their catches are given only as a sum.
_MOST_PASSES = 8


def table(result: Result[EstimateRow]) -> Grid:
    """`result` is in the order in which it is to be read."""
    return grid_of(_columns(result.rows, result._context), [bool(x.total) for x in result])


def in_two(result: Result[EstimateRow]) -> tuple[list[Column], list[Column]]:
    """The columns of that table for an upright page: the sizes, and then density and biomass."""
    rows, context = result.rows, result._context
    return _columns(rows, context, amounts=False), [*_labels(rows), *_amounts(rows, context)]


def columns_of(result: Result[EstimateRow]) -> list[Column]:
    """The table for a workbook: numbers as numbers, and each limit in a column of its own."""
    result = in_natural_order(result)
    rows = result.rows if result._context.open_design else first_rows(result.rows)
    columns, level = list[Column](), level_name(rows[0].level)
    for column in _columns(rows, result._context):
        if column.uppers is None:
            columns.append(column)
            continue
        name = columns[-1].header.removesuffix(" *")
        for end, limits in (("lower", column.values), ("upper", column.uppers)):
            columns.append(Column(f"{name}, {end} {level}", limits, column.decimals))
    return [column for column in columns if any(column.cells())]


def _columns(
    rows: Sequence[EstimateRow], context: Context, *, amounts: bool = True
) -> list[Column]:
    studies = _studies(rows, context)
    beside, decimals = any(map(stands_beside, rows)), decimals_of(context)
    sizes = [_estimate(row, row.reported_estimate) for row in rows]
    chances = list(map(_chance, rows, studies))
    columns = [
        *_labels(rows),
        *_catches(rows, studies, decimals),
        Column("Chance of capture", chances, _chance_decimals(chances), _CHANCE),
        Column("Estimate *" if beside else "Estimate", sizes, decimals),
        _limits(rows, "reported_", decimals),
    ]
    if amounts:
        columns += _amounts(rows, context)
    if beside:
        own = [None if row.error else _estimate(row, row.estimate) for row in rows]
        columns.append(Column("Alone" if any_shared(rows) else "Equal", own, decimals, _OWN))
        columns.append(_limits(rows, "", decimals, _OWN_LIMITS))
    if not beside and len({row.method for row in rows} - {None, "sum"}) > 1:
        columns.append(Column("Method", [row.method for row in rows], need=_METHOD))
    return [*columns, Column("Caution", [_caution(row, beside=beside) for row in rows])]


def _amounts(rows: Sequence[EstimateRow], context: Context) -> list[Column]:
    columns = []
    per, unit = per_what(context), weight_unit(context)
    for header, field, need in (
        (f"Density {per}", "reported_density", _DENSITY_LIMITS),
        (f"Mean weight ({unit})", "mean_weight", _OWN),
        (f"Biomass ({unit})", "biomass", _BIOMASS_LIMITS),
        (f"Biomass ({unit}) {per}", "biomass_density", 0),
    ):
        values = [getattr(row, field) for row in rows]
        has_limits, digits = hasattr(rows[0], f"{field}_lower"), decimals_for(values)
        if has_limits:
            # An empty column would be left out, and its interval would then have no name.
            lowers = (getattr(row, f"{field}_lower") for row in rows)
            values = [
                math.nan if x is None and low else x for x, low in zip(values, lowers, strict=True)
            ]
        columns.append(Column(header, values, digits, 0 if has_limits else need))
        columns += [_limits(rows, f"{field}_", digits, need)] if has_limits else []
    return columns


def _limits(rows: Sequence[EstimateRow], prefix: str, digits: int, need: int = 0) -> Column:
    lower, upper = ([getattr(row, prefix + end) for row in rows] for end in ("lower", "upper"))
    return Column(f"{level_name(rows[0].level)} interval", lower, digits, need, upper)


def decimals_for(values: Sequence[float | None]) -> int:
    """Three significant figures for a typical value, and two for the smallest."""
    if not (sizes := [x for x in values if x and math.isfinite(x)]):
        return 0
    typical, least = (math.floor(math.log10(x)) for x in (median(sizes), min(sizes)))
    return max(2 - typical, 1 - least, 0)


def _labels(rows: Sequence[EstimateRow]) -> Iterator[Column]:
    for index, name in enumerate(dict.fromkeys(name for row in rows for name in row.group)):
        labels = [row.group.get(name) or "(blank)" for row in rows]
        if index and rows[-1].is_grand_total:
            labels[-1] = ""
        yield Column(name, labels)
    yield Column("Visit", [None if row.visit is None else str(row.visit) for row in rows])


def _studies(rows: Sequence[EstimateRow], context: Context) -> list[list[Study]]:
    """Each row's study, or for a total those that it adds up."""
    if context.open_design:
        return [[] for _ in rows]
    parts = [(x.group.labels, x.group.study, x.row.error) for x in context.parts if x.group.study]
    own = {tuple(labels.items()): [study] for labels, study, _ in parts}
    added: dict[tuple[tuple[str, str], ...], list[Study]] = {}
    for kept in {tuple(name for name, _ in _kept(row)) for row in rows if row.total}:
        for labels, study, error in parts:
            key = tuple((name, labels.get(name, "")) for name in kept)
            added.setdefault(key, []).extend([] if error else [study])
    return [added.get(_kept(x), []) if x.total else own.get((*x.group.items(),), []) for x in rows]


def _kept(total: EstimateRow) -> tuple[tuple[str, str], ...]:
    return tuple(pair for pair in total.group.items() if pair[1] != TOTAL)


def _catches(
    rows: Sequence[EstimateRow], studies: list[list[Study]], decimals: int
) -> Iterator[Column]:
    """With `decimals` the catches are weights, which `seen` has rounded."""
    every = [study for some in studies for study in some]
    seen = [None if decimals else row.seen for row in rows]
    visits = max((x.visits for x in every), default=0)
    if every and all(isinstance(x.record, Removals) for x in every) and visits <= _MOST_PASSES:
        sums = [[*map(sum, zip_longest(*map(_removed, s), fillvalue=0))] for s in studies]
        for visit in range(visits):
            catches = [caught[visit] if visit < len(caught) else None for caught in sums]
            yield Column(f"Pass {visit + 1}", catches, decimals, _CATCH)
        yield Column("Caught", seen, 0, _SEEN)
        return
    if every and all(x.marks_on_visits and x.visits == 2 for x in every):
        for name in ("marked", "caught"):
            counts = [sum(getattr(x, name)[1] for x in some) if some else None for some in studies]
            yield Column(name.capitalize(), counts, 0, _CATCH)
    else:
        yield Column("Seen", seen, 0, _CATCH)
    yield Column("Recaps", [row.recaptures for row in rows], 0, _CATCH)


def _removed(study: Study) -> Sequence[float]:
    return study.record.caught if isinstance(study.record, Effort) else study.caught


def _chance_decimals(chances: Sequence[float | None]) -> int:
    """Two, or enough that the least chance is not written as 0."""
    return max(2, math.ceil(-math.log10(min(filter(None, chances), default=1))))


def _chance(row: EstimateRow, studies: list[Study]) -> float | None:
    """The catch over the animals there to be caught, if the reported size is right."""
    size = row.reported_estimate
    if row.total or not studies or not size or math.isinf(size):
        return None
    [study] = studies
    removed = _removed(study)
    caught = [catch for catch in removed if catch]
    if isinstance(study.record, Removals):
        exposed = sum(size - sum(removed[:visit]) for visit in range(study.visits))
    elif study.marks_on_visits and caught and not study.with_replacement:
        exposed = size * len(caught)
    else:
        return None
    return min(sum(caught) / exposed, 1)


def _estimate(row: EstimateRow, size: float | None) -> float | str:
    if size is not None:
        return size
    return "error" if row.error else "no depletion" if "no-depletion" in row.warnings else math.nan


def _caution(row: EstimateRow, *, beside: bool) -> str:
    """The gist of a group's own warnings, so that a doubtful row cannot pass for a sound one."""
    cautions = []
    if row.reported_method == SHARED.name:
        cautions += ["does not fit"] if "shared-misfit" in row.warnings else []
    elif "not-shared" in row.warnings:
        cautions.append("not shared")
    elif row.sample_ok is False:
        cautions.append("small sample")
    elif "few-recaptures" in row.warnings or "no-recaptures" in row.warnings:
        cautions.append("few recaps")
    allowed = "unequal-catchability" if beside and row.unequal_lower is not None else None
    if any(code in CHECKS and code != allowed for code in row.warnings):
        cautions.append("check failed")
    if "total-incomplete" in row.warnings:
        cautions.append("partial")
    return ", ".join(cautions)

"""Ratios between years, sites or treatments, and the trend over time."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from mrcli.analysis.groups import label_names
from mrcli.analysis.results import Estimates, Part, Result, Series
from mrcli.analysis.sharing import (
    SPARSE,
    SUPERSEDED,
    fit_together,
    shared_within,
    size_of,
    with_faults,
)
from mrcli.core.errors import DataError, UsageError
from mrcli.core.notices import FAILED, Notice, warning
from mrcli.core.options import TABLES
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.wording import listing, quoted
from mrcli.designs.sharing import change
from mrcli.designs.sharing.joint import Size
from mrcli.reading.columns.schedule import arrange
from mrcli.reading.columns.values import number
from mrcli.rows import TREND, CompareRow

_FEWEST_FOR_TREND = 4
_DAYS_A_YEAR = 365.25


def comparisons(estimates: Estimates, request: Request) -> Result[CompareRow]:
    """`estimates` has a group for each value of `over`, within each group of `by`."""
    context = estimates._context
    parts, notices = list(context.parts), _still_true(estimates)
    [over] = label_names([part.group for part in parts], "over", [request.over])
    within = [name for name in parts[0].group.labels if name != over]
    if not request.names_answer and request.odds_ratio is None:
        groups = [part.group for part in parts]
        names = shared_within(groups, request) if request.share else within
        pools = fit_together(groups, names, request, for_ratios=True)
        parts, notices = with_faults(parts, notices, pools)
        for _, places, pool in pools:
            for place, size in zip(places, pool.sizes, strict=True):
                if not parts[place].row.error:
                    parts[place] = parts[place]._replace(size=size)
    values = sorted({part.group.labels[over] for part in parts})
    if len(values) < 2:
        raise DataError(
            f"{quoted(over)} has only one value, {quoted(values[0])}, so there is nothing to "
            f"compare. Choose another column for {spelled(over=...)}."
        )
    values, times, dated = _in_order(values, request)
    baseline = _baseline(values, over, request)
    by_labels: dict[tuple[str, ...], dict[str, Part]] = {}
    for part in parts:
        labels = part.group.labels
        by_labels.setdefault(tuple(labels[name] for name in within), {})[labels[over]] = part
    rows, series = list[CompareRow](), []
    for key, own in by_labels.items():
        group = dict(zip(within, key, strict=True))
        own = {value: own[value] for value in values if value in own}
        sizes = {x: _sized(part, request.level) for x, part in own.items() if _has_size(part)}
        found = list(_ratios(own, sizes, baseline, request.level, chained=bool(times)))
        one = Series(group, over, sizes, times, dated)
        timed = {x: size for x, size in sizes.items() if x in times}
        if len(timed) >= _FEWEST_FOR_TREND:
            at = np.array([times[x] for x in timed])
            trend = change.trend(list(timed.values()), at, request.level)
            one = one._replace(trend=trend)
            found.append(_row(TREND, trend.change, list(own.values()), request.level))
        series.append(one)
        for row in found:
            said = list(_about(row, own, timed))
            notices += [notice.about(group) for notice in said]
            codes = tuple(dict.fromkeys([*row.warnings, *(notice.code for notice in said)]))
            rows.append(replace(row, group=group, unit=parts[0].row.unit, warnings=codes))
    return Result(rows, notices, replace(context, command="compare", parts=parts, series=series))


def _in_order(values: list[str], request: Request) -> tuple[list[str], dict[str, float], bool]:
    """The values in order, the times of those that have one, and whether those are dates."""
    numbers = {x: found for x in values if (found := number(x)) is not None}
    named = [x for x in values if x]
    if len(set(numbers.values())) == len(named) and not request.date_format:
        return [*sorted(numbers, key=numbers.__getitem__), *{""} & {*values}], numbers, False
    # An event is named for its first and last days.
    schedule = arrange([x.split(" to ")[0].split("..")[0] for x in values], request.date_format, "")
    places = dict(zip(values, schedule.visit_of.tolist(), strict=True))
    days = schedule.days or []
    times = {x: days[at] / _DAYS_A_YEAR for x, at in places.items() if days and at >= 0}
    # "before" leads "after", and "control" its treatments, whatever the alphabet says.
    first = {x: x.casefold() not in ("before", "pre", "control") for x in values}
    ordered = sorted(values, key=lambda x: (first[x], places[x] < 0, places[x]))
    return ordered, times if len(set(times.values())) > 1 else {}, True


def _baseline(values: Sequence[str], over: str, request: Request) -> str | None:
    if request.baseline is None:
        return None
    given = str(request.baseline)
    for candidates in ([x for x in values if x == given], [x for x in values if _alike(x, given)]):
        if candidates:
            return candidates[0]
    raise UsageError(
        f"{quoted(over)} has no value {quoted(given)} for {spelled(baseline=...)}. "
        f"Its values are: {listing(values)}."
    )


def _alike(value: str, given: str) -> bool:
    same_number = number(given) is not None and number(value) == number(given)
    return same_number or value.casefold() == given.casefold()


def _has_size(part: Part) -> bool:
    return part.row.reported_lower is not None and part.row.reported_upper is not None


def _sized(part: Part, level: float) -> Size:
    """The size, or with a length or area the density."""
    size, extent = size_of(part, level), part.group.extent or 1
    estimate = size.estimate and size.estimate / extent
    # A draw of no animals counts as half of one, so that it has a logarithm.
    draws = np.where(size.draws > 0, size.draws, 0.5)
    return Size(estimate, size.lower / extent, size.upper / extent, draws / extent)


def _ratios(
    parts: Mapping[str, Part],
    sizes: Mapping[str, Size],
    baseline: str | None,
    level: float,
    *,
    chained: bool,
) -> Iterator[CompareRow]:
    """Each value against the baseline. With none, times go against the last one with an answer,
    and other values against the first."""
    base = next(iter(parts)) if baseline is None else baseline
    others = [value for value in parts if value != base]
    if not others:
        error = f"it has only {quoted(base)}, so there is nothing to compare."
        yield CompareRow(group={}, level=level, error=error)
    for value in others:
        name = f"{value or '(blank)'} / {base or '(blank)'}"
        if missing := [x for x in (value, base) if x not in sizes]:
            error = f"there is no estimate for {quoted(missing[0])}, so {name} has no ratio."
            yield CompareRow(group={}, comparison=name, level=level, error=error)
        else:
            ratio = change.ratio(sizes[value], sizes[base], level)
            yield _row(name, ratio, [parts[value], parts[base]], level)
        if baseline is None and value in sizes and (chained or base not in sizes):
            base = value


def _row(name: str, found: change.Change, parts: Sequence[Part], level: float) -> CompareRow:
    codes = [x for part in parts for x in part.row.warnings if x not in (*SPARSE, FAILED)]
    return CompareRow(
        group={}, comparison=name, **found._asdict(), level=level, warnings=tuple(codes)
    )


def _about(
    row: CompareRow, parts: Mapping[str, Part], sizes: Mapping[str, Size]
) -> Iterator[Notice]:
    if row.error:
        yield Notice(FAILED, row.error)
    elif row.comparison == TREND:
        if missing := [value for value in parts if value not in sizes]:
            yield warning(
                "trend-incomplete",
                f"The trend leaves out {listing(missing, 4)}, with no estimate or no time. If few "
                "or none were caught then, leaving that out biases the trend.",
            )
        if vague := [value for value, size in sizes.items() if size.upper == math.inf]:
            yield warning(
                "trend-weak",
                f"The data set no upper limit for {listing(vague, 4)}, which may pull the trend.",
            )
    elif (row.lower == 0 and row.ratio != 0) or row.upper == math.inf:
        yield warning(
            "ratio-unbounded",
            f"{row.comparison} is open on one side or both: one of its sizes has no upper limit, "
            "or may be 0.",
        )


def _still_true(estimates: Estimates) -> list[Notice]:
    """The estimates' notices that bear on a ratio, with the remedies that a comparison takes."""
    kept = []
    for notice in (*estimates.warnings, *estimates.notes):
        if notice.code not in SUPERSEDED:
            usable = (
                remedy
                for remedy in notice.remedies
                if not remedy.command and remedy.options.keys() <= TABLES["compare"].keys()
            )
            kept.append(replace(notice, remedies=tuple(usable)))
    return kept

"""The page for `compare`."""

import math
from collections.abc import Iterator

from mrcli.analysis.results import Context, Result, Series
from mrcli.core.page import Page, figure, grid
from mrcli.core.remedies import spelled
from mrcli.core.terms import either
from mrcli.core.wording import group_name, level_name
from mrcli.designs.common.columns import group_column
from mrcli.reading.table import squashed
from mrcli.rows import TREND, CompareRow
from mrcli.views.common import heading

# Past this many rows, a series with a trend shows only that and its latest ratio.
_MOST_ROWS = 24
_MOST_SENTENCES = 6


def page(result: Result[CompareRow]) -> Page:
    context, rows = result._context, list(result)
    series = {group_name(one.group): one for one in context.series}
    trends = [row for row in rows if row.comparison == TREND]
    closing: Page = []
    if len(rows) > _MOST_ROWS and trends:
        after = [*rows[1:], rows[-1]]
        rows = [
            row
            for row, following in zip(rows, after, strict=True)
            if TREND in (row.comparison, following.comparison)
            or not series[group_name(row.group)].trend
        ]
        closing = [f"Only the latest ratios are shown. A workbook or CSV has all {len(result):,}."]
    said = sentences(result)
    limits = ["" if x.error else f"{_ratio(x, x.lower)} to {_ratio(x, x.upper)}" for x in rows]
    columns = [
        group_column(rows),
        ("Comparison", "l", [row.comparison or "" for row in rows]),
        ("Ratio", "r", ["error" if row.error else _ratio(row, row.ratio) for row in rows]),
        (f"{level_name(rows[0].level)} interval", "l", limits),
        ("Change", "l", list(map(_verdict, rows))),
    ]
    return [
        heading(context.dataset),
        grid(columns, [row.comparison == TREND for row in rows]),
        *(said if len(said) <= _MOST_SENTENCES else ()),
        " ".join(assumptions(context)),
        *closing,
    ]


def _ratio(row: CompareRow, ratio: float | None) -> str:
    if ratio is None:
        return "undefined"
    return figure(ratio, 3 if row.comparison == TREND or 0 < ratio < 0.1 else 2)


def _verdict(row: CompareRow) -> str:
    if row.lower is None or row.upper is None:
        return ""
    return "lower" if row.upper < 1 else "higher" if row.lower > 1 else "not clear"


def _percent(ratio: float) -> str:
    change = abs(ratio - 1) * 100
    return "any amount" if math.isinf(change) else f"{change:,.{int(change < 9.95)}f}%"


def has_densities(context: Context) -> bool:
    return any(part.group.extent for part in context.parts)


def per_step(series: Series) -> str:
    yearly = series.dated or "year" in squashed(series.over)
    return "a year" if yearly else f"for each unit of {series.over}"


def sentences(result: Result[CompareRow]) -> list[str]:
    """Of the trends, or with none of the ratios."""
    series = {group_name(one.group): one for one in result._context.series}
    rows = [row for row in result if row.comparison == TREND] or result.rows
    return [_sentence(x, series[group_name(x.group)], result._context) for x in rows if not x.error]


def _sentence(row: CompareRow, series: Series, context: Context) -> str:
    """As in "Numbers fell by 38% (2024 / 2023); 95% interval 21% to 52%"."""
    assert row.lower is not None and row.upper is not None
    subject, was = ("Density", "was") if has_densities(context) else ("Numbers", "were")
    if row.group:
        subject = f"{group_name(row.group)}: {subject.lower()}"
    if row.ratio is None:
        return f"{subject} cannot be compared closely ({row.comparison}): see the limits above."
    up, amount = row.ratio > 1, _percent(row.ratio)
    if series.times:
        did = f"{'rose' if up else 'fell'} by {amount}"
    else:
        did = f"{was} {amount} {'higher' if up else 'lower'}"
    when = per_step(series) if row.comparison == TREND else f"({row.comparison})"
    interval = f"{level_name(row.level)} interval"
    if row.lower <= 1 <= row.upper:
        return (
            f"{subject} {did} {when}, which may be chance; {interval} {_percent(row.lower)} "
            f"down to {_percent(row.upper)} up."
        )
    near, far = (row.lower, row.upper) if up else (row.upper, row.lower)
    return f"{subject} {did} {when}; {interval} {_percent(near)} to {_percent(far)}."


def assumptions(context: Context) -> Iterator[str]:
    request, answered = context.request, [x for x in context.parts if not x.row.error]
    assert request is not None
    ground = "" if has_densities(context) else " and covered the same ground"
    yield either(
        f"This assumes that each survey was of a closed population{ground}.",
        "This assumes that the lists were gathered and matched alike each time.",
    )
    if any(part.size for part in answered):
        if request.share:
            yield (
                "Surveys inform each other's chance of capture, so part of a change in that could "
                f"pass for one in numbers: compare without {spelled(share=...)} too."
            )
        else:
            yield "The chance of capture may differ between surveys."
        yield "How much animals differ in catchability is taken to stay about the same."
    if not all(part.size for part in answered):
        subject = "Some estimates" if any(part.size for part in answered) else "The estimates"
        yield f"{subject} were compared as they stand, with independent errors."
    if any(one.trend for one in context.series):
        yield (
            "A trend is a steady rate, and its interval includes the ups and downs around it. A "
            "run of good or bad years as long as the series can still pass for a trend."
        )


def method_sentences(context: Context) -> Iterator[str]:
    from mrcli.designs.sharing.hierarchy import DRAWS
    from mrcli.views.methods_text import joint_model

    request = context.request
    assert request is not None
    what = "densities" if any(part.group.extent for part in context.parts) else "population sizes"
    yield (
        f"Change over {context.series[0].over} was estimated as a ratio of {what}: the median of "
        f"{DRAWS:,} draws, with equal-tailed {level_name(request.level)} limits."
    )
    if joint := [part for part in context.parts if part.size]:
        chance = "informing each other's" if request.share else "each with its own"
        yield f"The draws came from fitting the groups together, {chance} chance of capture."
        # With sharing, the sentences on the sizes describe this model.
        yield from () if request.share else joint_model(joint, request)
    if any(not part.size and not part.row.error for part in context.parts):
        which = "For a group that could not be so fitted, the" if joint else "The"
        yield (
            f"{which} draws were independent, and log-normal on each side of the estimate so as to "
            "match its limits."
        )
    if any(one.trend for one in context.series):
        yield (
            "Trends are weighted regressions of log size on time, with limits that include the "
            "variation of the true sizes around the line and its lag-one autocorrelation."
        )

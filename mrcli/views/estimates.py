"""The page for `estimate` and `ci`."""

import math
from collections.abc import Iterator, Sequence

from mrcli.analysis.results import Context, Result
from mrcli.core.page import Grid, Page, figure, grid, size, span
from mrcli.core.terms import word
from mrcli.core.wording import animals, level_name
from mrcli.designs.common.columns import group_column
from mrcli.designs.registry import METHODS
from mrcli.rows import EstimateRow
from mrcli.views import density, groups, unequal, verdict
from mrcli.views.common import decimals_of, heading
from mrcli.views.unequal import stands_beside


def page(result: Result[EstimateRow]) -> Page:
    rows, context = result.rows, result._context
    assert context.request is not None and context.dataset is not None
    lead, title, compare = rows[0], heading(context.dataset), context.request.compare
    view = context.answered[0].design.view() if context.answered else None
    blocks: Page = [view.table(rows)] if view and view.table else _tables(result)
    if view and not lead.group:
        [(_, _, answer)] = context.answered
        if view.heading:
            title = f"{context.dataset.name}: {view.heading(answer)}"
        blocks += [*verdict.instruction(result), verdict.on_the_sample(rows), *view.details(answer)]
        if view.background and context.request.command == "report":
            blocks += view.background(answer)
    elif view and not compare:
        blocks += [*(verdict.for_groups(result) if view.table else ()), *verdict.on_samples(rows)]
    once_a_study = compare and not context.open_design
    if not lead.group or compare or (view and view.table):
        blocks += density.page(unequal.first_rows(rows) if once_a_study else rows, context)
    blocks += [*unequal.not_reported(rows), *_details(rows)]
    for design, answers in context.answers_by_design().items():
        if (remarks := design.view().remarks) and not unequal.any_shared(rows):
            blocks += remarks(answers, context.request)
    return [title, *blocks]


def _tables(result: Result[EstimateRow]) -> Page:
    rows, context = result.rows, result._context
    assert context.request is not None
    beside, decimals = any(map(stands_beside, rows)), decimals_of(context)
    if compare := context.request.compare:
        blocks: Page = [_comparison(rows, decimals, by_method=compare == "methods")]
        if any(row.recommended for row in rows):
            alike = f"* The best if {word('animals')} are {word('equally catchable')}."
            blocks.append(alike if beside else "* Recommended.")
        return blocks + (unequal.after_comparison(rows) if beside else [])
    if rows[0].group:
        said = [unequal.footnote(result)] if beside else verdict.for_groups(result)
        if (beside or not said) and not unequal.any_shared(rows):
            said += _methods_used(rows, _titles(context))
        return [groups.table(result), *said]
    return [_both(rows[0], context) if beside else _single(rows[0], context)]


def _estimate(row: EstimateRow, decimals: int = 0) -> str:
    if row.error:
        return "error"
    return "no depletion" if "no-depletion" in row.warnings else size(row.estimate, decimals)


def _interval_name(row: EstimateRow) -> str:
    return (
        f"{row.interval}, {row.approximation} approximation"
        if row.approximation
        else row.interval or ""
    )


def _titles(context: Context) -> dict[str, str]:
    """A design may have its own title for a method that others have too."""
    own = (method for design in context.answers_by_design() for method in design.methods)
    return {method.name: method.title for method in (*METHODS.values(), *own)}


def _single(row: EstimateRow, context: Context) -> Grid:
    decimals = decimals_of(context)
    limits = f"{span(row.reported_lower, row.reported_upper, decimals)} ({_interval_name(row)})"
    columns = [
        ("Estimate", "r", [_estimate(row, decimals)]),
        (f"{level_name(row.level)} interval", "w", [limits]),
        ("Method", "w", [_titles(context)[row.reported_method or ""]]),
    ]
    return grid(columns, [True])


def _both(row: EstimateRow, context: Context) -> Grid:
    """The reported answer, which lets animals differ, above the row's own."""
    method = next(x for x in context.answered[0].design.methods if x.name == row.method)
    limits = [span(row.reported_lower, row.reported_upper), span(row.lower, row.upper)]
    assumes = word(method.assumes)
    columns = [
        (f"If {word('animals')} are", "l", [f"unequally {word('catchable')} *", assumes]),
        ("Estimate", "r", [animals(row.reported_estimate), _estimate(row)]),
        (f"{level_name(row.level)} interval", "l", limits),
        ("Method", "w", [unequal.method_name(context), f"{method.title}, {_interval_name(row)}"]),
    ]
    return grid(columns, [True, False])


def _own_name(rows: Sequence[EstimateRow], plain: str) -> str:
    """What a row's own answer is called beside the reported one."""
    if unequal.any_shared(rows):
        return "Alone"
    return "Equal" if any(map(stands_beside, rows)) else plain


def _methods_used(rows: Sequence[EstimateRow], title_of: dict[str, str]) -> list[str]:
    parts = [row for row in rows if row.method in METHODS]
    titles = "; ".join(dict.fromkeys(title_of[row.method or ""] for row in parts))
    intervals = "; ".join(dict.fromkeys(map(_interval_name, parts)))
    return [f"{_own_name(rows, 'Method')}: {titles}. Interval: {intervals}."] if parts else []


def _comparison(rows: Sequence[EstimateRow], decimals: int, *, by_method: bool) -> Grid:
    names = [(row.method if by_method else _interval_name(row)) or "" for row in rows]
    starred = [
        f"{name} *" if row.recommended else name for name, row in zip(names, rows, strict=True)
    ]
    limits = [span(row.lower, row.upper, decimals) for row in rows]
    columns = [
        group_column(rows),
        ("Method" if by_method else "Interval", "l", starred),
        ("Estimate", "r", [_estimate(row, decimals) for row in rows]),
    ]
    header = f"{level_name(rows[0].level)} interval"
    if by_method:
        columns.append(("SE", "r", [figure(row.se, decimals + 1) for row in rows]))
        columns += [(header, "l", limits), ("Interval", "w", list(map(_interval_name, rows)))]
    else:
        widths = (None if r.upper is None else r.upper - (r.lower or 0) for r in rows)
        columns += [(header, "l", limits), ("Width", "r", [figure(x, decimals) for x in widths])]
    return grid(columns, [row.recommended for row in rows])


def _details(rows: Sequence[EstimateRow]) -> Iterator[str]:
    single = rows[0] if len(rows) == 1 else None
    of_intervals = len(rows) > 1 and not rows[0].group and rows[0].visit is None
    if of_intervals and len({row.method for row in rows}) == 1:
        yield f"Method: {METHODS[rows[0].method or ''].title}."
    uppers = [row.reported_upper for row in rows]
    # A table of groups seldom has room for the limits that are not reported.
    if not rows[0].group or len(unequal.first_rows(rows)) < len(rows):
        uppers += [upper for row in rows for upper in (row.upper, row.unequal_upper)]
    unbounded = math.inf in uppers
    if unbounded and not (single and not single.group and single.reported_upper == math.inf):
        yield "Unbounded means that the data set no upper limit."
    if drawn := next((row for row in rows if row.reps), None):
        median = f"; median {animals(single.median)}" if single else ""
        yield f"Bootstrap: {drawn.reps:,} replicates, seed {drawn.seed}{median}."

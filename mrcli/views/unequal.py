"""How the answer that lets animals differ is set beside the usual one."""

from collections.abc import Sequence

from mrcli.analysis.results import Context, Result
from mrcli.core.page import Page, grid, span
from mrcli.core.remedies import current_voice
from mrcli.core.terms import word
from mrcli.core.wording import animals, level_name
from mrcli.designs.common.columns import group_column
from mrcli.rows import EstimateRow
from mrcli.stats.estimators.methods import SHARED, UNEQUAL

# With the closure checks, the faults that leave both answers too high.
_NOT_ALLOWED_FOR = ("misread-tags", "long-study")


def stands_beside(row: EstimateRow) -> bool:
    """Whether the reported answer is shared or lets animals differ, and the row has another too."""
    return row.reported_method == SHARED.name or row.reported_method == UNEQUAL.name != row.method


def any_shared(rows: Sequence[EstimateRow]) -> bool:
    return any(row.reported_method == SHARED.name for row in rows)


def first_rows(rows: Sequence[EstimateRow]) -> list[EstimateRow]:
    return [row for i, row in enumerate(rows) if i == 0 or row.group != rows[i - 1].group]


def _assumed_cv(context: Context) -> float | None:
    """The spread of catchability, if it is the user's and not the data's."""
    used = any("heterogeneity" not in one.answer.ignored for one in context.answered)
    return context.request.heterogeneity if context.request and used else None


def method_name(context: Context) -> str:
    cv = _assumed_cv(context)
    methods = context.answered[0].design.methods
    title = next(method.title for method in methods if method.name == UNEQUAL.name)
    return title if cv is None else f"At an assumed CV of {cv:g}"


def footnote(result: Result[EstimateRow]) -> str:
    if any_shared(result.rows):
        return _shared_footnote(result._context)
    if (cv := _assumed_cv(result._context)) is not None:
        assumed = f"catchability varies with a CV of {cv:g}"
        return f"* Report this one if {assumed}, and say that you assumed it."
    if result[0].group:
        return f"{_these()}: they let {_differ()}. Equal does not."
    raised = {notice.code for notice in (*result.warnings, *result.notes)}
    if any(code in _NOT_ALLOWED_FOR or code.startswith("closure") for code in raised):
        return "* Report this one, but read the warning first: both answers may be too high."
    if "unequal-catchability" in raised:
        return "* Report this one: some were found far more often than others."
    return f"* Report this one: real {word('animals')} differ, even where no test shows it."


def _these() -> str:
    """The reader of a report has no choice to make."""
    return "* The estimates reported" if current_voice() == "plain" else "* Report these"


def _differ() -> str:
    return f"{word('animals')} differ in {word('catchability')}"


def _shared_footnote(context: Context) -> str:
    assert context.request is not None
    said = f"{_these()}: the groups inform each other's catchability."
    if (cv := context.request.heterogeneity) is not None:
        return f"{said} Within each it is assumed to vary with a CV of {cv:g}."
    rows = [part.row for part in context.parts if part.size]
    if all(row.unequal_lower is None for row in rows):
        return f"{said} A group's animals are taken to be equally catchable. If not, they are low."
    if all((row.visits or 0) <= 2 for row in rows):
        return f"{said} Two passes cannot show whether the animals left are harder to catch."
    return f"{_these()}: groups inform each other and animals may differ, unlike Alone."


def columns(rows: Sequence[EstimateRow], interval: str) -> list[tuple[str, str, list[str]]]:
    sizes = ["" if row.reported_lower is None else animals(row.reported_estimate) for row in rows]
    limits = [span(row.reported_lower, row.reported_upper) for row in rows]
    return [("Shared *" if any_shared(rows) else "Unequal *", "r", sizes), (interval, "l", limits)]


def after_comparison(rows: Sequence[EstimateRow]) -> Page:
    opening = f"If they differ, as real {word('animals')} do"
    if not rows[0].group:
        return [f"{opening}, report {_in_words(*rows[0].reported[:3])}."]
    firsts = first_rows(rows)
    (_, align, sizes), limits = columns(firsts, f"{level_name(rows[0].level)} interval")
    table = grid([group_column(firsts), ("Estimate", align, sizes), limits])
    return [f"{opening}, report these:", table]


def not_reported(rows: Sequence[EstimateRow]) -> list[str]:
    """One study's unequal answer, where another was asked for."""
    row = rows[0]
    if row.group or row.lists or row.unequal_lower is None or row.reported_method == UNEQUAL.name:
        return []
    figures = _in_words(row.unequal_estimate, row.unequal_lower, row.unequal_upper)
    return [f"Letting {_differ()} gives {figures}."]


def _in_words(estimate: float | None, lower: float | None, upper: float | None) -> str:
    return f"{animals(estimate)} ({span(lower, upper)})"

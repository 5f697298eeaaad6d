"""The lines under a table: what to report and why, and whether the sample will do."""

import math
from collections.abc import Sequence

from mrcli.analysis.results import Result
from mrcli.core.notices import TOO_FEW
from mrcli.core.terms import word
from mrcli.core.wording import plural
from mrcli.rows import EstimateRow
from mrcli.stats.sample_size import VERY_WIDE
from mrcli.views import unequal


def instruction(result: Result[EstimateRow]) -> list[str]:
    """A comparison of methods has its own, and an answer that was asked for needs no reason."""
    request, row = result._context.request, result[0]
    assert request is not None
    if request.compare and not result._context.open_design:
        return []
    beside = unequal.stands_beside(row) and not row.lists
    if len(result) == 1 and row.reported_upper == math.inf:
        return [f"{'* ' * beside}Report only the lower limit: the data set no upper one."]
    if beside:
        return [unequal.footnote(result)]
    [(_, design, answer)] = result._context.answered
    reason = design.view().reason
    if reason is None or request.names_answer:
        return []
    return [f"Report {'this' if len(result) == 1 else 'these'}: {reason(answer)}."]


def on_the_sample(rows: Sequence[EstimateRow]) -> str:
    """The rules on sample size guard against bias alone, so the interval is judged too."""
    row, fold = rows[0], max(map(_fold, rows))
    times = f"{fold:,.{0 if fold >= 10 else 1}f}-fold"
    width = "no upper limit" if fold == math.inf else f"limits {times} apart"
    if row.sample_size and row.sample_needed is not None and not row.lists:
        rule = (
            f"geometric mean {word('catch')} {row.sample_size:,.1f}, "
            f"minimum {row.sample_needed:,.1f}"
        )
        if not row.sample_ok:
            return f"Sample size is too small: {rule}."
        if fold > VERY_WIDE:
            return f"Sample size is enough for low bias, not for precision: {width}."
        if set(TOO_FEW).isdisjoint(row.warnings):
            return f"Sample size is enough: {rule}."
    if row.visit is not None and fold < math.inf:
        width = f"limits up to {times} apart"
    if fold > VERY_WIDE:
        return f"Sample size is too small for precision: {width}."
    if any(code in TOO_FEW for one in rows for code in one.warnings) or any(
        one.sample_ok is False for one in rows
    ):
        return f"Sample size is small: {width}."
    return f"Sample size is enough to bound the estimate: {width}."


def for_groups(result: Result[EstimateRow]) -> list[str]:
    """The instruction, where every group has its method for the same reason."""
    context, reasons = result._context, set[str]()
    assert context.request is not None
    for design, answers in context.answers_by_design().items():
        reason = design.view().reason
        reasons |= {reason(answer) if reason else "" for answer in answers}
    if context.request.names_answer or len(reasons) != 1 or "" in reasons:
        return []
    return [f"Report these: {reasons.pop()}."]


def on_samples(rows: Sequence[EstimateRow]) -> list[str]:
    parts = [row for row in rows if not row.total and row.reported_lower is not None]
    wide = sum(_fold(row) > VERY_WIDE for row in parts)
    judged = [row.sample_ok for row in parts if row.sample_ok is not None]
    if judged and not unequal.any_shared(rows):
        every = plural(len(judged), "group" if parts[0].visit is None else "visit")
        met = f"The minimum sample is met in {sum(judged):,} of {every}."
        return [met + f" In {wide:,} the limits are over {VERY_WIDE}-fold apart." * bool(wide)]
    sizes = plural(len(parts), "size")
    return [f"The samples set limits within {VERY_WIDE}-fold for {len(parts) - wide:,} of {sizes}."]


def _fold(row: EstimateRow) -> float:
    """How many times the lower limit the upper one is."""
    if not row.reported_lower or row.reported_upper is None:
        return 1
    return row.reported_upper / row.reported_lower

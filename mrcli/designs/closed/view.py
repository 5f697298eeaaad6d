"""How the answer that lets animals differ is set beside the usual one."""

from collections.abc import Iterator, Sequence

from mrcli.analysis.answered import Estimation
from mrcli.core.page import Page, grid, span
from mrcli.core.remedies import Remedy
from mrcli.core.wording import animals, level_name, p_value
from mrcli.designs.closed.unequal import TRIAL_HETEROGENEITY, can_measure, reported
from mrcli.rows import EstimateRow
from mrcli.stats.alarms import FALSE_ALARMS
from mrcli.stats.estimators.methods import UNEQUAL
from mrcli.views.common import group_column

# With the closure checks, the faults that leave both answers too high.
_NOT_ALLOWED_FOR = ("misread-tags", "long-study")


def _assumed(estimation: Estimation) -> bool:
    """Whether the spread of catchability is the user's, and not the data's."""
    studies = (choice.study for choice in estimation.choices)
    return estimation.request.heterogeneity is not None and not all(map(can_measure, studies))


def method_name(estimation: Estimation) -> str:
    if _assumed(estimation):
        return f"At an assumed CV of {estimation.request.heterogeneity:g}"
    return UNEQUAL.title


def footnote(rows: Sequence[EstimateRow], estimation: Estimation, raised: set[str]) -> str:
    if _assumed(estimation):
        cv = f"a CV of {estimation.request.heterogeneity:g}"
        return f"* Report this one if catchability varies with {cv}, and say that you assumed it."
    if rows[0].group:
        return "* Report these: they let animals differ in catchability. Equal does not."
    if any(code in _NOT_ALLOWED_FOR or code.startswith("closure") for code in raised):
        return "* Report this one, but read the warning first: both answers may be too high."
    # Loaded here, so that an estimate from two visits starts without the tests.
    from mrcli.designs.closed.checks.battery import unequal_p_values

    studies = [choice.study for choice in estimation.choices if can_measure(choice.study)]
    [p] = unequal_p_values(studies) or [None]
    if p is not None and p < FALSE_ALARMS:
        return f"* Report this one. Some were found far more often than others ({p_value(p)})."
    return "* Report this one. Catchability differs in real life, even where no test shows it."


def columns(rows: Sequence[EstimateRow], interval: str) -> list[tuple[str, str, list[str]]]:
    sizes = ["" if row.unequal_lower is None else animals(row.unequal_estimate) for row in rows]
    limits = [span(row.unequal_lower, row.unequal_upper) for row in rows]
    return [("Unequal *", "r", sizes), (interval, "l", limits)]


def after_comparison(rows: Sequence[EstimateRow]) -> Page:
    firsts = [row for i, row in enumerate(rows) if i == 0 or row.group != rows[i - 1].group]
    if not rows[0].group:
        return [f"If they differ, as real animals do, report {_in_words(rows[0])}."]
    (_, align, sizes), limits = columns(firsts, f"{level_name(rows[0].level)} interval")
    table = grid([group_column(firsts), ("Estimate", align, sizes), limits])
    return ["If they differ, as real animals do, report these:", table]


def _in_words(row: EstimateRow) -> str:
    estimate, lower, upper = reported(row)
    return f"{animals(estimate)} ({span(lower, upper)})"


def assumption(rows: Sequence[EstimateRow], estimation: Estimation) -> Iterator[str]:
    """What the answer takes for granted, where that is not plain from the table."""
    if not estimation.reports_unequal and len(rows) == 1 and rows[0].unequal_lower is not None:
        yield f"Letting animals differ in any way, measured or not, gives {_in_words(rows[0])}."
    request = estimation.request
    if request.heterogeneity is not None:
        if request.method == UNEQUAL.name and _assumed(estimation):
            yield f"Catchability is assumed to vary with a CV of {request.heterogeneity:g}."
        return
    blind = [choice.study for choice in estimation.choices if not can_measure(choice.study)]
    if not blind or request.odds_ratio is not None:
        return
    some = len(blind) < len(estimation.choices)
    opening = "With counts or two visits, the estimate" if some else "This"
    line = f"{opening} assumes that all animals are equally catchable. If not, it is too low."
    trial = Remedy("To see how far", {"heterogeneity": TRIAL_HETEROGENEITY})
    removal = any(study.removal for study in blind)
    yield line if removal else f"{line} {trial.sentence()}"

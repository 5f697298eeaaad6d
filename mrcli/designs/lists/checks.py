"""The rows of `mr check` for lists."""

from dataclasses import replace

from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.wording import p_value
from mrcli.designs.closed.checks.rows import check_all
from mrcli.designs.closed.sample_rules import sample_checks
from mrcli.designs.lists import loglinear
from mrcli.designs.lists.advice import about_overlaps
from mrcli.designs.lists.answer import best_answer
from mrcli.designs.lists.record import is_declared
from mrcli.designs.lists.table import ListTable
from mrcli.designs.protocol import unless_failed
from mrcli.rows import CheckRow
from mrcli.stats.special import chi_squared_tail


def checks(study: Study, request: Request) -> list[CheckRow]:
    """Lists that are only implied keep the rows that they have as visits."""
    table = ListTable.of_study(study)
    if is_declared(study):
        size = request.n_guess or best_answer(table, request.level).estimate or table.seen
        usual = sample_checks(study, request.adding(n_guess=size))
    else:
        usual = unless_failed(check_all([study], request)[0])
    faults = " ".join(notice.message for notice in about_overlaps(table))
    said = faults or "Each list shares people with another, and none lies inside another."
    overlap = CheckRow(group={}, check="list-overlap", ok=not faults, message=said)
    return [*usual, *[overlap] * bool(table.on_several), _independence(table, 1 - request.level)]


def _independence(table: ListTable, alpha: float) -> CheckRow:
    row = CheckRow(group={}, check="dependent-lists", message="Not tested: it takes three lists.")
    if len(table.names) < loglinear.FEWEST_LISTS:
        return row
    deviance, df = loglinear.independence_test(table)
    if not table.on_several or df < 1:
        return replace(row, message="Not tested: too few are on two lists.")
    p = chi_squared_tail(deviance, df)
    given = " within each class" if table.classes[0] else ""
    said = f"The overlaps fit lists that are independent{given} ({p_value(p)})."
    if p < alpha:
        said = (
            f"The lists depend on each other{given} ({p_value(p)}), as most do. The log-linear "
            "estimates allow for that, and formulas such as Chapman's do not."
        )
    return replace(row, ok=p >= alpha, statistic=deviance, df=df, p=p, message=said)

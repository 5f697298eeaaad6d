"""What keeps a report of many groups short: a summary, tables that fit a page, and a tally."""

import math
from typing import Any

from mrcli.analysis.results import Result
from mrcli.core.document import Block, Table
from mrcli.core.page import Column, Grid, figure, grid, grid_of
from mrcli.core.wording import group_name, level_name, listing, plural
from mrcli.rows import CheckRow, EstimateRow
from mrcli.views import checks, groups
from mrcli.views.common import decimals_of, per_what
from mrcli.views.order import in_natural_order

# More columns than this do not fit across an upright page.
_MOST_COLUMNS = 11
_GROUPS_NAMED = 12


def extremes(answer: Result[Any]) -> str:
    """As in "Densities run from 79 (OG / 1988) to 369 (CC / 1997) per 100 m."."""
    rows = [x for x in answer if isinstance(x, EstimateRow) and not x.total and x.visit is None]
    dense = any(row.reported_density is not None for row in rows)
    sizes = [(x.reported_density if dense else x.reported_estimate, x.group) for x in rows]
    known = [(size, group_name(x)) for size, x in sizes if size is not None and size < math.inf]
    if len(known) < 2:
        return "The table below has them all."
    digits = groups.decimals_for([x for x, _ in known]) if dense else decimals_of(answer._context)
    least, most = (f"{figure(size, digits)} ({name})" for size, name in (min(known), max(known)))
    subject = f"Densities {per_what(answer._context)}" if dense else "They"
    said = f"{subject} run from {least} to {most}."
    if unbounded := sum(row.reported_upper == math.inf for row in rows):
        said += f" For {plural(unbounded, 'group')} the data set no upper limit."
    return said


def tables(answer: Result[Any], whole: Grid) -> tuple[Table, list[Block]]:
    """The page's table, and a second for densities and biomass if they make it too wide."""
    intervals = f"with {level_name(answer[0].level)} intervals"
    single = Table(whole, f"Estimates, {intervals}."), list[Block]()
    if len(whole.headers) <= _MOST_COLUMNS or not isinstance(answer[0], EstimateRow):
        return single
    answer = in_natural_order(answer)
    sizes, amounts = groups.in_two(answer)
    if not any(map(_is_filled_with_numbers, amounts)) or whole != groups.table(answer):
        return single
    totals = [bool(row.total) for row in answer]
    fields = {"reported_density_lower": "density", "biomass_lower": "biomass"}
    held = (x for name, x in fields.items() if any(getattr(r, name) is not None for r in answer))
    second = Table(grid_of(amounts, totals), f"{' and '.join(held).capitalize()}, {intervals}.")
    return Table(grid_of(sizes, totals), f"Catches and estimates, {intervals}."), [second]


def _is_filled_with_numbers(column: Column) -> bool:
    return column.decimals is not None and any(column.cells())


def tally(result: Result[CheckRow]) -> list[Block]:
    """A row for each check, since a row for each group would fill pages."""
    made: dict[str, list[CheckRow]] = {}
    for row in in_natural_order(result):
        if row.ok is not None:
            made.setdefault(checks.title(row.check or ""), []).append(row)
    failed = [[group_name(row.group) for row in rows if not row.ok] for rows in made.values()]
    every = [row for rows in made.values() for row in rows]
    tested = len({tuple(row.group.values()) for row in every if row.p is not None})
    opening = f"{sum(map(len, failed)):,} of {plural(len(every), 'check')} failed. "
    if tested:
        opening += f"The assumptions could be tested in {plural(tested, 'group')}."
    else:
        opening += "They concern the sample only: these data allow no test of the assumptions."
    if not any(failed):
        return [opening, *result._context.remarks]
    meanings = [next((x.message for x in rows if not x.ok), "") for rows in made.values()]
    columns = [
        ("Check", "w", list(made)),
        ("Made", "r", [figure(len(rows)) for rows in made.values()]),
        ("Failed", "r", [figure(len(names)) for names in failed]),
        (
            "Failed in",
            "w",
            [listing(names, _GROUPS_NAMED, "; ") if names else "" for names in failed],
        ),
        ("In the first of these", "w", meanings),
    ]
    return [opening, Table(grid(columns), "The checks, over all groups."), *result._context.remarks]

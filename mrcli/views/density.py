"""Density and biomass, where the table of groups does not hold them."""

from collections.abc import Sequence

from mrcli.analysis.results import Context
from mrcli.core.page import Column, Page, grid
from mrcli.core.wording import level_name
from mrcli.designs.common.columns import group_column
from mrcli.rows import EstimateRow
from mrcli.views.common import per_what, weight_unit
from mrcli.views.groups import decimals_for
from mrcli.views.unequal import stands_beside


def page(rows: Sequence[EstimateRow], context: Context) -> Page:
    per, unit = per_what(context), weight_unit(context)
    density, density_limits = _figures(rows, "reported_density")
    biomass, biomass_limits = _figures(rows, "biomass")
    star, interval = " *" * any(map(stands_beside, rows)), f"{level_name(rows[0].level)} interval"
    if len(rows) == 1 and not rows[0].group:
        said: Page = []
        if density_limits[0]:
            said.append(f"Density{star}: {density[0] or 'undefined'} ({density_limits[0]}) {per}.")
        if biomass_limits[0]:
            [mean], [spread] = (_figures(rows, x)[0] for x in ("mean_weight", "biomass_density"))
            said.append(
                f"Biomass{star} ({unit}): {biomass[0] or 'undefined'} ({biomass_limits[0]}), "
                f"{f'or {spread} {per}, ' if spread else ''}at a mean weight of {mean}."
            )
        return said
    if not any([*density_limits, *biomass_limits]):
        return []
    columns = [
        group_column(rows),
        ("Visit", "l", ["" if row.visit is None else str(row.visit) for row in rows]),
        (f"Density{star} {per}", "r", density),
        (interval, "l", density_limits),
        (f"Biomass{star} ({unit})", "r", biomass),
        (interval, "l", biomass_limits),
    ]
    return [grid(columns, [bool(row.total) for row in rows])]


def _figures(rows: Sequence[EstimateRow], field: str) -> tuple[list[str], list[str]]:
    """A field's cells, and those of its interval."""
    values, lower, upper = (
        [getattr(row, field + end, None) for row in rows] for end in ("", "_lower", "_upper")
    )
    digits = decimals_for(values if any(values) else lower)
    return Column("", values, digits).cells(), Column("", lower, digits, uppers=upper).cells()

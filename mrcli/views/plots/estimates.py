"""Which picture goes with an estimate, a check, a summary or a table of models."""

from typing import Any

from matplotlib.figure import Figure

from mrcli.analysis.results import Result
from mrcli.core.errors import DataError
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.wording import group_name, level_name
from mrcli.designs.closed import plot as closed_plot
from mrcli.designs.common.columns import group_header
from mrcli.designs.covariates import plot as covariates_plot
from mrcli.designs.registry import home_of
from mrcli.drawing.forest import Entry, forest
from mrcli.rows import CheckRow, EstimateRow, ModelRow
from mrcli.stats.estimators.methods import DEPENDENT_LISTS
from mrcli.views.common import quantity
from mrcli.views.compare import has_densities
from mrcli.views.models import shown
from mrcli.views.plots.groups_over_time import of_groups
from mrcli.views.unequal import any_shared, stands_beside


def estimate(result: Result[EstimateRow]) -> Figure:
    request, drawn = result._context.request, None
    assert request is not None
    designs = result._context.answers_by_design()
    if len(designs) == 1:
        [(design, answers)] = designs.items()
        alone = not (result[0].group or request.compare)
        drawn = design.plot_groups(answers) or (design.plot(answers[0], request) if alone else None)
    if drawn is None and result[0].group and not request.compare:
        drawn = of_groups(result.rows) or _groups(result)
    return drawn or _compared(result, request)


def _groups(result: Result[EstimateRow]) -> Figure:
    beside, dense, entries = any(map(stands_beside, result)), has_densities(result._context), []
    for row in result:
        reported, own = row.reported[:3], (row.estimate, row.lower, row.upper)
        if dense:
            reported = row.reported_density, row.reported_density_lower, row.reported_density_upper
            own = row.density, row.density_lower, row.density_upper
        name = "Total" if row.is_grand_total else group_name(row.group)
        entries.append(Entry(name, *reported, bool(row.total), own if beside else None))
    title = f"Estimates with {level_name(result[0].level)} intervals"
    what, axis = group_header(result.rows), quantity(result._context)
    return forest(entries, title, what, axis, shared=any_shared(result.rows))


def _compared(result: Result[EstimateRow], request: Request) -> Figure:
    compare, entries = request.compare, []
    for index, row in enumerate(result):
        group, own = group_name(row.group), (row.estimate, row.lower, row.upper)
        prefix = f"{group}: " if group else ""
        apart = stands_beside(row) or row.reported_method == DEPENDENT_LISTS.name != row.method
        if apart and (index == 0 or row.group != result[index - 1].group):
            name = f"{prefix}{row.reported_method} (report this)"
            entries.append(Entry(name, *row.reported[:3], strong=True))
        name = (row.interval if compare == "intervals" else row.method) or ""
        chosen = bool(compare) and (*own, row.method) == row.reported
        entries.append(Entry(f"{prefix}{name}{' (report this)' if chosen else ''}", *own, chosen))
    what = group_header(result.rows) or ("Interval" if compare == "intervals" else "Method")
    return forest(entries, f"Estimates with {level_name(result[0].level)} intervals", what)


def models(result: Result[ModelRow]) -> Figure:
    entries = []
    for row in shown(result.rows):
        name = ": ".join(filter(None, (group_name(row.group), row.model)))
        name += "" if row.weight is None else f" ({row.weight:.0%})"
        entries.append(Entry(name, row.estimate, row.lower, row.upper, row.aic is None))
    title = f"Estimates by model, with {level_name(result[0].level)} intervals"
    return forest(entries, title, "Model (AIC weight)")


def check(result: Result[CheckRow]) -> Figure:
    """The lengths where they were tested, and else the counts."""
    assert result._context.dataset is not None
    groups = covariates_plot.tested_groups(result._context.dataset, result.rows)
    return covariates_plot.of_checks(groups) if groups else counts(result)


def lengths(result: Result[CheckRow]) -> Figure:
    assert result._context.dataset is not None
    if not (groups := covariates_plot.tested_groups(result._context.dataset, result.rows)):
        raise DataError("No lengths were tested.")
    return covariates_plot.selectivity(groups)


def counts(result: Result[Any]) -> Figure:
    dataset = result._context.dataset
    assert dataset is not None
    study = dataset.groups[0].study
    if len(dataset.groups) > 1 or study is None:
        raise DataError(
            f"This plot shows one study. Pick a group with {spelled(where=...)}, or plot the "
            "estimates."
        )
    return home_of(study).plot_data(study) or closed_plot.of_data(study)

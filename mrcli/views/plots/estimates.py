"""Which picture goes with an estimate, an interval, a check or a table of models."""

from importlib import import_module
from typing import Any

from matplotlib.figure import Figure

from mrcli.analysis.answered import Estimation
from mrcli.analysis.results import Result
from mrcli.core.dataset import Group
from mrcli.core.errors import DataError
from mrcli.core.remedies import spelled
from mrcli.core.study import stacked_counts
from mrcli.core.wording import group_name, level_name
from mrcli.designs.closed import panels as one_study
from mrcli.designs.closed.estimators import recommended_size, with_terms
from mrcli.designs.closed.unequal import reported, stands_beside
from mrcli.designs.covariates import selectivity
from mrcli.designs.registry import HOMES
from mrcli.drawing import over_time, style
from mrcli.drawing.forest import Entry, forest
from mrcli.rows import CheckRow, EstimateRow, ModelRow
from mrcli.stats.estimators.methods import UNEQUAL
from mrcli.stats.intervals.catalogue import BOOTSTRAP, bootstrap_estimates
from mrcli.stats.intervals.exact import exact_limits
from mrcli.views.common import group_header
from mrcli.views.models import shown

# Each group's lengths take a row of two panels.
_MOST_MEASURED = 6


def _estimation(result: Result[EstimateRow]) -> Estimation:
    assert result._context.estimation is not None
    return result._context.estimation


def _of_approach(result: Result[EstimateRow]) -> Figure | None:
    """An approach draws one study. Only a series of visits also suits several."""
    estimation = _estimation(result)
    if not estimation.approached or (estimation.request.compare and not estimation.request.open):
        return None
    first = estimation.approached[0]
    plots = import_module(f"mrcli.designs.{HOMES.get(first.name, first.name)}.plot")
    if estimation.request.open:
        return plots.over_time(result.rows, [one.answer for one in estimation.approached])
    return None if result[0].group else plots.figure(first.answer)


def estimate(result: Result[EstimateRow]) -> Figure:
    if own := _of_approach(result):
        return own
    compare = _estimation(result).request.compare
    if result[0].group and not compare and (dated := over_time.of_groups(result.rows)):
        return dated
    if len(result) > 1 or result[0].group:
        return _compared(result)
    study, row = _estimation(result).choices[0].surviving, result[0]
    if row.unequal_lower is not None:
        return _with_unequal(result)
    if study.visits == 2 and not study.removal:
        return _likelihood(result)
    figure, [left, right] = style.panels(2, 4.3)
    if study.removal:
        one_study.depletion(left, study, row.estimate)
        one_study.likelihood(right, study, row)
    else:
        one_study.marked_share(left, study, row.estimate)
        one_study.settling(right, study, row.level)
    return figure


def _with_unequal(result: Result[EstimateRow]) -> Figure:
    [choice], row = _estimation(result).choices, result[0]
    study, (estimator, _) = choice.surviving, choice.runs[0]
    equal = row.estimate, row.lower, row.upper
    if row.method == UNEQUAL.name:
        lower, upper = exact_limits(stacked_counts([study]), row.level)
        equal = recommended_size(study), float(lower[0]), float(upper[0])
    name = estimator.title if estimator.lets_animals_differ else "If equally catchable"
    if study.visits == 2:
        figure, [top] = style.panels(height=2.4)
    else:
        figure, _ = style.panels(0, 6.3)
        axes = figure.subplot_mosaic("aa;bc", height_ratios=(1, 2.3))
        top = axes["a"]
        one_study.marked_share(axes["b"], study, recommended_size(study))
        one_study.settling(axes["c"], study, row.level)
    one_study.both_answers(top, row, (name, equal))
    return figure


def interval(result: Result[EstimateRow]) -> Figure:
    if len(result) > 1 or result[0].group or _estimation(result).approached:
        return estimate(result)
    request, [choice] = _estimation(result).request, _estimation(result).choices
    [(estimator, name)] = choice.runs
    if not name.startswith(BOOTSTRAP):
        has_more = estimator.needs == "histories" or result[0].unequal_lower is not None
        return estimate(result) if has_more else _likelihood(result)
    # The same seed draws the same replicates as gave the limits.
    sample = estimator.batch([choice.surviving])[0]
    ordered = bootstrap_estimates(
        name, sample, with_terms(estimator, request.terms), request.settings
    )
    seen = choice.surviving.seen
    ordered = seen + (request.odds_ratio or 1) * (ordered - seen)
    figure, [axes] = style.panels(height=4.3)
    one_study.bootstrap(axes, ordered, result[0])
    return figure


def _likelihood(result: Result[EstimateRow]) -> Figure:
    if result[0].odds_ratio is not None:
        # The likelihood assumes independent lists, which this estimate does not.
        return _compared(result)
    figure, [axes] = style.panels(height=4.3)
    one_study.likelihood(axes, _estimation(result).choices[0].surviving, result[0])
    return figure


def _compared(result: Result[EstimateRow]) -> Figure:
    compare = _estimation(result).request.compare
    beside = _estimation(result).reports_unequal and any(map(stands_beside, result))
    entries = []
    for index, row in enumerate(result):
        group, own = group_name(row.group), (row.estimate, row.lower, row.upper)
        if row.group and not compare:
            name = "Total" if row.total else group
            figures, equal = (reported(row), own) if beside else (own, None)
            entries.append(Entry(name, *figures, bool(row.total), equal))
            continue
        prefix = f"{group}: " * bool(group)
        if stands_beside(row) and (index == 0 or row.group != result[index - 1].group):
            entries.append(Entry(f"{prefix}unequal (report this)", *reported(row), strong=True))
        starred = bool(compare) and row.recommended and not stands_beside(row)
        name = (row.interval if compare == "intervals" else row.method) or ""
        entries.append(Entry(f"{prefix}{name}{' (recommended)' * starred}", *own, starred))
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
    """The lengths where they were tested, below the counts if those show a trend."""
    if not (groups := _measured(result)):
        return counts(result)
    from mrcli.designs.covariates import plot as covariates

    study = groups[0].study
    assert study is not None
    if groups[0].labels or study.counts.informative.sum() <= 1:
        return covariates.selectivity(groups)
    figure = Figure((9.2, 8), layout="constrained")
    axes = [figure.add_subplot(2, 2, place + 1) for place in range(4)]
    one_study.catches(axes[0], study)
    one_study.marked_share(axes[1], study, recommended_size(study))
    covariates.selectivity_panels(axes[2], axes[3], study)
    return figure


def _measured(result: Result[CheckRow]) -> list[Group]:
    """The groups that were tested for size selectivity, if they are few enough to draw."""
    dataset = result._context.dataset
    assert dataset is not None
    rows = (row for row in result if row.check in selectivity.TITLES and row.p is not None)
    tested = {tuple(row.group.items()) for row in rows}
    groups = [group for group in dataset.groups if tuple(group.labels.items()) in tested]
    return groups if len(groups) <= _MOST_MEASURED else []


def lengths(result: Result[CheckRow]) -> Figure:
    if not (groups := _measured(result)):
        raise DataError("No lengths were tested.")
    from mrcli.designs.covariates import plot as covariates

    return covariates.selectivity(groups)


def counts(result: Result[Any]) -> Figure:
    dataset = result._context.dataset
    assert dataset is not None
    study = dataset.groups[0].study
    if len(dataset.groups) > 1 or study is None:
        raise DataError(
            f"This plot shows one study. Pick a group with {spelled(where=...)}, or plot the "
            "estimates."
        )
    if study.record:
        name = study.record.approach
        plots = import_module(f"mrcli.designs.{HOMES.get(name, name)}.plot")
        if hasattr(plots, "of_record"):
            return plots.of_record(study.record)
    trend = study.counts.informative.sum() > 1
    figure, axes = style.panels(2 if trend else 1, 4.3)
    if study.removal:
        one_study.depletion(axes[0], study, None)
    else:
        one_study.catches(axes[0], study)
    if trend:
        one_study.marked_share(axes[1], study, recommended_size(study))
    return figure

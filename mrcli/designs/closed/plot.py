"""The pictures of one closed study: the marked share, the estimate visit by visit, the catches."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mrcli.core.request import Request
from mrcli.core.study import Study, stacked_counts
from mrcli.core.wording import animals, level_name
from mrcli.designs.closed.estimators import recommended_size
from mrcli.designs.common.choice import Choice
from mrcli.designs.common.plots import bootstrap_figure
from mrcli.designs.protocol import Answer
from mrcli.drawing import panels, style
from mrcli.drawing.panels import legend_below
from mrcli.rows import Reported
from mrcli.stats.estimators.likelihood import hypergeometric_loglik
from mrcli.stats.estimators.methods import UNEQUAL
from mrcli.stats.intervals.exact import exact_limits

_MOST_STEPS = 20


def figure(answer: Answer[Choice], request: Request) -> Figure | None:
    study, row, (estimator, _) = answer.detail.surviving, answer.rows[0], answer.detail.runs[0]
    if drawn := bootstrap_figure(answer, request):
        return drawn
    if row.unequal_lower is not None:
        return _with_unequal(answer)
    if study.visits > 2 and (request.command != "ci" or estimator.needs == "histories"):
        drawn, [left, right] = style.panels(2, 4.3)
        marked_share(left, study, row.estimate)
        settling(right, study, row.level)
        return drawn
    if row.odds_ratio is not None:
        # The likelihood assumes independent lists, which this estimate does not.
        return None
    drawn, [axes] = style.panels(height=4.3)
    panels.likelihood(
        axes, lambda sizes: hypergeometric_loglik(sizes, study.counts), study.seen, row
    )
    return drawn


def _with_unequal(answer: Answer[Choice]) -> Figure:
    study, row, (estimator, _) = answer.detail.surviving, answer.rows[0], answer.detail.runs[0]
    usual = Reported(row.estimate, row.lower, row.upper, row.method)
    if row.method == UNEQUAL.name:
        lower, upper = exact_limits(stacked_counts([study]), row.level)
        usual = Reported(recommended_size(study), float(lower[0]), float(upper[0]), None)
    unequal = Reported(row.unequal_estimate, row.unequal_lower, row.unequal_upper, UNEQUAL.name)
    name = estimator.title if estimator.lets_animals_differ else "If equally catchable"
    answers = [("If animals differ", unequal), (name, usual)]
    if row.reported_method != UNEQUAL.name:
        answers.reverse()
    if study.visits == 2:
        drawn, [top] = style.panels(height=2.4)
    else:
        drawn, _ = style.panels(0, 6.3)
        axes = drawn.subplot_mosaic("aa;bc", height_ratios=(1, 2.3))
        top = axes["a"]
        marked_share(axes["b"], study, recommended_size(study))
        settling(axes["c"], study, row.level)
    panels.both_answers(top, answers, row.level)
    return drawn


def of_data(study: Study) -> Figure:
    trend = study.counts.informative.sum() > 1
    drawn, axes = style.panels(2 if trend else 1, 4.3)
    catches(axes[0], study)
    if trend:
        marked_share(axes[1], study, recommended_size(study))
    return drawn


def marked_share(axes: Axes, study: Study, size: float | None) -> None:
    counts = study.counts[study.counts.informative]
    areas = 12 + 70 * counts.caught / counts.caught.max()
    shares = counts.recaptured / counts.caught
    axes.scatter(
        counts.marked,
        shares,
        areas,
        style.BLUE,
        label="a visit; area grows with its catch",
        clip_on=False,
        zorder=3,
    )
    if size:
        reach = min(counts.marked.max() * 1.05, size)
        axes.plot(
            [0, reach],
            [0, reach / size],
            color=style.RED,
            label=f"expected of {animals(size)} like animals",
        )
    axes.set(xlim=0, ylim=0, title="Does the marked share rise in line?")
    axes.set(xlabel="Marked animals at large", ylabel="Marked share of the catch")
    axes.yaxis.set_major_formatter(style.percent_tick)
    style.plain_numbers(axes.xaxis)
    legend_below(axes)


def settling(axes: Axes, study: Study, level: float) -> None:
    """The recommended estimate and its exact interval, had the study stopped at each visit."""
    usable = np.flatnonzero(study.counts.informative) + 1
    stops = usable[np.unique(np.linspace(0, len(usable) - 1, _MOST_STEPS).round().astype(int))]
    parts = [study.until(stop) for stop in stops]
    estimate = np.array([recommended_size(part) for part in parts])
    limits = [exact_limits(stacked_counts([part.without_empty_visits()]), level) for part in parts]
    lower, upper = np.array(limits)[..., 0].T
    bounded = np.isfinite(upper)
    top = 1.08 * max(
        estimate.max(), lower.max(), min(upper[bounded].max(initial=0), 4 * estimate[-1])
    )
    top *= 1 if bounded.any() else 1.5
    axes.vlines(
        stops,
        lower,
        np.minimum(upper, top),
        style.BLUE,
        linewidth=1.2,
        label=f"{level_name(level)} exact interval",
    )
    axes.plot(
        stops,
        estimate,
        "o-",
        color=style.RED,
        markersize=4,
        linewidth=1,
        label="estimate, if equally catchable",
    )
    for chosen, fill, name in (
        (~bounded, "black", "no upper limit"),
        (bounded & (upper > top), "white", "limit off the scale"),
    ):
        if chosen.any():
            axes.plot(
                stops[chosen],
                np.full(chosen.sum(), top),
                "^",
                color="black",
                markerfacecolor=fill,
                label=name,
            )
    axes.set(xlabel="Visits so far", ylabel="Population size", title="Does the estimate settle?")
    axes.set_xlim(stops[0] - 0.5, stops[-1] + 0.5)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    style.plain_numbers(axes.yaxis)
    legend_below(axes)


def catches(axes: Axes, study: Study) -> None:
    counts, visits = study.counts, np.arange(study.visits) + 1
    axes.bar(visits, counts.recaptured, color=style.BLUE, label="recaptured")
    axes.bar(
        visits,
        counts.unmarked,
        bottom=counts.recaptured,
        color="white",
        edgecolor=style.GREY,
        label="unmarked",
    )
    axes.set(xlabel="Visit", ylabel="Animals caught", title="The catch on each visit")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    legend_below(axes)

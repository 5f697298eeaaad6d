"""Panels that show one study."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from mrcli.core.page import span
from mrcli.core.samples import Array, Passes
from mrcli.core.study import Study, stacked_counts
from mrcli.core.wording import animals, level_name
from mrcli.designs.closed.estimators import recommended_size
from mrcli.designs.closed.unequal import Figures, reported
from mrcli.designs.removal import fit as removal
from mrcli.drawing import style
from mrcli.rows import EstimateRow
from mrcli.stats.estimators.likelihood import hypergeometric_loglik
from mrcli.stats.intervals.exact import exact_limits

_MOST_STEPS = 20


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
    _legend_below(axes)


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
    _legend_below(axes)


def both_answers(axes: Axes, row: EstimateRow, equal: tuple[str, Figures]) -> None:
    """The answer that lets animals differ, above the one that it is set beside."""
    answers = [("If animals differ (report this)", reported(row)), equal]
    sizes = [x for _, figures in answers for x in figures if x is not None and math.isfinite(x)]
    least, edge = min(sizes), max(sizes) * (1.5 if row.unequal_upper == math.inf else 1)
    for place, (name, (estimate, lower, upper)) in enumerate(answers):
        look: dict[str, Any] = {"color": (style.RED, style.BLUE)[place], "markersize": 7}
        if lower is not None and upper is not None:
            axes.plot([lower, min(upper, edge)], [place, place], linewidth=2, **look)
        axes.plot([estimate] if estimate else [], [place] * bool(estimate), "Do"[place], **look)
        if upper == math.inf:
            axes.plot([edge], [place], ">", **look)
        label = f"{name}: {animals(estimate)} ({span(lower, upper)})"
        axes.text(0.01, place - 0.2, label, transform=axes.get_yaxis_transform())
    _size_axis(axes, least, edge, "Population size")
    axes.set(ylim=(1.35, -0.65), yticks=[])
    axes.set_title(f"Estimates with {level_name(row.level)} intervals")
    axes.spines["left"].set_visible(False)
    axes.grid(axis="x")


def likelihood(axes: Axes, study: Study, row: EstimateRow) -> None:
    assert row.lower is not None and row.upper is not None
    open_ended = math.isinf(row.upper)
    far = 30 * max(row.lower, row.estimate or 0) if open_ended else row.upper
    margin = max(far / row.lower, 1.05) ** 0.35
    sizes = np.geomspace(
        max(study.seen, row.lower / margin), far * (1 if open_ended else margin) + 1, 400
    )
    if study.removal:
        heights = removal.loglik(sizes, Passes(study.counts.caught))
    else:
        heights = hypergeometric_loglik(sizes, study.counts)
    axes.plot(sizes, np.exp(heights - heights.max()), color=style.BLUE, label="likelihood")
    _mark_answer(axes, row, sizes[-1], shaded=True)
    _size_axis(axes, sizes[0], sizes[-1], "Population size")
    axes.set(
        ylim=(0, 1.05), ylabel="Relative likelihood", title="How well each size explains the data"
    )
    _legend_below(axes)


def bootstrap(axes: Axes, ordered: Array, row: EstimateRow) -> None:
    finite = ordered[np.isfinite(ordered)]
    finite = finite if finite.size else np.array([row.lower])
    marks = [x for x in (row.lower, row.upper, row.estimate) if x is not None and math.isfinite(x)]
    low = max(min(finite[0], *marks) - 0.5, 0.1)
    high = max(np.quantile(finite, 0.998), *marks) + 0.5
    edges = (np.geomspace if high > 20 * low else np.linspace)(low, high, 50)
    axes.hist(finite, edges.tolist(), color=style.SKY, edgecolor="white", linewidth=0.4)
    _mark_answer(axes, row, high, shaded=False)
    _size_axis(axes, low, high, "Bootstrap estimate of population size")
    beyond = (
        f"; {share:.1%} lie off the scale" if (share := (ordered > high).mean()) > 0.002 else ""
    )
    axes.set(ylabel="Replicates", title=f"{len(ordered):,} bootstrap replicates{beyond}")
    _legend_below(axes)


def depletion(axes: Axes, study: Study, size: float | None) -> None:
    caught = study.counts.caught
    removed = caught.cumsum() - caught
    axes.plot(removed, caught, "o", color=style.BLUE, label="a pass", clip_on=False, zorder=3)
    if size:
        chance = float(removal.capture_probability(np.array(size), Passes(caught)))
        axes.plot(
            [0, size],
            [chance * size, 0],
            color=style.RED,
            label=f"expected if N is {animals(size)}",
        )
    axes.set(xlim=0, ylim=(0, None), xlabel="Animals removed before the pass", ylabel="Catch")
    axes.set_title("Do the catches fall?")
    _legend_below(axes)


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
    _legend_below(axes)


def _mark_answer(axes: Axes, row: EstimateRow, edge: float, *, shaded: bool) -> None:
    assert row.lower is not None and row.upper is not None
    name = f"{level_name(row.level)} interval ({row.interval}): {span(row.lower, row.upper)}"
    if shaded:
        axes.axvspan(row.lower, min(row.upper, edge), color=style.SKY, alpha=0.25, linewidth=0)
    limits = [limit for limit in (row.lower, row.upper) if math.isfinite(limit)]
    across = axes.get_xaxis_transform()
    axes.vlines(limits, 0, 1, "black", "--", linewidth=1, transform=across, label=name)
    if math.isinf(row.upper):
        axes.text(0.99, 0.5, "no upper limit →", transform=axes.transAxes, ha="right")
    if row.estimate is not None:
        axes.axvline(row.estimate, color=style.RED, label=f"estimate: {animals(row.estimate)}")


def _size_axis(axes: Axes, low: float, high: float, name: str) -> None:
    logarithmic = bool(high > 20 * low)
    if logarithmic:
        axes.set_xscale("log")
    axes.set_xlabel(name + " (log scale)" * logarithmic)
    style.plain_numbers(axes.xaxis, math.log10(high / low) * logarithmic)


def _legend_below(axes: Axes) -> None:
    axes.legend(
        loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=2, fontsize=8.5, columnspacing=1.2
    )

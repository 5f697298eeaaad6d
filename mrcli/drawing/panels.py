"""Panels that show one answer: its interval, its likelihood and its bootstrap."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from mrcli.core.page import span
from mrcli.core.samples import Array
from mrcli.core.wording import animals, level_name
from mrcli.drawing import style
from mrcli.rows import EstimateRow, Reported


def both_answers(axes: Axes, answers: Sequence[tuple[str, Reported]], level: float) -> None:
    """The answer to report, above the one that it is set beside. Each has a name."""
    answers = [(f"{answers[0][0]} (report this)", answers[0][1]), answers[1]]
    unbounded = any(figures.upper == math.inf for _, figures in answers)
    sizes = [x for _, figures in answers for x in figures[:3] if x is not None and math.isfinite(x)]
    least, edge = min(sizes), max(sizes) * (1.5 if unbounded else 1)
    for place, (name, (estimate, lower, upper, _)) in enumerate(answers):
        look: dict[str, Any] = {"color": (style.RED, style.BLUE)[place], "markersize": 7}
        if lower is not None and upper is not None:
            axes.plot([lower, min(upper, edge)], [place, place], linewidth=2, **look)
        axes.plot([estimate] if estimate else [], [place] * bool(estimate), "Do"[place], **look)
        if upper == math.inf:
            axes.plot([edge], [place], ">", **look)
        label = f"{name}: {animals(estimate)} ({span(lower, upper)})"
        axes.text(0.01, place - 0.2, label, transform=axes.get_yaxis_transform())
    size_axis(axes, least, edge, "Population size")
    axes.set(ylim=(1.35, -0.65), yticks=[])
    axes.set_title(f"Estimates with {level_name(level)} intervals")
    axes.spines["left"].set_visible(False)
    axes.grid(axis="x")


def likelihood(axes: Axes, loglik: Callable[[Array], Array], seen: int, row: EstimateRow) -> None:
    assert row.lower is not None and row.upper is not None
    open_ended = math.isinf(row.upper)
    far = 30 * max(row.lower, row.estimate or 0) if open_ended else row.upper
    margin = max(far / row.lower, 1.05) ** 0.35
    sizes = np.geomspace(
        max(seen, row.lower / margin), far * (1 if open_ended else margin) + 1, 400
    )
    heights = loglik(sizes)
    axes.plot(sizes, np.exp(heights - heights.max()), color=style.BLUE, label="likelihood")
    _mark_answer(axes, row, sizes[-1], shaded=True)
    size_axis(axes, sizes[0], sizes[-1], "Population size")
    axes.set(
        ylim=(0, 1.05), ylabel="Relative likelihood", title="How well each size explains the data"
    )
    legend_below(axes)


def bootstrap(axes: Axes, ordered: Array, row: EstimateRow) -> None:
    finite = ordered[np.isfinite(ordered)]
    finite = finite if finite.size else np.array([row.lower])
    marks = [x for x in (row.lower, row.upper, row.estimate) if x is not None and math.isfinite(x)]
    low = max(min(finite[0], *marks) - 0.5, 0.1)
    high = max(np.quantile(finite, 0.998), *marks) + 0.5
    edges = (np.geomspace if high > 20 * low else np.linspace)(low, high, 50)
    axes.hist(finite, edges.tolist(), color=style.SKY, edgecolor="white", linewidth=0.4)
    _mark_answer(axes, row, high, shaded=False)
    size_axis(axes, low, high, "Bootstrap estimate of population size")
    beyond = (
        f"; {share:.1%} lie off the scale" if (share := (ordered > high).mean()) > 0.002 else ""
    )
    axes.set(ylabel="Replicates", title=f"{len(ordered):,} bootstrap replicates{beyond}")
    legend_below(axes)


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


def size_axis(axes: Axes, low: float, high: float, name: str) -> None:
    logarithmic = bool(high > 20 * low)
    if logarithmic:
        axes.set_xscale("log")
    axes.set_xlabel(name + " (log scale)" * logarithmic)
    style.plain_numbers(axes.xaxis, math.log10(high / low) * logarithmic)


def legend_below(axes: Axes) -> None:
    axes.legend(
        loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=2, fontsize=8.5, columnspacing=1.2
    )

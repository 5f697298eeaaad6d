"""Estimates with their intervals, one a row."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mrcli.core.errors import DataError
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array
from mrcli.core.terms import word
from mrcli.drawing import style

# Past this many rows there is no room for names, and the rows are sorted by size instead.
_MOST_NAMED = 200


@dataclass(frozen=True)
class Entry:
    name: str
    estimate: float | None
    lower: float | None
    upper: float | None
    strong: bool = False
    # The estimate and limits of the row's own method, drawn faintly below.
    equal: tuple[float | None, float | None, float | None] | None = None


def forest(
    entries: Sequence[Entry],
    title: str,
    what: str,
    axis: str = "Population size",
    *,
    shared: bool = False,
) -> Figure:
    """`shared` says that the estimates were made together, and those below them alone."""
    named = len(entries) <= _MOST_NAMED
    if not named:
        entries = sorted(entries, key=lambda entry: entry.estimate or entry.lower or 0)
    estimate, lower, upper = np.array([(e.estimate, e.lower, e.upper) for e in entries], float).T
    equal = np.array([entry.equal or (None,) * 3 for entry in entries], float).T
    values = np.concatenate([estimate, lower, upper, *equal])
    values = values[np.isfinite(values) & (values > 0)]
    if not values.size:
        raise DataError(
            f"There is no estimate to plot. Mend the data, or leave out {spelled(plot=...)}."
        )
    crowded = len(entries) > 30
    height = 1.7 + len(entries) * (0.15 if crowded else 0.32) if named else 6.0
    figure, [axes] = style.panels(height=height, width=7.6)
    decades = math.log10(values.max() / values.min())
    logarithmic, open_ended = decades > 1.3, np.isinf(upper)
    if logarithmic:
        axes.set_xscale("log")
        edge = values.max() * 1.6
    else:
        edge = values.max() + max(np.ptp(values), values.max() * 0.02) * 0.25
    rows, strong = np.arange(len(entries)), np.array([entry.strong for entry in entries])
    size, colours = (
        (3.5 if crowded else 6) if named else 1.2,
        np.where(strong, style.RED, style.BLUE),
    )
    drawn = np.isfinite(lower)
    ends = np.where(open_ended, edge, upper)
    axes.hlines(
        rows[drawn],
        lower[drawn],
        ends[drawn],
        list(colours[drawn]),
        linewidth=1.3 if named else 0.3,
        rasterized=not named,
    )
    axes.plot(
        estimate[~strong],
        rows[~strong],
        "o",
        color=style.BLUE if named else "black",
        markersize=size,
        rasterized=not named,
    )
    axes.plot(estimate[strong], rows[strong], "D", color=style.RED, markersize=size + 1)
    if named and np.isfinite(equal).any():
        _draw_equal(axes, equal, edge, size, shared=shared)
    if open_ended.any():
        axes.plot(
            ends[open_ended],
            rows[open_ended],
            ">",
            color="black",
            markersize=max(size, 3),
            label="no upper limit",
        )
    if axes.get_legend_handles_labels()[0]:
        figure.legend(loc="outside lower right", ncols=3)
    if named:
        names = [style.label(entry.name) for entry in entries]
        axes.set_yticks(rows, names, fontsize=7 if crowded else 9.5)
        for row in rows[~drawn]:
            axes.text(
                0.01,
                row,
                "no estimate",
                transform=axes.get_yaxis_transform(),
                va="center",
                color=style.GREY,
                fontsize=7 if crowded else 9,
            )
    axes.set_ylim(len(entries) - 0.4, -0.6)
    axes.set_ylabel(style.label(what, 60) if named else "Groups, ranked by estimate")
    axes.set_xlabel(style.label(axis, 60) + " (log scale)" * logarithmic)
    axes.set_title(title)
    axes.tick_params(labeltop=named and len(entries) > 50)
    axes.grid(axis="both" if named else "x")
    style.plain_numbers(axes.xaxis, decades * logarithmic)
    return figure


def _draw_equal(axes: Axes, equal: Array, edge: float, size: float, *, shared: bool) -> None:
    best, other = f"if {word('animals')} differ", f"if {word('equally catchable')}"
    if shared:
        best, other = "groups together", "each group alone"
    (estimate, lower, upper), rows = equal, np.arange(equal.shape[1]) + 0.3
    axes.plot([], [], "o-", color=style.BLUE, label=f"{best} (reported)")
    axes.hlines(rows, lower, np.minimum(upper, edge), style.GREY, linewidth=0.9)
    look: dict[str, Any] = {
        "color": style.GREY,
        "markerfacecolor": "white",
        "markersize": size * 0.7,
    }
    axes.plot(estimate, rows, "s", label=other, **look)

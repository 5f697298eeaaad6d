"""Sizes over time: an open population's visits, or groups that follow each other."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mrcli.core.errors import DataError
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array
from mrcli.core.units import unit_in_words
from mrcli.core.wording import group_name, level_name
from mrcli.drawing import style
from mrcli.rows import EstimateRow
from mrcli.stats.estimators.methods import UNEQUAL

# More series than this cannot be told apart.
MOST_SERIES = 7
_MOST_PANELS, _PANELS_ACROSS = 48, 3
MOST_TICKS = 16
# An upper limit past this many times the highest estimate is cut off, to keep the rest legible.
_HEADROOM = 2.5
_SIZE = "Population size"


@dataclass(frozen=True)
class Timeline:
    """Where each label lies: at its date if it has one, else at its place in order."""

    place: dict[str, float]
    name: str


def of_visits(rows: Sequence[EstimateRow], days: Sequence[float] | None) -> Figure:
    """`days` has each row's day number, where every visit has one."""
    series, labels = [group_name(row.group) for row in rows], [str(row.visit) for row in rows]
    if len(set(series)) > _MOST_PANELS:
        raise DataError(
            f"A plot over time shows up to {_MOST_PANELS} groups. Pick some with "
            f"{spelled(where=...)}."
        )
    timeline = Timeline(dict(zip(labels, days, strict=True)), "Visit") if days else None
    if timeline is None and len(set(series)) > 1:
        numbered = all(label.isdecimal() for label in labels)
        timeline = Timeline({x: float(x) for x in labels}, "Visit") if numbered else None
    in_order = {label: float(place) for place, label in enumerate(dict.fromkeys(labels))}
    timeline = timeline or Timeline(in_order, "Visit")
    draw = in_one_panel if len(set(series)) <= MOST_SERIES else _side_by_side
    return draw(rows, series, [timeline.place[label] for label in labels], timeline)


def in_one_panel(
    rows: Sequence[EstimateRow], series: list[str], places: list[float], timeline: Timeline
) -> Figure:
    sizes, what = _figures(rows)
    survival = np.array([(r.survival, r.survival_lower, r.survival_upper) for r in rows], float)
    if np.isnan(sizes).all():
        raise DataError("There is no estimate to plot.")
    surviving = not np.isnan(survival).all()
    figure = Figure((7.6, 6.2 if surviving else 4.4), layout="constrained")
    grid = figure.subplots(
        1 + surviving, sharex=True, squeeze=False, height_ratios=[2, 1][: 1 + surviving]
    )
    panels: list[Axes] = list(grid[:, 0])
    top = top_of(sizes)
    names, at = list(dict.fromkeys(series)), np.array(places, float)
    # Series are nudged apart, so that their intervals do not hide each other.
    step = 0.4 * np.diff(np.unique(at)).min(initial=max(np.ptp(at) / 10, 1)) / len(names)
    for index, name in enumerate(names):
        own = np.flatnonzero(np.array(series) == name)
        own = own[np.argsort(at[own], kind="stable")]
        x = at + step * (index - (len(names) - 1) / 2)
        for axes, figures, ceiling in zip(panels, (sizes, survival), (top, 1), strict=False):
            _series(axes, x[own], figures[own], ceiling, index, name * (axes is panels[0]))
        mark_cut_off(panels[0], x[own], sizes[own, 2], top)
    unequal = ""
    if any(row.reported_method == UNEQUAL.name for row in rows):
        unequal = ", allowing for unequal catchability"
    subject = "Size" if what == _SIZE else "Density"
    title = f"{subject} over time, with {level_name(rows[0].level)} intervals{unequal}"
    panels[0].set(
        ylim=(0, top),
        ylabel=what,
    )
    panels[0].set_title(title, pad=10)
    style.plain_numbers(panels[0].yaxis)
    if surviving:
        panels[1].set(ylim=(0, 1.05), ylabel="Survival to the next visit")
    for axes in panels:
        axes.grid(axis="y")
    time_axis(panels[-1], timeline, at)
    return with_legend(figure)


def _side_by_side(
    rows: Sequence[EstimateRow], series: list[str], places: list[float], timeline: Timeline
) -> Figure:
    """A small panel of sizes for each group."""
    (sizes, what), at = _figures(rows), np.array(places, float)
    names = list(dict.fromkeys(series))
    down = math.ceil(len(names) / _PANELS_ACROSS)
    figure = Figure((9.2, 1 + 2 * down), layout="constrained")
    for index, name in enumerate(names):
        axes, own = figure.add_subplot(down, _PANELS_ACROSS, index + 1), np.array(series) == name
        top = top_of(sizes[own])
        _series(axes, at[own], sizes[own], top, 0, "")
        mark_cut_off(axes, at[own], sizes[own, 2], top)
        time_axis(axes, timeline, at, MOST_TICKS // _PANELS_ACROSS)
        axes.set(ylim=(0, top), xlabel="")
        axes.set_title(style.label(name, 28), pad=10)
        style.plain_numbers(axes.yaxis)
    figure.supylabel(f"{what}, with {level_name(rows[0].level)} intervals", fontsize=10)
    return with_legend(figure)


def _figures(rows: Sequence[EstimateRow]) -> tuple[Array, str]:
    """The densities where there are any, or else the sizes; and their name."""
    if all(row.reported_density_lower is None for row in rows):
        return np.array([row.reported[:3] for row in rows], float), _SIZE
    ends = [(x.reported_density, x.reported_density_lower, x.reported_density_upper) for x in rows]
    unit = unit_in_words(rows[0].unit or "unit of length or area")
    return np.array(ends, float), f"Density per {unit}"


def top_of(sizes: Array) -> float:
    highest = np.nanmax(sizes[:, :2], initial=0) or 1
    return float(1.05 * max(highest, min(np.nanmax(sizes, initial=highest), _HEADROOM * highest)))


def with_legend(figure: Figure) -> Figure:
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    if entries:
        shown = [label.strip() for label in entries]
        handles = list(entries.values())
        figure.legend(handles, shown, loc="outside lower center", ncols=4, fontsize=8.5)
    return figure


def _series(axes: Axes, x: Array, figures: Array, ceiling: float, index: int, name: str) -> None:
    estimate, lower, upper = figures.T
    look, drawn = style.series(index), ~np.isnan(lower)
    axes.vlines(
        x[drawn], lower[drawn], np.minimum(upper[drawn], ceiling), look["color"], alpha=0.55
    )
    # Matplotlib leaves a label that starts with an underscore out of the legend.
    axes.plot(x, estimate, **look, label=f" {style.label(name, 28)}" if name else None)


def mark_cut_off(axes: Axes, x: Array, upper: Array, top: float) -> None:
    unbounded, beyond = np.isinf(upper), np.isfinite(upper) & (upper > top)
    kinds = ((unbounded, "black", "no upper limit"), (beyond, "white", "limit off the scale"))
    for chosen, fill, name in kinds:
        if chosen.any():
            heights = np.full(chosen.sum(), top)
            axes.plot(x[chosen], heights, "k^", mfc=fill, ms=5, label=name, clip_on=False)


def time_axis(axes: Axes, timeline: Timeline, at: Array, most: int = MOST_TICKS) -> None:
    """Label as many of the visits as there is room for."""
    ticks: dict[float, str] = {}
    last, room = -math.inf, np.ptp(at) / most
    for label, place in sorted(timeline.place.items(), key=lambda pair: pair[1]):
        if place - last >= room:
            ticks[place], last = style.label(label, 24), place
    slanted = sum(map(len, ticks.values())) > 3 * most
    axes.set_xticks(list(ticks), list(ticks.values()))
    for text in axes.get_xticklabels() if slanted else ():
        text.set(rotation=35, horizontalalignment="right", rotation_mode="anchor")
    margin = max(np.ptp(at) * 0.04, 0.4)
    axes.set(xlim=(at.min() - margin, at.max() + margin), xlabel=style.label(timeline.name))

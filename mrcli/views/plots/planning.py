"""Plots for `plan`, `dispersal` and `simulate`."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mrcli.analysis.results import Result
from mrcli.core.errors import DataError
from mrcli.core.wording import level_name, percent
from mrcli.drawing import style
from mrcli.planning.performance import errors_at
from mrcli.planning.unequal_sizing import outlook
from mrcli.rows import PlanRow, SimulatedEstimatorRow, SimulatedIntervalRow

_CURVE_POINTS = 30
_WHISKERS = "whiskers: 2 Monte Carlo errors"


def plan(result: Result[PlanRow]) -> Figure:
    rows = [row for row in result if row.sizes]
    if not rows:
        raise DataError("No target can be reached, so there is nothing to plot. Widen it.")
    size, settings, marked = rows[0].n_guess, result._context.settings, result._context.marked
    assert settings is not None
    cv = rows[0].heterogeneity
    chosen = [row.sizes[-1] for row in rows if row.sizes]
    low, high = max(min(chosen) / 1.3, 1), min(max(chosen) * 1.5, size)
    figure, [axes] = style.panels(height=4.4)
    for index, visits in enumerate(dict.fromkeys(row.visits for row in rows)):
        own = [row for row in rows if row.visits == visits and row.sizes]
        planned = [(row.sizes or (0,))[-1] for row in own]
        start = max(min(planned) / (1 if own[0].precision is None else 1.5), 1)
        catches = np.unique(
            [*np.geomspace(start, high, _CURVE_POINTS).round().astype(int), *planned]
        )
        designs = [(marked or catch, *[catch] * (visits - 1)) for catch in catches]
        reached = [
            outlook(size, sizes, cv, settings.level).precision
            if cv
            else errors_at(size, sizes, settings).precision(settings.level)
            for sizes in designs
        ]
        axes.plot(catches, reached, **style.series(index, marker=""))
        name = (
            f"{visits} visits" if own[0].cost is None else "cheapest splits (line: equal catches)"
        )
        promised = [
            math.nan if row.expected_precision is None else row.expected_precision for row in own
        ]
        axes.plot(planned, promised, **style.series(index, linestyle="", markersize=7), label=name)
    axes.set(xscale="log", ylim=0, title=f"Precision for a population of {size:,}")
    after = f", after marking {marked:,}" if marked else ""
    axes.set_xlabel(f"Catch a visit{after} (log scale); markers are the planned sizes")
    share = level_name(settings.level)
    axes.set_ylabel(
        f"Half the width of the {share} interval" if cv else f"{share} of estimates fall within ±"
    )
    axes.yaxis.set_major_formatter(style.percent_tick)
    style.plain_numbers(axes.xaxis, max(math.log10(high / low), 0.1))
    axes.grid()
    axes.legend()
    return figure


def dispersal(result: Result[Any]) -> Figure:
    against = [
        ("relative_bias", "the reach at visit 1", style.BLUE, ""),
        ("bias_second", "the reach at visit 2", style.ORANGE, "//"),
        ("bias_population", "the whole population", "#cccccc", ".."),
    ]
    against = [entry for entry in against if hasattr(result[0], entry[0])]
    figure, [axes] = style.panels(height=4.4)
    places, width = np.arange(len(result)), 0.8 / len(against)
    for index, (field, name, colour, hatch) in enumerate(against):
        biases = [getattr(row, field) for row in result]
        shifted = places + (index - (len(against) - 1) / 2) * width
        bars = axes.bar(
            shifted, biases, width * 0.92, color=colour, hatch=hatch, edgecolor="white", label=name
        )
        axes.bar_label(
            bars, [percent(bias, 0, signed=True) for bias in biases], fontsize=8.5, padding=2
        )
    names = [
        f"{row.scheme}\n(recommended)" if getattr(row, "recommended", False) else row.scheme
        for row in result
    ]
    axes.set_xticks(places, names)
    axes.axhline(0, color="black", linewidth=0.8)
    axes.margins(y=0.12)
    axes.set(xlabel="Sampling scheme", ylabel="Bias of the estimate", title="Bias from dispersal")
    axes.yaxis.set_major_formatter(style.percent_tick)
    figure.legend(loc="outside lower center", ncols=3, title="Against the fish in")
    return figure


def estimators(result: Result[SimulatedEstimatorRow]) -> Figure:
    measures = [
        ("Relative bias", lambda row: (row.relative_bias, row.mc_error), 0.0),
        ("RMSE, as a share of N", lambda row: (row.scaled_rmse, row.scaled_rmse_mc_error), 0.0),
    ]
    return _simulated(result.rows, [row.method for row in result], measures, "Method")


def intervals(result: Result[SimulatedIntervalRow]) -> Figure:
    def width(row: SimulatedIntervalRow) -> tuple[float, float]:
        return row.median_width / row.n_true, (row.median_width_mc_error or 0) / row.n_true

    measures = [
        ("Coverage", lambda row: (row.coverage, row.mc_error), result[0].level),
        ("Median width, as a share of N", width, 0.0),
    ]
    return _simulated(result.rows, [row.interval for row in result], measures, "Interval")


def _simulated(
    rows: Sequence[Any],
    names: list[str],
    measures: Sequence[tuple[str, Callable[[Any], Any], float]],
    what: str,
) -> Figure:
    """Lines against sample size where there are several sizes; else a dot for each name."""
    distinct = list(dict.fromkeys(names))
    swept = len(distinct) < len(rows)
    figure, panels = style.panels(2, 4.4 + len(distinct) / 20 if swept else 1.7 + 0.27 * len(rows))
    for axes, (title, measure, ideal) in zip(panels, measures, strict=True):
        values, errors = np.array([measure(row) for row in rows], dtype=float).T
        if swept:
            _lines(axes, np.array([row.sample_size for row in rows]), values, errors, names)
            axes.set(xlabel="Geometric mean catch", ylabel=title)
        else:
            _dots(axes, values, errors, names if axes is panels[0] else [""] * len(names))
            axes.set(xlabel=title, ylabel=what if axes is panels[0] else "")
        finite = values[np.isfinite(values)]
        if swept and not ideal and finite.size and 0 < 30 * finite.min() < finite.max():
            axes.set(yscale="log", ylabel=f"{title} (log scale)")
        else:
            (axes.axhline if swept else axes.axvline)(ideal, color="black", linewidth=0.8)
        (axes.yaxis if swept else axes.xaxis).set_major_formatter(style.percent_tick)
        axes.grid()
    if swept:
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    figure.suptitle(f"{rows[0].reps:,} simulated studies of N = {rows[0].n_true:,}; {_WHISKERS}")
    return figure


def _lines(axes: Axes, sizes: Any, values: Any, errors: Any, names: list[str]) -> None:
    for index, name in enumerate(dict.fromkeys(names)):
        own, look = np.array(names) == name, style.series(index)
        shown = np.where(np.isinf(values[own]), np.nan, values[own])
        axes.errorbar(
            sizes[own], shown, 2 * np.nan_to_num(errors[own]), elinewidth=0.7, label=name, **look
        )
        if (off := sizes[own][np.isinf(values[own])]).size:
            axes.plot(
                off,
                np.ones(off.size),
                "^",
                color=look["color"],
                transform=axes.get_xaxis_transform(),
                clip_on=False,
            )
            axes.set_title("▲ unbounded", fontsize=8.5, loc="right")


def _dots(axes: Axes, values: Any, errors: Any, names: list[str]) -> None:
    places, finite = np.arange(len(names)), np.isfinite(values)
    axes.errorbar(
        values[finite],
        places[finite],
        xerr=2 * np.nan_to_num(errors[finite]),
        fmt="o",
        color=style.BLUE,
    )
    for place in places[~finite]:
        word = "unbounded →" if np.isinf(values[place]) else "undefined"
        axes.text(0.99, place, word, transform=axes.get_yaxis_transform(), ha="right", va="center")
    axes.set_yticks(places, names)
    axes.locator_params(axis="x", nbins=5)
    axes.set_ylim(len(names) - 0.4, -0.6)

"""The sizes that were compared, with their trend: a panel for each series."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mrcli.analysis.results import Result, Series
from mrcli.core.errors import DataError
from mrcli.core.remedies import spelled
from mrcli.core.wording import group_name, level_name, percent
from mrcli.drawing import over_time, style
from mrcli.rows import CompareRow
from mrcli.views.common import quantity
from mrcli.views.compare import per_step

_MOST_PANELS = 48


def figure(result: Result[CompareRow]) -> Figure:
    series = [one for one in result._context.series if one.sizes]
    if not series:
        raise DataError("There is no estimate to plot.")
    if len(series) > _MOST_PANELS:
        raise DataError(
            f"This plot shows up to {_MOST_PANELS} groups. Pick some with {spelled(where=...)}."
        )
    across = 1 if len(series) <= 3 else 2
    down = math.ceil(len(series) / across)
    drawn = Figure((7.6 if across == 1 else 10, 1.4 + 2.6 * down), layout="constrained")
    for index, one in enumerate(series):
        _panel(drawn.add_subplot(down, across, index + 1), one, over_time.MOST_TICKS // across)
    what = style.label(quantity(result._context), 60)
    drawn.supylabel(f"{what}, with {level_name(result[0].level)} intervals", fontsize=10)
    return over_time.with_legend(drawn)


def _panel(axes: Axes, series: Series, ticks: int) -> None:
    place = {value: series.times[value] for value in series.sizes if value in series.times}
    place = place or {value: float(index) for index, value in enumerate(series.sizes)}
    at = np.array(list(place.values()))
    sizes = np.array([series.sizes[value][:3] for value in place], float)
    top = over_time.top_of(sizes)
    axes.vlines(at, sizes[:, 1], np.minimum(sizes[:, 2], top), style.BLUE, alpha=0.55)
    axes.plot(at, sizes[:, 0], "o", color=style.BLUE, ms=4, label="estimate", clip_on=False)
    over_time.mark_cut_off(axes, at, sizes[:, 2], top)
    title = [style.label(group_name(series.group), 28)] if series.group else []
    if trend := series.trend:
        assert trend.change.ratio is not None
        x = np.linspace(at.min(), at.max(), 101)
        line, low, high = (trend.size * (rate or 0) ** (x - trend.centre) for rate in trend.change)
        axes.plot(x, line, color=style.RED, label="trend")
        axes.fill_between(
            x, low, high, color=style.RED, alpha=0.15, lw=0, label="range of its slope"
        )
        rate, lower, upper = (percent((x or 0) - 1, signed=True) for x in trend.change)
        title.append(f"{rate} {style.label(per_step(series))} ({lower} to {upper})")
    axes.set_title(": ".join(title), pad=10)
    axes.set_ylim(0, top)
    axes.grid(axis="y")
    style.plain_numbers(axes.yaxis)
    over_time.time_axis(axes, over_time.Timeline(place, series.over), at, ticks)

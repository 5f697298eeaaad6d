"""A share in each stratum or period, beside the pooled one."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.ticker import FuncFormatter

from mrcli.core.samples import Array
from mrcli.drawing import style
from mrcli.stats.intervals.with_replacement import share_limits

_MOST_TICKS = 12
_HANDFUL = 20
# The characters of tick labels that fit side by side under one panel.
_ROOM = 30


def by_stratum(axes: Axes, names: Sequence[str], hits: Array, trials: Array) -> None:
    places = np.flatnonzero(trials > 0)
    share = hits[places] / trials[places]
    lower, upper = share_limits(hits[places], trials[places], 0.95)
    name = "with 95% limits"
    axes.errorbar(
        places, share, [share - lower, upper - share], fmt="o", ms=4, color=style.BLUE, label=name
    )
    pooled = hits.sum() / max(trials.sum(), 1)
    axes.axhline(pooled, color=style.RED, linestyle="--", lw=1.2, label="all pooled")
    # The limits of a stratum with a handful of animals would squeeze the others.
    ample = trials[places] >= min(_HANDFUL, trials.max(initial=0))
    axes.set_ylim(0, min(1.08 * upper[ample].max(initial=0.01), 1.02))
    for place in places[share > axes.get_ylim()[1]]:
        axes.text(place, axes.get_ylim()[1], "↑", ha="center", va="top", color=style.BLUE)
    axes.set_xlim(-0.6, len(names) - 0.4)
    axes.yaxis.set_major_formatter(FuncFormatter(style.percent_tick))
    name_places(axes.xaxis, names)


def name_places(axis: Axis, names: Sequence[str]) -> None:
    step = max(math.ceil(len(names) / _MOST_TICKS), 1)
    shown = [style.label(name, 16) for name in names[::step]]
    crowded = isinstance(axis, XAxis) and sum(map(len, shown)) > _ROOM
    axis.set_ticks(range(0, len(names), step), shown)
    for label in axis.get_ticklabels() if crowded else ():
        label.set(rotation=45, ha="right", rotation_mode="anchor")

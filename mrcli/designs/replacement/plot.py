"""The binomial likelihood of the size, and how often each marked animal was seen."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mrcli.core.page import span
from mrcli.core.samples import Array
from mrcli.core.wording import animals, level_name
from mrcli.designs.protocol import Answer
from mrcli.designs.replacement.answer import Sightings
from mrcli.drawing import style
from mrcli.stats.special import x_log_y

# With no upper limit, the curve is drawn to this many times the estimate.
_FARTHEST = 10


def figure(answer: Answer[Sightings]) -> Figure:
    found, row = answer.detail, answer.rows[0]
    assert row.estimate is not None and row.lower is not None and row.upper is not None
    drawn, panels = style.panels(1 if found.times is None else 2, 4.4)
    axes, (marked, caught, again) = panels[0], (float(part[0]) for part in found.sample.last)
    far = min(1.25 * row.upper, _FARTHEST * row.estimate)
    sizes = np.linspace(max(0.75 * row.lower, marked * (1 + 1e-9)), far, 400)
    loglik = x_log_y(again, marked / sizes) + x_log_y(caught - again, 1 - marked / sizes)
    axes.plot(sizes, np.exp((loglik - loglik.max()) / found.spread), color=style.BLUE)
    name = f"{level_name(row.level)} interval: {span(row.lower, row.upper)}"
    axes.axvspan(row.lower, min(row.upper, far), color=style.SKY, alpha=0.25, lw=0, label=name)
    axes.axvline(row.estimate, color=style.RED, label=f"estimate: {animals(row.estimate)}")
    axes.set(xlabel="Population size", ylabel="Likelihood, relative to its top", ylim=(0, 1.05))
    axes.set_title("How well each size explains the sightings")
    style.plain_numbers(axes.xaxis)
    if found.times is not None:
        _times(panels[1], found.times)
    drawn.legend(loc="outside lower center", ncols=3, fontsize=8.5)
    return drawn


def _times(axes: Axes, times: Array) -> None:
    observed, mean = np.bincount(times), float(times.mean())
    counts = np.arange(len(observed))
    factorials = np.array([math.lgamma(count + 1) for count in counts])
    expected = len(times) * np.exp(counts * math.log(mean) - mean - factorials)
    axes.bar(counts, observed, color=style.BLUE)
    axes.plot(counts, expected, "o--", color=style.ORANGE, ms=4, label="if all are as easy to see")
    axes.set(title="Sightings of each marked animal", xlabel="Times seen", ylabel="Animals")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))

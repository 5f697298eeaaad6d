"""One list: how many were seen how often, and what each method makes of the unseen."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mrcli.core.study import Study
from mrcli.core.wording import level_name
from mrcli.designs.one_list.answer import USUAL, Listing
from mrcli.designs.one_list.record import Frequencies
from mrcli.designs.protocol import Answer
from mrcli.drawing import style

# Higher counts share the last bar.
_MOST_BARS = 10
_NAMES = {
    "unequal": "Unequal",
    USUAL: "Chao",
    "zelterman": "Zelterman",
    "poisson-truncated": "Poisson",
}


def figure(answer: Answer[Listing]) -> Figure:
    drawn, [left, right] = style.panels(2, 4.3)
    _counts(left, answer.detail.table)
    _methods(right, answer.detail)
    drawn.legend(loc="outside lower right", ncols=2, fontsize=8.5)
    return drawn


def of_data(study: Study) -> Figure:
    table = study.record
    assert isinstance(table, Frequencies)
    drawn, [axes] = style.panels(height=4.3)
    _counts(axes, table)
    return drawn


def _counts(axes: Axes, table: Frequencies) -> None:
    heights = np.bincount(np.minimum(table.times, _MOST_BARS), table.counts)[1:]
    names = [str(times + 1) for times in range(len(heights))]
    if table.open_ended or table.times[-1] > _MOST_BARS:
        names[-1] += "+"
    bars = axes.bar(names, heights, color=style.BLUE)
    axes.bar_label(bars, fmt="{:,.0f}", fontsize=8)
    axes.set(xlabel="Times seen", ylabel="Individuals", title="How often each was seen")
    style.plain_numbers(axes.yaxis)


def _methods(axes: Axes, listing: Listing) -> None:
    rows = [listing.of(method) for method in _NAMES]
    estimate, lower, upper = np.array([(r.estimate, r.lower, r.upper) for r in rows], float).T
    figures = np.concatenate([estimate, lower, upper])
    top, places = 1.1 * figures[np.isfinite(figures)].max(), np.arange(len(rows))
    axes.vlines(places, lower, np.minimum(upper, top), style.BLUE)
    axes.plot(places, estimate, "o", color=style.RED)
    if (unbounded := places[np.isinf(upper)]).size:
        axes.plot(unbounded, np.full(unbounded.size, top), "k^", label="no upper limit")
    seen = listing.table.seen
    axes.axhline(seen, color=style.GREY, linestyle=":", label=f"seen: {seen:,}")
    axes.set_xticks(places, list(_NAMES.values()))
    axes.set(xlim=(-0.5, len(rows) - 0.5), ylim=(0, None), ylabel="Population size")
    axes.set_title(f"Estimates with {level_name(rows[0].level)} intervals")
    style.plain_numbers(axes.yaxis)

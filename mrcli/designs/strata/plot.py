"""Where the marks went, and the two shares that decide whether strata may be pooled."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mrcli.core.study import Study
from mrcli.designs.protocol import Answer
from mrcli.designs.strata import shares_plot
from mrcli.designs.strata.answer import Stratified
from mrcli.designs.strata.record import Strata
from mrcli.designs.strata.table import StrataTable, pool_name
from mrcli.drawing import style

# With more strata than this, the counts do not fit in their cells.
_MOST_WRITTEN = 9


def figure(answer: Answer[Stratified]) -> Figure:
    return _drawn(answer.detail.table)


def of_data(study: Study) -> Figure:
    record = study.record
    assert isinstance(record, Strata)
    return _drawn(record.table.without_empty())


def _drawn(table: StrataTable) -> Figure:
    drawn, [left, middle, right] = style.panels(3, 4.2, 10.5)
    releases, recoveries = (list(map(pool_name, x)) for x in (table.releases, table.recoveries))
    _movement(left, table, releases, recoveries)
    shares_plot.by_stratum(middle, releases, table.recaptured.sum(axis=1), table.marked)
    middle.set(title="Mixing", xlabel="Marked in", ylabel="Share of the marks recaptured")
    shares_plot.by_stratum(right, recoveries, table.recaptured.sum(axis=0), table.caught)
    right.set(title="Equal proportions", xlabel="Caught in", ylabel="Marked share of the catch")
    drawn.legend(*right.get_legend_handles_labels(), loc="outside lower right", ncols=2)
    return drawn


def _movement(axes: Axes, table: StrataTable, releases: list[str], recoveries: list[str]) -> None:
    moves = table.recaptured
    share = moves / np.maximum(moves.sum(axis=1, keepdims=True), 1)
    axes.imshow(share, cmap="Blues", vmin=0, vmax=1, aspect="auto")
    for row, column in np.argwhere(moves > 0) if max(table.shape) <= _MOST_WRITTEN else ():
        colour = "white" if share[row, column] > 0.6 else "black"
        axes.text(column, row, f"{moves[row, column]:,.0f}", ha="center", va="center", color=colour)
    shares_plot.name_places(axes.xaxis, recoveries)
    shares_plot.name_places(axes.yaxis, releases)
    axes.set(title="Where the marks were recaptured", xlabel="Caught in", ylabel="Marked in")

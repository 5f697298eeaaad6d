"""Pictures of lists: their overlaps, and how the answer moves."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.patches import Circle

from mrcli.core.wording import level_name
from mrcli.designs.lists.answer import Listed
from mrcli.designs.lists.sensitivity import Sensitivity, sensitivity
from mrcli.designs.lists.table import ListTable
from mrcli.designs.lists.view import in_words
from mrcli.designs.protocol import Answer
from mrcli.drawing import panels, style
from mrcli.rows import Reported

_WIDTH, _HEIGHT, _ROW = 7.6, 4.2, 0.3
_MOST_BARS = 24
# By the number of lists: the centres of circles of radius 1, and where each cell's count stands.
_CENTRES: dict[int, list[tuple[float, float]]] = {
    2: [(-0.55, 0), (0.55, 0)],
    3: [(-0.55, 0.32), (0.55, 0.32), (0, -0.63)],
}
_COUNTS: dict[int, list[tuple[float, float]]] = {
    2: [(-1, 0), (1, 0), (0, 0)],
    3: [(-0.95, 0.55), (0.95, 0.55), (0, 0.7), (0, -1.1), (-0.6, -0.35), (0.6, -0.35), (0, 0)],
}
_NAMES = {
    2: [(-0.3, 1.12, "right"), (0.3, 1.12, "left")],
    3: [(-0.3, 1.45, "right"), (0.3, 1.45, "left"), (0, -1.8, "center")],
}


def figure(answer: Answer[Listed]) -> Figure:
    row, table = answer.rows[0], answer.detail.table
    if row.reported_estimate is None:
        return of_overlaps(table)
    found = sensitivity(answer.detail, row.reported, row.level)
    heights = [_HEIGHT, _height(found)]
    whole = Figure((_WIDTH, sum(heights)), layout="constrained")
    rows = whole.add_gridspec(2, 1, height_ratios=heights)
    above, below = whole.add_subfigure(rows[0]), whole.add_subfigure(rows[1])
    _overlaps(above, table)
    _sensitivity(below.add_subplot(), found, row.reported, row.level)
    return whole


def of_overlaps(table: ListTable) -> Figure:
    whole = Figure((_WIDTH, _HEIGHT), layout="constrained")
    _overlaps(whole, table)
    return whole


def of_sensitivity(found: Sensitivity, answer: Reported, level: float) -> Figure:
    whole, [axes] = style.panels(height=_height(found), width=_WIDTH)
    _sensitivity(axes, found, answer, level)
    return whole


def _height(found: Sensitivity) -> float:
    return 1.2 + _ROW * (len(found.by_odds_ratio) + len(found.without))


def _overlaps(area: FigureBase, table: ListTable) -> None:
    sizes = table.overlaps.diagonal()
    names = [f"{style.label(x, 24)} ({n:,.0f})" for x, n in zip(table.titles, sizes, strict=True)]
    if len(names) in _CENTRES:
        _venn(area.add_subplot(), table, names)
    else:
        _upset(area, table, names)


def _venn(axes: Axes, table: ListTable, names: list[str]) -> None:
    lists = len(names)
    for place, (centre, (x, y, side)) in enumerate(
        zip(_CENTRES[lists], _NAMES[lists], strict=True)
    ):
        look = style.series(place)
        axes.add_patch(Circle(centre, 1, facecolor=look["color"], alpha=0.18))
        axes.add_patch(Circle(centre, 1, fill=False, color=look["color"], ls=look["linestyle"]))
        axes.text(x, y, names[place], ha=side, va="center", color=look["color"], weight="bold")
    for (x, y), count in zip(_COUNTS[lists], table.cells[1:], strict=True):
        axes.text(x, y, f"{count:,.0f}", ha="center", va="center", fontsize=11)
    axes.set(xlim=(-3, 3), ylim=(-1.2, 1.4) if lists == 2 else (-2, 1.7), aspect="equal")
    axes.set_title("People on each combination of lists (areas are not to scale)", loc="center")
    axes.set_axis_off()


def _upset(area: FigureBase, table: ListTable, names: list[str]) -> None:
    filled = [cell for cell in (-table.cells).argsort(kind="stable") if table.cells[cell]]
    shown = filled[:_MOST_BARS]
    bars, dots = area.subplots(2, 1, sharex=True, height_ratios=[9, len(names)])
    places, counts = np.arange(len(shown)), table.cells[shown]
    labels = [f"{count:,.0f}" for count in counts]
    turn = 90 if len(shown) * len(labels[0]) > 90 else 0
    bars.bar_label(bars.bar(places, counts, color=style.BLUE), labels, fontsize=8, rotation=turn)
    some = f" (the {len(shown)} largest of {len(filled)})" if len(shown) < len(filled) else ""
    bars.set(ylabel="People", title=f"People on each combination of lists{some}")
    bars.margins(x=0.01, y=0.18)
    bars.tick_params(bottom=False)
    style.plain_numbers(bars.yaxis)
    for place, on in enumerate(table.on[shown]):
        dots.plot([place] * len(names), range(len(names)), "o", color="#dddddd")
        dots.plot([place] * on.sum(), np.flatnonzero(on), "o-", color="black")
    dots.set(xticks=[], ylim=(len(names) - 0.5, -0.5))
    dots.set_yticks(range(len(names)), names)
    dots.tick_params(left=False)
    dots.spines[:].set_visible(False)


def _sensitivity(axes: Axes, found: Sensitivity, answer: Reported, level: float) -> None:
    rows = [(f"odds ratio {r:g}", x, style.BLUE, "o") for r, x in found.by_odds_ratio.items()]
    rows += [
        (f"without {style.label(n, 24)}", x, style.GREEN, "s") for n, x in found.without.items()
    ]
    sizes = [x for row in rows for x in row[1][:3] if x and math.isfinite(x)]
    for place, (_, one, colour, marker) in enumerate(rows):
        if one.estimate is None or one.lower is None or one.upper is None:
            axes.text(0.01, place, "no estimate", transform=axes.get_yaxis_transform(), va="center")
            continue
        colour, marker = (style.RED, "D") if one == answer else (colour, marker)
        axes.plot([one.lower, min(one.upper, max(sizes))], [place, place], color=colour)
        axes.plot(one.estimate, place, marker, color=colour)
    axes.axvline(answer.estimate or 0, color=style.RED, linewidth=0.8, linestyle=":")
    axes.set_yticks(range(len(rows)), [row[0] for row in rows])
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.set_title(f"Sensitivity of the answer, {in_words(answer)}")
    panels.size_axis(axes, min(sizes), max(sizes), f"People, with {level_name(level)} intervals")
    axes.grid(axis="x")

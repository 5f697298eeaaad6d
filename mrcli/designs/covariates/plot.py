"""The lengths that each event caught, and catchability as Huggins's models find it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from mrcli.core.captures import Variable
from mrcli.core.dataset import Dataset, Group
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.core.wording import animals, group_name
from mrcli.designs.closed.estimators import recommended_size
from mrcli.designs.closed.plot import catches, marked_share
from mrcli.designs.covariates.selectivity import MARKING, RECAPTURE, Event, Selectivity
from mrcli.designs.protocol import Answer
from mrcli.drawing import style
from mrcli.rows import CheckRow

if TYPE_CHECKING:
    from mrcli.designs.covariates.answer import Adjusted

_MOST_BINS = 24
_MOST_CURVES = 6
# A file of a million lengths would make a drawing of a million steps.
_MOST_STEPS = 1_000
# Each group's lengths take a row of two panels.
_MOST_GROUPS = 6


def tested_groups(dataset: Dataset, checks: Sequence[CheckRow]) -> list[Group]:
    """The groups that were tested for size selectivity, if they are few enough to draw."""
    rows = (row for row in checks if row.check in (MARKING, RECAPTURE) and row.p is not None)
    tested = {tuple(row.group.items()) for row in rows}
    groups = [group for group in dataset.groups if tuple(group.labels.items()) in tested]
    return groups if len(groups) <= _MOST_GROUPS else []


def of_checks(groups: Sequence[Group]) -> Figure:
    """The lengths, below the counts if one study's show a trend."""
    study = groups[0].study
    assert study is not None
    if groups[0].labels or study.counts.informative.sum() <= 1:
        return selectivity(groups)
    drawn = Figure((9.2, 8), layout="constrained")
    axes = [drawn.add_subplot(2, 2, place + 1) for place in range(4)]
    catches(axes[0], study)
    marked_share(axes[1], study, recommended_size(study))
    selectivity_panels(axes[2], axes[3], study)
    return drawn


def selectivity(groups: Sequence[Group]) -> Figure:
    """The cumulative length distributions that the two tests compare, a row for each group."""
    figure = Figure((9.2, 4.0 * len(groups)), layout="constrained")
    rows = figure.subplots(len(groups), 2, squeeze=False)
    for group, (left, right) in zip(groups, rows, strict=True):
        assert group.study is not None
        selectivity_panels(left, right, group.study)
        if group.labels:
            left.set_ylabel(f"{style.label(group_name(group.labels), 34)}\n{left.get_ylabel()}")
    return figure


def selectivity_panels(left: Axes, right: Axes, study: Study) -> None:
    assert study.captures is not None and study.captures.length is not None
    found, name = Selectivity.of(study), style.label(study.captures.length.name, 34)
    _cumulative(left, found.marking, "Caught unmarked")
    _cumulative(right, found.recapture, "Marked" if found.events.batch else "Not recaptured")
    left.set(xlabel=f"{name} at recapture", ylabel="Share of animals up to this length")
    right.set(xlabel=f"{name} at marking")


def _cumulative(axes: Axes, event: Event, others: str) -> None:
    comparison = event.comparison
    for index, (name, sample) in enumerate(
        [(others, comparison.others), ("Recaptured", comparison.recaptured)]
    ):
        if sample.size:
            lengths = sample.lengths
            if len(lengths) > _MOST_STEPS:
                lengths = np.linspace(lengths[0], lengths[-1], _MOST_STEPS)
            axes.step(
                np.append(lengths[0], lengths),
                np.append(0, sample.share_up_to(lengths)),
                where="post",
                label=f"{name} ({sample.size:,.0f})",
                **style.series(index, marker=""),
            )
    verdict = "too few to test"
    if event.test is not None:
        at = comparison.widest()
        ends = [sample.share_up_to(at) for sample in (comparison.others, comparison.recaptured)]
        axes.plot([at, at], ends, color="black", linewidth=2, label="Largest gap, D")
        verdict = f"D = {event.test.statistic:.2f}, {event.p}"
    subject = style.label(event.name[0].lower() + event.name[1:], 36)
    axes.set(title=f"Was {subject} selective?\n{verdict}", ylim=(0, 1.02))
    axes.yaxis.set_major_formatter(FuncFormatter(style.percent_tick))
    axes.grid(axis="y")
    if axes.lines:
        axes.legend(loc="best", fontsize=8.5)


def figure(answer: "Answer[Adjusted]") -> Figure:
    """Against the first covariate that is a number, or else the first."""
    tallies, average = answer.detail.tallies, answer.detail.average
    variable = max(tallies.variables, key=lambda one: one.name in tallies.cuts)
    population, capture, labels = average.population(), average.capture(), tallies.labels
    if len(labels) > _MOST_CURVES:
        capture, labels = capture.mean(axis=1, keepdims=True), ()
    curved = variable.name in tallies.cuts
    edges = _edges(variable.values, tallies.seen) if curved else None
    if edges is None:
        kinds, place = np.unique(variable.values, return_inverse=True)
        centres, width = np.arange(len(kinds), dtype=float), 0.7
    else:
        place = np.digitize(variable.values, edges[1:-1])
        centres, width = (edges[1:] + edges[:-1]) / 2, float(edges[1] - edges[0])

    def total(weights: Array) -> Array:
        return np.bincount(place, weights, len(centres))

    whole, present = total(population), total(population) > 0
    drawing, [left, right] = style.panels(2, 4.2)
    at = (
        total(population * variable.values)[present] / whole[present]
        if curved
        else centres[present]
    )
    # Other covariates differ from class to class, so a line through the classes would zigzag.
    joined = curved and len(tallies.variables) == 1
    for visit, chances in enumerate(capture.T):
        name = f"Visit {style.label(labels[visit], 20)}" if labels else "Mean of the visits"
        look = style.series(visit) if joined else style.series(visit, linestyle="", markersize=7)
        left.plot(at, total(population * chances)[present] / whole[present], label=name, **look)
    left.set(title="Catchability, averaged over the models", ylabel="Chance of capture")
    left.set_ylim(0, None if curved else left.get_ylim()[1] * 1.2)
    left.yaxis.set_major_formatter(FuncFormatter(style.percent_tick))
    bars: dict[str, Any] = {"width": width, "edgecolor": "white", "linewidth": 0.5}
    right.bar(centres, whole, color=style.SKY, label=f"Population ({animals(whole.sum())})", **bars)
    seen = total(tallies.animals)
    right.bar(centres, seen, color=style.BLUE, label=f"Seen ({animals(seen.sum())})", **bars)
    right.set(title="The population, and the part that was seen", ylabel="Animals")
    right.set_ylim(0, whole.max() * 1.2)
    style.plain_numbers(right.yaxis)
    for axes in (left, right):
        axes.set_xlabel(style.label(variable.name))
        axes.grid(axis="y")
        axes.legend(fontsize=8.5)
        if not curved:
            axes.set_xticks(centres, _names(variable), rotation=45 if len(centres) > 5 else 0)
            axes.set_xlim(-0.6, len(centres) - 0.4)
    return drawing


def _edges(values: Array, seen: float) -> Array:
    """Round classes that hold equally many of the values a ruler can give."""
    distinct = np.unique(values)
    rough = (distinct[-1] - distinct[0]) / min(_MOST_BINS, seen**0.5)
    power = 10 ** np.floor(np.log10(rough))
    width = next(step * power for step in (1, 2, 5, 10) if step * power >= rough * 0.75)
    width = max(width, np.diff(distinct).min())
    start = np.floor(distinct[0] / width) * width - width * 1e-6
    return start + width * np.arange((distinct[-1] - start) // width + 2)


def _names(variable: Variable) -> list[str]:
    values, levels = np.unique(variable.values), variable.levels
    return [style.label(levels[int(value)] if levels else f"{value:g}", 14) for value in values]

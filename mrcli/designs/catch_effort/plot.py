"""The depletion plot: catch per unit of effort against the catch so far."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mrcli.core.study import Study
from mrcli.core.wording import level_name
from mrcli.designs.catch_effort.depletion import LIKELIHOOD, Depletion
from mrcli.designs.catch_effort.fit import Fishing, expected_catches
from mrcli.designs.catch_effort.record import Effort
from mrcli.designs.catch_effort.view import amount
from mrcli.designs.protocol import Answer
from mrcli.drawing import style
from mrcli.stats.estimators.methods import UNEQUAL

# An upper limit past this many times the estimate would squeeze the passes into a corner.
_FARTHEST = 2.5


def figure(answer: Answer[Depletion]) -> Figure:
    fit, row = answer.detail, answer.rows[0]
    estimate, lower, upper, method = row.reported
    drawn, [axes] = style.panels(height=4.6)
    fishing = _passes(axes, fit.passes)
    if estimate is not None and lower is not None and upper is not None:
        _fitted(axes, fit, fishing, LIKELIHOOD if method == UNEQUAL.name else method or "")
        edge = max(min(upper, _FARTHEST * estimate), lower, estimate) * 1.04
        limits = f"{amount(lower, fit)} to {amount(upper, fit)}"
        name = f"{level_name(row.level)} interval: {limits}"
        axes.axvspan(lower, min(upper, edge), color=style.SKY, alpha=0.25, lw=0, label=name)
        axes.axvline(estimate, color=style.RED, label=f"estimate: {amount(estimate, fit)}")
        axes.set_xlim(0, edge)
        if upper > edge:
            beyond = "no upper limit →" if math.isinf(upper) else "limit off the scale →"
            axes.text(0.99, 0.5, beyond, transform=axes.transAxes, ha="right")
    axes.set_ylim(0, None)
    drawn.legend(loc="outside lower center", ncols=2, fontsize=8.5)
    return drawn


def of_data(study: Study) -> Figure:
    record = study.record
    assert isinstance(record, Effort)
    drawn, [axes] = style.panels(height=4.3)
    _passes(axes, record)
    return drawn


def _passes(axes: Axes, record: Effort) -> Fishing:
    fishing = Fishing(np.array(record.caught, float), np.array(record.effort))
    areas = 12 + 60 * fishing.effort / fishing.effort.max()
    name = "a pass; area grows with its effort" if record.uneven else "a pass"
    rates = fishing.caught / fishing.effort
    axes.scatter(
        fishing.removed_before, rates, areas, style.BLUE, label=name, clip_on=False, zorder=3
    )
    axes.set(xlim=(0, None), ylim=(0, 1.1 * rates.max() or 1), title="Does the catch rate fall?")
    axes.set_xlabel(f"{'Weight' if record.weighed else 'Animals'} removed before the pass")
    axes.set_ylabel("Catch per unit of effort")
    style.plain_numbers(axes.xaxis)
    return fishing


def _fitted(axes: Axes, fit: Depletion, fishing: Fishing, method: str) -> None:
    size, rate = fit.of(method).estimate, fit.of(method).catchability
    if method == "leslie":
        x, y, marker = np.array([0, size]), np.array([rate * size, 0]), ""
    else:
        # A longer pass takes less for each unit of effort, so these need not lie on one line.
        expected = expected_catches(np.array(size), np.array(rate), fishing.effort)
        x, y = (
            np.append(expected.cumsum() - expected, size),
            np.append(expected / fishing.effort, 0),
        )
        marker = "+" if method == LIKELIHOOD else ""
    axes.plot(
        x,
        y,
        linestyle="--",
        marker=marker,
        color=style.RED,
        lw=1.2,
        label="expected if equally catchable",
    )
    axes.set_ylim(0, max(axes.get_ylim()[1], 1.05 * y.max()))

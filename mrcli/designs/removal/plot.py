"""The catch on each pass, and the likelihood of the size."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mrcli.core.request import Request
from mrcli.core.samples import Passes
from mrcli.core.study import Study
from mrcli.core.wording import animals
from mrcli.designs.common.choice import Choice
from mrcli.designs.common.plots import bootstrap_figure
from mrcli.designs.protocol import Answer
from mrcli.designs.removal import fit
from mrcli.drawing import panels, style
from mrcli.drawing.panels import legend_below
from mrcli.rows import Reported


def depletion(axes: Axes, study: Study, size: float | None) -> None:
    caught = study.counts.caught
    removed = caught.cumsum() - caught
    axes.plot(removed, caught, "o", color=style.BLUE, label="a pass", clip_on=False, zorder=3)
    if size:
        chance = float(fit.capture_probability(np.array(size), Passes(caught)))
        axes.plot(
            [0, size],
            [chance * size, 0],
            color=style.RED,
            label=f"expected of {animals(size)} equally catchable animals",
        )
    axes.set(xlim=0, ylim=(0, None), xlabel="Animals removed before the pass", ylabel="Catch")
    axes.set_title("Do the catches fall?")
    legend_below(axes)


def figure(answer: Answer[Choice], request: Request) -> Figure:
    study, row = answer.detail.study, answer.rows[0]
    if drawn := bootstrap_figure(answer, request):
        return drawn
    drawn, axes = style.panels(1 if request.command == "ci" else 2, 4.3)
    if len(axes) == 2:
        depletion(axes[0], study, row.estimate)
    if row.reported_method != row.method:
        both = [
            ("Unequally catchable", row.reported),
            ("Equally catchable", Reported(row.estimate, row.lower, row.upper, row.method)),
        ]
        panels.both_answers(axes[-1], both, row.level)
        return drawn
    passes = Passes(study.counts.caught)
    panels.likelihood(axes[-1], lambda sizes: fit.loglik(sizes, passes), study.seen, row)
    return drawn


def of_data(study: Study) -> Figure:
    drawn, [axes] = style.panels(1, 4.3)
    depletion(axes, study, None)
    return drawn

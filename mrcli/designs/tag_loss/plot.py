"""How the estimate depends on the tags that were lost."""

import math

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from mrcli.core.page import span
from mrcli.core.wording import animals, level_name
from mrcli.designs.protocol import Answer
from mrcli.designs.tag_loss.answer import Loss, adjusted_for
from mrcli.designs.tag_loss.fit import Retention
from mrcli.drawing import style

_POINTS = 15


def figure(answer: Answer[Loss]) -> Figure:
    loss, level = answer.detail, answer.rows[0].level
    kept, found = loss.retention, loss.adjusted
    drawn, [axes] = style.panels(height=4.6)
    losses = np.linspace(0, min(max(1.4 * (1 - kept.lower), 0.1), 0.95), _POINTS)
    known = [
        adjusted_for(loss.study, loss.gaps, loss.tags, Retention.known(1 - x), level)
        for x in losses
    ]
    sizes, lowers, uppers = np.array([(one.estimate, one.lower, one.upper) for one in known]).T
    top = 1.05 * min(max(uppers.max(), found.upper), 3 * sizes.max())
    name = "if that loss were known, with its interval"
    axes.fill_between(losses, lowers, uppers.clip(max=top), color=style.SKY, alpha=0.25, lw=0)
    axes.plot(losses, sizes, color=style.BLUE, label=name)
    name = f"estimate: {animals(found.estimate)} ({span(found.lower, found.upper)})"
    axes.plot(1 - kept.estimate, found.estimate, "o", color=style.RED, label=name)
    axes.vlines(1 - kept.estimate, found.lower, min(found.upper, top), color=style.RED)
    axes.hlines(found.estimate, 1 - kept.upper, 1 - kept.lower, color=style.RED)
    if math.isinf(found.upper):
        axes.text(0.99, 0.97, "no upper limit ↑", transform=axes.transAxes, ha="right", va="top")
    axes.set(xlabel="Share of tags lost", ylabel="Population size", ylim=(0, top))
    axes.set_title(f"The size and the loss of tags, with {level_name(level)} limits")
    axes.xaxis.set_major_formatter(FuncFormatter(style.percent_tick))
    style.plain_numbers(axes.yaxis)
    drawn.legend(loc="outside lower center", ncols=2, fontsize=8.5)
    return drawn

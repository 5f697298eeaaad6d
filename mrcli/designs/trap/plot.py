"""A trap's efficiency and the run, period by period."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mrcli.core.page import span
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.core.wording import animals
from mrcli.designs.protocol import Answer
from mrcli.designs.strata import shares_plot
from mrcli.designs.trap.answer import Trapping
from mrcli.designs.trap.record import Trials
from mrcli.drawing import style


def figure(answer: Answer[Trapping]) -> Figure:
    trials, run = answer.detail.trials, answer.detail.run
    drawn, right, catch = _efficiency(trials)
    fished = np.flatnonzero(~np.isnan(catch))
    lengths = [len(pool) for pool in run.pools.labels]
    pool = np.repeat(np.arange(len(lengths)), lengths)
    # A pool's run is shared among its periods as its animals were.
    handled = catch[fished] + answer.detail.periods.released
    part = handled / np.bincount(pool, handled)[pool]
    sizes = run.sizes[pool] * part
    alone = np.array(lengths)[pool] == 1
    for chosen, colour, hatch, name in (
        (alone, style.BLUE, "", "run, own trial"),
        (~alone, style.SKY, "//", "run, pooled trials"),
    ):
        if chosen.any():
            right.bar(fished[chosen], sizes[chosen], fc=colour, hatch=hatch, ec="w", label=name)
    uppers = np.minimum(run.uppers[pool] * part, 3 * sizes.max())
    right.vlines(fished, run.lowers[pool] * part, uppers, color="black", lw=0.9)
    right.set(title=f"Run: {animals(run.estimate)} ({span(run.lower, run.upper)})")
    right.set_ylabel("Animals that passed")
    drawn.legend(loc="outside lower center", ncols=5, fontsize=8.5)
    return drawn


def of_data(study: Study) -> Figure:
    trials = study.record
    assert isinstance(trials, Trials)
    drawn, right, catch = _efficiency(trials)
    right.bar(np.arange(len(catch)), np.nan_to_num(catch), color=style.BLUE)
    right.set(title="The catch", ylabel="Unmarked animals")
    drawn.legend(loc="outside lower center", ncols=3, fontsize=8.5)
    return drawn


def _efficiency(trials: Trials) -> tuple[Figure, Axes, Array]:
    """The figure with its first panel drawn, its second panel, and the catch, NaN in the gaps."""
    drawn, [left, right] = style.panels(2, 4.3)
    catch = np.array(trials.unmarked, dtype=float)
    released = np.array(trials.released) * ~np.isnan(catch)
    shares_plot.by_stratum(left, trials.labels, np.array(trials.recaptured), released)
    left.set(title="Trap efficiency", xlabel="Period", ylabel="Share of the marks recaptured")
    for count, idle in enumerate(np.flatnonzero(np.isnan(catch))):
        name = None if count else "trap not fishing"
        left.axvspan(idle - 0.5, idle + 0.5, color="#eeeeee", lw=0, zorder=0, label=name)
        right.axvspan(idle - 0.5, idle + 0.5, color="#eeeeee", lw=0, zorder=0)
    right.set(xlim=left.get_xlim(), xlabel="Period")
    shares_plot.name_places(right.xaxis, trials.labels)
    style.plain_numbers(right.yaxis)
    return drawn, right, catch

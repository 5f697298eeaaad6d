"""How a run past a trap reads."""

from collections.abc import Sequence

from mrcli.core.page import Page, figure, grid
from mrcli.core.request import Request
from mrcli.core.wording import animals, level_name, percent
from mrcli.designs.common.working import chapman_step, steps_grid
from mrcli.designs.protocol import Answer, View
from mrcli.designs.strata.table import pool_name
from mrcli.designs.trap.answer import Trapping
from mrcli.stats.sample_size import FEWEST_RECAPTURES


def _details(answer: Answer[Trapping]) -> Page:
    run = answer.detail.run
    pools = run.pools
    columns = [
        ("Period", "w", list(map(pool_name, pools.labels))),
        ("Released", "r", list(map(figure, pools.released))),
        ("Recaptured", "r", list(map(figure, pools.recaptured))),
        ("Efficiency", "r", list(map(percent, pools.recaptured / pools.released))),
        ("Unmarked", "r", list(map(figure, pools.unmarked))),
        ("Estimate", "r", list(map(animals, run.sizes))),
    ]
    return [grid(columns)]


def _methods(answers: Sequence[Answer[Trapping]], request: Request) -> list[str]:
    found = [answer.detail for answer in answers]
    pooled = any(len(one.run.pools.labels) < len(one.periods.labels) for one in found)
    gaps = any(None in one.trials.unmarked for one in found)
    sentences = [
        "The run, with the marks released, was estimated as the sum over periods of Chapman's "
        "estimator (Chapman 1951), assuming that marks pass the trap in the period of their "
        "release and are caught as readily as unmarked animals.",
    ]
    if pooled:
        sentences.append(
            f"Periods with fewer than {FEWEST_RECAPTURES} recaptures were pooled with their "
            "neighbours."
        )
    if gaps:
        sentences.append("Periods in which the trap did not fish were left out.")
    widened = ", widened for differences in efficiency within a pool" if pooled else ""
    sentences.append(
        f"{level_name(answers[0].rows[0].level)} confidence limits combined the periods' exact "
        f"limits in quadrature on the log scale{widened}."
    )
    return sentences


def _explain(answer: Answer[Trapping]) -> Page:
    pools = answer.detail.run.pools
    periods = zip(*pools.counts.last, map(pool_name, pools.labels), strict=True)
    return [
        steps_grid([chapman_step(M, n, m, f"Chapman, {name}") for M, n, m, name in periods]),
        "In each period M were released, and m of them were among the n caught. The run is the "
        "sum.",
    ]


VIEW = View(
    _details,
    _methods,
    reason=lambda _: "Chapman by period lets the trap's efficiency vary",
    explain=_explain,
    background=lambda _: [
        "Leave the marks out of the run if they came from a hatchery, or are already in the "
        "unmarked catch."
    ],
)

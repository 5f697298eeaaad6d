"""`dispersal` and `simulate_dispersal`."""

import math
from functools import partial

import numpy as np
from numpy.random import Generator

from mrcli.analysis.results import Context, Result
from mrcli.core import arguments, defaults, limits
from mrcli.core.errors import UsageError
from mrcli.core.notices import Notice
from mrcli.core.parallel import in_parallel
from mrcli.core.progress import tracked
from mrcli.core.remedies import command_name, spelled
from mrcli.core.samples import Array
from mrcli.core.wording import percent
from mrcli.planning import montecarlo
from mrcli.planning.dispersal import Scheme, concentrated, expectation, schemes
from mrcli.planning.stream import Stream
from mrcli.rows import DispersalRow, SimulatedDispersalRow
from mrcli.stats.sample_size import FEWEST_RECAPTURES

# A simpler scheme is kept unless another has a bias smaller by this much.
_WORTH_CHANGING = 0.01
_ADVICE = {
    "standard": "Keep the standard scheme: mark and recapture in the original reach",
    "expanded": "Use the expanded scheme: mark and recapture over the whole longer reach",
    "modified": "Use the modified scheme: mark in the original reach only, and recapture "
    "over the whole longer reach",
}


def _schemes(q: float | None, q_expanded: float | None, expand: float) -> list[Scheme]:
    expand = arguments.number("--expand", expand, 1, 100)
    if (q is None) == (q_expanded is None):
        raise UsageError(
            f"Give one capture probability: {spelled(q=...)} in the original reach, "
            f"or {spelled(q_expanded=...)} for the "
            "same effort spread over the expanded reach."
        )
    if q is None:
        q = concentrated(arguments.number("--q-expanded", q_expanded, 0.0001, 1), expand)
    return schemes(arguments.number("--q", q, 0.0001, 1), expand)


def dispersal(
    n: int,
    *,
    exit: float,
    q: float | None = None,
    q_expanded: float | None = None,
    expand: float = defaults.EXPAND,
    inflow: float = 1.0,
    population: float | None = None,
) -> Result[DispersalRow]:
    """The bias of Chapman's estimate under three sampling schemes, when fish move.

    `n` fish are in the original reach, and each leaves it with probability `exit`. `inflow` fish
    enter for each that leaves. `population` defaults to the expanded reach and one original
    reach's length on each side.
    """
    size = arguments.population("--N", n)
    leaving, inflow = (
        arguments.number("--exit", exit, 0, 0.99),
        arguments.number("--inflow", inflow, 0, 100),
    )
    ways = _schemes(q, q_expanded, expand)
    reach = size * ways[-1].length
    whole = reach + 2 * size * inflow
    whole = whole if population is None else arguments.number("--population", population, reach)
    expected = [expectation(scheme, size, leaving, inflow) for scheme in ways]
    misses = [abs(one.estimate / one.abundance_second - 1) for one in expected]
    best = next(i for i, miss in enumerate(misses) if miss <= min(misses) + _WORTH_CHANGING)
    rows = [
        DispersalRow(
            scheme=scheme.name,
            q1=scheme.q1,
            q2=scheme.q2,
            abundance=one.abundance,
            abundance_second=one.abundance_second,
            population=whole,
            expected_recaptures=one.recaptures,
            expected_estimate=one.estimate,
            relative_bias=one.estimate / one.abundance - 1,
            bias_second=one.estimate / one.abundance_second - 1,
            bias_population=one.estimate / whole - 1,
            asymptotic_bias=one.limit / one.abundance - 1,
            n_crit=one.n_crit,
            recommended=scheme is ways[best],
        )
        for scheme, one in zip(ways, expected, strict=True)
    ]
    chosen, notices = rows[best], []
    advice = (
        f"{_ADVICE[chosen.scheme]}. Its bias is {percent(chosen.bias_second, signed=True)} against "
        "the fish in the reach that it samples at the second visit."
    )
    if chosen.expected_recaptures < FEWEST_RECAPTURES:
        message = (
            f"The best scheme expects only {chosen.expected_recaptures:.1f} recaptures, so its "
            "estimate will be unsteady, and a small bias may be two errors cancelling. Add effort."
        )
        notices.append(Notice("few-recaptures", message))
    return Result(rows, notices, Context("dispersal", remarks=[advice]))


def simulate_dispersal(
    n: int,
    *,
    max_move: float,
    q: float | None = None,
    q_expanded: float | None = None,
    reach: float = 30.0,
    expand: float = defaults.EXPAND,
    inflow: float = 1.0,
    reps: int = defaults.REPS,
    seed: int | None = None,
    jobs: int | None = 1,
) -> Result[SimulatedDispersalRow]:
    """Simulate `n` fish in an original reach of length `reach`, moving up to `max_move`."""
    length = arguments.number("--reach", reach, 1e-6)
    stream = Stream(
        arguments.population("--N", n),
        arguments.number("--max-move", max_move, 0, 1000 * length) / length,
        arguments.number("--inflow", inflow, 0, 100),
    )
    reps, seed, jobs = arguments.reps(reps), arguments.seed(seed), arguments.jobs(jobs)
    rows = []
    for scheme in _schemes(q, q_expanded, expand):
        inside, buffer = stream.fish(scheme)
        if inside + 2 * buffer > limits.SIMULATED_ANIMAL_VISITS // 10:
            raise UsageError(
                f"That is too many fish to follow one by one. Use {command_name('dispersal')}."
            )
        blocks = montecarlo.blocks(reps, 2 * (inside + 2 * buffer), reps, seed)
        parts = in_parallel(partial(_survey, stream, scheme), blocks, jobs)
        found = np.hstack(list(tracked(parts, len(blocks), f"Simulating {scheme.name}")))
        rows.append(_simulated_row(scheme, inside, found, seed))
    return Result(rows, [], Context("simulate dispersal"))


def _survey(stream: Stream, scheme: Scheme, block: tuple[int, Generator]) -> Array:
    return stream.survey(scheme, *block)


def _simulated_row(
    scheme: Scheme, abundance: int, found: Array, seed: int
) -> SimulatedDispersalRow:
    estimates, second, recaptures, left = found
    ordered, mean, present = (
        np.sort(estimates),
        float(estimates.mean()),
        max(float(second.mean()), 1e-9),
    )
    (low, low_error), (high, high_error) = (
        montecarlo.quantile_with_error(ordered, s) for s in (0.25, 0.75)
    )
    return SimulatedDispersalRow(
        scheme=scheme.name,
        q1=scheme.q1,
        q2=scheme.q2,
        abundance=abundance,
        abundance_second=present,
        exit_share=float(left.mean()),
        recaptures=float(recaptures.mean()),
        mean=mean,
        relative_bias=mean / abundance - 1,
        bias_second=mean / present - 1,
        iqr=high - low,
        mc_error=montecarlo.mean_error(estimates) / abundance,
        abundance_second_mc_error=montecarlo.mean_error(second),
        exit_share_mc_error=montecarlo.mean_error(left),
        recaptures_mc_error=montecarlo.mean_error(recaptures),
        bias_second_mc_error=montecarlo.mean_error(estimates - second * mean / present) / present,
        iqr_mc_error=math.hypot(low_error, high_error),
        reps=len(estimates),
        seed=seed,
    )

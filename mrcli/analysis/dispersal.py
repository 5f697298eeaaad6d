"""The bias that moving fish cause under each sampling scheme, expected or simulated."""

import math
from functools import partial

import numpy as np
from numpy.random import Generator

from mrcli.analysis.results import Context, Result
from mrcli.core import arguments, limits
from mrcli.core.errors import UsageError
from mrcli.core.notices import Notice
from mrcli.core.parallel import in_parallel
from mrcli.core.progress import tracked
from mrcli.core.remedies import command_name, spelled
from mrcli.core.request import Request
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


def _schemes(request: Request) -> list[Scheme]:
    q, q_expanded, expand = request.q, request.q_expanded, request.expand
    if (q is None) == (q_expanded is None):
        raise UsageError(
            f"Give one capture probability: {spelled(q=...)} in the original reach, "
            f"or {spelled(q_expanded=...)} for the "
            "same effort spread over the expanded reach."
        )
    return schemes(concentrated(q_expanded, expand) if q is None else q, expand)


def expected_biases(request: Request) -> Result[DispersalRow]:
    size, leaving, inflow, population = request.n, request.exit, request.inflow, request.population
    ways = _schemes(request)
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


def simulated_biases(request: Request) -> Result[SimulatedDispersalRow]:
    farthest = arguments.number("--max-move", request.max_move, 0, 1000 * request.reach)
    stream = Stream(request.n, farthest / request.reach, request.inflow)
    reps, seed, jobs = request.reps, request.settings.seed, request.jobs
    rows = []
    for scheme in _schemes(request):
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

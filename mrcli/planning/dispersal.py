"""The bias that movement gives Chapman's estimate in a stream reach; McNair et al. (2018).

Lengths are in units of the original reach. A fish that moves goes one unit up or down.
"""

import math
from dataclasses import dataclass

_CLOSE_ENOUGH = 0.01


def concentrated(q_expanded: float, expand: float) -> float:
    """The capture probability when the same effort is spent on the original reach; Eq. 11."""
    return 1 - (1 - q_expanded) ** expand


def spread(q: float, expand: float) -> float:
    return 1 - (1 - q) ** (1 / expand)


@dataclass(frozen=True)
class Scheme:
    """Where each visit samples: the lengths that are marked in and searched in."""

    name: str
    q1: float
    q2: float
    marking_length: float
    length: float


def schemes(q: float, expand: float) -> list[Scheme]:
    thin = spread(q, expand)
    return [
        Scheme("standard", q, q, 1, 1),
        Scheme("expanded", thin, thin, expand, expand),
        Scheme("modified", q, thin, 1, expand),
    ]


@dataclass(frozen=True)
class Expectation:
    abundance: float
    abundance_second: float
    recaptures: float
    estimate: float
    # The expected estimate with no small-sample bias.
    limit: float
    n_crit: int


def expectation(scheme: Scheme, size: float, exit_chance: float, inflow: float) -> Expectation:
    """Eqs. 8 and 10. `size` fish are in the original reach; `inflow` enter for each that leaves."""
    abundance, markable = size * scheme.length, size * scheme.marking_length
    second = abundance + (inflow - 1) * size * exit_chance
    flank = (scheme.length - scheme.marking_length) / 2
    stays = 1 - exit_chance * max(1 - flank, 0) / scheme.marking_length
    limit, missed = second / stays, 1 - scheme.q2 * stays
    base = 1 - scheme.q1 * scheme.q2 * stays
    scale = (limit * base - markable * scheme.q1 * missed) * missed
    estimate = limit - scale * base ** (markable - 1)
    n_crit = 1.0
    if scale > 0 and base > 0:
        steps = math.log(scale / abundance / _CLOSE_ENOUGH) / -math.log(base)
        n_crit = abundance / markable * (1 + steps)
    recaptures = markable * (1 - base)
    return Expectation(abundance, second, recaptures, estimate, limit, max(math.ceil(n_crit), 1))

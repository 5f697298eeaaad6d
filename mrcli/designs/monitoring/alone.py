"""The posterior for removal studies that each stand alone."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.heterogeneity.unseen import relative
from mrcli.designs.monitoring import grid, likelihood, unseen
from mrcli.designs.monitoring.grid import CVs

# Studies fitted at once: few enough to stay in the cache.
_BLOCK = 128


def fit_passes(
    caught: Sequence[Sequence[float]], efforts: Sequence[tuple[float, ...]], cvs: CVs, level: float
) -> Array:
    """A row a study: the median size, its limits, and the median CV."""
    by_effort = defaultdict(list)
    for index, effort in enumerate(efforts):
        by_effort[effort].append(index)
    prior = np.outer(grid.cv_prior(cvs), grid.uniform_chance(grid.LOGITS))
    mass, cv = np.empty((len(caught), unseen.LOG_ODDS.size)), np.empty(len(caught))
    for effort, members in by_effort.items():
        for start in range(0, len(members), _BLOCK):
            block = members[start : start + _BLOCK]
            catches = np.array([caught[index] for index in block], float)
            posterior = relative(likelihood.of_passes(catches, effort, cvs)) * prior
            posterior /= posterior.sum(axis=(1, 2), keepdims=True)
            mass[block] = unseen.odds_mass(posterior, len(effort), cvs, removal=True)
            cv[block] = grid.median_cv(posterior.sum(axis=2), cvs)
    seen = np.array([sum(passes) for passes in caught], float)
    return np.column_stack([unseen.sizes(mass, seen, level), cv])

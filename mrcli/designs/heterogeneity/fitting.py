"""Fit many studies at once: shapes first, then trap response and dependence between pairs."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np

from mrcli.core.progress import tracked
from mrcli.core.samples import Array
from mrcli.designs.heterogeneity import pairs, posterior, response, visits
from mrcli.designs.heterogeneity.grid import RateGrid
from mrcli.designs.heterogeneity.prior import Prior
from mrcli.designs.heterogeneity.tallies import FrequencyTallies, TalliedStudy
from mrcli.designs.heterogeneity.unseen import Unseen

# Visits fitted at once: enough to spread NumPy's overhead, few enough to stay in the cache.
_BLOCK_VISITS = 80


def _kind(sample: TalliedStudy) -> tuple[object, ...]:
    """Studies of one kind go through the very same steps, so none can move another's result."""
    tallies = sample.tallies
    grid = RateGrid.suiting(posterior.recaptured(tallies.times, tallies.animals)[0])
    classes = (key.tobytes() for key in (tallies.times, tallies.exposure, tallies.waited))
    steps = (sample.table is None, sample.may_respond, sample.lists, tallies.untagged.any())
    return tallies.visits, grid, *classes, *steps


def _sizes(unseen: Unseen, cv: Array, times: Array, animals: Array, level: float) -> Array:
    seen = animals.sum(axis=1)
    sizes = seen[:, None] + unseen.quantiles(seen, np.array([1, 1 - level, 1 + level]) / 2)
    sizes[posterior.recaptured(times, animals) == 0, 2] = np.inf
    return np.column_stack([sizes, cv])


def _fit_block(samples: Sequence[TalliedStudy], level: float, prior: Prior) -> Array:
    first = samples[0]
    tallies = FrequencyTallies.stack([sample.tallies for sample in samples])
    times, animals = tallies.times, tallies.animals
    tables = None if first.table is None else np.array([sample.table for sample in samples])
    effects = visits.fit_effects(tallies)
    if tables is not None and not tallies.dead.any() and not tallies.untagged.any():
        effects = pairs.refined_effects(tables, effects)
    rough = -np.log1p(-tallies.rough_chances).sum(axis=1)
    counted = posterior.without_outliers(times, animals)
    likelihoods = partial(visits.likelihoods, tallies, counted, effects)
    unseen, cv = posterior.over_shapes(likelihoods, times, animals, rough, prior)
    if first.may_respond:
        unseen = unseen.mixed(*response.with_response(tallies, rough, prior))
    if tables is not None:
        tables *= posterior.tempering_exponent(times, animals)[:, None]
        prior_probability = prior.dependent_lists if first.lists else prior.dependent
        weight = pairs.chance_dependent(tables, effects, prior_probability)
        unseen = unseen.mixed(unseen.with_normal_error(pairs.UNSEEN_SPREAD), weight)
    return _sizes(unseen, cv, times, animals, level)


def fit_samples(samples: Sequence[TalliedStudy], level: float, prior: Prior) -> Array:
    """A row a study: the median size with every animal handled, its limits, and the CV."""
    kinds = defaultdict(list)
    for index, sample in enumerate(samples):
        kinds[_kind(sample)].append(index)
    blocks = []
    for members in kinds.values():
        size = max(_BLOCK_VISITS // samples[members[0]].tallies.visits, 1)
        blocks += [members[start : start + size] for start in range(0, len(members), size)]
    found = np.empty((len(samples), 4))
    for block in tracked(blocks, len(blocks), "Unequal catchability"):
        found[block] = _fit_block([samples[index] for index in block], level, prior)
    return found


def fit_list(times: Array, animals: Array, level: float, prior: Prior) -> Array:
    """The same row for one list, on which an animal's count is Poisson at its rate."""
    counted = posterior.without_outliers(times, animals[None])[0]
    contacts = animals @ counted
    rough = min((animals @ (counted * (counted - 1)) + 1) / contacts, contacts / animals.sum())

    def poisson(rates: Array) -> tuple[Array, Array]:
        return counted[:, None] * np.log(rates)[:, None] - rates[:, None], rates

    unseen, cv = posterior.over_shapes(poisson, times, animals[None], np.array([rough]), prior)
    return _sizes(unseen, cv, times, animals[None], level)[0]

"""How the visits differ: logit p = a visit's effect + an animal's (Rasch's model).

Given how often an animal was caught, which visits caught it says nothing of its catchability. So
the visits' effects are fitted once, with the animals' effects left free, and serve every shape.
"""

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.heterogeneity.tallies import FrequencyTallies

_ANIMAL_EFFECTS = np.linspace(-5, 5, 15)
# Fixed counts, as a test of convergence would let one study of a batch move another.
_EM_ITERATIONS = 20
_NEWTON_STEPS = 5


def _probability_and_rate(logit: Array) -> tuple[Array, Array]:
    """p and -ln(1 - p)."""
    rate = np.maximum(logit, 0) + np.log1p(np.exp(-np.abs(logit)))
    return -np.expm1(-rate), rate


def _misses(tallies: FrequencyTallies, logit: Array, rate: Array) -> tuple[Array, Array]:
    """Each class's log-likelihood but for its captures, and -ln P(never being recorded)."""
    misses, total = -tallies.first_visits(tallies.exposure) @ rate, rate.sum(axis=1)
    if not tallies.untagged.any():
        return misses, total
    # To be caught and let go untagged looks just like being missed.
    shares = np.log(np.maximum(tallies.untagged, 1e-300))
    _, unrecorded = _probability_and_rate(logit + shares[..., None])
    waiting = tallies.first_visits(tallies.waited)
    return misses + waiting @ unrecorded, (rate - unrecorded).sum(axis=1)


def fit_effects(tallies: FrequencyTallies) -> Array:
    """Each visit's effect, by EM over a free mixture of animals."""
    effects = np.log(tallies.rough_chances / (1 - tallies.rough_chances))
    at_risk = tallies.first_visits(tallies.exposure).T
    mixture = np.exp(-(_ANIMAL_EFFECTS**2) / 4)[None, None]
    for _ in range(_EM_ITERATIONS):
        logit = effects[..., None] + _ANIMAL_EFFECTS
        p, rate = _probability_and_rate(logit)
        misses, total = _misses(tallies, logit, rate)
        p_seen = -np.expm1(-total)[:, None]
        loglik = tallies.times[:, None] * _ANIMAL_EFFECTS + misses
        posterior = np.exp(loglik - loglik.max(axis=-1, keepdims=True)) * (mixture + 1e-12) / p_seen
        members = posterior * (tallies.animals / posterior.sum(axis=-1))[..., None]
        mixture = members.sum(axis=1, keepdims=True)
        expected = (at_risk @ members + mixture * (1 - p_seen) / p_seen) * p
        # The 0.5 keeps the step finite for a visit that caught everything.
        information = (expected * (1 - p)).sum(axis=-1) + 0.5
        effects = effects + np.clip((tallies.caught - expected.sum(axis=-1)) / information, -1, 1)
    return effects


def likelihoods(
    tallies: FrequencyTallies, times: Array, effects: Array, rates: Array
) -> tuple[Array, Array]:
    """ln P(a class's history) but for a constant, and -ln P(never being recorded), at each rate."""
    # Solve for the animal's effect that gives each rate, starting as if the visits were alike.
    each = rates / tallies.visits
    centre = np.log(np.exp(effects).mean(axis=-1, keepdims=True))
    animal = each + np.log(-np.expm1(-each)) - centre
    for _ in range(_NEWTON_STEPS):
        p, rate = _probability_and_rate(effects[..., None] + animal[:, None])
        animal += (rates - rate.sum(axis=1)) / p.sum(axis=1)
    logit = effects[..., None] + animal[:, None]
    misses, total = _misses(tallies, logit, _probability_and_rate(logit)[1])
    return times[..., None] * animal[:, None] + misses, total

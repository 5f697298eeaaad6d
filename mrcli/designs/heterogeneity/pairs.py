"""Whether some pairs of visits share more animals than others do, as real lists do.

Differences between animals raise every pair's overlap alike, so they cannot explain this. The
evidence is a Bayes factor for random interactions between pairs, from the score and information of
the histories given how often each animal was caught.
"""

from functools import cache

import numpy as np

from mrcli.core.samples import Array

# The standard deviation of a pair's log odds ratio, where pairs depend on each other.
_PAIR_SD = 0.5
# The interaction of all the lists then matters too. It multiplies the number never caught and no
# data can measure it, so the log of that number gets this much more error. Real lists whose pairs
# are plainly dependent have errors of about this size.
UNSEEN_SPREAD = 0.8
# The visits' own effects have a vague prior, with or without the pairs.
_VISIT_SD = 3.0
_NEWTON_STEPS = 3


@cache
def _design(visits: int) -> tuple[Array, Array]:
    """For every history, numbered in binary: its visits then its pairs, and its captures."""
    patterns = (np.arange(2**visits)[:, None] >> np.arange(visits)) & 1
    first, second = np.triu_indices(visits, 1)
    terms = np.hstack([patterns, patterns[:, first] * patterns[:, second]]).astype(float)
    return terms, (patterns.sum(axis=1) == np.arange(visits + 1)[:, None]).astype(float)


def _score_and_information(tables: Array, effects: Array, size: int) -> tuple[Array, Array]:
    """For the first `size` terms. A row of `tables` has a study's animals by history."""
    terms, classes = _design(effects.shape[-1])
    terms = terms[:, :size]
    within = classes * np.exp(effects[:, None] @ terms[:, : effects.shape[-1]].T)
    within /= within.sum(axis=-1, keepdims=True)
    members = classes @ tables[..., None]
    means = within @ terms
    expected = (members * within).sum(axis=1, keepdims=True)
    score = ((tables[:, None] - expected) @ terms).transpose(0, 2, 1)
    return score, (terms.T * expected) @ terms - means.transpose(0, 2, 1) @ (members * means)


def refined_effects(tables: Array, effects: Array) -> Array:
    """Newton's steps to the conditional estimates. EM is slow where one visit dwarfs the rest."""
    visits = effects.shape[-1]
    for _ in range(_NEWTON_STEPS):
        score, information = _score_and_information(tables, effects, visits)
        # The 1 fixes the common level, which is free, and damps a visit that caught everything.
        step = np.linalg.solve(information + np.eye(visits), score)[..., 0]
        effects = effects + np.clip(step, -1, 1)
    return effects


def log_bayes_factor(tables: Array, effects: Array) -> Array:
    """For dependent pairs against none, by Laplace's approximation.

    With score U and information I in units of the normal priors, a log marginal likelihood is
    (U' (1 + I)^-1 U - ln det(1 + I)) / 2.
    """
    visits = effects.shape[-1]
    terms = visits * (visits + 1) // 2
    score, information = _score_and_information(tables, effects, terms)

    def log_marginal(prior_sds: Array) -> Array:
        size = prior_sds.size
        precision = np.eye(size) + information[:, :size, :size] * np.outer(prior_sds, prior_sds)
        scaled_score = score[:, :size] * prior_sds[:, None]
        quadratic_form = (scaled_score * np.linalg.solve(precision, scaled_score)).sum(axis=(1, 2))
        return (quadratic_form - np.linalg.slogdet(precision)[1]) / 2

    prior_sds = np.where(np.arange(terms) < visits, _VISIT_SD, _PAIR_SD)
    return log_marginal(prior_sds) - log_marginal(prior_sds[:visits])


def chance_dependent(tables: Array, effects: Array, prior: float) -> Array:
    odds = prior * np.exp(np.clip(log_bayes_factor(tables, effects), -100, 100))
    return odds / (odds + 1 - prior)

"""The answer to report for lists: one log-linear model with every dependence, under a prior.

Choosing among models sets each dependence to zero or leaves it free, and sparse overlaps then give
wild sizes. Here each is drawn towards what real lists show. See docs/specification.md.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.samples import Array
from mrcli.designs.lists.table import ListTable
from mrcli.designs.lists.terms import main_effects
from mrcli.stats.newton import maximize
from mrcli.stats.special import z_value

# The priors are normal, on the scale of log odds ratios.
# Real lists mostly overlap more than chance gives, because some people are easier to list.
# This is an odds ratio of 1.5.
COMMON_MEAN = 0.4
# Of the dependence that all pairs share, and of each pair's own: each mostly within 2.2-fold.
PAIR_SD = 0.4
# Of each three lists' dependence, and of that of all the lists, which no data can measure.
HIGHER_SD = 0.25
# Of a covariate's effect on a list. It matters only where a class has few people.
_COVARIATE_SD = 1.0
# Of a list's own log odds. It is vague, and only keeps finite a list that holds everybody.
_LIST_SD = 10.0
_TOLERANCE, _ROUNDING = 1e-10, 1e-14
_PSEUDOCOUNT = 0.5


class Sizes(NamedTuple):
    """The whole population's figures first, and then each class's."""

    estimate: Array
    lower: Array
    upper: Array
    se: Array


def _design(table: ListTable, *, independent: bool) -> tuple[Array, Array, Array]:
    """The columns, and each one's prior mean and precision."""
    lists, classes = len(table.names), len(table.classes)
    sizes, chances, effects = np.split(main_effects(table), [classes, classes + lists], axis=1)
    blocks = [(sizes, 0.0, np.inf), (chances, 0.0, _LIST_SD), (effects, 0.0, _COVARIATE_SD)]
    if not independent:
        on = np.repeat(table.on, classes, axis=0)
        pairs, triples = (
            on[:, np.array(list(combinations(range(lists), size)), int).reshape(-1, size)].prod(-1)
            for size in (2, 3)
        )
        blocks += [
            (pairs.sum(axis=1, keepdims=True), COMMON_MEAN, PAIR_SD),
            (pairs, 0.0, PAIR_SD),
            (triples, 0.0, HIGHER_SD),
        ]
    columns, means, sds = zip(*blocks, strict=True)
    widths = [block.shape[1] for block in columns]
    return np.hstack(columns), np.repeat(means, widths), np.repeat(sds, widths) ** -2.0


def sizes(table: ListTable, level: float, *, independent: bool = False) -> Sizes:
    """At the posterior mode, with Laplace's approximation. Somebody must be on two lists."""
    classes = len(table.classes)
    design, mean, precision = _design(table, independent=independent)
    design, counts = design[classes:], table.counts[1:].ravel()
    log_counts = np.log(np.where(counts > 0, counts, 1))

    def objective(theta: Array, _: Array) -> tuple[Array, Array, Array]:
        """The log-likelihood is taken as -deviance / 2, which keeps its digits at huge counts."""
        log_means, gap = design @ theta[:, 0], theta[:, 0] - mean
        means = np.exp(log_means)
        loglik = (counts * (log_means - log_counts) + (counts - means)).sum()
        gradient = design.T @ (counts - means) - precision * gap
        information = (design.T * means) @ design + np.diag(precision)
        log_posterior = np.array([loglik - precision @ gap**2 / 2])
        return log_posterior, gradient[:, None], information[..., None]

    weights = counts + _PSEUDOCOUNT
    start = np.linalg.solve(
        (design.T * weights) @ design + np.diag(precision),
        design.T @ (weights * np.log(weights)) + precision * mean,
    )
    theta, _, converged = maximize(objective, start[:, None], _TOLERANCE + _ROUNDING * table.seen)
    if not converged[0]:
        raise DataError("the model of these lists did not converge. Merge the smallest lists.")
    information = objective(theta, converged)[2][..., 0]
    covariance = np.linalg.pinv(information, hermitian=True)[:classes, :classes]
    # A class's own term is the log of its mean number on no list.
    parts = np.vstack([np.ones(classes), np.eye(classes)])
    each = parts * np.exp(theta[:classes, 0])
    unseen, seen = each.sum(axis=1), parts @ table.counts.sum(axis=0)
    shares = each / unseen[:, None]
    variance = ((shares @ covariance) * shares).sum(axis=1) + np.log1p(1 / unseen)
    sd = np.sqrt(variance + (0 if independent else HIGHER_SD**2))
    reach = np.exp(z_value(level) * sd)
    lower, upper = np.floor(seen.round(6) + unseen / reach), np.ceil(seen + unseen * reach)
    return Sizes(seen + unseen, lower, upper, unseen * sd)

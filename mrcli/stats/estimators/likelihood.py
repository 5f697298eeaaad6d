"""Estimators that maximise a likelihood of the per-visit counts, or approximate its maximum."""

import numpy as np

from mrcli.core.defaults import SERIES_TERMS
from mrcli.core.samples import Array, Counts
from mrcli.stats.estimators.many_visit import schnabel
from mrcli.stats.search import bisect, first_positive
from mrcli.stats.special import divide, log_falling


def hypergeometric_loglik(size: Array, counts: Counts) -> Array:
    """The log-likelihood of N, up to a constant, scaled to reach 0 at infinity if m is 0."""
    size = size[..., None]
    terms = log_falling(size - counts.marked, counts.unmarked) - log_falling(size, counts.caught)
    return terms.sum(axis=-1)


def mle_hypergeometric(counts: Counts) -> Array:
    """The whole N with the highest hypergeometric likelihood, the larger of a tie; Qin's 5."""
    flat = Counts(*(part.reshape(-1, counts.visits) for part in vars(counts).values()))
    estimate = np.full(len(flat), np.inf)
    bounded = flat.recaptures > 0
    some = flat[bounded]

    def minus_log_ratio(size: Array, which: Array) -> Array:
        """-ln(L(N) / L(N - 1))."""
        picked, size = some[which], size[:, None]
        gain = picked.marked * picked.caught - size * picked.recaptured
        unseen = size - picked.marked - picked.unmarked
        return -np.log1p(gain / (size * unseen)).sum(axis=-1)

    # The binomial bootstrap can draw more recaptures than marks, and so a catch above `seen`.
    least = np.maximum(some.seen, some.caught.max(axis=-1))
    estimate[bounded] = first_positive(minus_log_ratio, least + 1, schnabel(some)) - 1
    return estimate.reshape(counts.caught.shape[:-1])


def _most_marked(counts: Counts) -> Array:
    return np.where(counts.informative, counts.marked, 0).max(axis=-1)


def _root_ceiling(counts: Counts) -> Array:
    return _most_marked(counts) + (counts.unmarked * counts.marked).sum(axis=-1) + 1


def mle_binomial(counts: Counts) -> Array:
    """The root of sum(uM / (N - M)) = sum(m); Qin's 6."""
    most = _most_marked(counts)
    behind = np.where(counts.informative, most[..., None] - counts.marked, 0)
    weights = counts.unmarked * counts.marked

    def score(above: Array) -> Array:
        return counts.recaptures - (weights / (behind + above[..., None])).sum(axis=-1)

    root = most + bisect(score, np.full(most.shape, 1e-15), _root_ceiling(counts))
    return np.where(counts.recaptures > 0, root, np.inf)


def _series_root(counts: Counts, terms: int, last_term_boost: Array | float) -> Array:
    def score(size: Array) -> Array:
        share = counts.marked / size[..., None]
        with np.errstate(over="ignore", invalid="ignore"):
            last = share**terms
            series = np.where(share == 1, terms, divide(share * (1 - last), 1 - share))
            total = np.where(counts.unmarked > 0, series + last_term_boost * last, 0)
            return counts.recaptures - (counts.unmarked * total).sum(axis=-1)

    ceiling = _root_ceiling(counts) * (1 + np.max(last_term_boost))
    root = bisect(score, np.full(ceiling.shape, 1e-15), ceiling)
    return np.where(counts.recaptures > 0, root, np.inf)


def schnabel_series(counts: Counts, terms: int = SERIES_TERMS) -> Array:
    """The root of sum(u (M/N + ... + (M/N)^terms)) = sum(m); Qin's 1."""
    return _series_root(counts, terms, 0.0)


def schnabel_series_bound(counts: Counts, terms: int = SERIES_TERMS) -> Array:
    """A ceiling on the value that the series converges to; Qin's 1b. NaN if it has none."""
    most, estimate = _most_marked(counts), schnabel_series(counts, terms)
    converges = estimate > most
    remainder = np.where(converges, divide(most, estimate - most), 0)
    return np.where(converges, _series_root(counts, terms, remainder[..., None]), np.nan)

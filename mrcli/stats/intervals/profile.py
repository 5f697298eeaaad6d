"""Likelihood intervals: every N whose log-likelihood is near the top."""

import numpy as np

from mrcli.core.samples import Array, Counts
from mrcli.stats.estimators.likelihood import hypergeometric_loglik, mle_hypergeometric
from mrcli.stats.search import first_positive
from mrcli.stats.special import profile_cutoff


def recapture_profile(counts: Counts, level: float) -> tuple[Array, Array]:
    """Whole N within chi-squared/2 of the top of the hypergeometric log-likelihood."""
    best = mle_hypergeometric(counts)
    bounded = np.flatnonzero(np.isfinite(best))
    # With no recaptures the log-likelihood climbs towards 0 for ever.
    cut = np.full(best.shape, -profile_cutoff(level))
    cut[bounded] += hypergeometric_loglik(best[bounded], counts[bounded])

    def inside(size: Array, which: Array) -> Array:
        return hypergeometric_loglik(np.minimum(size, best[which]), counts[which]) - cut[which]

    def outside(size: Array, which: Array) -> Array:
        return cut[bounded[which]] - hypergeometric_loglik(size, counts[bounded[which]])

    lower = first_positive(inside, counts.seen, np.where(np.isfinite(best), best, counts.seen))
    upper = np.full(best.shape, np.inf)
    upper[bounded] = first_positive(outside, best[bounded] + 1, best[bounded] * 1.2) - 1
    return lower, upper

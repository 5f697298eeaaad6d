"""Likelihood intervals: every N whose log-likelihood is near the top."""

import numpy as np

from mrcli.core.samples import Array, Counts, Passes
from mrcli.designs.removal import fit as removal
from mrcli.stats.estimators.likelihood import hypergeometric_loglik, mle_hypergeometric
from mrcli.stats.search import first_positive, smooth_root
from mrcli.stats.special import profile_cutoff, x_log_y

_FAR = 1e16
_NEAR = 1e-9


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


def removal_profile(passes: Passes, level: float) -> tuple[Array, Array]:
    """Real N within chi-squared/2 of the top of the removal likelihood; Moran (1951)."""
    total = passes.seen
    at_infinity = x_log_y(total, total / passes.visits) - total
    near, far = np.full(total.shape, _NEAR), np.full(total.shape, _FAR)

    def height(unseen: Array) -> Array:
        return removal.loglik(total + unseen, passes)

    # The slope is lost in rounding far out, so the top is sought only where it can be told.
    reach = 1e4 * (total + 1)
    best = smooth_root(lambda unseen: height(unseen) - height(unseen * 1.001 + 1e-6), near, reach)
    best = np.where(height(best) >= at_infinity, best, far)
    cut = np.maximum(height(best), at_infinity) - profile_cutoff(level)
    lower = np.where(height(near) >= cut, 0, smooth_root(lambda x: height(x) - cut, near, best))
    upper = np.where(at_infinity >= cut, np.inf, smooth_root(lambda x: cut - height(x), best, far))
    return total + lower, total + upper

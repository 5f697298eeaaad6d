"""Do faults that the histories show remain once the covariates are allowed for?"""

import math

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.covariates.huggins import Model, fit
from mrcli.designs.covariates.tallies import CovariateData
from mrcli.stats.significance import LEAST_VARIANCE, Test
from mrcli.stats.special import normal_tail


def unequal_catchability(tallies: CovariateData, capture: Array) -> Test | None:
    """Whether animals with like covariates differ in their captures more than chance allows.

    This is the score test for a random effect on the logit. Each animal's squared residual is
    cleared of its part along the residual, so the fitted effects take nothing from it.
    """
    p, pq = capture, capture * (1 - capture)
    k1, k2 = p.sum(axis=1), pq.sum(axis=1)
    k3, k4 = (pq * (1 - 2 * p)).sum(axis=1), (pq * (1 - 6 * pq)).sum(axis=1)
    # The moments of the number of captures from its cumulants, given that it is not 0.
    p_seen = -np.expm1(np.log1p(-p.clip(0, 1 - 1e-12)).sum(axis=1))
    m1, m2, m3 = k1 / p_seen, (k2 + k1**2) / p_seen, (k3 + 3 * k2 * k1 + k1**3) / p_seen
    m4 = (k4 + 4 * k3 * k1 + 3 * k2**2 + 6 * k2 * k1**2 + k1**4) / p_seen
    slope = (m3 - m1 * m2) / np.maximum(m2 - m1**2, 1e-12)
    animals, captures, squares = tallies.followed.T
    score = (squares - animals * m2 - slope * (captures - animals * m1)).sum()
    variance = animals @ (m4 - m2**2 - slope * (m3 - m1 * m2))
    if not variance > LEAST_VARIANCE:
        return None
    z = float(score / math.sqrt(variance))
    return Test(z, normal_tail(z), direction=z)


def trap_response_lead(tallies: CovariateData) -> float:
    """How much lower the best AIC is with a trap response than without."""

    def best(*, response: bool) -> float:
        steady, timed = (fit(tallies, Model(time, response)) for time in (False, True))
        return float(np.fmax(steady.loglik - steady.parameters, timed.loglik - timed.parameters))

    return 2 * (best(response=True) - best(response=False))

"""May the strata be pooled? Seber (2002); Schwarz and Taylor (1998).

The pooled estimate is sound if marks from every stratum are recaptured at one rate, or if the
marked share of the catch is the same in every stratum. Either is enough.
"""

from dataclasses import dataclass

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.strata.table import pool_starts
from mrcli.stats.significance import Test, chi_squared

# After Cochran's rule: Pearson's test tolerates only a few strata with tiny expected counts.
_MIN_EXPECTED = 1
_MAX_SPARSE_SHARE = 0.2


@dataclass(frozen=True)
class Consistency:
    # Each is None where the data are too few to test.
    mixing: Test | None
    equal_proportions: Test | None

    @classmethod
    def of(
        cls, by_release: Array, marked: Array, by_recovery: Array, caught: Array
    ) -> "Consistency":
        """From the recaptures by stratum of release and of recovery, each with its totals."""
        return cls(equal_shares(by_release, marked), equal_shares(by_recovery, caught))

    @property
    def tested(self) -> bool:
        return self.mixing is not None and self.equal_proportions is not None

    def rejects_pooling(self, alpha: float) -> bool:
        tests = (self.mixing, self.equal_proportions)
        return all(test is not None and test.p < alpha for test in tests)


def equal_shares(successes: Array, trials: Array) -> Test | None:
    """Is successes / trials the same in every stratum?"""
    successes, trials = successes[trials > 0], trials[trials > 0]
    if not 0 < successes.sum() < trials.sum():
        return None
    expected = trials * min(successes.sum(), (trials - successes).sum()) / trials.sum()
    if (expected < _MIN_EXPECTED).mean() > _MAX_SPARSE_SHARE:
        starts = pool_starts(expected, _MIN_EXPECTED)
        successes, trials = np.add.reduceat(successes, starts), np.add.reduceat(trials, starts)
    return independence(np.column_stack([successes, trials - successes]))


def independence(observed: Array) -> Test | None:
    """Pearson's test on a table, with Yates's correction if it is two by two."""
    observed = observed[observed.any(axis=1)][:, observed.any(axis=0)].astype(float)
    expected = np.outer(observed.sum(axis=1), observed.sum(axis=0)) / observed.sum()
    deviation = np.abs(observed - expected)
    if observed.shape == (2, 2):
        deviation = np.maximum(deviation - 0.5, 0)
    rows, columns = observed.shape
    return chi_squared(float((deviation**2 / expected).sum()), (rows - 1) * (columns - 1))

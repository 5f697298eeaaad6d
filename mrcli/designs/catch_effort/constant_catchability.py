"""Does each unit of effort take the same share of what is left?"""

import numpy as np

from mrcli.core.samples import Array
from mrcli.stats.significance import Test, chi_squared

# A pass that expects fewer is too discrete for the chi-squared test, and joins its neighbour.
_FEWEST_EXPECTED = 2.0


def constant_catchability(caught: Array, expected: Array) -> list[Test | None]:
    """Pearson's test of each study's catches. N and q each take one degree of freedom."""
    studies, passes = caught.shape
    statistic, cells = np.zeros(studies), np.zeros(studies, dtype=int)
    held, due = np.zeros(studies), np.zeros(studies)
    to_come = expected[:, ::-1].cumsum(axis=1)[:, ::-1] - expected
    for place in range(passes):
        held, due = held + caught[:, place], due + expected[:, place]
        enough_left = (to_come[:, place] >= _FEWEST_EXPECTED) | (place == passes - 1)
        full = (due >= _FEWEST_EXPECTED) & enough_left
        statistic[full] += (held[full] - due[full]) ** 2 / due[full]
        cells += full
        held[full] = due[full] = 0
    return list(map(chi_squared, statistic.tolist(), (cells - 2).tolist()))

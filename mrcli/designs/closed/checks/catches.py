"""The tests that need only each visit's counts. Every array has a row a study."""

import numpy as np

from mrcli.core.samples import Counts
from mrcli.stats.estimators.many_visit import schnabel
from mrcli.stats.hypergeometric import moments
from mrcli.stats.significance import Tests, block_sums, sparse_blocks, total
from mrcli.stats.special import divide


def marked_share(counts: Counts) -> Tests:
    """Do the recaptures follow nM/N? Pearson's test, with sparse neighbouring visits merged."""
    recaptured = counts.recaptures > 0
    seen = ((counts.marked + counts.unmarked) * counts.informative).max(axis=-1)
    size = np.maximum(np.where(recaptured, schnabel(counts), 0), seen + 0.5)
    expected, variance = moments(size[:, None], counts.marked, counts.caught)
    block = sparse_blocks(variance)
    gap, expected, variance = (
        block_sums(part, block) for part in (counts.recaptured - expected, expected, variance)
    )
    weight = np.where(variance > 0, divide(1, variance), 0)
    # Take out the part of the gaps that a better N would explain.
    slope = divide(total(gap * expected * weight), total(expected**2 * weight))
    gap -= expected * slope[:, None]
    blocks = block[:, -1] + 1
    late = np.arange(counts.visits) >= blocks[:, None] // 2
    df = np.where(recaptured, blocks - 1, 0)
    return Tests.chi_squared(total(gap**2 * weight), df, total(np.where(late, gap, -gap)))

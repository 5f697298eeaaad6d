"""The tests that need only each visit's counts. Every array has a row a study."""

import numpy as np

from mrcli.core.samples import Array, Counts, Passes
from mrcli.designs.removal import fit as removal
from mrcli.stats.estimators.many_visit import schnabel
from mrcli.stats.hypergeometric import moments
from mrcli.stats.search import bisect
from mrcli.stats.significance import Tests, total
from mrcli.stats.special import divide

# Pearson's test holds its level with cells this full; validation/assumptions.py measures that.
_BLOCK_VARIANCE = 2.0
# More cells than this would spread the test's power thin in a long study.
_MOST_BLOCKS = 16


def marked_share(counts: Counts) -> Tests:
    """Do the recaptures follow nM/N? Pearson's test, with sparse neighbouring visits merged."""
    recaptured = counts.recaptures > 0
    seen = ((counts.marked + counts.unmarked) * counts.informative).max(axis=-1)
    size = np.maximum(np.where(recaptured, schnabel(counts), 0), seen + 0.5)
    expected, variance = moments(size[:, None], counts.marked, counts.caught)
    block = _blocks(variance)
    gap, expected, variance = (
        _merged(part, block) for part in (counts.recaptured - expected, expected, variance)
    )
    weight = np.where(variance > 0, divide(1, variance), 0)
    # Take out the part of the gaps that a better N would explain.
    slope = divide(total(gap * expected * weight), total(expected**2 * weight))
    gap -= expected * slope[:, None]
    blocks = block[:, -1] + 1
    late = np.arange(counts.visits) >= blocks[:, None] // 2
    df = np.where(recaptured, blocks - 1, 0)
    return Tests.chi_squared(total(gap**2 * weight), df, total(np.where(late, gap, -gap)))


def constant_removal(passes: Passes) -> Tests:
    """Does each pass take the same share of what is left? Pearson's test on the catches."""
    order = np.arange(passes.visits)

    def mean_pass_at(escaping: Array) -> Array:
        return np.polyval(order[::-1], escaping) / np.polyval(np.ones(passes.visits), escaping)

    # The likeliest chance of escape gives the mean pass of capture that was seen (Zippin 1956).
    mean_pass = divide(total(passes.caught * order), passes.seen)
    escaping = bisect(lambda q: mean_pass_at(q) - mean_pass, np.full(len(passes), 1e-9), 1)
    left = escaping[:, None] ** order
    expected = passes.seen[:, None] * (left / total(left)[:, None])
    block = _blocks(expected)
    gap, expected = _merged(passes.caught - expected, block), _merged(expected, block)
    statistic = total(np.where(expected > 0, divide(gap**2, expected), 0))
    # Two degrees of freedom go to N and the chance of escape.
    df = np.where(removal.depletes(passes), block[:, -1] + 1 - 2, 0)
    return Tests.chi_squared(statistic, df)


def _blocks(variance: Array) -> Array:
    """Each visit's block, numbered from 0: a run of neighbours with enough variance to test."""
    wanted = np.maximum(_BLOCK_VARIANCE, total(variance) / _MOST_BLOCKS)
    from_here_on = variance[:, ::-1].cumsum(axis=-1)[:, ::-1]
    block, held = np.zeros(variance.shape, dtype=int), np.zeros(len(variance))
    for visit in range(1, variance.shape[1]):
        held += variance[:, visit - 1]
        full = (held >= wanted) & (from_here_on[:, visit] >= _BLOCK_VARIANCE)
        block[:, visit] = block[:, visit - 1] + full
        held[full] = 0
    return block


def _merged(values: Array, block: Array) -> Array:
    """Each block's sum, followed by zeros."""
    cells = block + block.shape[1] * np.arange(len(block))[:, None]
    return np.bincount(cells.ravel(), values.ravel(), block.size).reshape(block.shape)

"""How the usual estimator behaves at a design with fixed catches and a known N."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mrcli.core.arguments import Settings
from mrcli.core.samples import Array, Counts
from mrcli.planning.populations import draw_counts
from mrcli.stats import hypergeometric
from mrcli.stats.estimators.many_visit import schnabel_adjusted
from mrcli.stats.estimators.two_visit import chapman

# An error of exactly the target counts as within it.
SLACK = 1 + 1e-12
# Past this many recaptures the bias is nil, and carrying its distribution is slow.
_MOST_RECAPTURES_TO_CARRY = 1500


@dataclass(frozen=True)
class Errors:
    """The relative errors that the estimate can have, and their chances."""

    errors: Array
    chances: Array

    def chance_within(self, precision: float) -> float:
        return min(float(self.chances[np.abs(self.errors) <= precision * SLACK].sum()), 1.0)

    def precision(self, level: float) -> float:
        """The smallest relative error that is not passed with probability `level`."""
        order = np.argsort(np.abs(self.errors))
        reached = int(np.searchsorted(self.chances[order].cumsum(), level - 1e-12))
        return float(abs(self.errors[order[min(reached, len(order) - 1)]]))

    @property
    def bias(self) -> float:
        return float(self.errors @ self.chances)


def errors_at(size: int, sizes: Sequence[int], settings: Settings) -> Errors:
    """Exact for two visits, simulated for more."""
    if len(sizes) == 2:
        values, chances = hypergeometric.distribution(*map(np.float64, (size, *sizes)))
        return Errors(
            chapman(Counts.two_visits(sizes[0], sizes[1], values[0])) / size - 1, chances[0]
        )
    rng = np.random.default_rng(settings.seed)
    step = max(1, 1_000_000 // len(sizes))
    blocks = (min(step, settings.reps - done) for done in range(0, settings.reps, step))
    drawn = (draw_counts(size, np.tile(sizes, (block, 1)), None, rng) for block in blocks)
    estimates = np.concatenate([schnabel_adjusted(counts) for counts in drawn])
    return Errors(estimates / size - 1, np.full(settings.reps, 1 / settings.reps))


def two_visit_chances(
    size: int, marked: Array, caught: Array, precision: float
) -> tuple[Array, Array]:
    """The chance of being within the precision, and a smooth floor under it.

    The chance jumps about as whole numbers of recaptures enter and leave the target range.
    The floor leaves out up to one such number at each end.
    """
    product = (marked + 1.0) * (caught + 1.0)
    fewest = product / (size * (1 + precision * SLACK) + 1) - 1
    most = product / (size * (1 - precision * SLACK) + 1) - 1
    chance, floor = np.empty(product.shape), np.empty(product.shape)
    for rows, values, chances in hypergeometric.distributions(
        float(size), marked * 1.0, caught * 1.0
    ):
        inside = np.minimum(values - fewest[rows, None], most[rows, None] - values)
        chance[rows] = (chances * (inside >= 0)).sum(axis=1)
        floor[rows] = (chances * inside.clip(0, 1)).sum(axis=1)
    return chance, floor


def expected_recaptures(size: int, sizes: Sequence[int]) -> float:
    return sum(sizes) + size * float(np.expm1(_log_missed(size, sizes)))


def _log_missed(size: int, sizes: Sequence[int]) -> float:
    with np.errstate(divide="ignore"):
        return float(np.log1p(-np.array(sizes) / size).sum())


def relative_bias(size: int, sizes: Sequence[int], errors: Errors) -> float:
    """Exact wherever it can be told from zero."""
    if len(sizes) == 2 or expected_recaptures(size, sizes) > _MOST_RECAPTURES_TO_CARRY:
        return errors.bias
    # Row 1 carries sum(nM) times its probability, for each total of recaptures.
    totals, weights, caught_so_far = np.zeros(1), np.array([[1.0], [0.0]]), 0
    for caught in sizes:
        marked = caught_so_far - totals
        weights[1] += weights[0] * caught * marked
        totals, weights = hypergeometric.carry(totals, weights, size, marked, caught)
        caught_so_far += caught
    return float((weights[1] / (totals + 1)).sum() / size - 1)

"""The smallest catches that meet a target."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mrcli.core.arguments import Settings
from mrcli.core.samples import Array
from mrcli.planning.performance import errors_at, two_visit_chances
from mrcli.stats.sample_size import FEWEST_RECAPTURES, catch_needed
from mrcli.stats.search import first_positive
from mrcli.stats.special import z_value

_SCAN_BLOCK = 256
# The cost is jagged near its lowest point, so the middle round is the densest.
_SPLITS_BY_ROUND = (33, 129, 33)


@dataclass(frozen=True)
class Target:
    """A relative precision at N, or the minimum-sample rule where `precision` is None."""

    size: int
    precision: float | None
    settings: Settings

    def sizes(self, visits: int, marked: int | None) -> tuple[int, ...] | None:
        """Equal catches, after any marks already out. None if only a census would do."""
        if self.precision is None:
            catch = _minimum_catch(self.size, visits, marked)
        elif visits == 2:
            catch = self._two_visit_catch(marked, self.precision)
        else:
            catch = self._simulated_catch(visits, marked, self.precision)
        return (marked or catch, *[catch] * (visits - 1)) if catch < self.size else None

    def _rough_catch(self, visits: int, marked: int | None, precision: float) -> Array:
        """Where the recaptures would give the precision, by the normal approximation."""
        pairs = self.size * (z_value(self.settings.level) / precision) ** 2
        later = (visits - 1) * (visits - 2) / 2
        if marked is None:
            catch = math.sqrt(pairs / (later + visits - 1))
        else:
            linear = marked * (visits - 1)
            catch = 2 * pairs / (linear + math.sqrt(linear**2 + 4 * later * pairs))
        return np.array([catch * self.size / (catch + self.size)])

    def _first_catch(self, margin: Callable[[int], float], guess: Array) -> int:
        def rising(catch: Array, _: Array) -> Array:
            return np.array([1.0 if catch[0] >= self.size else margin(int(catch[0]))])

        return int(first_positive(rising, np.ones(1), guess)[0])

    def _two_visit_catch(self, marked: int | None, precision: float) -> int:
        """The smallest catch from which on the chance stays at or above the level."""
        level = self.settings.level

        def chances(catch: Array) -> tuple[Array, Array]:
            first = catch if marked is None else np.full(catch.shape, marked)
            return two_visit_chances(self.size, first, catch, precision)

        guess = self._rough_catch(2, marked, precision)
        safe = self._first_catch(lambda catch: chances(np.array([catch]))[1][0] - level, guess)
        # The floor itself ripples a little, so the scan for the last failure starts above it.
        top = min(safe + min(safe // 4, _SCAN_BLOCK) + 10, self.size)
        for stop in range(top, 0, -_SCAN_BLOCK):
            catches = np.arange(stop, max(stop - _SCAN_BLOCK, 0), -1)
            for failure in catches[chances(catches)[0] < level - 1e-12]:
                return int(failure) + 1
        return 1

    def _simulated_catch(self, visits: int, marked: int | None, precision: float) -> int:
        """The first catch that passes, and that the next few do not fall back from."""

        def margin(catch: int) -> float:
            sizes = (marked or catch, *[catch] * (visits - 1))
            errors = errors_at(self.size, sizes, self.settings)
            return errors.chance_within(precision) - self.settings.level + 1e-9

        catch = self._first_catch(margin, self._rough_catch(visits, marked, precision))
        step = max(1, catch // 100)
        while failures := [
            c for c in range(catch, min(catch + 4 * step, self.size), step) if margin(c) <= 0
        ]:
            catch = failures[-1] + step
        return catch

    def cheapest(self, costs: tuple[float, float]) -> tuple[int, ...] | None:
        """The two catches that meet the target for least, searched from coarse to fine.

        Marking one animal and catching nearly all can be precise on paper, so a split must also
        expect 7 recaptures, or as many as equal catches would.
        """
        equal = self.sizes(2, None)
        if equal is None:
            return None
        least_product = min(equal[0] * equal[1], FEWEST_RECAPTURES * self.size)
        least_product *= self.precision is not None

        def cost(sizes: tuple[int, ...] | None) -> float:
            if sizes is None or sizes[0] * sizes[1] < least_product:
                return math.inf
            return costs[0] * sizes[0] + costs[1] * sizes[1]

        tried: dict[int, tuple[int, ...] | None] = {0: equal}
        low, high = 1.0, min(cost(equal) / costs[0], self.size - 1)
        for splits in _SPLITS_BY_ROUND:
            grid = sorted({round(x) for x in np.geomspace(low, high, splits)})
            for marked in grid:
                if marked not in tried:
                    hopeless = self._least_cost(marked, costs) > min(map(cost, tried.values()))
                    tried[marked] = None if hopeless else self.sizes(2, marked)
            best = min(tried.values(), key=cost) or equal
            reach = (high / low) ** (3 / splits)
            low, high = max(best[0] / reach, 1), min(best[0] * reach, self.size - 1)
        return best

    def _least_cost(self, marked: int, costs: tuple[float, float]) -> float:
        """A generous floor on the cost with so many marks, which saves searching far-off splits."""
        if self.precision is None:
            return 0.0
        catch = self._rough_catch(2, marked, self.precision)[0] * (1 - marked / self.size)
        return float(costs[0] * marked + costs[1] * catch / 2)


def _minimum_catch(size: int, visits: int, marked: int | None) -> int:
    needed = catch_needed(size, visits)
    if marked is not None:
        needed *= (needed / marked) ** (1 / (visits - 1))
    return max(math.ceil(needed * (1 - 1e-12)), 1)

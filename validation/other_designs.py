"""Coverage of the default intervals for effort, one list and open populations, by simulation."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np
from numpy.random import Generator

from mrcli.core.samples import Array, Histories
from mrcli.designs.catch_effort import depletion
from mrcli.designs.catch_effort.record import Effort
from mrcli.designs.jolly_seber import fit as jolly_seber
from mrcli.designs.jolly_seber import simulate as turnover
from mrcli.designs.jolly_seber.transients import transients
from mrcli.designs.one_list import answer as single_list
from mrcli.designs.one_list.fit import Repeats
from mrcli.designs.one_list.one_inflation import MOST_TIMES, one_inflation
from validation.tables import show

LEVEL = 0.95
STUDIES = 2_000
# These are fitted one at a time.
SLOW_STUDIES = 400
EFFORTS = ([2, 1], [4, 2, 1], [1, 2, 1, 3, 2, 1], [1, 2, 3] * 4)
# The share of the population that all the passes take.
TAKEN = (0.4, 0.7, 0.95)


def covered(lower: Array, upper: Array, truth: float | Array) -> float:
    inside = (lower <= truth) & (truth <= upper)
    return float(inside[~np.isnan(lower)].mean())


def _fits(catches: Array, effort: Array, method: str) -> tuple[Array, Array, float]:
    """The limits, and the share of testable studies that failed the test of catchability."""
    weighed = method != depletion.LIKELIHOOD
    records = [Effort(tuple(row), tuple(effort), weighed) for row in catches.tolist() if any(row)]
    fits = list(depletion.fitted(records, LEVEL))
    lower, upper = np.array([(fit.of(method).lower, fit.of(method).upper) for fit in fits]).T
    alarms = [fit.test.p < 1 - LEVEL for fit in fits if fit.test]
    return lower, upper, sum(alarms) / len(fits)


def counted_removals(rng: Generator) -> Iterator[tuple[float, float]]:
    for size, passes, taken in product((30, 60, 200, 2000), EFFORTS, TAKEN):
        effort = np.array(passes, float)
        left, catches = np.full(STUDIES, size), []
        for chance in 1 - (1 - taken) ** (effort / effort.sum()):
            catches.append(rng.binomial(left, chance))
            left = left - catches[-1]
        lower, upper, alarms = _fits(np.column_stack(catches), effort, depletion.LIKELIHOOD)
        yield covered(lower, upper, size), alarms


def weighed_removals(rng: Generator) -> Iterator[float]:
    """Leslie's model: catch per effort is q times what is left, plus normal noise."""
    for passes, taken, noise in product(EFFORTS[1:], TAKEN[:2], (0.05, 0.15)):
        effort = np.array(passes, float)
        rate = -math.log(1 - taken) / effort.sum()
        left, catches = np.full(STUDIES, 1000.0), []
        for spent in effort:
            catches.append(np.clip(spent * rate * rng.normal(left, 1000 * noise), 0, left))
            left = left - catches[-1]
        yield covered(*_fits(np.column_stack(catches), effort, "leslie")[:2], 1000)


def _tables(size: int, mean: float, cv: float, lists: int, rng: Generator) -> Array:
    """A row a list: how many were seen once, twice and so on."""
    shape = (lists, size)
    contacts = rng.poisson(mean * rng.gamma(cv**-2, cv**2, shape) if cv else mean, shape)
    width = max(contacts.max(), MOST_TIMES) + 1
    return np.array([np.bincount(row, minlength=width)[1:] for row in contacts if row.any()], float)


def _closed_forms(tables: Array) -> dict[tuple[str, str], Array]:
    contacts = tables @ np.arange(1, tables.shape[1] + 1)
    repeats = Repeats(tables.sum(axis=1), tables[:, 0], tables[:, 1], contacts)
    return single_list.closed_forms(repeats, LEVEL)


def equal_lists(rng: Generator) -> Iterator[float]:
    for size, mean in product((50, 200, 2000), (0.3, 0.5, 1, 2, 4)):
        tables = _tables(size, mean, 0, STUDIES, rng)
        _, _, lower, upper = _closed_forms(tables)["chao-mh", "profile"].T
        yield covered(lower, upper, size)


def unequal_lists(rng: Generator) -> Iterator[tuple[float, float]]:
    for size, mean, cv in product((200, 2000), (0.5, 2), (0, 0.5, 1)):
        tables = _tables(size, mean, cv, STUDIES, rng)
        some = tables[:SLOW_STUDIES]
        found = single_list.unequal_answers(list(some), _closed_forms(some), LEVEL)
        lower, upper = np.array([(one.lower, one.upper) for one in found]).T
        yield covered(lower, upper, size), _flagged(tables)


def _flagged(tables: Array) -> float:
    tests = one_inflation(tables[:, :MOST_TIMES])
    return float(np.mean([one is not None and one.test.p < 1 - LEVEL for one in tests]))


def unmatched_lists(rng: Generator) -> float:
    """Of 1,000 with two contacts each on average, a tenth's contacts each pass for someone new."""
    tables = _tables(900, 2, 0, STUDIES, rng)
    tables[:, 0] += rng.poisson(200, len(tables))
    return _flagged(tables)


def _with_losses(drawn: Histories, share: float, rng: Generator) -> Histories:
    """Each capture is the animal's last, with this chance: it is let go without its mark."""
    ends = drawn.patterns & (rng.random(drawn.patterns.shape) < share)
    spell = ends.cumsum(axis=1) - ends
    parts = [(drawn.patterns & (spell == n), (ends & (spell == n))) for n in range(spell.max() + 1)]
    patterns, lost = (np.vstack(part) for part in zip(*parts, strict=True))
    whole = replace(drawn, patterns=patterns, animals=np.ones(len(patterns)), lost=lost.any(axis=1))
    return whole.distinct()


def open_populations(rng: Generator) -> Iterator[tuple[float, float, float]]:
    """Seven visits at uneven gaps, with 5% of captures lost."""
    gaps = np.array([1, 1, 2, 1, 0.5, 1])
    for size, chance, survival in product((50, 200, 1000), (0.1, 0.25, 0.6), (0.5, 0.8, 0.95)):
        sizes, shares, alarms = [], [], 0
        for _ in range(SLOW_STUDIES):
            drawn = turnover.draw(size, np.full(7, chance), survival**gaps, rng)
            drawn = _with_losses(drawn, 0.05, rng)
            tallies, test = jolly_seber.JollyStatistics.of(drawn), transients(drawn)
            sizes.append(jolly_seber.size_limits(tallies, LEVEL))
            shares.append(jolly_seber.survival_limits(tallies, LEVEL))
            alarms += bool(test and test.p < 1 - LEVEL)
        (lower, upper), (least, most) = np.swapaxes(sizes, 0, 1), np.swapaxes(shares, 0, 1)
        truth = np.append(survival**gaps, np.nan)
        yield covered(lower, upper, size), covered(least, most, truth), alarms / SLOW_STUDIES


def main() -> None:
    rng = np.random.default_rng(1)
    counted, misfits = zip(*counted_removals(rng), strict=True)
    weighed, chao = list(weighed_removals(rng)), list(equal_lists(rng))
    unequal, inflated = zip(*unequal_lists(rng), strict=True)
    sizes, survivals, passing = zip(*open_populations(rng), strict=True)
    intervals = {
        "`catch-effort`": counted,
        "`leslie`, for weights": weighed,
        "`chao-mh`, one list": chao,
        "`unequal`, one list": unequal,
        "Jolly-Seber size": sizes,
        "Jolly-Seber survival": survivals,
    }
    show(
        "Coverage of 95% intervals in other designs",
        ["Interval", "Designs", "Lowest", "Mean"],
        ([name, len(x), f"{min(x):.1%}", f"{np.mean(x):.1%}"] for name, x in intervals.items()),
    )
    alarms = {"`constant-removal`": misfits, "`one-inflation`": inflated, "`transients`": passing}
    show(
        "False alarms in other designs",
        ["Warning", "Highest", "Mean"],
        ([name, f"{max(x):.1%}", f"{np.mean(x):.1%}"] for name, x in alarms.items()),
    )
    print(f"\nUnmatched contacts raise `one-inflation` in {unmatched_lists(rng):.0%} of lists.")


if __name__ == "__main__":
    main()

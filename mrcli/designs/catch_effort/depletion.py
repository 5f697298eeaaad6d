"""Every catch-effort method and interval, fitted to many studies at once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.catch_effort import fit
from mrcli.designs.catch_effort.constant_catchability import constant_catchability
from mrcli.designs.catch_effort.fit import DepletionFit, Fishing
from mrcli.designs.catch_effort.record import Effort
from mrcli.stats.significance import Test, overdispersion

LIKELIHOOD = "catch-effort"
# Fieller's interval is the profile likelihood's for a straight line.
_REGRESSIONS = {"leslie": ("profile", "t"), "delury": ("t",)}
_FOR_COUNTS = {LIKELIHOOD: ("profile",), **_REGRESSIONS}


@dataclass(frozen=True, slots=True)
class Figures:
    """One method and interval on one study."""

    estimate: float
    se: float
    catchability: float
    lower: float
    upper: float

    @property
    def width(self) -> float:
        return self.upper - self.lower


@dataclass(frozen=True)
class Depletion:
    passes: Effort
    # By method and interval; each method's default interval comes first.
    figures: dict[tuple[str, str], Figures]
    # Of constant catchability. None for weights, and where passes are too few.
    test: Test | None

    def of(self, method: str) -> Figures:
        return self.figures[method, _FOR_COUNTS[method][0]]

    @property
    def methods(self) -> list[str]:
        return list(offered_for(self.passes))

    @property
    def dispersion(self) -> float:
        return overdispersion(self.test)


def offered_for(passes: Effort) -> dict[str, tuple[str, ...]]:
    return _REGRESSIONS if passes.weighed else _FOR_COUNTS


def fitted(records: Sequence[Effort], level: float) -> Iterator[Depletion]:
    """Studies with one number of passes and one kind of catch, as one batch."""
    fishing = Fishing(
        np.array([one.caught for one in records], float), np.array([one.effort for one in records])
    )
    found: dict[tuple[str, str], tuple[DepletionFit, tuple[Array, Array]]] = {}
    tests: list[Test | None] = [None] * len(records)
    if not records[0].weighed:
        best = fit.likelihood(fishing)
        expected = fit.expected_catches(best.estimate, best.catchability, fishing.effort)
        tests = constant_catchability(fishing.caught, expected)
        dispersion = np.array(list(map(overdispersion, tests)))
        lower, upper = fit.profile_limits(fishing, level, dispersion)
        # Round the limits outward: N is a whole number.
        found[LIKELIHOOD, "profile"] = best, (np.floor(lower), np.ceil(upper))
    leslie, delury = fit.leslie(fishing), fit.delury(fishing)
    found["leslie", "profile"] = leslie, fit.fieller_limits(leslie, fishing, level)
    found["leslie", "t"] = leslie, fit.student_limits(leslie, fishing, level)
    found["delury", "t"] = delury, fit.student_limits(delury, fishing, level)
    columns = [
        map(Figures, *np.array([one.estimate, one.se, one.catchability, *limits]).tolist())
        for one, limits in found.values()
    ]
    for record, test, *figures in zip(records, tests, *columns, strict=True):
        yield Depletion(record, dict(zip(found, figures, strict=True)), test)

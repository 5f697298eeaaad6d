"""How often the tests of size selectivity warn, and how often Huggins's interval holds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from mrcli.core.captures import UNKNOWN, Captures, Variable
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice
from mrcli.core.request import Request
from mrcli.core.samples import Array, Histories
from mrcli.core.study import Study
from mrcli.designs.closed.checks.diagnosis import diagnoses
from mrcli.designs.covariates.answer import answer
from mrcli.designs.covariates.checks import advice
from validation.tables import show

STUDIES = 500
ALARM_STUDIES = 1_000
MEAN_LENGTH, LENGTH_SD = 400, 50

# The chance of capture, from a length in standard deviations above the mean.
Curve = Callable[[Array], Array]


def flat(chance: float) -> Curve:
    return lambda z: np.full(len(z), chance)


def logistic(middle: float, slope: float, bend: float = 0, top: float = 1) -> Curve:
    return lambda z: top / (1 + np.exp(-middle - slope * z + bend * z**2))


def step(low: float, high: float) -> Curve:
    return lambda z: np.where(z > 0, high, low)


@dataclass(frozen=True)
class Survey:
    size: int
    curves: Sequence[Curve]
    # In millimetres from the first visit to the last, for a fish of the mean length.
    growth: float = 0
    unmeasured: float = 0
    batch: bool = False
    # The visits, counted from 0, that release their unmarked catch without a mark.
    not_marking: tuple[int, ...] = ()

    def draw(self, rng: Generator) -> Study:
        z, visits = rng.standard_normal(self.size).clip(-4, 4), len(self.curves)
        caught = rng.random((self.size, visits)) < np.column_stack([f(z) for f in self.curves])
        marking = caught & ~np.isin(np.arange(visits), self.not_marking)
        marked = marking.cumsum(axis=1) > marking
        fish, visit = np.nonzero(caught)
        # Small fish grow faster, and the ruler errs by 2 mm.
        gain = self.growth * (1 - 0.2 * z[fish]) * visit / (visits - 1)
        lengths = np.rint(MEAN_LENGTH + LENGTH_SD * z[fish] + gain + rng.normal(0, 2, len(fish)))
        length = Variable(
            "length", np.where(rng.random(len(fish)) < self.unmeasured, np.nan, lengths)
        )
        again, labels = marked[fish, visit], tuple(str(v + 1) for v in range(visits))
        tags = (
            np.full(len(fish), UNKNOWN) if self.batch else np.unique(fish, return_inverse=True)[1]
        )
        released = again | marking[fish, visit]
        each = Captures(visit, tags, np.ones(len(fish)), again * 1, released, length, (length,))
        if self.batch:
            counts = (caught, caught & marked, marking & ~marked, caught & False)
            n, m, new, lost = (tuple(part.sum(axis=0).tolist()) for part in counts)
            return Study(labels, n, m, new, lost, captures=each)
        seen = caught[caught.any(axis=1)]
        histories = Histories(seen, np.ones(len(seen)), np.zeros(len(seen), dtype=bool))
        return replace(Study.from_histories(labels, histories.distinct()), captures=each)


RISING = logistic(-1.5, 0.8)
HARMLESS = {
    "N 300, p 0.2": Survey(300, [flat(0.2)] * 2),
    "N 1,000, p 0.4": Survey(1000, [flat(0.4)] * 2),
    "N 5,000, p 0.1": Survey(5000, [flat(0.1)] * 2),
    "N 2,000, p 0.2, 30 mm of growth": Survey(2000, [flat(0.2)] * 2, growth=30),
    "N 2,000, p 0.2, batch marks": Survey(2000, [flat(0.2)] * 2, batch=True),
    "N 400, five visits, p 0.2": Survey(400, [flat(0.2)] * 5),
    "Only marking is selective": Survey(2000, [RISING, flat(0.2)]),
    "Only recapture is selective": Survey(2000, [flat(0.2), RISING]),
}
SELECTIVE = {
    "Both favour large fish": Survey(2000, [RISING] * 2),
    "The same, slightly": Survey(1000, [logistic(-1.4, 0.4)] * 2),
    "The same, N 400": Survey(400, [RISING] * 2),
    "The same, 30 mm of growth": Survey(2000, [RISING] * 2, growth=30),
    "The same, 30% unmeasured": Survey(2000, [RISING] * 2, unmeasured=0.3),
    "The same, batch marks": Survey(2000, [RISING] * 2, batch=True),
    "Large fish, then small": Survey(2000, [RISING, logistic(-1.5, -0.6)]),
    "Middle sizes": Survey(3000, [logistic(-1.2, 0, 0.25), logistic(-1.3, 0.3, 0.25)]),
    "A plateau": Survey(2000, [logistic(0.5, 1.2, top=0.35), logistic(0.5, 1.2, top=0.3)]),
    "A knife edge": Survey(600, [step(0.12, 0.5)] * 2),
    "Five visits": Survey(400, [logistic(a, 0.8) for a in (-1.5, -2, -1.2, -1.8, -1.5)]),
    "Marked once, resighted thrice": Survey(800, [RISING] * 4, batch=True, not_marking=(1, 2, 3)),
    "No selectivity": Survey(1000, [flat(0.2)] * 2),
}


def warning_rate(survey: Survey, studies: int, seed: int = 1) -> float:
    """The share of studies in which `mr estimate` warns of any assumption."""
    rng = np.random.default_rng(seed)
    drawn = [survey.draw(rng) for _ in range(studies)]
    others = diagnoses(drawn) if len(survey.curves) > 2 else [[]] * studies
    return float(np.mean([_warns(study, said) for study, said in zip(drawn, others, strict=True)]))


def _warns(study: Study, others: Sequence[Notice] = ()) -> bool:
    return any(notice.warning for notice in (*others, *advice(study, Request())))


def performance(survey: Survey, studies: int, seed: int = 1) -> dict[str, float]:
    """Biases are medians. A study that gets a message in place of an estimate is `refused`."""
    rng, found = np.random.default_rng(seed), []
    for _ in range(studies):
        try:
            one = answer(survey.draw(rng), Request())
        except DataError:
            continue
        both = (one.detail.usual, one.rows[0])
        found.append([(x.estimate, x.lower, x.upper) for x in both])
    estimate, lower, upper = np.moveaxis(np.array(found, dtype=float) / survey.size, 2, 0)
    bias, held = np.median(estimate, axis=0) - 1, ((lower <= 1) & (upper >= 1)).mean(axis=0)
    return {
        "Usual bias": bias[0],
        "Usual holds": held[0],
        "Huggins bias": bias[1],
        "Huggins holds": held[1],
        "Width": float(np.median(upper[:, 1] - lower[:, 1])),
        "Unbounded": float(np.isinf(upper[:, 1]).mean()),
        "Refused": 1 - len(found) / studies,
    }


def main() -> None:
    rows = ([name, f"{warning_rate(one, ALARM_STUDIES):.1%}"] for name, one in HARMLESS.items())
    show("Warnings where size does no harm", ["Study", "Warned"], rows)
    found = {
        name: {"Warned": warning_rate(one, STUDIES // 5), **performance(one, STUDIES)}
        for name, one in SELECTIVE.items()
    }
    cells = ([name, *(f"{x:z.1%}" for x in one.values())] for name, one in found.items())
    show("Huggins's interval", ["Study", *next(iter(found.values()))], cells)

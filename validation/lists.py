"""python -m validation.lists [FOLDER]: the figures of docs/evidence.md on lists.

The folder is as for validation.known_size. Its lists are scored by leaving one out: the people on
that list are a population of known size, which the other lists estimate.
"""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.random import Generator

import mrcli
from mrcli.designs.heterogeneity.figures import Unequal
from mrcli.designs.lists.answer import best_answer
from mrcli.designs.lists.table import ListTable, membership
from validation.known_size import DATA, LEVEL, measured, outcomes, real_cases
from validation.tables import show

STUDIES = 300
# Each list's mean log odds, and the spread of lists, of a class's effect on each, and of pairs.
_LOG_ODDS, _LIST_SD, _CLASS_SD, _PAIR_SD = -1.6, 0.5, 0.5, 0.5
_PEOPLE_DRAWN = 200


def real(folder: Path) -> None:
    every = list(real_cases(folder, seed=1))
    families = {
        "One list's people": [x for x in every if x.family == "One list's people"],
        "Counted, 3 to 5 lists or observers": [
            x for x in every if x.family.startswith("Counted") and x.study.visits <= 5
        ],
    }
    rows = []
    for family, cases in families.items():
        if not cases:
            continue
        answers = [best_answer(ListTable.of_study(case.study), LEVEL) for case in cases]
        found = outcomes(cases, [Unequal(*np.array([*x[:3], 0], float)) for x in answers])
        sources = len({case.source for case in cases})
        for name, one in (("Lists", found), ("Visits", measured(cases))):
            figures = (
                f"{one[:, 1].mean():.0%}",
                f"{np.median(one[:, 2]):.1f}",
                f"{one[:, 4].mean():.2f}",
            )
            rows.append([family, sources, len(cases), name, *figures])
    headers = ("Population", "Sets", "Cases", "Answered as", "Covers", "Upper / lower", "Score")
    show("Real populations", headers, rows)


def simulated_sheet(
    rng: Generator, size: int, lists: int, pairs: float, people: float
) -> pd.DataFrame:
    """Two classes. `pairs` is the mean log odds ratio, and `people` the SD of their log odds."""
    on = membership(lists)
    dependence = np.triu(rng.normal(pairs, _PAIR_SD, (lists, lists)), 1)
    shared = on @ rng.normal(_LOG_ODDS, _LIST_SD, lists) + (on @ dependence * on).sum(axis=1)
    parts = []
    for kind in "ab":
        own = rng.normal(0, people, (_PEOPLE_DRAWN, 1)) * on.sum(axis=1)
        odds = np.exp(shared + on @ rng.normal(0, _CLASS_SD, lists) + own)
        counts = rng.multinomial(size // 2, (odds / odds.sum(axis=1, keepdims=True)).mean(axis=0))
        parts.append(pd.DataFrame(on).add_prefix("list").assign(kind=kind, count=counts)[1:])
    return pd.concat(parts)


def _simulated(rng: Generator) -> Iterator[Sequence[object]]:
    for lists, size, pairs, people in (
        (3, 1000, 0.3, 0),
        (3, 20_000, 0, 0),
        (3, 1000, -0.3, 0),
        (4, 400, 0.3, 0),
        (4, 5000, 0.3, 0.7),
        (5, 2000, 0, 1),
    ):
        found = []
        for _ in range(STUDIES):
            sheet = simulated_sheet(rng, size, lists, pairs, people)
            [row] = mrcli.estimate(sheet, lists=True, covariate="kind")
            assert row.lists and row.classes and row.seen
            first, part = row.lists[0], row.classes[0]
            truths = (size, row.seen / size, first.listed / size, size / 2)
            lower = (row.lower, row.completeness_lower, first.lower, part.lower)
            upper = (row.upper, row.completeness_upper, first.upper, part.upper)
            low, true, high = np.array([lower, truths, upper], float)
            found.append([*((low <= true) & (true <= high)), high[0] / low[0]])
        covered = (f"{share:.0%}" for share in np.mean(found, axis=0)[:4])
        yield [lists, f"{size:,}", pairs, people, *covered, f"{np.median(found, axis=0)[4]:.1f}"]


def main() -> None:
    if DATA.is_dir():
        real(DATA)
    headers = ("Lists", "N", "Pairs", "People", "Size", "Completeness", "Of one list", "A class")
    show("Simulated lists", (*headers, "Upper / lower"), _simulated(np.random.default_rng(1)))


if __name__ == "__main__":
    real(Path(sys.argv[1])) if sys.argv[1:] else main()

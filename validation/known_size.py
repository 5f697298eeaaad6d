"""python -m validation.known_size [FOLDER]: the figures of docs/evidence.md on tags.

The folder has a SOURCES.csv (file, kind, true_size) and, for each data set, a table of `ch` and
`freq`. By default it is known-size/data in the folder named shared beside the repository.
"""

import csv
import sys
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

import mrcli
from mrcli.core.samples import Array, Histories
from mrcli.core.study import Study, stacked_counts
from mrcli.designs.heterogeneity import answers as unequal
from mrcli.designs.heterogeneity.assumed import at_assumed
from mrcli.designs.heterogeneity.prior import PRIOR, Prior
from mrcli.planning.populations import Scenario
from mrcli.stats.intervals.exact import exact_limits
from validation.studies import study_of
from validation.tables import show

DATA = Path(__file__).parents[2] / "shared" / "known-size" / "data"
LEVEL = 0.95
SEEDS = (1, 2, 3)
STUDIES = 500
SIZE = 300
PRECISION = 0.25
# Cases with less than this are too small for any method, and one wild miss counts for no more.
FEWEST_RECAPTURES, FEWEST_KNOWN, WORST_SCORE = 5, 20, 20
HEADERS = ("Cases", "Exact covers", "Unequal covers", "Upper / lower", "Estimate / N", "Score")


class Case(NamedTuple):
    family: str
    source: str
    study: Study
    size: float
    exact: tuple[float, float]


def _case(family: str, source: str, study: Study, size: float) -> Case:
    lower, upper = exact_limits(stacked_counts([study]), LEVEL)
    return Case(family, source, study, size, (lower[0], upper[0]))


def _study(patterns: Array, animals: Array) -> Study:
    histories = Histories(patterns, animals, np.zeros(len(animals), bool)).distinct()
    return Study.from_histories([str(visit) for visit in range(histories.visits)], histories)


def _known_parts(
    source: dict[str, str], patterns: Array, animals: Array, rng: Generator
) -> Iterator[tuple[str, Study, float]]:
    """Studies within one data set whose population's size is known."""
    visits = patterns.shape[1]
    if source["true_size"]:
        size = float(source["true_size"])
        yield "Counted", _study(patterns, animals), size
        if visits >= 7:
            for length in 2 * ([9, 12] if visits >= 15 else [3, 4, 5, 6]):
                chosen = sorted(rng.choice(visits, length, replace=False))
                yield "Counted, some visits", _study(patterns[:, chosen], animals), size
        return
    order, held = np.arange(visits), 1 + (visits >= 8)
    lists = source["kind"] == "lists"
    for aside in order[:, None] == order if lists else (order < held, order >= visits - held):
        known = animals * patterns[:, aside].any(axis=1)
        if known.sum() >= FEWEST_KNOWN and known @ patterns[:, ~aside].any(axis=1):
            family = "One list's people" if lists else "One visit's animals"
            yield family, _study(patterns[:, ~aside], known), known.sum()


def real_cases(folder: Path, seed: int) -> Iterator[Case]:
    rng = np.random.default_rng(seed)
    for source in csv.DictReader((folder / "SOURCES.csv").read_text().splitlines()):
        rows = list(csv.DictReader((folder / source["file"]).read_text().splitlines()))
        patterns = np.array([[mark == "1" for mark in row["ch"]] for row in rows])
        animals = np.array([float(row["freq"]) for row in rows])
        for family, study, size in _known_parts(source, patterns, animals, rng):
            if study.recaptures >= FEWEST_RECAPTURES and study.active_visits > 2:
                yield _case(family, source["file"], study, size)


def _simulated_cases(rng: Generator) -> Iterator[Case]:
    def uneven(visits: int, animals: Array, swing: float = 0.4, response: float = 1) -> Study:
        logit = -1.1 + rng.permutation(np.linspace(-swing, swing, visits)) + animals[:, None]
        return study_of(rng, SIZE, 1 / (1 + np.exp(-logit)), visits, response)

    def linked() -> Study:
        patterns = np.array(list(product((False, True), repeat=4)))
        pairs = np.triu(rng.normal(0, 0.5, (4, 4)), 1)
        odds = np.exp(patterns @ rng.normal(-1.1, 0.3, 4) + (patterns @ pairs * patterns).sum(1))
        return _study(patterns, rng.multinomial(SIZE, odds / odds.sum()).astype(float))

    alike = np.zeros(SIZE)
    families: dict[str, Callable[[], Study]] = {
        "Alike, 3 visits": lambda: uneven(3, alike),
        "Alike": lambda: uneven(6, alike),
        "Logit-normal, SD 1": lambda: uneven(6, rng.normal(0, 1, SIZE)),
        "Two classes, logit ±0.9": lambda: uneven(6, rng.choice([-0.9, 0.9], SIZE)),
        "Beta(1, 3)": lambda: uneven(6, 1.1 - np.log(1 / rng.beta(1, 3, SIZE) - 1)),
        "4 dependent lists": linked,
        "Trap-happy, odds ×2.5": lambda: uneven(6, alike, 0.1, 2.5),
        "Trap-shy, odds ×0.4": lambda: uneven(6, alike, 0.1, 0.4),
    }
    for family, draw in families.items():
        for _ in range(STUDIES):
            yield _case(family, "simulated", draw(), SIZE)


def outcomes(cases: Sequence[Case], found: Sequence[unequal.Unequal]) -> Array:
    """A row a case: whether each interval covers, two ratios, and the score.

    The score is Gneiting and Raftery's on the log scale: the width, plus 2/alpha times any miss.
    """
    size = np.array([case.size for case in cases])
    least, most = np.array([case.exact for case in cases]).T
    estimate, lower, upper = np.array([(one.estimate, one.lower, one.upper) for one in found]).T
    miss = np.abs(np.log(np.clip(size, lower, upper) / size))
    score = np.minimum(np.log(upper / lower) + 2 / (1 - LEVEL) * miss, WORST_SCORE)
    covered = (least <= size) & (size <= most)
    return np.column_stack([covered, miss == 0, upper / lower, estimate / size, score])


def measured(cases: Sequence[Case], prior: Prior = PRIOR) -> Array:
    studies, exact = [case.study for case in cases], [case.exact for case in cases]
    return outcomes(cases, unequal.from_histories(studies, exact, LEVEL, prior))


def _figures(found: Array) -> list[object]:
    means, medians = found.mean(axis=0), np.median(found, axis=0)
    ratios = (f"{value:.2f}" for value in (medians[2], medians[3], means[4]))
    return [len(found), f"{means[0]:.0%}", f"{means[1]:.0%}", *ratios]


def _by_family(cases: Sequence[Case], found: Array) -> list[list[object]]:
    families = np.array([case.family for case in cases])
    return [[name, *_figures(found[families == name])] for name in dict.fromkeys(families)]


def _left_out(cases: Sequence[Case]) -> Array:
    """Each data set's outcomes under the prior that scores best on all the others."""
    priors = [
        PRIOR._replace(alike=alike, cv_scale=scale, hidden=hidden, dependent=pair, response=trap)
        for alike, scale, hidden, pair, trap in product(
            (0, PRIOR.alike),
            (0.4, 0.6, 0.8, 1.2),
            (0, 1),
            (0, PRIOR.dependent),
            (0, PRIOR.response),
        )
    ]
    tried = np.array([measured(cases, prior) for prior in priors])
    sources = np.array([case.source for case in cases])
    best = {name: tried[:, sources != name, -1].mean(axis=1).argmin() for name in set(sources)}
    return np.array([tried[best[name], index] for index, name in enumerate(sources)])


def real(folder: Path) -> None:
    by_seed = [list(real_cases(folder, seed)) for seed in SEEDS]
    first, every = by_seed[0], [case for cases in by_seed for case in cases]
    found = [measured(cases) for cases in by_seed]
    rows = _by_family(first, found[0])
    rows += [[f"All, seed {seed}", *_figures(one)] for seed, one in zip(SEEDS, found, strict=True)]
    rows.append(["All seeds, constants refitted", *_figures(_left_out(every))])
    show("Real populations", ("Population", *HEADERS), rows)


def _gamma_cases(sizes: tuple[int, ...], cv: float, rng: Generator) -> list[Case]:
    _, drawn = Scenario(SIZE, sizes, heterogeneity=cv).draw(STUDIES, rng, histories=True)
    assert drawn is not None
    studies = map(_study, drawn.patterns, drawn.animals)
    return [_case("", "simulated", study, SIZE) for study in studies]


def _assumed(rng: Generator) -> Iterator[list[object]]:
    for sizes, cv in (((60, 60), 0.5), ((180, 150), 1.0), ((40,) * 5, 0.8)):
        cases = _gamma_cases(sizes, cv, rng)
        studies, exact = [case.study for case in cases], [case.exact for case in cases]
        found = at_assumed(studies, exact, cv, LEVEL)
        yield [f"{', '.join(map(str, sizes))}; CV {cv:g}", *_figures(outcomes(cases, found))]


def _plans(rng: Generator) -> Iterator[list[object]]:
    for visits, cv in ((2, 0.5), (3, 0.5), (6, 0.5), (6, 1.0)):
        [row] = mrcli.plan(SIZE, visits=visits, precision=PRECISION, heterogeneity=cv)
        cases = _gamma_cases(row.sizes or (), cv, rng)
        studies, exact = [case.study for case in cases], [case.exact for case in cases]
        if visits == 2:
            found = at_assumed(studies, exact, cv, LEVEL)
        else:
            found = unequal.from_histories(studies, exact, LEVEL)
        half = np.median([(one.upper - one.lower) / 2 / SIZE for one in found])
        near = np.mean([abs(one.estimate / SIZE - 1) <= PRECISION for one in found])
        yield [visits, cv, max(row.sizes or ()), f"{half:.0%}", f"{near:.0%}"]


def main() -> None:
    if DATA.is_dir():
        real(DATA)
    else:
        print("Real populations need a folder named shared beside the repository.")
    rng = np.random.default_rng(1)
    cases = list(_simulated_cases(rng))
    show("Simulated populations", ("Animals", *HEADERS), _by_family(cases, measured(cases)))
    show("Simulated, at the right assumed CV", ("Catches", *HEADERS), _assumed(rng))
    headers = ("Visits", "CV", "Catch", "Median half-width", "Estimates within the target")
    show(f"Simulated plans for ±{PRECISION:.0%}", headers, _plans(np.random.default_rng(1)))


if __name__ == "__main__":
    real(Path(sys.argv[1])) if sys.argv[1:] else main()

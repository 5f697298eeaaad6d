"""How often the intervals hold in simulated studies with strata, a trap, lost tags or repeats."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas
from numpy.random import Generator

import mrcli
from mrcli.core.samples import Counts
from mrcli.designs.replacement import simulate as replacement
from mrcli.designs.strata.darroch import darroch
from mrcli.designs.strata.simulate import poor_mixing
from mrcli.designs.tag_loss import fit as tag_loss
from mrcli.designs.tag_loss.fit import Tags
from mrcli.designs.trap.fit import Periods, run_of
from mrcli.designs.trap.simulate import trap_season
from mrcli.stats.estimators import two_visit
from mrcli.stats.intervals.exact import exact_limits
from mrcli.stats.intervals.with_replacement import binomial_limits
from validation.tables import show

REPS = 1000
LEVEL = 0.95

# The remedy's estimate and limits; then the marks, catch and recaptures that a plain reading has.
Trial = tuple[float, float, float, float, float, float]


def mixing_trial(size: int, rng: Generator, *, catch: int, **areas: Any) -> Trial:
    weights = np.ones(size)
    table = poor_mixing(weights, (catch, catch), rng, **areas).table()
    found = darroch(table, LEVEL)
    return found.solution.estimate, found.lower, found.upper, catch, catch, table.recaptured.sum()


def trap_trial(
    size: int, rng: Generator, *, released: Sequence[int], efficiency: float, spread: float
) -> Trial:
    marks = np.array(released)
    again, unmarked = trap_season(size, marks, rng, efficiency=efficiency, spread=spread)
    labels = tuple((str(period),) for period in range(len(marks)))
    gaps = np.zeros(len(marks), dtype=bool)
    run = run_of(Periods(labels, 1.0 * marks, 1.0 * again, 1.0 * unmarked, gaps), LEVEL)
    return run.estimate, run.lower, run.upper, marks.sum(), (again + unmarked).sum(), again.sum()


def lost_tags_trial(
    size: int, rng: Generator, *, catch: int, doubled: int, loss: tuple[float, float]
) -> Trial:
    """Those not given two tags get the first kind. With none doubled, the loss is known."""
    kept = rng.random((catch, 2)) >= loss
    kept[doubled:, 1] = False
    back = rng.permutation(catch) < rng.hypergeometric(catch, size - catch, catch)
    held = (kept @ [1, 2]) * back
    counts = Counts.two_visits(catch, catch, np.count_nonzero(held))
    _, first, second, both = np.bincount(held[:doubled], minlength=4).tolist()
    singles = int(np.count_nonzero(held[doubled:]))
    tags = Tags((catch - doubled, 0, doubled), (singles, 0), (first, second, both))
    if not doubled:
        found = tag_loss.with_known_loss(counts, loss[0], LEVEL)
    elif both:
        found = tag_loss.with_double_tags(counts, tags, tag_loss.retention_of(tags, LEVEL), LEVEL)
    else:
        # The loss cannot be estimated. That counts as a miss.
        return np.nan, np.nan, np.nan, catch, catch, float(counts.recaptures)
    return found.estimate, found.lower, found.upper, catch, catch, float(counts.recaptures)


def repeats_trial(size: int, rng: Generator, *, marks: int, sightings: int) -> Trial:
    seen = replacement.sightings(np.ones(size), sightings, rng)
    counts = Counts.two_visits([marks], [sightings], [(seen < marks).sum()])
    lower, upper = binomial_limits(counts, LEVEL)
    once = len(np.unique(seen[seen < marks]))
    caught = once + (seen >= marks).sum()
    return two_visit.bailey(counts)[0], lower[0], upper[0], marks, caught, once


_STUDIES: list[tuple[str, int, Callable[[int, Generator], Trial]]] = [
    ("3 areas, catches of 100", 600, partial(mixing_trial, catch=100)),
    ("3 areas, catches of 150", 300, partial(mixing_trial, catch=150)),
    ("3 areas, catches of 600", 3000, partial(mixing_trial, catch=600)),
    ("6 areas, catches of 400", 3000, partial(mixing_trial, catch=400, areas=6, straying=0.5)),
    ("4 areas, catches of 2,500", 20000, partial(mixing_trial, catch=2500, areas=4, straying=0.4)),
    ("12 areas, catches of 1,200", 10000, partial(mixing_trial, catch=1200, areas=12, contrast=2)),
    ("3 like areas, catches of 300", 3000, partial(mixing_trial, catch=300, contrast=1)),
    (
        "Trap, 4 × 25 marks",
        2000,
        partial(trap_trial, released=[25] * 4, efficiency=0.15, spread=0.6),
    ),
    (
        "Trap, 12 × 40 marks",
        20000,
        partial(trap_trial, released=[40] * 12, efficiency=0.08, spread=0.7),
    ),
    (
        "Trap, 100 marks every other period of 12",
        20000,
        partial(trap_trial, released=[100, 0] * 6, efficiency=0.08, spread=0.6),
    ),
    (
        "Trap, 16 × 1,000 marks",
        500000,
        partial(trap_trial, released=[1000] * 16, efficiency=0.06, spread=0.6),
    ),
    (
        "Known loss of 20%, catches of 80",
        400,
        partial(lost_tags_trial, catch=80, doubled=0, loss=(0.2, 0)),
    ),
    (
        "Known loss of 20%, catches of 2,000",
        5000,
        partial(lost_tags_trial, catch=2000, doubled=0, loss=(0.2, 0)),
    ),
    (
        "Two tags on all of 100, 30% lost",
        500,
        partial(lost_tags_trial, catch=100, doubled=100, loss=(0.3, 0.3)),
    ),
    (
        "Two tags on 400 of 2,000, 25% lost",
        20000,
        partial(lost_tags_trial, catch=2000, doubled=400, loss=(0.25, 0.25)),
    ),
    (
        "The same, with 5% and 40% lost",
        20000,
        partial(lost_tags_trial, catch=2000, doubled=400, loss=(0.05, 0.4)),
    ),
    ("15 marks, 40 sightings", 60, partial(repeats_trial, marks=15, sightings=40)),
    ("100 marks, 2,000 sightings", 1000, partial(repeats_trial, marks=100, sightings=2000)),
]


def _coverage(reps: int) -> Iterator[list[str]]:
    for seed, (name, size, trial) in enumerate(_STUDIES):
        rng = np.random.default_rng(seed)
        estimate, lower, upper, *plain = np.array([trial(size, rng) for _ in range(reps)]).T
        least, most = exact_limits(Counts.two_visits(*plain), LEVEL)
        yield [
            name,
            f"{size:,}",
            f"{np.median(plain[2]):,.0f}",
            f"{((least <= size) & (size <= most)).mean():.1%}",
            f"{((lower <= size) & (size <= upper)).mean():.1%}",
            f"{np.nanmedian(estimate) / size - 1:+z.0%}",
            f"{np.nanmedian(lower) / size:.2f} to {np.nanmedian(upper) / size:.2f}",
        ]


def _sound_sheet(size: int, catch: int, rng: Generator) -> pandas.DataFrame:
    """A log with areas, lengths and two tags, none of which bears on the chance of capture."""
    study = poor_mixing(np.ones(size), (catch, catch), rng, areas=4, contrast=1)
    visit, animal = np.nonzero(study.caught)
    return pandas.DataFrame(
        {
            "visit": visit + 1,
            "tag": animal + 1,
            "tag2": animal + size + 1,
            "area": study.area[visit, animal] + 1,
            "length": rng.normal(300, 40, size).round()[animal],
        }
    )


def _false_alarms(reps: int) -> Iterator[list[str]]:
    for size, catch in ((1000, 150), (3000, 600)):
        rng = np.random.default_rng(size)
        sheets = [_sound_sheet(size, catch, rng).assign(study=number) for number in range(reps)]
        sheet = pandas.concat(sheets)
        sheet[["tag", "tag2"]] += 2 * size * sheet[["study", "study"]].to_numpy()
        cells = []
        for strata in (None, "area"):
            rows = mrcli.estimate(sheet, by="study", col={"tag": "tag,tag2"}, strata=strata)
            cells.append(f"{np.mean([bool(row.warnings) for row in rows]):.1%}")
        yield [f"{size:,}", f"{catch:,}", *cells]


def main(reps: int = REPS) -> None:
    headers = ["Study", "N", "Recaptures", "Pooled holds", "Remedy holds", "Bias", "Limits / N"]
    show(f"Coverage of 95% intervals, in {reps:,} studies a row", headers, _coverage(reps))
    headers = ["N", "Catches", "Warns", "Warns with strata named"]
    half = reps // 2
    show(f"Any warning with nothing wrong, in {half:,} studies a row", headers, _false_alarms(half))


if __name__ == "__main__":
    main()

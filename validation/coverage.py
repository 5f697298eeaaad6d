"""The coverage of the estimators from histories, of removal and lists, and of `--total`."""

from collections.abc import Iterator, Sequence

import numpy as np

from mrcli.core.arguments import Settings
from mrcli.core.samples import Counts, Passes
from mrcli.designs.closed.estimators import ESTIMATORS
from mrcli.designs.lists import loglinear
from mrcli.designs.lists.table import ListTable
from mrcli.designs.removal.estimators import USUAL as CARLE_STRUB
from mrcli.stats.intervals.catalogue import bounds
from mrcli.stats.intervals.total import total_limits
from validation.assumptions import Draw
from validation.studies import study_of, two_classes
from validation.tables import show

STUDIES = 1_000
SIZE = 300
_BY_VISIT = [0.2, 0.35, 0.25, 0.4, 0.2, 0.3]

TRUTHS: dict[str, Draw] = {
    "M0": lambda rng: study_of(rng, SIZE, 0.25, 6),
    "Mt": lambda rng: study_of(rng, SIZE, _BY_VISIT, 6),
    "Mb": lambda rng: study_of(rng, SIZE, 0.25, 6, 2.5),
    "Mtb": lambda rng: study_of(rng, SIZE, _BY_VISIT, 6, 2.5),
    "Mh": lambda rng: study_of(rng, SIZE, two_classes(rng, SIZE, 0.15, 0.55), 6),
    "Mth": lambda rng: study_of(rng, SIZE, _two_classes_by_visit(rng), 6),
    "Mbh": lambda rng: study_of(rng, SIZE, two_classes(rng, SIZE, 0.15, 0.55), 6, 2.5),
    "Mtbh": lambda rng: study_of(rng, SIZE, _two_classes_by_visit(rng), 6, 2.5),
}


def _two_classes_by_visit(rng: np.random.Generator) -> object:
    """The odds of capture are half those of `_BY_VISIT` in one class, and 3 times in the other."""
    odds = two_classes(rng, SIZE, 0.5, 3) * np.divide(_BY_VISIT, np.subtract(1, _BY_VISIT))
    return odds / (1 + odds)


def covered(limits: Sequence[tuple[float, float]]) -> str:
    return f"{np.mean([lower <= SIZE <= upper for lower, upper in limits]):.1%}"


def history_estimator_rows(studies: int = 4 * STUDIES) -> Iterator[list[object]]:
    for truth in ("M0", "Mt", "Mh"):
        rng = np.random.default_rng(1)
        drawn = [TRUTHS[truth](rng) for _ in range(studies)]
        cells = []
        for name in ("chao-mh", "jackknife", "coverage"):
            estimator = ESTIMATORS[name]
            batches = [estimator.batch([study]) for study in drawn]
            found = [bounds("log-normal", batch, estimator, Settings()) for batch in batches]
            bias = np.mean([estimator.formula(batch) for batch in batches]) / SIZE - 1
            cells.append(f"{covered([(b.lower[0], b.upper[0]) for b in found])} (bias {bias:+.0%})")
        yield [truth, *cells]


def other_rows(studies: int = STUDIES) -> Iterator[list[object]]:
    rng = np.random.default_rng(1)
    for chance, passes in ((0.5, 2), (0.4, 3), (0.2, 3), (0.3, 5)):
        shares = chance * (1 - chance) ** np.arange(passes)
        caught = rng.multinomial(SIZE, [*shares, 1 - shares.sum()], 10 * studies)[:, :-1]
        found = bounds("profile", Passes(caught * 1.0), CARLE_STRUB, Settings())
        limits = list(zip(found.lower, found.upper, strict=True))
        yield [f"Removal, {passes} passes, p {chance}", covered(limits)]
    limits = []
    for _ in range(studies):
        linked = rng.random((SIZE, 1)) < 0.4
        capture = np.hstack([linked * 1.0, np.where(linked, 0.55, 0.3), np.full((SIZE, 1), 0.4)])
        study = study_of(rng, SIZE, capture, 3)
        fits = loglinear.fit_lists(ListTable.of(study.histories, study.labels), "profile", 0.95)
        limits += [(fit.lower, fit.upper) for fit in fits if fit.name == "[12,3]"]
    yield ["Log-linear [12,3], three lists", covered(limits)]


# Each group's size, and the share of it caught on each of two visits.
TOTALS = {
    "2 groups of 500, 12% caught": ([500] * 2, 0.12),
    "3 groups of 50, 500 and 5,000, 30% caught": ([50, 500, 5000], 0.3),
    "10 groups of 200, 25% caught": ([200] * 10, 0.25),
    "50 groups of 100, 30% caught": ([100] * 50, 0.3),
    "50 groups of 2,000, 30% caught": ([2000] * 50, 0.3),
    "20 groups of 100, 12% caught (too few)": ([100] * 20, 0.12),
}


def total_coverage(sizes: Sequence[int], share: float, studies: int) -> tuple[float, float, float]:
    """Coverage, the share of lower limits above the truth, and the share unbounded."""
    size = np.tile(sizes, studies)
    catch = np.rint(size * share).astype(int)
    again = np.random.default_rng(1).hypergeometric(catch, size - catch, catch)
    counts, chapman = Counts.two_visits(catch, catch, again), ESTIMATORS["chapman"]
    found = bounds("exact", counts, chapman, Settings())
    parts = (
        chapman.formula(counts),
        chapman.standard_error(counts),
        found.lower,
        found.upper,
        counts.seen,
    )
    lower, upper = total_limits(*(part.reshape(studies, -1) for part in parts), 0.95)
    truth = sum(sizes)
    return (
        ((lower <= truth) & (truth <= upper)).mean(),
        (lower > truth).mean(),
        np.isinf(upper).mean(),
    )


def main() -> None:
    rows = (
        [name, *(f"{x:.1%}" for x in total_coverage(*design, 4 * STUDIES))]
        for name, design in TOTALS.items()
    )
    show("The total", ["Design", "Coverage", "Lower limit too high", "Unbounded"], rows)
    show(
        "Estimators from histories",
        ["True model", "chao-mh", "jackknife", "coverage"],
        history_estimator_rows(),
    )
    show("Removal and lists", ["Design", "Profile coverage"], other_rows())

"""Coverage of the biomass interval, in simulated studies where weight does not affect capture."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas
from numpy.random import Generator

import mrcli
from validation.tables import show

SITES, SITES_A_TOTAL = 500, 4
# The layout, the population's size, the chance of capture and the number of visits.
_STUDIES = (
    ("removal", 30, 0.5, 3),
    ("removal", 300, 0.6, 3),
    ("log", 60, 0.3, 4),
    ("log", 500, 0.2, 2),
)
# The SD of log length, and the share of animals not weighed. 0.35 gives weights a CV of 1.4.
_WEIGHTS = ((0.15, 0.0), (0.35, 0.0), (0.35, 0.5))


def _sheet(
    rng: Generator, study: tuple[str, int, float, int], spread: float, missing: float
) -> tuple[pandas.DataFrame, np.ndarray]:
    """A row for each capture, and each site's true biomass. Sites differ in condition."""
    layout, size, chance, visits = study
    length = 100 * rng.lognormal(0, spread, (SITES, size))
    weight = 1e-5 * length**3 * rng.lognormal(0, 0.12, length.shape)
    weight *= rng.lognormal(0, 0.08, (SITES, 1))
    caught = rng.random((SITES, size, visits)) < chance
    if layout == "removal":
        caught &= caught.cumsum(axis=2) == 1
    written = np.where(rng.random(weight.shape) < missing, np.nan, weight)
    site, animal, visit = np.nonzero(caught)
    columns = {"region": site // SITES_A_TOTAL, "site": site, "visit": visit + 1}
    columns |= {"length": length[site, animal].round(), "weight": written[site, animal].round(2)}
    tags = {"tag": site * size + animal} if layout == "log" else {}
    return pandas.DataFrame(columns | tags), weight.sum(axis=1)


def _rows(rng: Generator) -> Iterator[list[str]]:
    for study, (spread, missing) in product(_STUDIES, _WEIGHTS):
        sheet, truth = _sheet(rng, study, spread, missing)
        layout, size, chance, visits = study
        cells = [
            f"{'Tags' if layout == 'log' else 'Removal'}, N {size}, {visits} visits at {chance}",
            f"{np.sqrt(np.expm1((3 * spread) ** 2 + 0.12**2)):.1f}",
            f"{missing:.0%}",
        ]
        for method in (None, "carle-strub" if layout == "removal" else "schnabel"):
            rows = mrcli.estimate(
                sheet,
                layout=layout,
                by="region,site",
                total_by="region",
                biomass="weight",
                method="chapman" if method and visits == 2 else method,
            )
            sums = truth.reshape(-1, SITES_A_TOTAL).sum(axis=1)
            for true, key, total in ((truth, "site", None), (sums, "region", True)):
                covered = [
                    (x.biomass_lower or np.inf) <= true[int(x.group[key])] <= (x.biomass_upper or 0)
                    for x in rows
                    if x.total is total
                ]
                cells.append(f"{np.mean(covered):.1%}")
        yield cells


def main() -> None:
    headers = ["Simulated", "CV of weight", "Not weighed", "Covered", "Totals"]
    headers += ["Covered, by the usual formula", "Totals"]
    show(f"Biomass, {SITES} studies a row", headers, _rows(np.random.default_rng(1)))

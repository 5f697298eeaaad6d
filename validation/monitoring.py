"""Coverage of the removal answer, of sharing and of comparisons, on simulated programmes."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas
from numpy.random import Generator

import mrcli
from mrcli.core.samples import Array
from validation.tables import show

SITES, PROGRAMMES, SERIES = 300, 30, 60
_GROUPS = 20
_HEADERS = ("Simulated", "Covered", "Median upper / lower", "Unbounded")


def _passes(
    rng: Generator, size: int, chance: float, effort: tuple[float, ...], spread: float
) -> Array:
    """Rates are log-normal with this SD, and each pass's own varies by 10%."""
    rates = -np.log1p(-chance) * rng.lognormal(0, spread, (size, 1))
    exposure = rates * np.array(effort) * rng.lognormal(0, 0.1, len(effort))
    caught = rng.random(exposure.shape) > np.exp(-exposure)
    return np.bincount(caught[caught.any(axis=1)].argmax(axis=1), minlength=len(effort))


def _sheet(catches: list[Array], effort: tuple[float, ...], by: str = "site") -> pandas.DataFrame:
    rows = [
        (2001 + group, k + 1, caught, effort[k])
        for group, passes in enumerate(catches)
        for k, caught in enumerate(passes)
    ]
    return pandas.DataFrame(rows, columns=[by, "pass", "catch", "effort"])


def _scored(name: str, cases: list[tuple[float, float | None, float | None]]) -> list[str]:
    """Each case is the truth and its limits. No answer counts as the widest one."""
    truth, lower, upper = np.array([(x, low or 1e-9, high or np.inf) for x, low, high in cases]).T
    covered = ((lower <= truth) & (truth <= upper)).mean()
    width = np.median(upper / lower)
    widths = "unbounded" if np.isinf(width) else f"{width:.2f}"
    return [name, f"{covered:.0%}", widths, f"{np.isinf(upper).mean():.0%}"]


def _alone(rng: Generator) -> Iterator[list[str]]:
    families = {
        "2 passes": (200, 0.6, (1.0,) * 2, 0.5),
        "6 passes": (200, 0.3, (1.0,) * 6, 0.5),
        "Chance 0.15": (1000, 0.15, (1.0,) * 4, 0.5),
        "Chance 0.85": (200, 0.85, (1.0,) * 3, 0.5),
        "N 12": (12, 0.5, (1.0,) * 3, 0.5),
        "N 20,000": (20_000, 0.5, (1.0,) * 3, 0.5),
        "N 20,000, animals alike": (20_000, 0.5, (1.0,) * 3, 0),
        "Effort 2, 1, 0.5, 1": (200, 0.35, (2, 1, 0.5, 1), 0.5),
        "Animals very unlike": (200, 0.5, (1.0,) * 3, 1.3),
    }
    for name, (size, chance, effort, spread) in families.items():
        catches = [_passes(rng, size, chance, effort, spread) for _ in range(SITES)]
        rows = mrcli.estimate(_sheet(catches, effort), by="site", layout="removal")
        yield _scored(name, [(size, row.reported_lower, row.reported_upper) for row in rows])


def _removal(
    chance: float, effort: tuple[float, ...]
) -> Callable[[Generator, Array], pandas.DataFrame]:
    def sheet(rng: Generator, sizes: Array) -> pandas.DataFrame:
        chances = 1 - (1 - chance) ** rng.lognormal(0, 0.3, sizes.size)
        return _sheet(
            [_passes(rng, *x, effort, 0.5) for x in zip(sizes, chances, strict=True)], effort
        )

    return sheet


def _tags(chances: list[float], spread: float) -> Callable[[Generator, Array], pandas.DataFrame]:
    def sheet(rng: Generator, sizes: Array) -> pandas.DataFrame:
        rows = []
        for site, size in enumerate(sizes):
            visits = -np.log1p(-np.array(chances)) * rng.lognormal(0, 0.3, len(chances))
            rates = visits * rng.lognormal(0, 0.3) * rng.lognormal(0, spread, (size, 1))
            caught = rng.random(rates.shape) > np.exp(-rates)
            rows += [(2001 + site, "".join(map(str, x * 1))) for x in caught[caught.any(axis=1)]]
        return pandas.DataFrame(rows, columns=["site", "ch"])

    return sheet


def _shared(rng: Generator) -> Iterator[list[str]]:
    families = {
        "2 passes, N near 8": (8, _removal(0.6, (1.0,) * 2)),
        "Effort 2, 1, 0.5, 1, N near 60": (60, _removal(0.25, (2, 1, 0.5, 1))),
        "Tags, 5 unequal visits, N near 40": (40, _tags([0.4, 0.1, 0.2, 0.05, 0.3], 0.5)),
        "2 visits of 0.3 and 0.05, N near 150": (150, _tags([0.3, 0.05], 0)),
    }
    for name, (typical, sheet) in families.items():
        groups, totals = [], []
        for _ in range(PROGRAMMES):
            sizes = np.ceil(rng.lognormal(np.log(typical), 0.6, _GROUPS)).astype(int)
            *rows, total = mrcli.estimate(sheet(rng, sizes), by="site", share="all", total=True)
            truths = [sizes[int(row.group["site"]) - 2001] for row in rows]
            groups += [(x, *row.reported[1:3]) for x, row in zip(truths, rows, strict=True)]
            totals.append((sum(truths), *total.reported[1:3]))
        yield _scored(f"{name}: a group", groups)
        yield _scored(f"{name}: the total", totals)


def _trends(rng: Generator) -> Iterator[list[str]]:
    """No trend in numbers, over 10 years of two passes."""
    years, effort = 10, (1.0, 1.0)
    families = {
        "The chance of capture rises from 0.45 to 0.75": (
            np.linspace(0.45, 0.75, years),
            0.0,
            None,
        ),
        "The same, with sharing": (np.linspace(0.45, 0.75, years), 0.0, "all"),
        "Good and bad years come in runs (0.6)": (np.full(years, 0.6), 0.6, None),
    }
    for name, (chances, correlation, share) in families.items():
        cases = []
        for _ in range(SERIES):
            logs = rng.normal(0, 0.2, years)
            for year in range(1, years):
                logs[year] = correlation * logs[year - 1] + (1 - correlation**2) ** 0.5 * logs[year]
            sizes = (200 * np.exp(logs)).astype(int)
            catches = [_passes(rng, *x, effort, 0.5) for x in zip(sizes, chances, strict=True)]
            row = mrcli.compare(_sheet(catches, effort, "year"), over="year", share=share)[-1]
            cases.append((1.0, row.lower, row.upper))
        yield _scored(name, cases)


def main() -> None:
    rng = np.random.default_rng(1)
    show(f"Removal, {SITES} sites each", _HEADERS, _alone(rng))
    show(f"Sharing, {PROGRAMMES} programmes of {_GROUPS} groups each", _HEADERS, _shared(rng))
    show(f"Trends, {SERIES} series each", _HEADERS, _trends(rng))

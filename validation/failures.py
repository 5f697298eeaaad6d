"""Where the `unequal` and shared answers fail: simulated studies that break their assumptions."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
import pandas
from numpy.random import Generator

import mrcli
from mrcli.rows import EstimateRow
from validation.tables import show

SIZE, STUDIES = 300, 300
PROGRAMMES, GROUPS = 30, 10
# The SD of the log of an animal's rate.
_SPREAD = 0.3
_HEADERS = ("Simulated", "Covered", "Estimate / N", "Warned")
# This warning tells the user to report the `unequal` answer, so it casts no doubt on it.
_ALLOWED_FOR = {"unequal-catchability"}
_POOLED = {"shared-response", "shared-closure"}

# Draws one study: its rows of a sheet, and the number of animals ever present.
Draw = Callable[[Generator], tuple[list[dict[str, object]], int]]


def _tags(
    rng: Generator,
    visits: int = 6,
    response: float = 1,
    turnover: float = 0,
    tag_loss: float = 0,
    hidden: float = 0,
) -> tuple[list[dict[str, object]], int]:
    """A visit catches about a quarter. Newcomers replace those that leave, so N stays the same."""
    rates = 0.29 * rng.lognormal(0, _SPREAD, SIZE) * (np.arange(SIZE) >= hidden * SIZE)
    names, known = np.arange(SIZE), np.zeros(SIZE, bool)
    patterns, ever = np.zeros((SIZE * (visits + 1), visits), int), SIZE
    for visit in range(visits):
        if visit:
            left = rng.random(SIZE) < turnover
            rates[left], known[left] = 0.29 * rng.lognormal(0, _SPREAD, left.sum()), False
            names[left | (rng.random(SIZE) < tag_loss)] += SIZE
            ever += int(left.sum())
        exposure = rates * rng.lognormal(0, 0.15) * np.where(known, response, 1)
        caught = rng.random(SIZE) > np.exp(-exposure)
        patterns[names[caught], visit] = 1
        known |= caught
    histories = Counter("".join(map(str, x)) for x in patterns[patterns.any(axis=1)].tolist())
    return [{"ch": history, "freq": count} for history, count in histories.items()], ever


def _passes(
    rng: Generator, wariness: float = 1, leaving: float = 0, entering: float = 0, hidden: float = 0
) -> tuple[list[dict[str, object]], int]:
    """Three passes, of which the first catches about half. N is the number before the first."""
    rates = 0.7 * rng.lognormal(0, _SPREAD, SIZE) * (np.arange(SIZE) >= hidden * SIZE)
    catches: dict[str, object] = {}
    ever = SIZE
    for index in range(3):
        if index:
            new = 0.7 * rng.lognormal(0, _SPREAD, rng.poisson(entering * SIZE))
            rates = np.append(rates[rng.random(rates.size) >= leaving] * wariness, new)
            ever += new.size
        caught = rng.random(rates.size) > np.exp(-rates)
        catches[f"pass{index + 1}"], rates = int(caught.sum()), rates[~caught]
    return [catches], ever


TAGS: dict[str, Draw] = {
    "No fault": _tags,
    "Trap-shy: the rate halves after capture": partial(_tags, response=0.5),
    "The same, 3 visits": partial(_tags, response=0.5, visits=3),
    "Trap-shy: the rate falls to a quarter": partial(_tags, response=0.25),
    "Trap-happy: the rate triples": partial(_tags, response=3),
    "2% are replaced between visits": partial(_tags, turnover=0.02),
    "5% are replaced": partial(_tags, turnover=0.05),
    "10% are replaced": partial(_tags, turnover=0.1),
    "5% of tags are lost between visits": partial(_tags, tag_loss=0.05),
    "30% cannot be caught": partial(_tags, hidden=0.3),
}
REMOVAL: dict[str, Draw] = {
    "No fault": _passes,
    "Every rate falls by 30% a pass": partial(_passes, wariness=0.7),
    "Every rate halves each pass": partial(_passes, wariness=0.5),
    "Every rate rises by 30% a pass": partial(_passes, wariness=1.3),
    "5% of N enter between passes": partial(_passes, entering=0.05),
    "10% of N enter": partial(_passes, entering=0.1),
    "25% of those left escape between passes": partial(_passes, leaving=0.25),
    "50% escape": partial(_passes, leaving=0.5),
    "30% cannot be caught": partial(_passes, hidden=0.3),
    "50% cannot be caught": partial(_passes, hidden=0.5),
}
SHARED: dict[str, Draw] = {
    "Tags, no fault": _tags,
    "Tags, the rate halves after capture": partial(_tags, response=0.5),
    "Tags, the rate triples after capture": partial(_tags, response=3),
    "Tags, 5% are replaced": partial(_tags, turnover=0.05),
    "Removal, no fault": _passes,
    "Removal, 5% of N enter": partial(_passes, entering=0.05),
}


def _sheet(rng: Generator, draw: Draw, studies: int) -> tuple[pandas.DataFrame, float]:
    """With the mean number ever present."""
    drawn = [draw(rng) for _ in range(studies)]
    rows = [{"site": f"s{site}", **row} for site, (some, _) in enumerate(drawn) for row in some]
    return pandas.DataFrame(rows), float(np.mean([ever for _, ever in drawn]))


def _figures(rows: Sequence[EstimateRow], size: int) -> list[str]:
    """No estimate counts as an infinite one."""
    estimate, lower, upper = np.array([[x or np.inf for x in row.reported[:3]] for row in rows]).T
    return [
        f"{((lower <= size) & (size <= upper)).mean():.0%}",
        f"{np.median(estimate) / size:.2f}",
    ]


def _rows(families: dict[str, Draw]) -> Iterator[list[str]]:
    for name, draw in families.items():
        sheet, ever = _sheet(np.random.default_rng(1), draw, STUDIES)
        rows = list(mrcli.estimate(sheet, by="site"))
        warned = np.mean([bool(set(row.warnings) - _ALLOWED_FOR) for row in rows])
        present = f" ({ever / SIZE:.2f} N are ever present)" * (ever > SIZE)
        yield [name + present, *_figures(rows, SIZE), f"{warned:.0%}"]


def _shared_rows() -> Iterator[list[str]]:
    for name, draw in SHARED.items():
        rng = np.random.default_rng(1)
        sheets = (_sheet(rng, draw, GROUPS)[0] for _ in range(PROGRAMMES))
        found = [list(mrcli.estimate(x, by="site", share="all", total=True)) for x in sheets]
        groups = [row for rows in found for row in rows[:-1]]
        totals = [rows[-1] for rows in found]
        warned = np.mean([bool(_POOLED & set(rows[0].warnings)) for rows in found])
        yield [name, *_figures(groups, SIZE), _figures(totals, GROUPS * SIZE)[0], f"{warned:.0%}"]


def main() -> None:
    show(f"Tags, {STUDIES} studies each", _HEADERS, _rows(TAGS))
    show(f"Removal, {STUDIES} studies each", _HEADERS, _rows(REMOVAL))
    headers = ("Simulated", "A group covered", "Estimate / N", "The total covered", "Warned")
    show(f"Sharing, {PROGRAMMES} programmes of {GROUPS} groups each", headers, _shared_rows())

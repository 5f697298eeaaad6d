"""A formula with a study's own numbers, for an explanation."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from mrcli.core.page import Grid, figure, grid
from mrcli.core.wording import animals
from mrcli.rows import EstimateRow


class Step(NamedTuple):
    method: str
    formula: str
    numbers: str
    value: float


def steps_grid(steps: Sequence[Step]) -> Grid:
    values = [figure(x.value, 1) if math.isfinite(x.value) else "undefined" for x in steps]
    columns = [
        ("Method", "w", [step.method for step in steps]),
        ("Formula", "l", [step.formula for step in steps]),
        ("Here", "l", [step.numbers for step in steps]),
        ("Gives", "r", values),
    ]
    return grid(columns)


def quotient(
    method: str, formula: str, above: Sequence[float], below: float, less: int = 0
) -> Step:
    """The product of `above`, over `below`, less a constant."""
    numbers = f"{' x '.join(map(_number, above))} / {_number(below)}" + f" - {less}" * bool(less)
    return Step(method, formula, numbers, math.prod(above) / below - less if below else math.nan)


def chapman_step(marked: float, caught: float, again: float, method: str = "Chapman") -> Step:
    return quotient(method, "(M+1)(n+1) / (m+1) - 1", (marked + 1, caught + 1), again + 1, 1)


def seen_and_missed(row: EstimateRow) -> list[str]:
    size, seen = row.reported_estimate, row.seen
    if size is None or seen is None or size < seen or row.losses:
        return []
    return [f"That gives N = {seen:,} seen + {animals(size - seen)} never seen = {animals(size)}."]


def _number(value: float) -> str:
    return figure(value, 0 if value == round(value) else 1)

"""How each approach's answer reads: one module for each in `analysis/approaches`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from mrcli.analysis.answered import Estimation
from mrcli.core.page import Grid, Page
from mrcli.designs.protocol import Answer
from mrcli.designs.registry import HOMES
from mrcli.rows import EstimateRow


@dataclass(frozen=True)
class View:
    # What follows the estimate's table, for one study.
    details: Callable[[Answer[Any]], Page]
    # The methods paragraph's sentences on the estimate, its interval and its checks.
    methods: Callable[[Sequence[Answer[Any]]], Sequence[str]]
    # The works that those sentences cite, by their short form.
    references: Mapping[str, str] = field(default_factory=dict)
    # What follows the file's name, if not its visits, animals and recaptures.
    heading: Callable[[Answer[Any]], str] | None = None
    # The table of every group's rows, if not the usual one.
    table: Callable[[Sequence[EstimateRow]], Grid] | None = None
    # How many decimals a size needs, where it is not in whole animals.
    decimals: Callable[[Answer[Any]], int] = lambda _: 0


def view_of(name: str) -> View:
    return import_module(f"mrcli.designs.{HOMES.get(name, name)}.view").VIEW


def decimals_of(estimation: Estimation | None) -> int:
    """Enough for every group, so that a column of sizes lines up."""
    approached = estimation.approached if estimation else ()
    views = {name: view_of(name) for name in {one.name for one in approached}}
    return max((views[one.name].decimals(one.answer) for one in approached), default=0)

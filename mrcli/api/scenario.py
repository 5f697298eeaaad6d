"""The design that a simulation was asked to use."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypedDict, cast

from mrcli.core import arguments, defaults, limits
from mrcli.core.errors import DataError, UsageError, require_choice
from mrcli.core.notices import Notice, note
from mrcli.core.options.reading import ReadOptions
from mrcli.core.remedies import spelled
from mrcli.core.wording import listing
from mrcli.designs.closed.estimators import recommended_size
from mrcli.designs.closed.sample_rules import require_estimable
from mrcli.designs.registry import home_of
from mrcli.planning.populations import Scenario
from mrcli.reading.options import Data
from mrcli.reading.pipeline import read

_MOST_STEPS = 500


class DesignOptions(TypedDict, total=False):
    """The keywords that every simulation of studies takes; each matches a flag."""

    sizes: Sequence[int] | str | None
    cells: Sequence[float] | str | None
    like: Data
    # How to read `like`.
    reading: ReadOptions | None
    catches: str
    heterogeneity: float
    trap_response: float


def design_of(
    size: int | None, options: DesignOptions, *, repeats: bool = False, fewest: int = 1
) -> tuple[Scenario, list[Notice]]:
    """With `repeats`, a later catch may exceed N. `fewest` is the least that a catch may be."""
    for name in set(options) - set(DesignOptions.__annotations__):
        raise UsageError(f"There is no option {name!r}. See the function's help for its own.")
    given = cast(dict[str, Any], options)
    if sum(given.get(name) is not None for name in ("sizes", "cells", "like")) != 1:
        raise UsageError(
            f"Give one design: {spelled(sizes=[32, 32, 32])}, or "
            f"{spelled(cells=[0.04, 0.16, 0.16, 0.64])}, or {spelled(like='FILE')}."
        )
    notices: list[Notice] = []
    if options.get("like") is not None:
        design = _like(options["like"], options.get("reading") or {}, size, notices)
    elif size is None:
        raise UsageError(f"Give the true population size with {spelled(n=...)}.")
    elif options.get("cells") is not None:
        design = Scenario(arguments.population("--N", size), cells=_cells(options["cells"]))
    else:
        catches = [arguments.whole("--sizes", n, fewest) for n in arguments.many(options["sizes"])]
        design = Scenario(arguments.population("--N", size), tuple(catches))
    require_choice("--catches", kind := options.get("catches", "fixed"), defaults.CATCHES)
    design = replace(
        design,
        catches=kind,
        heterogeneity=arguments.heterogeneity(options.get("heterogeneity", 0)),
        trap_response=arguments.number(
            "--trap-response", options.get("trap_response", 1), 0.001, 1000
        ),
    )
    if design.cells and (design.animals_differ or kind != "fixed"):
        raise UsageError(
            f"{spelled(cells=...)} fixes how the lists depend on each other. "
            f"Use {spelled(sizes=...)} with {spelled(catches=...)}, "
            f"{spelled(heterogeneity=...)} and {spelled(trap_response=...)}."
        )
    if design.animals_differ:
        design = followed(design, notices)
    return _checked(design, repeats=repeats), notices


def followed(design: Scenario, notices: list[Notice]) -> Scenario:
    """The design for a simulation that follows every animal."""
    if design.size * design.visits > limits.SIMULATED_ANIMAL_VISITS:
        raise UsageError(
            f"{spelled(n=design.size)} on {design.visits} visits is past the limit of "
            f"{limits.SIMULATED_ANIMAL_VISITS:,} animal-visits for following each animal. Lower it."
        )
    if design.marking is not None:
        message = "Animals are followed one by one here, so every animal caught is taken as marked."
        notices.append(note("all-marked", message))
    return replace(design, marking=None)


def swept(design: Scenario, sweep: Sequence[int] | str | None) -> list[Scenario]:
    """The design scaled to each geometric mean catch in a list, or in FROM:TO:STEP."""
    if sweep is None:
        return [design]
    if design.cells:
        raise UsageError(
            f"{spelled(sweep=...)} scales the catches of {spelled(sizes=...)} or "
            f"{spelled(like=...)}. It cannot go with {spelled(cells=...)}."
        )
    if isinstance(sweep, str) and sweep.count(":") == 2:
        start, stop, step = (arguments.whole("--sweep", part, 1) for part in sweep.split(":"))
        sweep = range(start, stop + 1, step)
    means = sweep if isinstance(sweep, range) else arguments.many(sweep)
    if not 0 < len(means) <= _MOST_STEPS:
        raise UsageError(
            f"{spelled(sweep=...)} takes 1 to {_MOST_STEPS} sizes, as 10,20,40 or as 10:100:10."
        )
    scales = [arguments.whole("--sweep", mean, 1) / design.mean_catch for mean in means]
    scaled = [tuple(max(round(n * scale), 1) for n in design.sizes) for scale in scales]
    return [_checked(replace(design, sizes=sizes)) for sizes in scaled]


def _checked(design: Scenario, *, repeats: bool = False) -> Scenario:
    if design.cells is None and not 2 <= len(design.sizes) <= limits.VISITS:
        raise UsageError(
            f"{spelled(sizes=...)} needs a catch for each of 2 to {limits.VISITS:,} visits: "
            "32,32,32."
        )
    if (largest := max(design.sizes[:1] if repeats else design.sizes, default=0)) > design.size:
        raise UsageError(
            f"A catch of {largest:,} is more than the {design.size:,} animals there are. "
            f"Raise {spelled(n=...)}, or lower the catches."
        )
    return design


def _cells(given: Any) -> tuple[float, ...]:
    cells = [arguments.number("--cells", cell, 0, 1) for cell in arguments.many(given)]
    if len(cells) != 4 or not math.isclose(sum(cells), 1, abs_tol=1e-6) or cells[0] == 0:
        raise UsageError(
            f"{spelled(cells=...)} takes p11,p10,p01,p00: four shares that add up to 1, "
            "the first above 0, "
            "as in .04,.16,.16,.64."
        )
    return tuple(cell / sum(cells) for cell in cells)


def _like(data: Data, reading: ReadOptions, size: int | None, notices: list[Notice]) -> Scenario:
    dataset = read(data, reading)
    study = dataset.groups[0].study
    if len(dataset.groups) > 1 or study is None:
        raise DataError(
            f"{spelled(like=...)} takes one study, and {dataset.name} has several. "
            f"Pick one with {spelled(where=...)}."
        )
    if not study.has_marks:
        raise DataError(
            f"{spelled(like=...)} takes mark-recapture data, and {dataset.name} has "
            f"{home_of(study).subject}."
        )
    require_estimable(study)
    study = study.without_empty_visits()
    notices += dataset.notices
    if size is None:
        size = max(round(recommended_size(study)), study.seen, *study.caught)
        message = (
            f"N is {size:,}, the estimate from {dataset.name}; set another with {spelled(n=...)}."
        )
        notices.append(note("like", f"{message} Its catches are {listing(study.caught, 12)}."))
    visits = zip(study.caught, study.recaptured, study.newly_marked, study.marked_lost, strict=True)
    marking = tuple(max(new - lost, 0) / (n - m) if n > m else 1.0 for n, m, new, lost in visits)
    partial = marking if min(marking[:-1]) < 1 else None
    return Scenario(arguments.population("--N", size), study.caught, marking=partial)

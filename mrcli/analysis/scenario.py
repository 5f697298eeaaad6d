"""The scenario that a simulation was asked to use."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from mrcli.core import arguments, limits
from mrcli.core.errors import DataError, UsageError
from mrcli.core.notices import Notice, no_effect, note
from mrcli.core.options import READING
from mrcli.core.options.planning import POPULATION
from mrcli.core.options.reading import FileOptions, ReadOptions
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.wording import listing
from mrcli.designs.closed.estimators import recommended_size
from mrcli.designs.closed.sample_rules import require_estimable
from mrcli.designs.registry import home_of
from mrcli.planning.populations import Scenario
from mrcli.reading.options import Data
from mrcli.reading.pipeline import read
from mrcli.reading.recipe import applied

_MOST_STEPS = 500


def scenario_of(
    request: Request, *, repeats: bool = False, fewest: int = 1
) -> tuple[Scenario, list[Notice]]:
    """With `repeats`, a later catch may exceed N. `fewest` is the least that a catch may be."""
    size, given = request.n, request.given
    if sum(name in given for name in ("sizes", "cells", "like")) != 1:
        raise UsageError(
            f"Give one design: {spelled(sizes=[32, 32, 32])}, or "
            f"{spelled(cells=[0.04, 0.16, 0.16, 0.64])}, or {spelled(like='FILE')}."
        )
    notices = [no_effect("reading")] if "reading" in given and "like" not in given else []
    if "like" in given:
        scenario = _like(request.like, given.get("reading", {}), size, notices)
    elif size is None:
        raise UsageError(f"Give the true population size with {spelled(n=...)}.")
    elif request.cells:
        scenario = Scenario(size, cells=_cells(request.cells))
    else:
        scenario = Scenario(
            size, tuple(arguments.whole("--sizes", n, fewest) for n in request.sizes)
        )
    scenario = replace(
        scenario,
        catches=request.catches,
        heterogeneity=request.heterogeneity,
        trap_response=request.trap_response,
    )
    if scenario.cells and (scenario.animals_differ or request.catches != "fixed"):
        raise UsageError(
            f"{spelled(cells=...)} fixes how the lists depend on each other. "
            f"Use {spelled(sizes=...)} with {spelled(catches=...)}, "
            f"{spelled(heterogeneity=...)} and {spelled(trap_response=...)}."
        )
    if scenario.animals_differ:
        scenario = followed(scenario, notices)
    return _checked(scenario, repeats=repeats), notices


def followed(scenario: Scenario, notices: list[Notice]) -> Scenario:
    """The scenario for a simulation that follows every animal."""
    if scenario.size * scenario.visits > limits.SIMULATED_ANIMAL_VISITS:
        raise UsageError(
            f"{spelled(n=scenario.size)} on {scenario.visits} visits is past the limit of "
            f"{limits.SIMULATED_ANIMAL_VISITS:,} animal-visits for following each animal. Lower it."
        )
    if scenario.marking is not None:
        message = "Animals are followed one by one here, so every animal caught is taken as marked."
        notices.append(note("all-marked", message))
    return replace(scenario, marking=None)


def swept(scenario: Scenario, sweep: Sequence[int] | str | None) -> list[Scenario]:
    """The scenario scaled to each geometric mean catch in a list, or in FROM:TO:STEP."""
    if sweep is None:
        return [scenario]
    if scenario.cells:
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
    scales = [arguments.whole("--sweep", mean, 1) / scenario.mean_catch for mean in means]
    scaled = [tuple(max(round(n * scale), 1) for n in scenario.sizes) for scale in scales]
    return [_checked(replace(scenario, sizes=sizes)) for sizes in scaled]


def _checked(scenario: Scenario, *, repeats: bool = False) -> Scenario:
    if scenario.cells is None and not 2 <= len(scenario.sizes) <= limits.VISITS:
        raise UsageError(
            f"{spelled(sizes=...)} needs a catch for each of 2 to {limits.VISITS:,} visits: "
            "32,32,32."
        )
    if (
        largest := max(scenario.sizes[:1] if repeats else scenario.sizes, default=0)
    ) > scenario.size:
        raise UsageError(
            f"A catch of {largest:,} is more than the {scenario.size:,} animals there are. "
            f"Raise {spelled(n=...)}, or lower the catches."
        )
    return scenario


def _cells(cells: Sequence[float]) -> tuple[float, ...]:
    if len(cells) != 4 or not math.isclose(sum(cells), 1, abs_tol=1e-6) or cells[0] == 0:
        raise UsageError(
            f"{spelled(cells=...)} takes p11,p10,p01,p00: four shares that add up to 1, "
            "the first above 0, "
            "as in .04,.16,.16,.64."
        )
    return tuple(cell / sum(cells) for cell in cells)


def _like(data: Data, reading: ReadOptions, size: int | None, notices: list[Notice]) -> Scenario:
    # The groups of a recipe are kept, so that its sites are never pooled unseen.
    table = {name: READING[name] for name in (*FileOptions.__annotations__, "by")}
    dataset = read(data, cast(ReadOptions, applied(table, data, reading)))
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
    size = arguments.whole("--N", size, 2, POPULATION.most)
    return Scenario(size, study.caught, marking=partial)

"""Read tables as a recipe says, and tell how they differ from the sheet that it was written for."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import cast

import numpy as np

from mrcli.core import progress
from mrcli.core.arguments import many
from mrcli.core.dataset import Dataset
from mrcli.core.errors import DataError, MrError
from mrcli.core.notices import Notice, note, warning
from mrcli.core.options.reading import ReadOptions
from mrcli.core.remedies import Remedy, merged
from mrcli.core.terms import word
from mrcli.core.wording import listing, quoted
from mrcli.reading.building import Built, build
from mrcli.reading.columns.values import no_values
from mrcli.reading.columns.vocabulary import IGNORE, ROLES
from mrcli.reading.loading import with_new_columns
from mrcli.reading.options import Options
from mrcli.reading.recipe import Recipe
from mrcli.reading.sheet import Doubt
from mrcli.reading.table import Table, squashed


def followed(recipe: Recipe, tables: Sequence[Table], given: ReadOptions) -> Dataset:
    given = _without_absent_ignores(recipe, tables, given)
    options = _options(recipe, given)
    headers = headers_of(tables, options)
    known = set(map(squashed, (*recipe.used, *recipe.unused)))
    # The recipe's account of the columns is that of its own layout.
    accounted = bool(known) and options.layout == recipe.options.get("layout")
    new = [name for name in headers if accounted and squashed(name) not in known]
    if accounted:
        _check_present(recipe, tables, options)
    named = set(map(squashed, many(options.col.values())))
    idle = set(map(squashed, (*recipe.unused, *new))) - named if accounted else set()
    built = _built(tables, options, idle)
    if not built.studies and not built.dataset.grouped:
        raise built.errors[0]
    read = {name for x in built.dataset.readings for name, role in x.columns if role}
    notices = [note("recipe", f"Followed the recipe {recipe}.")]
    if new := [name for name in new if name not in read and squashed(name) not in named]:
        message = (
            f"The recipe does not know the column{'s' * (len(new) > 1)} "
            f"{listing(map(quoted, new), 6)}, which went unused. If that holds "
            f"{word('visits')}, counts or {word('tags')}, the estimate is off. Give it a role in "
            "the recipe, or list it there as unused."
        )
        notices.append(warning("new-column", message))
    notices += [notice for table in tables for notice in _new_codes(recipe, table)]
    tried = _trier(recipe, tables, given)
    for notice in built.dataset.notices:
        notices.append(
            replace(notice, remedies=tried(notice.remedies)) if notice.remedies else notice
        )
    return replace(built.dataset, notices=notices)


def _options(recipe: Recipe, given: ReadOptions) -> Options:
    own = list(Options.of({"where": recipe.options.get("where")}).where.values())
    return replace(Options.of(given), by_recipe=True, may_lack=frozenset(chain(many(own), *own)))


def _without_absent_ignores(
    recipe: Recipe, tables: Sequence[Table], given: ReadOptions
) -> ReadOptions:
    """A column that the recipe lists as unused need not be there to be ignored."""
    named = dict(given.get("col") or {})
    absent = {name for name in recipe.unused if not any(x.named([name]) for x in tables)}
    if absent.isdisjoint(ignored := many(named.pop(IGNORE, None))):
        return given
    kept = ",".join(name for name in ignored if name not in absent)
    return {**given, "col": named | ({IGNORE: kept} if kept else {})}


def _trier(
    recipe: Recipe, tables: Sequence[Table], given: ReadOptions
) -> Callable[[Sequence[Remedy]], tuple[Remedy, ...]]:
    """A function that keeps the remedies that work. Many groups may offer the same."""
    known: dict[tuple[str, ...], bool] = {}

    def whole(remedy: Remedy) -> Remedy:
        if remedy.command is not None or "by" not in remedy.options:
            return remedy
        # A flag takes the place of the recipe's groups, so it must repeat them.
        by = dict.fromkeys([*Options.of(given).by, *many(remedy.options["by"])])
        return replace(remedy, options={**remedy.options, "by": list(by)})

    def works(remedy: Remedy) -> bool:
        if remedy.command is None and (key := tuple(remedy.args)) not in known:
            known[key] = False
            with suppress(MrError), progress.listening(None):
                options = _options(recipe, cast(ReadOptions, merged(given, remedy.options)))
                known[key] = bool(build(with_new_columns(tables, options), options).studies)
        return known.get(tuple(remedy.args), True)

    return lambda remedies: tuple(filter(works, map(whole, remedies)))


def headers_of(tables: Sequence[Table], options: Options) -> list[str]:
    """Those that the files have. A turned table's are its animals."""
    names = dict.fromkeys(column.name for table in tables for column in table.columns)
    return [] if options.transpose else [name for name in names if name not in options.derive]


def _check_present(recipe: Recipe, tables: Sequence[Table], options: Options) -> None:
    present = {squashed(column.name) for table in tables for column in table.columns}
    own = recipe.options.get("col", {})
    # A flag may have given a role to another column, and the recipe's is then not needed.
    present |= {
        squashed(x) for role in own if own[role] != options.col.get(role) for x in many(own[role])
    }
    if missing := [name for name in recipe.used if squashed(name) not in present]:
        raise DataError(
            f"{tables[0].name} has no column named {listing(map(quoted, missing), 6, ' or ')}. "
            f"Its columns are: {tables[0].headers()}. Restore the header, or correct the recipe."
        )


def _built(tables: Sequence[Table], options: Options, idle: set[str]) -> Built:
    """Whatever its header or its values suggest, an idle column is given no role."""
    try:
        built = build(tables, options)
        taken = _taken(built) & idle
    except Doubt as doubt:
        asked = [x.options.get("col", {}).values() for x in doubt.remedies]
        if not (taken := set(map(squashed, many(asked))) & idle):
            raise
    if not taken:
        return built
    fewer = [
        replace(table, columns=[c for c in table.columns if squashed(c.name) not in taken])
        for table in tables
    ]
    return _built(fewer, options, idle - taken)


def _taken(built: Built) -> set[str]:
    """The headers that were given a role which no option gave them."""
    named = {c.name for x in built.sheet.named.values() for c in x} if built.sheet else set()
    roles = (pair for reading in built.dataset.readings for pair in reading.columns)
    counted = {*ROLES, "pass", "recovery stratum"} - {"length"}
    return {squashed(name) for name, role in roles if role in counted and name not in named}


def _new_codes(recipe: Recipe, table: Table) -> Iterator[Notice]:
    for name, codes in recipe.codes.items():
        known = {code.casefold() for code in codes}
        for column in table.named([name]):
            fresh = [x for x in column.levels if x.casefold() not in known]
            if fresh := [x for x in fresh if x not in no_values(column)]:
                lines = table.line_list(np.flatnonzero(column.rows_with(fresh)))
                message = (
                    f"The recipe does not know {listing(map(quoted, fresh), 6)} in column "
                    f"{column.name!r} ({lines}), so those rows may be misread or left out. Correct "
                    "them, or say in the recipe what they mean and add them to its codes."
                )
                yield warning("new-code", message)

"""A recipe: the options for one kind of sheet, kept in a TOML file beside it."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mrcli.core.arguments import many
from mrcli.core.dataset import Dataset
from mrcli.core.defaults import RECIPE_SUFFIX
from mrcli.core.errors import Conflict, UsageError
from mrcli.core.options.entry import Entry
from mrcli.core.remedies import merged, spelled
from mrcli.reading.columns.vocabulary import IGNORE
from mrcli.reading.options import Data, inputs_of
from mrcli.reading.table import squashed


@dataclass(frozen=True)
class Recipe:
    path: Path
    text: str
    # Python keywords. A path among them leads from the working folder.
    options: dict[str, Any]
    # The headers of the sheet that it was written for, if it lists them.
    used: Sequence[str] = ()
    unused: Sequence[str] = ()
    # The values that some columns had then, by header.
    codes: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def __fspath__(self) -> str:
        return str(self.path)

    __str__ = __fspath__


def path_for(first_file: str | os.PathLike[str]) -> Path:
    """`fish.mr.toml` for `fish.csv`, or for `fish.csv.gz`."""
    path = Path(first_file)
    stem = Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem
    return path.parent / (stem + RECIPE_SUFFIX)


def load(path: str | os.PathLike[str]) -> Recipe:
    from mrcli.reading.recipes.parsing import parsed

    return parsed(Path(path))


def to_toml(
    options: Mapping[str, Any], dataset: Dataset, path: str | os.PathLike[str] | None = None
) -> str:
    """The recipe for some options, and for all that was guessed when they read `dataset`.

    `path` is where it will be kept, if not beside the first file.
    """
    from mrcli.reading.recipes.writing import written

    return written(options, dataset, path)


def applied(table: Mapping[str, Entry], data: Data, typed: Mapping[str, Any]) -> dict[str, Any]:
    """The typed options on top of those in `table` that the recipe has. It is their `recipe`."""
    if (recipe := _chosen(data, typed)) is None:
        return dict(typed)
    given = {name for name, value in typed.items() if value is not None and value is not False}
    barred = {other for name in given & set(table) for other in table[name].option.conflicts}
    kept = {
        name: _beside(name, value, typed)
        for name, value in recipe.options.items()
        if name in table and _takes(table[name], value)
        if name not in barred and given.isdisjoint(table[name].option.conflicts)
    }
    return {**merged(kept, typed), "recipe": recipe}


def _chosen(data: Data, typed: Mapping[str, Any]) -> Recipe | None:
    named, first = typed.get("recipe"), next(iter(inputs_of(data)), None)
    # Other readings are listed for the file as it is.
    if against := next((name for name in ("no_recipe", "suggest") if typed.get(name)), None):
        if named is not None:
            raise Conflict.between(spelled(recipe=...), spelled(**{against: ...}))
        return None
    if named is not None:
        if not isinstance(named, str | os.PathLike):
            raise UsageError(f"{spelled(recipe=...)} takes the path of a {RECIPE_SUFFIX} file.")
        return named if isinstance(named, Recipe) else load(named)
    if not isinstance(first, str | os.PathLike) or first == "-":
        return None
    if os.fspath(first).lower().endswith(RECIPE_SUFFIX):
        raise UsageError(
            f"{first} is a recipe, not data. Give the data, with {spelled(recipe=str(first))}."
        )
    return load(path_for(first)) if os.path.isfile(path_for(first)) else None  # noqa: PTH113


def _takes(entry: Entry, value: Any) -> bool:
    """The models and the estimates each have intervals of their own."""
    return not entry.choices or set(many(value)) <= set(entry.choices)


def _beside(name: str, value: Any, typed: Mapping[str, Any]) -> Any:
    """A recipe's option, without what it says of the columns that the typed options speak of."""
    if name == "where":
        asked = [(squashed(x), x.endswith("!")) for x in typed.get("where") or ()]
        # Leaving some rows out brings back none that the recipe does not keep.
        return {
            column: wanted
            for column, wanted in value.items()
            if not {(squashed(column), x) for x in (False, column.endswith("!"))} & set(asked)
        }
    if name != "col":
        return value
    recast = _names((typed.get("col") or {}).values())
    roles = {role: x for role, x in value.items() if role != IGNORE and squashed(x) not in recast}
    wanted = _names(typed.values())
    ignored = [x for x in many(value.get(IGNORE)) if squashed(x) not in wanted]
    return roles | ({IGNORE: ",".join(ignored)} if ignored else {})


def _names(values: Any) -> set[str]:
    """Whatever in some options' values could be a header."""
    flat = [[*x, *x.values()] if isinstance(x, Mapping) else x for x in values]
    texts = [x for x in flat if isinstance(x, str | list | tuple)]
    return {squashed(str(part)) for part in many(texts)}

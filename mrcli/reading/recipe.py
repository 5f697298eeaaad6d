"""A recipe: the options for one kind of sheet, kept in a TOML file beside it."""

import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mrcli.core.dataset import Dataset
from mrcli.core.errors import UsageError

FORMAT = 1
SUFFIX = ".mr.toml"


@dataclass(frozen=True)
class Recipe:
    path: Path
    text: str
    # Python keywords. A path among them leads from the working folder.
    options: dict[str, Any]


def path_for(first_file: str | os.PathLike[str]) -> Path:
    """`fish.mr.toml` for `fish.csv`, or for `fish.csv.gz`."""
    path = Path(first_file)
    stem = Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem
    return path.parent / (stem + SUFFIX)


def load(path: str | os.PathLike[str]) -> Recipe:
    path = Path(path)
    try:
        text = path.read_text(encoding="utf-8-sig")
        options = tomllib.loads(text)
    except (OSError, ValueError) as error:
        raise UsageError(f"{path}: {error}") from None
    options.pop("format", None)
    options.pop("columns", None)
    if "join" in options:
        options["join"] = str(path.parent / options["join"])
    return Recipe(path, text, options)


def to_toml(options: Mapping[str, Any], dataset: Dataset, path: Path | None = None) -> str:
    """The recipe for options that read `dataset`. `path` is where it will be kept."""
    import tomlkit

    kept = {name: x for name, x in options.items() if x not in (None, False, {}, [], ())}
    return tomlkit.dumps({"format": FORMAT, **kept})

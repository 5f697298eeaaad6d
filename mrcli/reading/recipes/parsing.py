"""A recipe's text to its options, each checked against the table of options."""

import difflib
import re
import tomllib
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from types import UnionType
from typing import Any, Literal, Union, cast, get_args, get_origin

from mrcli.core.errors import UsageError
from mrcli.core.options import READING, TABLES
from mrcli.core.options.entry import Entry
from mrcli.core.options.reading import ReadOptions
from mrcli.core.remedies import speaking
from mrcli.core.request import checked
from mrcli.core.wording import quoted
from mrcli.reading.columns.vocabulary import NO_TAG_FATES, ROLES
from mrcli.reading.options import Options
from mrcli.reading.recipe import Recipe

FORMAT = 1
_MOST_BYTES = 1024**2
# These are about one run, or stand in place of a file.
_NOT_KEPT = ("recipe", "no_recipe", "no_input", "suggest", "marked", "caught", "recaptured")
_OF_DATA = [table for table in TABLES.values() if set(READING) <= set(table)]
# Each key that a recipe can have, with its entry in every command that takes it.
KEYS = {
    name: [table[name] for table in _OF_DATA if name in table]
    for table in _OF_DATA
    for name in table
    if name not in _NOT_KEPT
}
_SCALAR = str | float | bool | date
_LISTS = Mapping[str, Sequence[str]]


def parsed(path: Path) -> Recipe:
    text = _text(path)
    try:
        keys = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise UsageError(
            f"{path} is not a recipe in TOML: {error}. Text needs quotes, as in "
            'layout = "log", and a key is given once.'
        ) from None
    _check_format(path, keys.pop("format", None))
    options = {}
    for name, value in keys.items():
        try:
            # The file spells its options as Python does.
            with speaking("keywords"):
                options[name] = _checked(name, value)
        except UsageError as error:
            raise UsageError(f"{_place(path, text, name)}: {error}") from None
    if "join" in options:
        options["join"] = path.parent / options["join"]
    headers, codes = options.pop("headers", {}), options.pop("codes", {})
    return Recipe(path, text, options, headers.get("used", ()), headers.get("unused", ()), codes)


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise UsageError(f"The recipe {path} cannot be read ({cause}). Check the path.") from None
    if len(content) > _MOST_BYTES:
        raise UsageError(f"{path} is too large to be a recipe. Check the path.")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise UsageError(f"The recipe {path} is not UTF-8 text. Save it as UTF-8.") from None


def _check_format(path: Path, version: object) -> None:
    if type(version) is not int or version < 1:
        raise UsageError(f"{path} does not say its format. Make its first line: format = {FORMAT}")
    if version > FORMAT:
        raise UsageError(
            f"{path} is a recipe of format {version}, and this version reads only format "
            f"{FORMAT}. Install a later mrcli."
        )


def _place(path: Path, text: str, key: str) -> str:
    found = re.search(rf"""^[ \t\["']*{re.escape(key)}["' \t]*[=.\]]""", text, re.MULTILINE)
    line = text.count("\n", 0, found.start()) + 1 if found else None
    return f"{path}, line {line}" if line else str(path)


def _checked(name: str, value: Any) -> Any:
    if name in ("headers", "codes"):
        if not _fits(value, _LISTS) or (name == "headers" and set(value) - {"used", "unused"}):
            example = 'used = ["tag", "date"]' if name == "headers" else 'fate = ["N", "R"]'
            raise UsageError(f"[{name}] should hold lists of text, as in {example}.")
        return value
    if name not in KEYS:
        near = difflib.get_close_matches(name.replace("-", "_"), KEYS, 1, 0.75)
        advice = f"Did you mean {near[0]}?" if near else f"Its keys are: {', '.join(KEYS)}."
        raise UsageError(f"a recipe has no key {quoted(name)}. {advice}")
    if name == "col" and _fits(value, Mapping[str, str | Sequence[str]]):
        value = {role: x if isinstance(x, str) else ",".join(x) for role, x in value.items()}
    if name in ("col", "yes") and isinstance(value, dict):
        _check_roles(name, value)
    errors = []
    for entry in KEYS[name]:
        try:
            _check_value(entry, value)
        except UsageError as error:
            errors.append(error)
    if len(errors) == len(KEYS[name]):
        raise errors[0]
    return value


def _check_roles(name: str, roles: Mapping[str, Any]) -> None:
    for role in roles:
        if role.replace("-", "_") not in (*ROLES, *NO_TAG_FATES * (name == "yes")):
            advice = f"The roles are: {', '.join(ROLES)}."
            advice = "Move that line above the first [heading]." if role in KEYS else advice
            raise UsageError(f"[{name}] has no role {quoted(role)}. {advice}")


def _check_value(entry: Entry, value: Any) -> None:
    if not _fits(value, entry.annotation):
        raise UsageError(f"{entry.name} is {quoted(str(value))}, and should be {_shape(entry)}.")
    checked(entry, value)
    if entry.name in READING:
        Options.of(cast(ReadOptions, {entry.name: value}))


def _shape(entry: Entry) -> str:
    if entry.is_switch:
        return "true or false"
    if "pairs" in entry.option.form:
        key, _, value = (entry.option.metavar or "").partition("=")
        return f'a heading [{entry.name}] above lines such as {key} = "{value}"'
    if _fits([""], entry.annotation):
        return "text in quotes, or a list of such"
    kinds = {"text in quotes": "", "a number": 0.5, "a whole number": 1}
    return " or ".join([kind for kind in kinds if _fits(kinds[kind], entry.annotation)][:2])


def _fits(value: Any, hint: Any) -> bool:
    """Whether a value from TOML is of a type in the table of options."""
    origin, parts = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return any(_fits(value, part) for part in parts)
    if origin is Mapping:
        return isinstance(value, dict) and all(_fits(x, parts[1]) for x in value.values())
    if origin is Sequence:
        return isinstance(value, list) and all(_fits(x, parts[0]) for x in value)
    if hint is object:
        return value != [] and _fits(value, _SCALAR | Sequence[_SCALAR])
    kinds = (int, float) if hint is float else (str,) if origin is Literal else (hint,)
    return type(value) in kinds

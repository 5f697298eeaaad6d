"""Write down a reading: the options that were given, and all that was worked out without them."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

import tomlkit

from mrcli.core.arguments import many
from mrcli.core.dataset import Dataset
from mrcli.core.errors import MrError
from mrcli.core.options.reading import ReadOptions
from mrcli.core.remedies import merged
from mrcli.reading.building import build
from mrcli.reading.columns.schedule import arrange
from mrcli.reading.columns.values import no_values, number
from mrcli.reading.columns.vocabulary import IGNORE, LENGTH, ROLES, usual_role
from mrcli.reading.loading import load
from mrcli.reading.options import Options
from mrcli.reading.recipes.following import headers_of
from mrcli.reading.recipes.parsing import FORMAT, KEYS
from mrcli.reading.table import Column, Table, squashed
from mrcli.reading.tidying.periods import dates_of, missing_periods

_OPENING = "How mr reads this kind of sheet. Edit it freely; a flag overrides it."
_COMMENTS = {
    "layout": "What one row is.",
    "by": "The columns that separate populations.",
    "col": "The column in each role.",
    "where": 'The rows to keep. After "COLUMN!", the rows to leave out.',
    "headers": "The sheet's columns. A used one must be there, and any other gets a warning.",
    "codes": "The values seen so far. Any other gets a warning.",
}
# What a layout calls a role, where that is not its name in `col`.
_ROLE_OF = {"pass": "history", "period": "visit"}
# A column with more values than this holds no codes.
_MOST_CODES = 30
_WIDTH = 100


def written(
    options: Mapping[str, Any], dataset: Dataset, path: str | os.PathLike[str] | None
) -> str:
    settled, tables = _settled(dataset)
    keys = {name: _plain(x) for name, x in merged(options, settled).items() if name in KEYS}
    if keys.get("join"):
        folder = Path(dataset.inputs[0] if path is None else path).parent
        # On Windows, no relative path leads to another drive.
        keys["join"] = Path(keys["join"]).resolve().as_posix()
        with suppress(ValueError):
            keys["join"] = Path(os.path.relpath(keys["join"], folder.resolve())).as_posix()
    reading = Options.of(cast(ReadOptions, settled))
    keys["headers"] = _headers(tables, reading, dataset)
    keys["codes"] = _codes(tables, reading, dataset)
    kept = {name: x for name, x in keys.items() if x is not False and x not in (None, [], {})}
    return _text(dict(sorted(kept.items(), key=lambda x: (type(x[1]) is dict, x[0] != "layout"))))


def _settled(dataset: Dataset) -> tuple[dict[str, Any], list[Table]]:
    """The options that read the dataset, with each choice spelled out that leaves it the same."""
    options = dict(dataset.options)
    tables = load(dataset.inputs, Options.of(cast(ReadOptions, options)))[0]
    choices = list(_choices(dataset, tables, options))

    def same(more: Sequence[Mapping[str, Any]]) -> bool:
        reading = Options.of(cast(ReadOptions, _with(options, more)))
        try:
            # Naming a column can change how a file is loaded.
            found = build(load(dataset.inputs, reading)[0], reading).dataset
        except MrError:
            return False
        return _outcome(found) == _outcome(dataset)

    if not same(choices):
        every, choices = choices, []
        for choice in every:
            choices += [choice] * same([*choices, choice])
    return _with(options, choices), tables


def _with(options: Mapping[str, Any], choices: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    for choice in choices:
        options = merged(options, choice)
    return dict(options)


def _outcome(dataset: Dataset) -> list[Any]:
    idle = [notice.statement for notice in dataset.notices if notice.code == "no-effect"]
    studies = [(group.labels, group.study) for group in dataset.groups]
    return [
        len(idle),
        *(
            (labels, x and (x.caught, x.recaptured, x.newly_marked, x.ordered, type(x.record)))
            for labels, x in studies
        ),
    ]


def _choices(
    dataset: Dataset, tables: Sequence[Table], given: Mapping[str, Any]
) -> Iterator[dict[str, Any]]:
    if len({reading.layout for reading in dataset.readings}) == 1:
        yield {"layout": dataset.readings[0].layout}
    named = given.get("col") or {}
    for role, names in _roles(dataset).items():
        there = all(len(table.named([name])) == 1 for table in tables for name in names)
        if there and role in ROLES and role not in (*named, LENGTH):
            yield {"col": {role: ",".join(names)}}
    if not given.get("date_format"):
        visits = set(map(squashed, many(named.get("visit"))))
        for column in tables[0].columns:
            dated = squashed(column.name) in visits or usual_role(column.name) == "visit"
            if dated and (order := _date_order(column)):
                yield {"date_format": order}
                break


def _roles(dataset: Dataset) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name, role in dataset.readings[0].columns if dataset.readings else ():
        found.setdefault(_ROLE_OF.get(role, role), []).append(name)
    return found


def _date_order(column: Column) -> str | None:
    """Whether the day or the month came first, which next season's dates may not show."""
    if not any(re.match(r"\d\d?[-/.]\d\d?(?!\d)", level) for level in column.levels[:20]):
        return None
    orders = []
    for order in ("dmy", "mdy"):
        with suppress(MrError):
            days = arrange(column.levels, None, "").days
            orders += [order] * bool(days and days == arrange(column.levels, order, "").days)
    return orders[0] if len(orders) == 1 else None


def _headers(tables: Sequence[Table], options: Options, dataset: Dataset) -> dict[str, list[str]]:
    roles = [pair for reading in dataset.readings for pair in reading.columns]
    # Only the checks read a length or an area, and they can do without.
    idle = {name for name, role in roles if role in ("", LENGTH, "area")}
    idle -= {name for name, role in roles if role not in ("", LENGTH, "area")}
    for table in tables if IGNORE in options.col else ():
        with suppress(MrError):
            idle |= {column.name for column in table.find_all(options.col[IGNORE], "")}
    for table in tables:
        if missing_periods(table, [*options.by, *options.where]):
            idle -= {found[0].name} if (found := dates_of(table, options)) else set()
    headers = headers_of(tables, options)
    lists = {
        "used": [name for name in headers if name not in idle],
        "unused": [name for name in headers if name in idle],
    }
    return {key: names for key, names in lists.items() if names}


def _codes(tables: Sequence[Table], options: Options, dataset: Dataset) -> dict[str, list[str]]:
    """The words in the columns where any unknown word would count as a no, or be left out."""
    roles = _roles(dataset)
    flags = [name for role in options.yes for name in roles.get(role, [])]
    # A wildcard already says what to do with new values.
    listed = [name for name, wanted in options.where.items() if "*" not in "".join(wanted)]
    found: dict[str, list[str]] = {}
    for table in tables:
        for column in table.named([*flags, *listed]):
            words = [x for x in column.levels[: _MOST_CODES + 1] if x not in no_values(column)]
            # Next season has new years and dates as a matter of course.
            if column.name in flags or any(number(x) is None and x[0].isalpha() for x in words):
                found[column.name] = sorted({*found.get(column.name, ()), *words})
    return {name: words for name, words in found.items() if len(words) < _MOST_CODES}


def _plain(value: Any) -> Any:
    """A value in the types that TOML has."""
    if isinstance(value, Mapping):
        return {key: _plain(part) for key, part in value.items()}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    value = value.tolist() if hasattr(value, "tolist") else value
    return list(map(_plain, value)) if isinstance(value, list | tuple | set | range) else value


def _text(keys: Mapping[str, Any]) -> str:
    lines = [f"# {_OPENING}", f"format = {FORMAT}"]
    for name, value in keys.items():
        lines += ["", f"# {_COMMENTS.get(name) or KEYS[name][0].option.help}"]
        if isinstance(value, dict):
            lines += [f"[{name}]", *(_line(key, part) for key, part in value.items())]
        else:
            lines.append(_line(name, value))
    return "\n".join(lines) + "\n"


def _line(key: str, value: Any) -> str:
    def toml(item: Any) -> str:
        # An escape character has no short form before TOML 1.1.
        return re.sub(r"\\(.)", lambda x: r"\u001b" if x[1] == "e" else x[0], item.as_string())

    # Single quotes spare an expression its backslashes.
    literal = isinstance(value, str) and '"' in value and "'" not in value and value.isprintable()
    line = f"{toml(tomlkit.key(key))} = " + (f"'{value}'" if literal else toml(tomlkit.item(value)))
    if len(line) <= _WIDTH or not isinstance(value, list):
        return line
    rows = [" "]
    for part in (f" {toml(tomlkit.item(x))}," for x in value):
        rows += [" "] * (len(rows[-1] + part) > _WIDTH)
        rows[-1] += part
    return "\n".join([f"{toml(tomlkit.key(key))} = [", *rows, "]"])

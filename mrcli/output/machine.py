"""JSON and CSV, made a column at a time, since most columns repeat a few values."""

import json
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any

from mrcli.analysis.results import Result, field_columns, flat
from mrcli.core.notices import Notice
from mrcli.rows import NESTED, OPTIONAL

# A spreadsheet would run a cell that starts so as a formula, in some locales the wide forms too.
_SIGNS = "=+-@＝＋－＠"
_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?")
# A spreadsheet may be set to split at any of these.
_NEEDS_QUOTES = re.compile(r'[",;\t\n]')
_FORMULA_AFTER_SPLIT = re.compile(rf'([;\t\n][ "]*)(?=[{re.escape(_SIGNS)}])')

_encode = json.JSONEncoder(allow_nan=False).encode


def to_json(result: Result[Any]) -> str:
    """One row a line: indenting every field would be several times slower."""
    parts = {
        "results": _json_rows(result),
        "warnings": list(map(_notice, result.warnings)),
        "notes": list(map(_notice, result.notes)),
    }
    if dataset := result._context.dataset:
        parts["input"] = [
            _encode(
                {
                    "name": reading.name,
                    "layout": reading.layout,
                    "columns": [{"name": x, "role": role or None} for x, role in reading.columns],
                }
            )
            for reading in dataset.readings
        ]

    def array(items: list[str]) -> str:
        return "[\n    " + ",\n    ".join(items) + "\n  ]" if items else "[]"

    return (
        "{\n" + ",\n".join(f'  "{key}": {array(items)}' for key, items in parts.items()) + "\n}\n"
    )


def _json_rows(result: Result[Any]) -> list[str]:
    rows, pairs = result.rows, []
    declared = fields(rows[0]) if rows and not isinstance(rows[0], Mapping) else ()
    optional = {column.name for column in declared if OPTIONAL in column.metadata}
    nested = {column.name for column in declared if NESTED in column.metadata}
    for name, cells in field_columns(rows).items():
        key, may_go = f"{_encode(name)}: ", name in optional
        if name in nested:
            cells = [cell and [record._asdict() for record in cell] for cell in cells]
        texts = zip(cells, _each(_json_value, cells), strict=True)
        pairs.append(["" if may_go and cell is None else key + text for cell, text in texts])
    return ["{" + ", ".join(filter(None, row)) + "}" for row in zip(*pairs, strict=True)]


def _each(spell: Callable[[Any], str], cells: list[Any]) -> list[str]:
    """Every cell as text, spelling a repeated value once."""
    kinds = set(map(type, cells)) - {type(None)}
    # 1, 1.0 and True are one key, and a mapping is none.
    if len(kinds) > 1 or any(issubclass(kind, Mapping | list) for kind in kinds):
        return list(map(spell, cells))
    texts = {cell: spell(cell) for cell in set(cells)}
    return list(map(texts.__getitem__, cells))


def _json_value(value: Any) -> str:
    if isinstance(value, float):
        return float.__repr__(value + 0.0) if math.isfinite(value) else "null"
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_json_value, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_encode(k)}: {_json_value(x)}" for k, x in value.items()) + "}"
    return str(value) if type(value) is int else _encode(value)


def _notice(notice: Notice) -> str:
    told = {"code": notice.code, "message": notice.message, "group": dict(notice.group)}
    own = [remedy for remedy in notice.remedies if remedy.command is None]
    return _encode(told | {"args": own[0].args} if own else told)


def to_csv(result: Result[Any]) -> str:
    names, columns = flat(result.rows)
    texts = []
    for place, (name, cells) in enumerate(zip(names, columns, strict=True)):
        spell = _later_cell if place else _first_cell
        texts.append([spell(name), *_each(spell, cells)])
    return "".join([",".join(row) + "\n" for row in zip(*texts, strict=True)])


def _first_cell(value: Any) -> str:
    """Whatever the separator, a quote at the start of a line holds the cell together."""
    if isinstance(value, str):
        return _quoted(_as_text(value))
    return _later_cell(value)


def _later_cell(value: Any) -> str:
    """Split at semicolons or tabs, a line hides this cell's quotes, so its parts are guarded."""
    if isinstance(value, float):
        return "" if math.isnan(value) else float.__repr__(value + 0.0).removesuffix(".0")
    if isinstance(value, str):
        return _quoted(_FORMULA_AFTER_SPLIT.sub(r"\1'", _as_text(value)))
    if isinstance(value, tuple):
        # Codes and numbers, which need no quotes.
        if not any(isinstance(part, str) and _NEEDS_QUOTES.search(part) for part in value):
            return ";".join(map(_later_cell, value))
        return _later_cell(";".join(map(_as_text, value)))
    return "" if value is None else str(value).lower()


def _as_text(text: str) -> str:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    live = text and text[0] in f"{_SIGNS}\t" and not _NUMBER.fullmatch(text)
    return f"'{text}" if live else text


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text

"""Computed columns. An expression is parsed into a small tree, and never run as code."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from mrcli.core.errors import DataError, UsageError
from mrcli.core.notices import Notice, warning
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array
from mrcli.core.wording import quoted
from mrcli.reading.columns import values
from mrcli.reading.columns.dates import month_number
from mrcli.reading.sheet import combined
from mrcli.reading.table import Column, Table, squashed

_TOKEN = re.compile(r"""\s*("[^"]*"|'[^']*'|`[^`]*`|[-+*/(),]|[^-+*/(),"'`]+)""")
_NUMBER = re.compile(r"[0-9]+\.?[0-9]*|\.[0-9]+")
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_FUNCTIONS = {"part": 'part(COL,"_",1)', "date": "date(YEAR,MONTH,DAY)"}
# This also bounds the depth of the tree.
_MOST_TOKENS = 200


class Node(NamedTuple):
    # "number", "name", an operator or a function.
    kind: str
    text: str = ""
    parts: tuple[Node, ...] = ()

    def names(self) -> Iterator[str]:
        if self.kind == "name":
            yield self.text
        for part in self.parts[:1] if self.kind == "part" else self.parts:
            yield from part.names()


@dataclass(frozen=True)
class Formula:
    name: str
    tree: Node

    @classmethod
    def parse(cls, name: str, text: str) -> Formula:
        return cls(name, _Parser(name, text).whole())

    def fits(self, table: Table) -> bool:
        return all(table.named([name]) for name in self.tree.names())


class _Parser:
    def __init__(self, name: str, text: str) -> None:
        self.option = spelled(derive={name: text[:200]})
        if not squashed(name):
            raise self.error("the new column needs a name")
        if _TOKEN.sub("", text).strip():
            raise self.error("a quote is not closed")
        self.tokens = [token.strip() for token in _TOKEN.findall(text) if token.strip()]
        if len(self.tokens) > _MOST_TOKENS:
            raise self.error("it is too long")

    def error(self, problem: str) -> UsageError:
        return UsageError(
            f"{self.option} is not understood: {problem}. Use + - * / and brackets on columns and "
            f"numbers, {' or '.join(_FUNCTIONS.values())}. Put a header that has such signs in "
            "quotes, and write a decimal with a point."
        )

    def take(self, *wanted: str) -> str:
        return self.tokens.pop(0) if self.tokens and self.tokens[0] in wanted else ""

    def whole(self) -> Node:
        tree = self.sum()
        if self.tokens:
            raise self.error(f"{quoted(self.tokens[0])} is out of place")
        return tree

    def sum(self) -> Node:
        tree = self.product()
        while sign := self.take("+", "-"):
            tree = Node(sign, parts=(tree, self.product()))
        return tree

    def product(self) -> Node:
        tree = self.term()
        while sign := self.take("*", "/"):
            tree = Node(sign, parts=(tree, self.term()))
        return tree

    def term(self) -> Node:
        if self.take("-"):
            return Node("-", parts=(Node("number", "0."), self.term()))
        if self.take("("):
            return self.closed(self.sum())
        if not self.tokens or self.tokens[0] in "+*/),":
            raise self.error("a column or a number is missing")
        token = self.tokens.pop(0)
        if token[0] in "\"'`":
            return Node("name", token[1:-1])
        if self.take("("):
            return self.closed(self.call(token.casefold()))
        return Node("number" if _NUMBER.fullmatch(token) else "name", token)

    def call(self, function: str) -> Node:
        if function not in _FUNCTIONS:
            raise self.error(f"there is no function {quoted(function)}")
        parts = [self.sum()]
        while self.take(","):
            parts.append(self.sum())
        if len(parts) != 3 or (function == "part" and not _cuts(*parts[1:])):
            raise self.error(f"it should be as in {_FUNCTIONS[function]}")
        return Node(function, parts=tuple(parts))

    def closed(self, tree: Node) -> Node:
        if not self.take(")"):
            raise self.error("a bracket is not closed")
        return tree


def _cuts(mark: Node, place: Node) -> bool:
    return bool(mark.kind == "name" and mark.text and re.fullmatch("[1-9][0-9]{0,3}", place.text))


def with_derived(table: Table, formulas: Sequence[Formula]) -> Table:
    """A new column takes the place of one with the same name."""
    for formula in formulas:
        column = replace(_cells(formula.tree, table, formula.name), name=formula.name)
        same = table.named([formula.name])
        columns = [column if c in same[:1] else c for c in table.columns if c not in same[1:]]
        operands = [table.find(name, "--derive") for name in formula.tree.names()]
        table = replace(
            table,
            columns=columns + [column] * (not same),
            notices=[*table.notices, *_blanks(table, column, operands, formula.tree)],
            computed=table.computed + (column.name,) * (not same),
            operands=(*table.operands, *(c.name for c in operands if c not in same)),
        )
    return table


def _blanks(
    table: Table, column: Column, operands: Sequence[Column], tree: Node
) -> Iterator[Notice]:
    """Warn of the rows that have something to work with, and still get no value."""
    filled = np.array([~c.rows_with(values.no_values(c)) for c in operands], dtype=bool)
    filled = filled.reshape(len(operands), len(table))
    whole = filled.all(axis=0)
    own = "the cell has no such piece" if tree.kind == "part" else "it divides by zero"
    for rows, cause in (
        (filled.any(axis=0) & ~whole, "a cell that it needs is blank"),
        (whole, own),
    ):
        if (lost := np.flatnonzero(rows & ~column.filled)).size:
            message = f"{column.name!r} was left blank where {cause} ({table.line_list(lost)})."
            yield warning("derive-blank", message)


def _cells(node: Node, table: Table, name: str) -> Column:
    if node.kind == "name":
        return table.find(node.text, "--derive")
    if node.kind == "part":
        whole, mark, place = _cells(node.parts[0], table, name), *node.parts[1:]
        return whole.relabelled([_piece(x, mark.text, int(place.text)) for x in whole.levels])
    if node.kind == "date":
        return _dates([_cells(part, table, name) for part in node.parts], table, name)
    distinct, codes = np.unique(_numbers(node, table, name), return_inverse=True)
    texts = [_written(number, table.decimal) for number in distinct.tolist()]
    return Column(name, codes.astype(np.int32), [""] * len(texts)).relabelled(tuple(texts))


def _piece(text: str, mark: str, place: int) -> str:
    pieces = text.split(None if mark == " " else mark)
    return pieces[place - 1].strip() if place <= len(pieces) else ""


def _written(number: float, decimal: str | None) -> str:
    if not math.isfinite(number):
        return ""
    text = np.format_float_positional(float(f"{number:.15g}") + 0.0, trim="-")
    # A fourth decimal keeps 1.234 from being read as a thousand and more.
    text += "0" * bool(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text))
    return text.replace(".", decimal or ".")


def _numbers(node: Node, table: Table, name: str) -> Array:
    """Each row's value, which is NaN where a cell that it needs is blank."""
    if node.kind == "number":
        if any(column.name == node.text for column in table.columns):
            raise DataError(
                f"{table.name} has a column named {node.text}, so {name!r} could mean it or the "
                f'number. Write "{node.text}" for the column, or 0{node.text} for the number.'
            )
        return np.full(len(table), float(node.text))
    if node.kind not in _ARITHMETIC:
        return _as_numbers(_cells(node, table, name), table, name)
    left, right = (_numbers(part, table, name) for part in node.parts)
    work: Callable[[Array, Array], Array] = _ARITHMETIC[node.kind]
    with np.errstate(all="ignore"):
        found = work(left, right)
    return np.where(np.isfinite(found), found, np.nan)


def _as_numbers(column: Column, table: Table, name: str) -> Array:
    mark, numbers = values.decimal_mark(table, column), []
    for level in column.levels:
        blank = level.casefold() in values.NO_VALUE
        number = math.nan if blank else values.number(level, mark)
        if number is None or (math.isnan(number) and not blank):
            problem = f"{quoted(level)} is not a plain number, so {name!r} cannot be computed."
            raise table.error(column.rows_with([level]).argmax(), column, f"{problem} Correct it.")
        numbers.append(number)
    return np.array(numbers)[column.codes]


def _dates(parts: Sequence[Column], table: Table, name: str) -> Column:
    codes, texts = combined(parts, len(table)), []
    for row in np.unique(codes, return_index=True)[1]:
        cells = [re.sub(r"[.,]0+$", "", part[row]) for part in parts]
        blank = any(cell.casefold() in values.NO_VALUE for cell in cells)
        if (text := "" if blank else _date(*cells)) is None:
            problem = f"year, month and day {', '.join(map(quoted, cells))} make no date"
            raise table.error(row, None, f"{problem} for {name!r}. Correct them.")
        texts.append(text)
    return Column(name, codes, [""] * len(texts)).relabelled(tuple(texts))


def _date(year: str, month: str, day: str) -> str | None:
    try:
        when = date(int(year), month_number(month) or 0, int(day))
    except (ValueError, OverflowError):
        return None
    return when.isoformat() if len(year) == 4 else None

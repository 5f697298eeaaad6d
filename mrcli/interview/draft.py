"""The options so far, the table that they give, and what they build."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mrcli.core.errors import DataError, MrError
from mrcli.core.options import READING
from mrcli.core.samples import Array
from mrcli.reading import loading
from mrcli.reading.building import Built
from mrcli.reading.columns.vocabulary import IGNORE
from mrcli.reading.options import Options
from mrcli.reading.suggest.search import Search, added, key_of
from mrcli.reading.table import Column, Table, squashed
from mrcli.reading.tidying import several_files
from mrcli.reading.tidying.steps import prepared
from mrcli.reading.tidying.where import where

# The options that decide which columns there are.
_OF_COLUMNS = ("sheet", "encoding", "inp_groups", "derive", "join")


_OF_VISITS = ("history", "pass", "recovery stratum", "not recaptured")


class Draft:
    def __init__(self, files: Sequence[str], given: Mapping[str, Any]) -> None:
        self.files = files
        # The reading options that were typed. No question overrides them.
        self.given = {name: x for name, x in given.items() if name in READING}
        self.options: dict[str, Any] = {}
        self._loaded: dict[str, tuple[Search, Table]] = {}
        self._searches: dict[tuple[Search, str], Search] = {}

    def restart(self) -> None:
        self.options = dict(self.given)

    def reload(self) -> str | None:
        """Read the files again. If they cannot be, say why and keep what was read."""
        before, self._loaded = self._loaded, {}
        if problem := self.problem():
            self._loaded = before
        return problem

    def add(self, **more: Any) -> None:
        """An empty value adds nothing, and takes nothing away."""
        self.options = self.plus({name: value for name, value in more.items() if value})

    def plus(self, more: Mapping[str, Any]) -> dict[str, Any]:
        """The options with more. A role that is given as None is taken away."""
        options = added(self.options, more)
        roles = {**options.get("col", {})}
        options["col"] = {role: name for role, name in roles.items() if name is not None}
        return {name: value for name, value in options.items() if value}

    def differs(self, more: Mapping[str, Any]) -> bool:
        """Whether some options are about reading, and would change anything."""
        return all(name in READING for name in more) and self.plus(more) != self.options

    def _load(self, options: Mapping[str, Any]) -> tuple[Search, Table]:
        own: Any = {name: options[name] for name in _OF_COLUMNS if name in options}
        if (key := key_of(own)) not in self._loaded:
            # Once a column is named, a file with no header has its columns by number.
            tables = loading.load(self.files, replace(Options.of(own), col={IGNORE: ""}))[0]
            table = replace(tables[0], notices=[])
            if len(tables) > 1:
                table = several_files.stacked(tables, Options())[0]
            tidy = prepared(table, Options())[0]
            # A year, a month and a day are joined into a date, and may still be wanted singly.
            parts = [
                c for c in table.columns if len(tidy) == len(table) and not tidy.named([c.name])
            ]
            self._loaded[key] = Search(tables, {}), replace(tidy, columns=[*tidy.columns, *parts])
        return self._loaded[key]

    @property
    def tables(self) -> Sequence[Table]:
        return self._load(self.options)[0].tables

    @property
    def table(self) -> Table:
        """Every column that an option can name."""
        return self._load(self.options)[1]

    def load(self, **more: Any) -> Table:
        return self._load(self.plus(more))[1]

    def problem(self, **more: Any) -> str | None:
        """Why the files cannot be loaded with more options, if they cannot."""
        try:
            self.load(**more)
        except MrError as error:
            return error.statement
        return None

    def column(self, name: str) -> Column | None:
        columns = self.table.columns
        exact = next((column for column in columns if column.name == name), None)
        return exact or next(iter(self.table.named([name])), None)

    def columns(self, names: str | None) -> list[Column]:
        """Those of an option's value that the table has."""
        try:
            return self.table.find_all(names, "--col") if names else []
        except DataError:
            return [column for x in (names or "").split(",") if (column := self.column(x))]

    def role(self, role: str) -> list[Column]:
        return self.columns(self.options.get("col", {}).get(role))

    def free(self) -> list[Column]:
        """The columns that have no role, and that neither divide nor pick the rows."""
        taken = {column for role in self.options.get("col", {}) for column in self.role(role)}
        names = {column.name: column for column in taken}
        taken |= {c for c in self.table.columns if c.name in names and c.is_copy_of(names[c.name])}
        options = self.parsed()
        named = {squashed(name) for name in (*options.by, *options.where, options.per or "")}
        if len(self.tables) > 1 and options.layout not in ("log", "catches"):
            # Such files are read side by side, each a group.
            named.add(several_files.FILE)
        return [c for c in self.table.columns if c not in taken and squashed(c.name) not in named]

    def spare(self) -> list[Column]:
        """The free columns, but for the visits that a layout has found for itself."""
        if self.options.get("transpose"):
            return []
        built = self.build(merge_visits=None, visit_by=None)
        read = built.dataset.readings[:1] if isinstance(built, Built) else []
        visits = {name for x in read for name, role in x.columns if role in _OF_VISITS}
        return [column for column in self.free() if column.name not in visits]

    def parsed(self) -> Options:
        options: Any = self.options
        return Options.of(options)

    def build(self, **more: Any) -> Built | DataError:
        options = self.plus(more)
        return self._load(options)[0].attempt(options)

    def counts(self, **more: Any) -> list[Any] | None:
        """What more options would have to change, to matter."""
        if not isinstance(built := self.build(**more), Built):
            return None
        return [(x.caught, x.recaptured, x.newly_marked) for x in built.studies]

    def kept(self) -> Array:
        """The rows of `table` that the conditions so far keep, or all if that cannot be told."""
        table = replace(self.table, notices=[], lines=np.arange(len(self.table)))
        try:
            found = where(table, self.parsed())
        except MrError:
            return table.lines
        return found.lines if found.chosen is None else found.lines[found.chosen]

    def search(self) -> Search:
        """For the readings that go on from the options so far."""
        loaded = self._load(self.options)[0]
        key = loaded, key_of(self.options)
        if key not in self._searches:
            self._searches[key] = Search(loaded.tables, self.options)
        return self._searches[key]

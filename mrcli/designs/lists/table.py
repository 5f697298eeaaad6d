"""How many people are on each combination of lists, in each class of their covariates."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mrcli.core import limits
from mrcli.core.captures import Captures, Variable
from mrcli.core.errors import DataError
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array, Histories
from mrcli.core.study import Study
from mrcli.core.wording import plural, quoted

_MISSING = -1


def membership(lists: int) -> Array:
    """By cell and list: 1 where the cell is on the list. Cell 0 is "on no list"."""
    return (np.arange(1 << lists)[:, None] >> np.arange(lists)) & 1


@dataclass(frozen=True)
class ListTable:
    names: Sequence[str]
    # By cell and class. Without covariates there is one class.
    counts: Array
    # Each class's value of each covariate.
    classes: Sequence[Mapping[str, str]] = ({},)
    # How many people lack a value of some covariate.
    incomplete: int = 0

    @classmethod
    def of(cls, histories: Histories, names: Sequence[str]) -> ListTable:
        cell = histories.patterns @ (1 << np.arange(histories.visits))
        return cls(names, np.bincount(cell, histories.animals, 1 << histories.visits)[:, None])

    @classmethod
    def of_study(cls, study: Study) -> ListTable:
        """Of its lists that hold somebody."""
        if study.active_visits < 2:
            raise DataError(
                "fewer than two lists hold anybody, so there is no estimate. Check the lists, or "
                f"leave this group out with {spelled(where=...)}."
            )
        study = study.without_empty_visits()
        assert study.histories is not None
        if study.captures is None or not study.captures.covariates:
            return cls.of(study.histories, study.labels)
        table = _by_class(study.labels, study.captures)
        _require_overlaps(table)
        return table

    @property
    def titles(self) -> list[str]:
        """The names for a heading, where a bare number would not pass for a list."""
        return [f"List {name}" if name.isdecimal() else name for name in self.names]

    @property
    def on(self) -> Array:
        return membership(len(self.names))

    @property
    def cells(self) -> Array:
        return np.rint(self.counts.sum(axis=1))

    @property
    def seen(self) -> float:
        return float(self.cells.sum())

    @property
    def overlaps(self) -> Array:
        """By list and list: the people on both. The diagonal has the lists' sizes."""
        return (self.on.T * self.cells) @ self.on

    @property
    def on_several(self) -> float:
        return float(self.cells[self.on.sum(axis=1) > 1].sum())

    def nested(self) -> dict[int, int]:
        """Each list that lies wholly inside another, with that other. Of twins, the later."""
        overlaps, places = self.overlaps, range(len(self.names))
        sizes = overlaps.diagonal()
        return {
            inner: outer
            for inner in places
            for outer in places
            if overlaps[inner, outer] == sizes[inner]
            and (sizes[outer], inner) > (sizes[inner], outer)
        }

    def without(self, left_out: Sequence[int]) -> ListTable:
        """As if some lists had never been gathered."""
        kept = [place for place in range(len(self.names)) if place not in left_out]
        counts = np.zeros((1 << len(kept), len(self.classes)))
        np.add.at(counts, self.on[:, kept] @ (1 << np.arange(len(kept))), self.counts)
        counts[0] = 0
        present = counts.sum(axis=0) > 0
        classes = [one for one, there in zip(self.classes, present, strict=True) if there]
        names = [self.names[place] for place in kept]
        return replace(self, names=names, counts=counts[:, present], classes=classes)

    def members(self) -> dict[tuple[str, str], Array]:
        """For each covariate and each of its values: which classes have it."""
        pairs = dict.fromkeys(pair for one in self.classes for pair in one.items())
        return {pair: np.array([x[pair[0]] == pair[1] for x in self.classes]) for pair in pairs}

    def contrasts(self) -> Array:
        """By class and column: the covariates' additive effects, with no value as a baseline."""
        if len(self.classes) == 1:
            return np.zeros((1, 0))
        indicators = np.column_stack(list(self.members().values())).astype(float)
        centred = indicators - indicators.mean(axis=0)
        left, scales, _ = np.linalg.svd(centred, full_matrices=False)
        return (left * scales)[:, : np.linalg.matrix_rank(centred)]


def _by_class(names: Sequence[str], captures: Captures) -> ListTable:
    _, first, person = np.unique(captures.animal, return_index=True, return_inverse=True)
    cell = np.zeros(len(first), dtype=np.int64)
    np.bitwise_or.at(cell, person, 1 << captures.visit.astype(np.int64))
    levels, codes = zip(*(_coded(x, person) for x in captures.covariates), strict=True)
    kinds = np.zeros(len(first), dtype=np.int64)
    for own, code in zip(levels, codes, strict=True):
        kinds = np.unique(kinds * (len(own) + 1) + code + 1, return_inverse=True)[1]
    values = np.column_stack(codes)[np.unique(kinds, return_index=True)[1]]
    complete = (values != _MISSING).all(axis=1)
    if not complete.any():
        raise DataError("nobody has a value of every covariate. Leave out the emptiest.")
    if complete.sum() > limits.LIST_CLASSES:
        raise DataError(
            f"the covariates make {complete.sum():,} classes, past the limit of "
            f"{limits.LIST_CLASSES}. Leave one out, or merge some of their values."
        )
    every = np.zeros((1 << len(names), len(values)))
    np.add.at(every, (cell, kinds), captures.count[first])
    known, counts = every[:, complete], every[:, complete].copy()
    for kind in np.flatnonzero(~complete):
        fitting = ((values[complete] == values[kind]) | (values[kind] == _MISSING)).all(axis=1)
        counts += every[:, [kind]] * _shares(known * fitting if fitting.any() else known)
    classes = [
        {x.name: own[code] for x, own, code in zip(captures.covariates, levels, row, strict=True)}
        for row in values[complete]
    ]
    return ListTable(names, counts, classes, int(every[:, ~complete].sum()))


def _shares(known: Array) -> Array:
    """Each class's share of a cell, or of all cells where nobody in that cell has a value."""
    weights = np.where(known.any(axis=1, keepdims=True), known, known.sum(axis=0))
    return weights / weights.sum(axis=1, keepdims=True)


def _coded(variable: Variable, person: Array) -> tuple[list[str], Array]:
    """A covariate's values, and each person's. Where the lists disagree on it, it is missing."""
    least, most = np.full((2, person.max() + 1), np.nan)
    np.fmin.at(least, person, variable.values)
    np.fmax.at(most, person, variable.values)
    known = least == most
    values = np.unique(least[known])
    if len(values) > limits.COVARIATE_VALUES:
        raise DataError(
            f"{quoted(variable.name)} has {len(values):,} values, and each would be a class with "
            f"too few people on two lists. Put them into at most {limits.COVARIATE_VALUES} bands, "
            f"with {spelled(bin=...)} for numbers."
        )
    levels = [f"{x:.12g}" if variable.levels is None else variable.levels[int(x)] for x in values]
    return levels, np.where(known, np.searchsorted(values, least), _MISSING)


def _require_overlaps(table: ListTable) -> None:
    """Only its people on two lists say how many a class has on none."""
    for (name, value), members in table.members().items():
        cells = table.counts[:, members].sum(axis=1)
        if table.on_several and not cells[table.on.sum(axis=1) > 1].any():
            lists = np.flatnonzero(cells @ table.on)
            only = quoted(table.names[lists[0]]) if len(lists) == 1 else "one list"
            raise DataError(
                f"everybody whose {quoted(name)} is {quoted(value)} "
                f"({plural(cells.sum(), 'person', 'people')}) is on {only} only, so that class "
                "could be of any size. Merge it with another, leave it out with "
                f"{spelled(where=...)}, or do without that covariate."
            )

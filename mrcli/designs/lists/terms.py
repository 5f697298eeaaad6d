"""Log-linear models of three or more lists: their terms, their names and their columns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.lists.table import ListTable

# List numbers, from 0.
Term = tuple[int, ...]

# Ways in which those on the lists may differ in how readily they are listed; Rivest and
# Baillargeon (2007). Each adds columns that depend only on how many lists a cell is on.
CHAO, DARROCH, POISSON = SHAPES = ("Chao", "Darroch", "Poisson")


@dataclass(frozen=True)
class ListModel:
    interactions: frozenset[Term] = frozenset()
    shape: str | None = None

    def name(self, lists: int) -> str:
        """As in [12,3,4], or [12,3,4]+Darroch."""
        digits = ("".join(str(index + 1) for index in term) for term in self._largest(lists))
        terms = f"[{','.join(digits)}]"
        return f"{terms}+{self.shape}" if self.shape else terms

    def meaning(self, names: Sequence[str]) -> str:
        largest = self._largest(len(names))
        links = [" x ".join(names[i] for i in term) for term in largest if len(term) > 1]
        dependence = ", ".join(links) or "independent lists"
        return f"{dependence}, and unequal chances ({self.shape})" if self.shape else dependence

    def _largest(self, lists: int) -> list[Term]:
        every = [*self.interactions, *combinations(range(lists), 1)]
        largest = [term for term in every if not any(set(term) < set(other) for other in every)]
        return sorted(largest, key=lambda term: (-len(term), term))

    def neighbours(self, lists: int) -> Iterator[ListModel]:
        """The models with one pair more or one fewer."""
        for pair in combinations(range(lists), 2):
            if (other := replace(self, interactions=self.interactions ^ {pair})).distinct(lists):
                yield other

    def distinct(self, lists: int) -> bool:
        """Unequal chances link every pair of lists, so two pairs must be left to show them."""
        pairs = all(len(term) == 2 for term in self.interactions)
        return not self.shape or (pairs and len(self.interactions) <= lists * (lists - 1) / 2 - 2)


def hierarchical(lists: int) -> Iterator[ListModel]:
    """Every set of interactions that holds its own sub-terms, short of the one among all lists."""
    possible = [term for size in range(2, lists) for term in combinations(range(lists), size)]
    for size in range(len(possible) + 1):
        for terms in map(frozenset, combinations(possible, size)):
            if all(pair in terms for term in terms for pair in combinations(term, 2)):
                yield ListModel(terms)


def main_effects(table: ListTable) -> Array:
    """By cell and class: a column for each class, each list, and each covariate's effect on it."""
    on, classes = table.on, len(table.classes)
    sizes = np.tile(np.eye(classes), (len(on), 1))
    return np.hstack([sizes, np.repeat(on, classes, axis=0), np.kron(on, table.contrasts())])


@dataclass(frozen=True)
class Columns:
    """The columns of several models. The first rows are those on no list, one for each class.

    The first columns are the classes' own terms.
    """

    # By row and column.
    design: Array
    # By column and model.
    used: Array
    # By column: the shape that it belongs to, or "".
    shapes: Array

    @classmethod
    def of(cls, models: Sequence[ListModel], table: ListTable) -> Columns:
        on, main = np.repeat(table.on, len(table.classes), axis=0), main_effects(table)
        terms = sorted({term for model in models for term in model.interactions})
        columns = [*main.T, *(on[:, list(term)].prod(axis=1) for term in terms)]
        used = [[True] * len(models)] * main.shape[1]
        used += [[term in model.interactions for model in models] for term in terms]
        shapes = [""] * len(columns)
        for shape in (s for s in SHAPES if any(model.shape == s for model in models)):
            for column in _shape_columns(shape, on.sum(axis=1)):
                columns.append(column)
                used.append([model.shape == shape for model in models])
                shapes.append(shape)
        return cls(np.column_stack(columns).astype(float), np.array(used), np.array(shapes))


def _shape_columns(shape: str, times: Array) -> list[Array]:
    if shape == CHAO:
        # Frees every frequency but the first two, which then give Chao's (1987) lower bound.
        return [np.maximum(times - start + 1, 0) for start in range(3, times.max() + 1)]
    return [times**2 / 2 if shape == DARROCH else 2.0**times - 1]

"""What reading produces: a study for each group, and an account of how it was read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from mrcli.core.notices import Notice
from mrcli.core.study import Study
from mrcli.core.terms import word
from mrcli.core.weights import Weights
from mrcli.core.wording import listing


@dataclass(frozen=True, slots=True)
class Group:
    """One population. It has either a study or the reason why it has none."""

    labels: Mapping[str, str]
    study: Study | None
    error: str | None = None
    # The length or area that a density is taken over.
    extent: float | None = None
    # The labels that name a size class.
    classes: tuple[str, ...] = ()
    weights: Weights | None = None


@dataclass(frozen=True)
class Reading:
    """How one table was understood."""

    name: str
    layout: str
    # Every column's header and role; the role of an unused column is empty.
    columns: tuple[tuple[str, str], ...]

    def describe(self) -> str:
        by_role: dict[str, list[str]] = {}
        for header, role in self.columns:
            if role:
                by_role.setdefault(role, []).append(header)
        parts = []
        for role, headers in by_role.items():
            names = ", ".join(headers) if len(headers) < 6 else f"{headers[0]} to {headers[-1]}"
            parts.append(role if names == role else f"{names} ({word(role)})")
        return f"{word(self.layout)} layout, from {', '.join(parts)}"


@dataclass(frozen=True)
class Dataset:
    name: str
    groups: list[Group]
    readings: list[Reading]
    notices: list[Notice]
    # The SHA-256 of each input file, by name.
    checksums: Mapping[str, str] = field(default_factory=dict)
    # The paths or DataFrames, and the reading options with any that were guessed.
    inputs: Sequence[Any] = field(default=(), compare=False)
    options: Mapping[str, Any] = field(default_factory=dict, compare=False)

    @property
    def side_files(self) -> list[Any]:
        """What was read beside the data, and must not be written over either."""
        return [self.options.get("recipe"), self.options.get("join")]

    # The user said that the data are lists of people.
    declared_lists: bool = False

    @property
    def of_lists(self) -> bool:
        """Whether to speak of people and lists."""
        studies = [group.study for group in self.groups if group.study]
        return self.declared_lists or (bool(studies) and not any(x.ordered for x in studies))

    @property
    def grouped(self) -> bool:
        return bool(self.groups[0].labels)

    def how_read(self) -> list[str]:
        """A sentence for each table that was read, and one for the columns that were not."""
        several = len(self.readings) > 1
        unused = {name: 0 for r in self.readings for name, role in r.columns if not role}
        sentences = []
        for reading in self.readings:
            if reading.columns:
                opening = f"Read {reading.name}" if several else "Read"
                sentences.append(f"{opening} as the {reading.describe()}.")
        if unused:
            sentences.append(f"Not used: {listing(unused, 5)}.")
        return sentences

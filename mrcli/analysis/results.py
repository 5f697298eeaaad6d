"""The one result type, which feeds every output format."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from mrcli.core.errors import UsageError
from mrcli.core.notices import Notice, gathered
from mrcli.rows import OPTIONAL, EstimateRow

if TYPE_CHECKING:
    import pandas

    from mrcli.analysis.answered import Estimation
    from mrcli.core.dataset import Dataset
    from mrcli.planning.populations import Scenario
    from mrcli.stats.intervals.catalogue import Settings

Row = TypeVar("Row")

# Past this many groups, one warning stands for all; each row still lists its own codes.
_WARNINGS_A_CODE = 50


@dataclass(frozen=True)
class Context:
    """What tables, plots and the report need beside the rows. It is not part of the API."""

    command: str
    dataset: Dataset | None = None
    # Sentences that go with the table.
    remarks: Sequence[str] = ()
    estimation: Estimation | None = None
    # What a simulation drew its studies from.
    design: Scenario | None = None
    # A plan's settings, and the animals already marked.
    settings: Settings | None = None
    marked: int | None = None


class Result(Generic[Row]):
    """A command's answer: `rows`, `warnings` and `notes`. It indexes and iterates as its rows."""

    def __init__(self, rows: Iterable[Row], notices: Iterable[Notice], context: Context) -> None:
        every = list(notices)
        self.rows: tuple[Row, ...] = tuple(rows)
        self.warnings = tuple(gathered((n for n in every if n.warning), _WARNINGS_A_CODE))
        self.notes = tuple(gathered((n for n in every if not n.warning), _WARNINGS_A_CODE))
        self._context = context

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __getitem__(self, index: int) -> Row:
        return self.rows[index]

    def __repr__(self) -> str:
        shown = repr(self.rows[0]) if len(self.rows) == 1 else f"{len(self.rows)} rows"
        return f"{type(self).__name__}({shown}, warnings={[w.code for w in self.warnings]})"

    def to_frame(self) -> pandas.DataFrame:
        """The rows as a DataFrame, with the columns of the CSV output."""
        import pandas

        names, columns = flat(self.rows)
        return pandas.DataFrame(list(zip(*columns, strict=True)), columns=names)


class Estimates(Result[EstimateRow]):
    """The result of `estimate` and `ci`. For one study, the answer is also on the result."""

    def _lead(self) -> EstimateRow:
        if any(row.group != self.rows[0].group for row in self.rows):
            raise UsageError("This result has several groups. Use .rows or .to_frame().")
        if self.rows[0].visit is not None:
            raise UsageError("This result has a size for each visit. Use .rows or .to_frame().")
        return next((row for row in self.rows if row.recommended), self.rows[0])

    @property
    def estimate(self) -> float | None:
        return self._lead().estimate

    @property
    def lower(self) -> float | None:
        return self._lead().lower

    @property
    def upper(self) -> float | None:
        return self._lead().upper

    @property
    def unequal_estimate(self) -> float | None:
        return self._lead().unequal_estimate

    @property
    def unequal_lower(self) -> float | None:
        return self._lead().unequal_lower

    @property
    def unequal_upper(self) -> float | None:
        return self._lead().unequal_upper


def field_columns(rows: Sequence[Any]) -> dict[str, list[Any]]:
    """Each field's values, without the optional fields that no row has. Rows may be mappings."""
    if not rows or isinstance(rows[0], Mapping):
        return {name: [row.get(name) for row in rows] for name in (rows[0] if rows else ())}
    found = {}
    for column in fields(rows[0]):
        cells = list(map(attrgetter(column.name), rows))
        if OPTIONAL not in column.metadata or cells.count(None) < len(cells):
            found[column.name] = cells
    return found


def flat(rows: Sequence[Any]) -> tuple[list[str], list[list[Any]]]:
    """Column names and columns: the group's first, then every field that some row has."""
    found = field_columns(rows)
    groups = found.pop("group", [])
    labels = list(dict.fromkeys(label for group in groups for label in group))
    names = [f"group_{label}" if label in found else label for label in labels]
    columns = [[group.get(label) for group in groups] for label in labels]
    return [*names, *found], [*columns, *found.values()]

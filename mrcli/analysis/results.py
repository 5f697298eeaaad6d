"""The one result type, which feeds every output format."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from mrcli.core.arguments import Settings
from mrcli.core.dataset import Dataset, Group
from mrcli.core.errors import UsageError
from mrcli.core.notices import Notice, gathered
from mrcli.core.page import Grid
from mrcli.core.request import Request
from mrcli.designs.protocol import Answer, Design
from mrcli.rows import NESTED, OPTIONAL, EstimateRow, Reported

if TYPE_CHECKING:
    import pandas

    from mrcli.designs.sharing.change import Trend
    from mrcli.designs.sharing.joint import Size
    from mrcli.planning.populations import Scenario

Row = TypeVar("Row")

# Past this many groups, one warning stands for all; each row still lists its own codes.
_WARNINGS_A_CODE = 50


class Answered(NamedTuple):
    group: Group
    design: Design[Any]
    answer: Answer[Any]


class Part(NamedTuple):
    """A group with its row, and its size where it was fitted with others."""

    group: Group
    row: EstimateRow
    size: Size | None = None


class Series(NamedTuple):
    """The sizes or densities that one group's comparisons were made from."""

    group: Mapping[str, str]
    over: str
    # By the value of `over`. Times are numbers, or with `dated` years.
    sizes: Mapping[str, Size]
    times: Mapping[str, float]
    dated: bool
    trend: Trend | None = None


@dataclass(frozen=True)
class Context:
    """What tables, plots and the report need beside the rows. It is not part of the API."""

    command: str
    dataset: Dataset | None = None
    # Sentences that go with the table.
    remarks: Sequence[str] = ()
    # The working, where it was asked for.
    explanation: Sequence[str | Grid] = ()
    request: Request | None = None
    answered: Sequence[Answered] = ()
    parts: Sequence[Part] = ()
    series: Sequence[Series] = ()
    # What a simulation drew its studies from.
    scenario: Scenario | None = None
    # A plan's settings, and the animals already marked.
    settings: Settings | None = None
    marked: int | None = None

    @property
    def open_design(self) -> Design[Any] | None:
        """The design that gave a size for each visit, if one did."""
        return next((one.design for one in self.answered if one.design.open_population), None)

    def answers_by_design(self) -> dict[Design[Any], list[Answer[Any]]]:
        found: dict[Design[Any], list[Answer[Any]]] = {}
        for one in self.answered:
            found.setdefault(one.design, []).append(one.answer)
        return found


class Result(Generic[Row]):
    """A command's answer: `rows`, `warnings` and `notes`. It indexes and iterates as its rows.

    Attributes
    ----------
    rows : tuple
        The rows, whose fields are those of the JSON output. None is undefined and inf unbounded.
    warnings : tuple of Notice
        What may change a decision.
    notes : tuple of Notice
        What only informs.
    """

    def __init__(self, rows: Iterable[Row], notices: Iterable[Notice], context: Context) -> None:
        every = list(notices)
        self.rows: tuple[Row, ...] = tuple(rows)
        self.warnings = tuple(gathered((n for n in every if n.warning), _WARNINGS_A_CODE))
        self.notes = tuple(gathered((n for n in every if not n.warning), _WARNINGS_A_CODE))
        # Each group's own, however many there are.
        self._notices = every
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
    """The result of `estimate` and `ci`. For one study, the answer is also on the result.

    Attributes
    ----------
    reported : Reported
        The answer to report: its `estimate`, `lower`, `upper` and `method`.
    estimate, lower, upper : float or None
        The answer of the recommended formula, or of the method that was named.
    unequal_estimate, unequal_lower, unequal_upper : float or None
        The answer that lets animals differ in catchability, where there is one.
    """

    def _lead(self) -> EstimateRow:
        if any(row.group != self.rows[0].group for row in self.rows):
            raise UsageError("This result has several groups. Use .rows or .to_frame().")
        if self.rows[0].visit is not None:
            raise UsageError("This result has a size for each visit. Use .rows or .to_frame().")
        return next((row for row in self.rows if row.recommended), self.rows[0])

    @property
    def reported(self) -> Reported:
        return self._lead().reported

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


def _in_released_order(columns: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """Removal was released with densities and no `unequal_` columns, so there these come later."""
    if "density" not in columns or any(x is not None for x in columns["recaptures"]):
        return columns
    names = list(columns)
    later = [name for name in names if name.startswith(("unequal_", "heterogeneity"))]
    names = [name for name in names if name not in later]
    at = names.index("reported_estimate")
    return {name: columns[name] for name in (*names[:at], *later, *names[at:])}


def flat(rows: Sequence[Any]) -> tuple[list[str], list[list[Any]]]:
    """Column names and columns: the group's first, then every field that some row has."""
    found = _in_released_order(field_columns(rows))
    groups = found.pop("group", [])
    for column in fields(rows[0]) if rows and not isinstance(rows[0], Mapping) else ():
        if NESTED in column.metadata:
            found.pop(column.name, None)
    labels = list(dict.fromkeys(label for group in groups for label in group))
    names = [f"group_{label}" if label in found else label for label in labels]
    columns = [[group.get(label) for group in groups] for label in labels]
    return [*names, *found], [*columns, *found.values()]

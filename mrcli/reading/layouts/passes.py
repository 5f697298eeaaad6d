"""What the removal layouts share: the order of passes, and a site's study from its cells."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from mrcli.core import limits
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note, warning
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.core.wording import listing
from mrcli.designs.catch_effort.record import Effort, equal_passes
from mrcli.designs.removal.record import Removals
from mrcli.reading.columns.values import BAD, MISSING, Parsed
from mrcli.reading.columns.visit_column import Visits
from mrcli.reading.columns.vocabulary import tells_time
from mrcli.reading.sheet import Sheet, spoken
from mrcli.reading.table import squashed


def summed(efforts: Sequence[float]) -> float:
    """Several rows' effort on one pass. One that is unknown leaves the sum unknown."""
    least = min(efforts)
    return least if least < 0 else sum(efforts)


def down_rows(sites: Array, order: Array, grid: Array) -> Array:
    """Each value beside the next pass's at its site."""
    rows = np.lexsort((order, sites))
    follows = (np.diff(sites[rows]) == 0) & (np.diff(order[rows]) > 0)
    return np.column_stack([grid[rows[:-1][follows], 0], grid[rows[1:][follows], 0]])


def check_no_pass_missing(passes: Visits, rows: Array, labels: list[str]) -> None:
    numbers = [int(label) for label in labels if label.isdecimal() and len(label) < 4]
    for before, after in zip(numbers, numbers[1:], strict=False):
        if after != before + 1:
            problem = f"pass {before + 1} is missing. Add it, with a catch of 0 if it had none."
            visit = passes.schedule.names.index(labels[numbers.index(after)])
            row = rows[passes.of_every_row[rows] == visit][0]
            raise passes.table.error(row, passes.column, problem)


def are_passes(passes: Visits) -> bool:
    """Unlike a fishery's days or weeks, passes start at 1 and take every species at once."""
    header, names = passes.column.name, passes.schedule.names
    if re.search("pass|^run|sweep", squashed(header)):
        return True
    in_time = tells_time(header) or re.search("day|night", squashed(header))
    return not in_time and names[:1] == ["1"] and all(map(str.isdecimal, names))


def late_start(passes: Visits, labels: list[str]) -> list[Notice]:
    if not are_passes(passes) or labels[0] not in ("2", "3", "4"):
        return []
    said = (
        f"The first row is of pass {labels[0]}, so the estimate leaves out what earlier passes "
        "took. Add them, with a catch of 0 if they had none."
    )
    return [warning("empty-pass", said)]


class Assembler:
    """It uses no NumPy, which is slow on the few numbers of one site."""

    def __init__(self, sheet: Sheet, effort: Sequence[Parsed], *, weighed: bool) -> None:
        self.table, self.weighed = sheet.table, weighed
        self.headers = tuple(spoken(one.column) for one in effort)
        self.chosen = "effort" in sheet.named
        self.tells_layout = sheet.options.layout is None and not any(
            role == "pass" or (role == "visit" and "pass" in squashed(column.name))
            for column, role in sheet.used.items()
        )

    def study(
        self,
        labels: Sequence[str],
        caught: Sequence[float],
        effort: Sequence[float] | None,
        cell: Callable[[int], tuple[Parsed, int]],
        notices: list[Notice],
    ) -> Study:
        """`cell` gives the column and the row of a pass's effort, to name in an error."""
        if effort and min(effort) <= 0:
            made = self._made(caught, effort, cell, notices)
            labels, caught = [labels[i] for i in made], [caught[i] for i in made]
            effort = [effort[i] for i in made]
            effort = effort if effort and min(effort) > 0 else None
        if self.weighed and sum(caught) > limits.COUNT:
            raise DataError(
                f"{self.table.name}: the weights pass {limits.COUNT:,}. Use a larger unit."
            )
        whole = list(map(round, caught))
        if not self.weighed and (not effort or min(effort) == max(effort)):
            return Study.without_marks(labels, whole, Removals())
        efforts = tuple(effort or [1.0] * len(caught))
        record = Effort(
            tuple(caught), efforts, self.weighed, self.headers, self.chosen, self.tells_layout
        )
        return Study.without_marks(labels, whole, record)

    def _made(
        self,
        caught: Sequence[float],
        effort: Sequence[float],
        cell: Callable[[int], tuple[Parsed, int]],
        notices: list[Notice],
    ) -> list[int]:
        """The passes to keep, where some effort is 0, blank or no number."""
        known = {amount for amount in effort if amount > 0}
        for place, amount in enumerate(effort):
            if amount == BAD:
                parsed, row = cell(place)
                raise self._error(parsed.error(row).statement)
            if known and amount == 0 and caught[place]:
                problem = "the effort is 0, but something was caught. Correct it."
            elif len(known) > 1 and amount == MISSING:
                problem = "the effort is missing, and differs between the other passes. Fill it in."
            else:
                continue
            parsed, row = cell(place)
            raise self._error(f"{self.table.place(row, parsed.column)}: {problem}")
        if not known or MISSING in effort:
            blank = [n for n, amount in enumerate(effort, 1) if amount < 0 or not known]
            said = (
                f"The effort of pass {listing(blank)} is not given, so the passes were "
                "taken as equal. If later ones had less, the estimate is too low. Fill it in."
            )
            notices.append(warning("effort-missing", said))
        idle = [place for place, amount in enumerate(effort) if known and amount == 0]
        if idle:
            said = f"Pass {listing(i + 1 for i in idle)} had no effort, and was left out."
            notices.append(note("empty-pass", said))
        return [place for place in range(len(effort)) if place not in idle]

    def _error(self, statement: str) -> DataError:
        equal = equal_passes(self.headers, tells_layout=self.tells_layout)
        return DataError(statement, remedies=[equal] * (not self.chosen))

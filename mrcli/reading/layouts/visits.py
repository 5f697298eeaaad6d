"""One row a visit."""

import operator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import Remedy, spelled
from mrcli.core.samples import Array
from mrcli.core.study import ImpossibleVisit, Study, check_visit_limit
from mrcli.core.wording import quoted
from mrcli.reading.columns import visit_column
from mrcli.reading.columns.values import MISSING, Parsed, counts
from mrcli.reading.layouts import marked_rows, tallies
from mrcli.reading.layouts.marks_at_large import reconcile
from mrcli.reading.layouts.placing import catch, naming_lines
from mrcli.reading.layouts.shape import Fit, Layout
from mrcli.reading.sheet import Builder, Sheet, col, combined, split, spoken
from mrcli.reading.table import Column, squashed


def fit(sheet: Sheet) -> Fit:
    return Fit.COUNTS if marked_rows.layout_of(sheet) == "visits" else Fit.NONE


def builder(sheet: Sheet) -> Builder:
    recaptured = counts(sheet.table, sheet.require("recaptured", "visits"))
    caught, unmarked = sheet.counts("caught"), sheet.counts("unmarked")
    if caught is None and unmarked is None:
        raise sheet.lacks("caught", "visits")
    _settle_returned(sheet, recaptured, caught, unmarked)
    roles = ("marked", "newly_marked", "returned", "dead", "marked_lost")
    others = {role: parsed for role in roles if (parsed := sheet.counts(role))}
    visits = visit_column.choose(sheet, row_a_visit=True)
    sheet.traces = None
    if visits is not None and "visit" in sheet.options.col:
        counted = [x for x in (recaptured, caught, unmarked, *others.values()) if x is not None]
        tallies.add_up(sheet, visits.of_every_row, counted)
    build = _VisitRows(sheet, visits, recaptured, caught, unmarked, others).build
    if (idle := sheet.idle) is None:
        return build
    return lambda rows, notices: build(rows[~idle[rows]], notices)


def _apart(columns: list[Column]) -> Remedy:
    return Remedy("To estimate each on its own", {"by": list(map(spoken, columns))})


def _settle_returned(
    sheet: Sheet, recaptured: Parsed, caught: Parsed | None, unmarked: Parsed | None
) -> None:
    """A column of "returned" marks sometimes holds new marks alone. The counts tell which."""
    if "returned" in sheet.named or sheet.candidates("newly_marked"):
        return
    if (returned := sheet.counts("returned")) is None:
        return
    again = recaptured.values
    fresh = unmarked.values if unmarked else caught.values - again if caught else again
    telling = (again > 0) & (returned.values > 0)
    if not telling.any() or (returned.values > fresh)[telling].any():
        return
    column = returned.column
    if (returned.values == fresh)[telling].mean() < 0.5:
        raise sheet.ask(
            f"{column.name!r} could count all the marked animals put back, or the new marks alone",
            [col(returned=column), col(newly_marked=column)],
        )
    sheet.recast(column, "newly_marked")
    sheet.note(
        "returned-as-new",
        f"{column.name!r} was read as new marks, not as all the marked animals put back, because "
        "it matches the unmarked catch.",
        Remedy("For the other reading", col(returned=column)),
    )


@dataclass(frozen=True)
class _VisitRows:
    sheet: Sheet
    visits: visit_column.Visits | None
    recaptured: Parsed
    caught: Parsed | None
    unmarked: Parsed | None
    others: dict[str, Parsed]

    def build(self, rows: Array, notices: list[Notice]) -> Study:
        if self.visits is not None:
            notices += self.visits.span_warning(rows)
        if plain := self._plain(rows.tolist()):
            return plain
        between, parts = self._populations(rows)
        studies = [self._study(part, notices) for part in parts]
        if len(studies) == 1:
            return studies[0]
        if len({study.labels for study in studies}) > 1:
            raise self._unlike_populations(between)
        if between[0] not in self._sites:
            message = f"The values of {between[0].name!r} were pooled as one population."
            notices.append(warning("pooled", message, _apart(between)))
        fields = [(s.caught, s.recaptured, s.newly_marked, s.marked_lost, s.lost) for s in studies]
        n, m, new, lost, dead = map(tuple, np.sum(fields, axis=0).tolist())
        return replace(
            studies[0],
            caught=n,
            recaptured=m,
            newly_marked=new,
            marked_lost=lost,
            dead=studies[0].dead and dead,
            outside_marks=any(study.outside_marks for study in studies),
        )

    @cached_property
    def _sites(self) -> list[Column]:
        return self.sheet.populations()

    @cached_property
    def _as_lists(self) -> list[tuple[int, int, int]] | None:
        """Each row's visit, catch and recaptures, where the sheet has nothing else."""
        more = self.others or self.unmarked or self._sites or self.sheet.options.with_replacement
        if more or self.visits is None or self.caught is None or self.visits.calendar:
            return None
        columns = (self.visits.of_every_row, self.caught.values, self.recaptured.values)
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def _plain(self, rows: list[int]) -> Study | None:
        """The study of rows that are in order and sound. Without NumPy, 2,000 sites are quick."""
        if self._as_lists is None or self.visits is None:
            return None
        visit, caught, again = zip(*(self._as_lists[row] for row in rows), strict=True)
        if not all(map(operator.lt, (-1, *visit), visit)):
            return None
        schedule, new = self.visits.schedule, tuple(map(operator.sub, caught, again))
        days = schedule.days and tuple(schedule.days[index] for index in visit)
        labels = tuple(schedule.names[index] for index in visit)
        with suppress(ImpossibleVisit):
            return Study(labels, caught, again, new, (0,) * len(rows), days=days or None)
        return None

    def _populations(self, rows: Array) -> tuple[list[Column], list[Array]]:
        """Split rows that hold several populations' visits, and say by which columns."""
        named = self._sites
        if self.visits is None:
            parts = split(combined([column.take(rows) for column in named], len(rows)), rows)
            restart = all(len(p) > 1 and self.recaptured.values[p[0]] <= 0 for p in parts)
            return named, parts if restart else [rows]
        visit = self.visits.of(rows)
        if len(set(visit.tolist())) == len(rows):
            return [], self._restarts(rows, named)
        # Two times of day are two visits, not two populations.
        unused = [c for c in self.sheet.unused() if squashed(c.name) not in ("time", "ampm")]
        for columns in [*([c] for c in [*named, *unused]), named, unused]:
            codes = combined([column.take(rows) for column in columns], len(rows))
            if len(set(zip(codes.tolist(), visit.tolist(), strict=True))) == len(rows):
                parts = split(codes, rows)
                if max(map(len, parts)) > 1 and 2 * len(parts) <= len(rows) + 1:
                    return columns, parts
        again = next(i for i in range(len(rows)) if visit[i] in visit[:i])
        raise self.sheet.table.error(
            rows[again],
            self.visits.column,
            f"visit {quoted(self.visits.column[rows[again]])} appears twice. Merge its rows, name "
            f"the column that tells the studies apart with {spelled(by=...)}, or join two columns "
            f"into the visit with {spelled(col={'visit': 'A,B'})}.",
        )

    def _restarts(self, rows: Array, named: list[Column]) -> list[Array]:
        """Refuse sites that were each sampled from scratch, on dates of their own."""
        for column in named:
            parts = split(column.codes[rows], rows)
            fresh = all(len(p) > 1 and self.recaptured.values[p[0]] <= 0 for p in parts)
            if len(parts) > 1 and fresh:
                raise self._unlike_populations([column])
        return [rows]

    def _unlike_populations(self, columns: list[Column]) -> DataError:
        return DataError(
            f"{self.sheet.table.name} holds a study for each {columns[0].name!r}, with different "
            "visits, so they cannot be pooled.",
            remedies=[_apart(columns)],
        )

    def _in_order(self, rows: Array, notices: list[Notice]) -> tuple[Array, list[str]]:
        if self.visits is None:
            return rows, [str(number + 1) for number in range(len(rows))]
        order = np.argsort(self.visits.of(rows))
        if self.visits.schedule.ordered_by != "appearance" and (np.diff(order) < 0).any():
            name = self.visits.column.name
            notices.append(note("visit-order", f"The rows were put in the order of {name!r}."))
            rows = rows[order]
        return rows, [self.visits.schedule.names[visit] for visit in self.visits.of(rows)]

    def _study(self, rows: Array, notices: list[Notice]) -> Study:
        check_visit_limit(len(rows))
        rows, labels = self._in_order(rows, notices)
        place = np.arange(len(rows))
        nothing = self.caught.values[rows] == 0 if self.caught else place < 0
        recaptured = self.recaptured.at(rows, (place == 0) | nothing).clip(0)
        caught = catch(rows, recaptured, self.caught, self.unmarked)
        gained, lost = self._marks_gained(rows, caught, recaptured)
        before = 0
        if marked := self.others.get("marked"):
            stated = bool({"newly_marked", "returned"} & set(self.others))
            before, change = reconcile(
                marked, rows, (caught, recaptured, gained - lost), stated=stated, notices=notices
            )
            lost = np.where(change == gained - lost, lost, (-change).clip(0))
            gained = change + lost
        dead = self.others["dead"].values[rows].clip(0) if "dead" in self.others else None
        outside = self._marks_from_outside(rows, caught, gained - (caught - recaptured), notices)
        days = self.visits.days(rows) if self.visits and not before else None
        columns = np.array([caught, recaptured, gained, lost, lost if dead is None else dead])
        if before:
            labels, rows = ["before", *labels], np.insert(rows, 0, rows[0])
            columns = np.insert(columns, 0, (before, 0, before, 0, 0), axis=1)
        with naming_lines(self.sheet, rows):
            n, m, new, gone, died = map(tuple, columns.tolist())
            return Study(
                *(tuple(labels), n, m, new, gone),
                days=days,
                dead=None if dead is None else died,
                outside_marks=outside,
                with_replacement=self.sheet.options.with_replacement,
            )

    def _marks_from_outside(
        self, rows: Array, caught: Array, excess: Array, notices: list[Notice]
    ) -> bool:
        """Whether more were marked than were caught unmarked, and it is no slip."""
        column = self.others.get("newly_marked")
        if column is None or not (over := (excess > 0) & (column.values[rows] > 0)).any():
            return False
        # No more than the catch, it may count the recaptures too. Marks at large would tell.
        told = "marked" in self.others or "newly_marked" in self.sheet.named
        if not told and (column.values[rows] <= caught).all():
            return False
        message = (
            f"{excess[over].sum():,} more animals were newly marked than were caught unmarked "
            f"({self.sheet.table.line_list(rows[over])}). They were taken as members of the "
            "population that were marked outside the catch. If they were added to it, or the "
            "count is a slip, the estimate is too high."
        )
        notices.append(warning("outside-marks", message))
        return True

    def _marks_gained(self, rows: Array, caught: Array, recaptured: Array) -> tuple[Array, Array]:
        """The new marks and the marked animals lost on each visit."""
        optional = (np.arange(len(rows)) == len(rows) - 1) | (caught == 0)
        fresh = (caught - recaptured).clip(0)
        none = np.zeros_like(caught)
        dead, lost = (
            self.others[role].at(rows, True).clip(0) if role in self.others else none
            for role in ("dead", "marked_lost")
        )
        self._refuse_above_catch("dead", rows, dead, caught)
        new = fresh
        if column := self.others.get("newly_marked"):
            new = column.at(rows, optional)
            new = np.where(new == MISSING, fresh, new)
        if column := self.others.get("returned"):
            returned = column.at(rows, optional)
            self._refuse_above_catch("returned", rows, returned, caught)
            change = np.where(returned == MISSING, new, returned - recaptured)
            if "newly_marked" not in self.others:
                return change.clip(0), (-change).clip(0)
            for i in np.flatnonzero((change > new) | (change < new - recaptured)):
                problem = (
                    f"{returned[i]:,} returned, but {new[i]:,} newly marked and {recaptured[i]:,} "
                    f"recaptured make {new[i] + recaptured[i]:,}. Correct the one that is wrong."
                )
                raise column.table.error(rows[i], column.column, problem)
            return new, new - change
        if "newly_marked" not in self.others:
            new = (fresh - dead).clip(0)
        # Deaths are of animals left unmarked as far as there were any; the rest carried marks.
        return new, np.maximum(lost, dead - (fresh - new).clip(0))

    def _refuse_above_catch(self, role: str, rows: Array, values: Array, caught: Array) -> None:
        for i in np.flatnonzero(values > caught):
            problem = f"{values[i]:,} {role} is more than the {caught[i]:,} caught. Correct it."
            raise self.sheet.table.error(rows[i], self.others[role].column, problem)


LAYOUT = Layout(fit, builder)

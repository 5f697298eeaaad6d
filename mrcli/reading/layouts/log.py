"""One row a capture of a tagged animal."""

from dataclasses import dataclass

import numpy as np

from mrcli.core import limits
from mrcli.core.captures import UNKNOWN, Captures
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note, warning
from mrcli.core.samples import Array, Histories
from mrcli.core.study import Study, check_visit_limit
from mrcli.core.terms import word
from mrcli.core.wording import listing, plural, quoted
from mrcli.designs.lists.record import Lists
from mrcli.reading.columns import detections, no_tag, tags, values, visit_column
from mrcli.reading.columns.details import Details
from mrcli.reading.layouts import empty_rows, tag_checks, tag_columns
from mrcli.reading.layouts.animal_rows import deaths, tally
from mrcli.reading.layouts.shape import Fit, Layout
from mrcli.reading.sheet import Builder, Sheet, Traces, combined, within
from mrcli.reading.table import compact


def fit(sheet: Sheet) -> Fit:
    return Fit.TAGS if sheet.candidates("visit") and tag_columns.credible(sheet) else Fit.NONE


def builder(sheet: Sheet) -> Builder:
    table = sheet.table
    tag_columns.refuse_doubtful(sheet)
    columns = sheet.named.get("tag") or [sheet.require("tag", "log")]
    for column in columns:
        sheet.use(column, "tag")
    visits = visit_column.choose(sheet, row_a_visit=False)
    if visits is None:
        raise sheet.lacks("visit", "log")
    flagged, batches, dead = sheet.flags("recaptured"), sheet.counts("count"), deaths(sheet)
    # Beside tags the flag is only a check, so a cell that is neither yes nor no says nothing.
    said = flagged.values.clip(UNKNOWN) if flagged else np.full(len(table), UNKNOWN, np.int8)
    visit = visits.of_every_row
    if "tag" not in sheet.named and (more := tags.companions(sheet, columns[0], visit)):
        columns += [sheet.use(column, "tag") for column in more]
        names = listing((quoted(column.name) for column in columns), 4, " and ")
        sheet.note(
            "second-tags", f"{names} were read as {word('tags')} of the same {word('animals')}."
        )
    group = combined(sheet.by, len(table))
    found = tags.identified(columns, group)
    tagged = found.tagged & ~tag_checks.words_for_no_tag(
        sheet, found, within(group, visit + 1), said
    )
    fate = no_tag.fates(sheet, columns)
    told = np.any(list(fate.values()), axis=0)
    tagged &= ~told
    said = np.where(told, fate["lost_tag"], said)
    missed = detections.missed(sheet, found, visit, batches)
    if not tagged.all():
        blank = np.all([c.rows_with(values.no_values(c)) for c in columns], axis=0)
        if flagged:
            blank &= flagged.column.rows_with(values.no_values(flagged.column))
        if batches:
            blank &= batches.values <= 0
        empty_rows.set_aside(sheet, blank & ~missed & ~told, visit, tagged=True)
    if missed.any():
        sheet.idle = missed if sheet.idle is None else sheet.idle | missed
        tagged &= ~missed
    if (tests := tags.of_tests(found.column) & tagged).any():
        sheet.notices.append(tag_checks.warning_of_tests(sheet, found.column, tests))
        said = np.where(tests, UNKNOWN, said)
    sheet.notices += tag_checks.two_sexes(sheet, found.column, tagged, within(group, visit + 1))
    sheet.notices += tag_checks.lookalikes(found.column.take(~told) if told.any() else found.column)
    sheet.notices += tag_checks.several_in_a_cell(sheet, columns)
    sheet.notices += tag_checks.placeholders(sheet, found.column, tagged)
    sheet.notices += tag_checks.strays(sheet, found.column, tagged)
    sheet.traces = Traces(visit, visits.day_of_every_row, found.column.codes, tagged, said == 1)
    said_if_any = said if flagged or fate["lost_tag"].any() else None
    unread = ~tagged
    if unread.any():
        unread &= np.any([c.rows_with(values.unread_tags(c)) for c in columns], axis=0)
    details = Details.of(sheet)
    return _Log(
        sheet, visits, found, tagged, unread, said_if_any, batches, dead, details, fate
    ).build


@dataclass(frozen=True)
class _Log:
    sheet: Sheet
    visits: visit_column.Visits
    tags: tags.Tags
    tagged: Array
    # The rows whose animal may have had a tag, though none is given.
    unread: Array
    said: Array | None
    batches: values.Parsed | None
    dead: Array | None
    details: Details
    fate: dict[str, Array]

    def build(self, rows: Array, notices: list[Notice]) -> Study:
        table = self.sheet.table
        rows = self._not_left_out(rows, notices)
        rows, labels, visit, days = self.visits.placed(rows, self.sheet.idle, notices)
        check_visit_limit(len(labels))
        known = self.tagged[rows]
        sizes = self._sizes(rows, known)
        died = np.zeros(len(rows), dtype=bool) if self.dead is None else self.dead[rows]
        animal = np.full(len(rows), UNKNOWN, dtype=np.int32)
        animal[known] = compact(self.tags.column.codes[rows[known]])[1]
        captures = tag_checks.Captures(table, rows[known], animal[known], visit[known])
        histories = self._histories(captures, len(labels), died[known], notices)
        said = np.full(len(rows), UNKNOWN, np.int8) if self.said is None else self.said[rows]
        tagless = ~known & (said == 1)
        if tagless.any():
            histories, matched = _with_lost_tags(histories, visit, sizes * tagless, died)
            notices += tag_checks.lost_tags(table, rows[matched], len(labels))
            tagless &= ~matched
            said[tagless] = 0
        if self.said is not None:
            notices += captures.flag_conflicts(histories, said[known], rows[tagless])
        if (loose := ~known & (said != 1)).any():
            extra = np.bincount(visit[loose], sizes[loose], len(labels))
            # The second of two events often only looks for tags, and gives none.
            only_looked = len(labels) == 2 and extra[1] > _newly_tagged_last(histories)
            usual = (visit[loose] == 1) & only_looked & ~self.unread[rows[loose]]
            untold = ~(self.fate["no_tag"] | self.fate["no_tag_at_last"])[rows[loose]]
            notices += self._untagged(rows[loose][untold], sizes[loose][untold], usual[untold])
            histories = _with_untagged(histories, extra)
        held, kinds = self.tags.double_tags(rows)
        released = (known | (said == 1)) & ~died
        each = Captures(visit, animal, sizes, said, released, tags_held=held, tag_kinds=kinds)
        return Study.from_histories(
            labels,
            histories.distinct(),
            captures=self.details.attached(each, rows),
            days=days,
            record=Lists() if self.visits.are_lists else None,
            dead=None if self.dead is None else _dead(each, died, len(labels)),
        )

    def _not_left_out(self, rows: Array, notices: list[Notice]) -> Array:
        visit = self.visits.of_every_row[rows]
        out = self.fate["left_out"][rows] | (
            self.fate["no_tag_at_last"][rows] & (visit < visit.max())
        )
        if out.all():
            raise DataError(f"{self.sheet.table.name}: every row has no tag, and was left out.")
        if out.any():
            notices.append(note("where", f"Left out {plural(out.sum(), 'row')} with no tag."))
        return rows[~out]

    def _sizes(self, rows: Array, known: Array) -> Array:
        if self.batches is None:
            return np.ones(len(rows), dtype=np.int8)
        sizes = self.batches.at(rows, may_be_missing=True)
        if (several := rows[known & (sizes > 1)]).size:
            problem = (
                f"one {word('tag')} cannot be several {word('animals')}. Give each its own row."
            )
            raise self.sheet.table.error(several[0], self.batches.column, problem)
        return np.abs(sizes)

    def _histories(
        self, captures: tag_checks.Captures, visits: int, died: Array, notices: list[Notice]
    ) -> Histories:
        animals = int(captures.animal.max(initial=-1)) + 1
        if animals * visits > limits.HISTORY_CELLS:
            raise DataError(
                f"{animals:,} animals on {visits:,} visits is past the limit of "
                f"{limits.HISTORY_CELLS:,} animal-visits. Split the log by site or by season."
            )
        patterns = np.zeros((animals, visits), dtype=bool)
        patterns[captures.animal, captures.visit] = True
        histories = Histories(patterns, np.ones(animals), np.zeros(animals, dtype=bool))
        repeats = np.count_nonzero(patterns) < len(captures.rows)
        if repeats and not self.sheet.options.with_replacement:
            notices.append(captures.repeats(visits, any_recapture=patterns.sum() > animals))
        if died.any():
            at_last = captures.visit == histories.last[captures.animal]
            histories.lost[captures.animal[died & at_last]] = True
            notices += captures.after_death(died, visits)
        return histories

    def _untagged(self, rows: Array, sizes: Array, usual: Array) -> list[Notice]:
        """`usual` picks the captures that nobody meant to tag."""
        if self.sheet.options.with_replacement:
            return []
        notices = []
        if doubtful := sizes[~usual].sum():
            message = (
                f"{plural(doubtful, 'capture')} had no tag "
                f"({self.sheet.table.line_list(rows[~usual])}): counted as caught and released "
                "unmarked. If any was a recapture whose tag was not read, the estimate is too "
                "high; fill in the tag, or remove the row."
            )
            notices.append(warning("untagged", message))
        if unmarked := sizes[usual].sum():
            message = (
                f"On the second visit, {plural(unmarked, 'capture')} with no tag counted as "
                "unmarked. If a tag was missed on any, the estimate is too high."
            )
            notices.append(note("untagged", message))
        return notices


def _newly_tagged_last(histories: Histories) -> float:
    return float(histories.animals[~histories.patterns[:, :-1].any(axis=1)].sum())


def _dead(each: Captures, died: Array, visits: int) -> tuple[int, ...]:
    """The deaths on each visit. An animal dies once, on the last visit that caught it."""
    last = np.zeros(each.animal.max(initial=0) + 2, dtype=int)
    np.maximum.at(last, each.animal, each.visit)
    final = died & (each.animal != UNKNOWN) & (each.visit == last[each.animal])
    weights = each.count * (died & (each.animal == UNKNOWN))
    weights[np.flatnonzero(final)[np.unique(each.animal[final], return_index=True)[1]]] = 1
    return tally(each.visit, weights, visits)


def _with_lost_tags(
    tagged: Histories, visit: Array, sizes: Array, died: Array
) -> tuple[Histories, Array]:
    """Credit each recapture that has no tag to a marked animal, and say which rows found one.

    The counts do not depend on which animal. One that lost its tag is not known again, so they
    are spread evenly over those never seen later, in the order of their histories.
    """
    patterns, lost, matched = tagged.patterns.copy(), tagged.lost.copy(), np.zeros(len(visit), bool)
    order = np.lexsort(patterns.T)
    for when in np.unique(visit[sizes > 0]).tolist():
        free = order[((tagged.first < when) & ~patterns[:, when] & ~lost)[order]]
        rows = np.flatnonzero((visit == when) & (sizes > 0))
        rows = rows[sizes[rows].cumsum() <= len(free)]
        deaths = np.repeat(died[rows], sizes[rows])
        if len(vanished := free[tagged.last[free] < when]) >= len(deaths):
            free = vanished
        chosen = free[
            ((np.arange(len(deaths)) + 0.5) * len(free) / max(len(deaths), 1)).astype(int)
        ]
        patterns[chosen, when] = matched[rows] = True
        lost[chosen[deaths & (tagged.last[chosen] < when)]] = True
    return Histories(patterns, tagged.animals, lost), matched


def _with_untagged(tagged: Histories, by_visit: Array) -> Histories:
    return Histories(
        np.vstack([tagged.patterns, np.eye(len(by_visit), dtype=bool)]),
        np.concatenate([tagged.animals, by_visit]),
        np.concatenate([tagged.lost, np.ones(len(by_visit), dtype=bool)]),
    )


LAYOUT = Layout(fit, builder)

"""One list with repeat counts: a frequency table, or a row an individual, a contact or a list."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from mrcli.core import limits
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note, warning
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.core.wording import plural
from mrcli.designs.one_list.record import Frequencies
from mrcli.reading.columns import values
from mrcli.reading.columns.tags import has_tag
from mrcli.reading.columns.values import Parsed
from mrcli.reading.columns.vocabulary import IGNORE, kind_of, may_count_animals
from mrcli.reading.grouping import pooled
from mrcli.reading.layouts import tag_checks
from mrcli.reading.layouts.shape import Fit, Layout
from mrcli.reading.sheet import Builder, Sheet, col, combined
from mrcli.reading.table import Column, squashed

INDIVIDUALS = "(?:n|no|num|number)?(?:of)?(?:f|fx|people|persons|patients|cases|users|subjects)"
_OR_MORE = r"(?:>=|≥) ?([0-9]{1,6})|([0-9]{1,6}) ?(?:\+|or more)|(?:>|more than) ?([0-9]{1,6})"
# Chao's estimate needs the numbers seen exactly once and exactly twice.
_LEAST_OPEN_CLASS = 3
_OPEN_TOO_SOON = (
    f"only the highest class may be open, from {_LEAST_OPEN_CLASS} times up. Give exact counts."
)
# The usual symbols for the numbers seen once, twice and so on.
_SYMBOL = r"f_?([0-9]{1,3})(\+?)"


def fit(sheet: Sheet) -> Fit:
    return Fit.HINT if sheet.candidates("times") else Fit.NONE


def columns_across(sheet: Sheet) -> list[Column]:
    """The columns f1, f2 and so on, of a table with a row a list."""
    found = {c: m for c in sheet.table.columns if (m := re.fullmatch(_SYMBOL, c.name.casefold()))}
    in_order = [int(match[1]) for match in found.values()] == list(range(1, len(found) + 1))
    # Only 0s and 1s would be histories.
    counted = any(values.flag_share(column) < 1 for column in found)
    return list(found) if len(found) > 1 and in_order and counted else []


def builder(sheet: Sheet) -> Builder:
    times = sheet.pick("times")
    if times is None and (columns := columns_across(sheet)):
        return _by_list(sheet, columns)
    tag = sheet.pick("tag")
    if times is None and tag is None and len(lone := sheet.unused()) == 1:
        tag = sheet.use(lone[0], "tag")
    if times is not None:
        return _by_times(sheet, times, tag)
    if tag is None:
        raise DataError(
            f"{sheet.table.name}: the frequencies layout needs a column that says how often each "
            f"was seen, or one that identifies them on every contact. Name it with "
            f"{sheet.hint('times')} or {sheet.hint('tag')}."
        )
    return _by_contact(sheet, tag, sheet.counts("count"))


def _how_many(sheet: Sheet, times: Column) -> Parsed | None:
    """The column of frequencies; None if each row is one individual."""
    if found := sheet.counts("count") or sheet.counts("caught"):
        return found
    numeric = [
        column
        for column in sheet.unused()
        if not kind_of(column.name) and values.counts(sheet.table, column).values.max() > 0
    ]
    for column in numeric:
        if may_count_animals(column.name) or re.fullmatch(INDIVIDUALS, squashed(column.name)):
            return values.counts(sheet.table, sheet.use(column, "count"))
    size = len(sheet.table)
    if numeric and combined([*sheet.by, *sheet.populations(), times], size).max() + 1 == size:
        raise sheet.ask(
            f"{numeric[0].name!r} could be the number seen that often",
            [*(col(count=column) for column in numeric), col(**{IGNORE: numeric})],
        )
    return None


def _least(open_class: re.Match[str]) -> str:
    return open_class[1] or open_class[2] or str(int(open_class[3]) + 1)


def _by_times(sheet: Sheet, column: Column, tag: Column | None) -> Builder:
    table = sheet.table
    matches = {text: match for text in column.levels if (match := re.fullmatch(_OR_MORE, text))}
    bare = [_least(matches[x]) if x in matches else x for x in column.levels]
    times = values.counts(table, replace(column, levels=bare))
    or_more = column.rows_with(matches)
    many = sheet.counts("count") if tag else _how_many(sheet, column)
    if tag is not None:
        sheet.notices += tag_checks.strays(sheet, tag, has_tag(tag))
    elif many is not None:
        sheet.notices += _pooled_tables(sheet, column)

    def build(rows: Array, notices: list[Notice]) -> Study:
        counts = np.ones(len(rows), dtype=int) if many is None else many.at(rows, True)
        contacts = times.at(rows)
        if many is not None:
            # The row for 0 times is often there with a blank, or a question mark.
            many.at(rows, may_be_missing=contacts == 0)
        if tag is not None:
            _refuse_twice_listed(sheet, tag, rows)
        if unseen := int(counts[(contacts == 0) & (counts > 0)].sum()):
            said = f"Left out the {unseen:,} seen 0 times: the estimate is from those on the list."
            notices.append(note("never-seen", said))
        kept = (contacts > 0) & (counts > 0)
        for row in rows[or_more[rows] & kept]:
            if not contacts[kept].max() <= times.values[row] >= _LEAST_OPEN_CLASS:
                raise table.error(row, column, _OPEN_TOO_SOON)
        if open_ended := bool(or_more[rows][kept].any()):
            notices.append(_open_class(contacts[kept].max()))
        return _study(contacts[kept], counts[kept], open_ended=open_ended)

    return build


def _pooled_tables(sheet: Sheet, times: Column) -> list[Notice]:
    """The columns under which the times begin again. Known headers are warned of anyway."""

    def classes(*more: Column) -> int:
        return int(combined([*sheet.by, times, *more], len(sheet.table)).max())

    unknown = (column for column in sheet.unused() if not kind_of(column.name))
    named = (c for c in unknown if any(x and values.number(x) is None for x in c.levels))
    why = "each has a table of its own"
    return [pooled(column, why=why) for column in named if classes(column) > classes()]


def _by_list(sheet: Sheet, columns: list[Column]) -> Builder:
    table, times = sheet.table, np.arange(1, len(columns) + 1)
    classes = [values.counts(table, sheet.use(column, "count")) for column in columns]
    for place, column in enumerate(columns, 1):
        if column.name.endswith("+") and not len(columns) == place >= _LEAST_OPEN_CLASS:
            raise table.error(0, column, _OPEN_TOO_SOON)

    def build(rows: Array, notices: list[Notice]) -> Study:
        # Some lists stop short of the last column, but none before the second.
        cells = [one.at(rows, may_be_missing=place > 1) for place, one in enumerate(classes)]
        counts = np.clip(cells, 0, None).sum(axis=1)
        if open_ended := columns[-1].name.endswith("+") and bool(counts[-1]):
            notices.append(_open_class(len(columns)))
        return _study(times[counts > 0], counts[counts > 0], open_ended=open_ended)

    return build


def _open_class(times: int) -> Notice:
    said = (
        f"{times} or more times was taken as exactly that. Chao's and Zelterman's estimates do "
        "not depend on it; the others do."
    )
    return warning("open-class", said)


def _refuse_twice_listed(sheet: Sheet, tag: Column, rows: Array) -> None:
    named = rows[has_tag(tag)[rows]]
    _, first = np.unique(tag.codes[named], return_index=True)
    if (faulty := np.delete(named, first)).size:
        row = faulty[0]
        problem = "this identifier is on an earlier row too. Give each one row, with all its times."
        raise sheet.table.error(row, tag, problem)


def _by_contact(sheet: Sheet, tag: Column, batches: Parsed | None) -> Builder:
    table, nameless = sheet.table, ~has_tag(tag)
    sheet.notices += tag_checks.several_in_a_cell(sheet, [tag])
    sheet.notices += tag_checks.lookalikes(tag) + tag_checks.placeholders(sheet, tag, ~nameless)
    sheet.notices += tag_checks.strays(sheet, tag, ~nameless)

    def build(rows: Array, notices: list[Notice]) -> Study:
        if (blank := rows[nameless[rows]]).size:
            said = (
                f"Left out {plural(blank.size, 'contact')} with no identifier "
                f"({table.line_list(blank)}). If some people never give one, the estimate leaves "
                "them out. Fill them in where you can."
            )
            notices.append(warning("untagged", said))
        rows = rows[~nameless[rows]]
        weights = batches.at(rows) if batches and rows.size else None
        contacts = np.bincount(np.unique(tag.codes[rows], return_inverse=True)[1], weights)
        contacts = contacts[contacts > 0].astype(int)
        return _study(contacts, np.ones(len(contacts), dtype=int))

    return build


def _study(times: Array, counts: Array, *, open_ended: bool = False) -> Study:
    tally: Counter[int] = Counter()
    for contacts, count in zip(times.tolist(), counts.tolist(), strict=True):
        tally[contacts] += count
    if not tally:
        raise DataError("nobody is on the list, so there is no estimate. Check the counts.")
    if max(tally) > limits.CONTACTS:
        raise DataError(
            f"{max(tally):,} contacts with one individual is past the limit of "
            f"{limits.CONTACTS:,}. Check that the columns are the right way round."
        )
    ordered = tuple(sorted(tally))
    return Frequencies(ordered, tuple(tally[key] for key in ordered), open_ended).study()


def _row_a_list(sheet: Sheet) -> bool:
    return list(sheet.used.values()).count("count") > 1


LAYOUT = Layout(fit, builder, _row_a_list)

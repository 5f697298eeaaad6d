"""The likeliest ways to divide a reading into groups, or to merge its visits."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mrcli.core.events import in_bouts
from mrcli.reading.building import Built
from mrcli.reading.columns.schedule import SEASON_DAYS
from mrcli.reading.columns.vocabulary import kind_of, tells_time
from mrcli.reading.sheet import Sheet, combined, spoken
from mrcli.reading.suggest.evidence.profiles import profile, says
from mrcli.reading.suggest.evidence.splits import Judge, Split, is_named, is_timed, viable
from mrcli.reading.suggest.proposal import Proposal
from mrcli.reading.suggest.weights import CLEAR, DOUBTFUL
from mrcli.reading.table import Column, squashed
from mrcli.reading.tidying import periods, wide
from mrcli.reading.tidying.spellings import one_spelling


def splits(built: Built) -> list[Split]:
    """The ways to divide a reading, best first."""
    sheet = built.sheet
    if sheet is None or built.row_a_study:
        return []
    scratch = replace(sheet.table, notices=[])
    columns = [
        one_spelling(scratch, column)
        for column in sheet.unused()
        if 2 <= profile(column).distinct <= len(sheet.table) / 2
        and kind_of(column.name) != "measure"
    ]
    if sheet.by:
        # One value a group, such as a site's length, divides nothing further.
        last = combined(sheet.by, len(scratch)).max()
        columns = [c for c in columns if combined([*sheet.by, c], len(scratch)).max() > last]
    if sheet.traces is None:
        columns = [
            c for c in columns if is_named(c) or (built.layout == "histories" and is_timed(c))
        ]
        # A date beside a history is when that animal was first found, and a district on lists
        # only describes the case.
        columns = [c for c in columns if built.layout != "histories" or not profile(c).dated]
        points = CLEAR if all(study.ordered for study in built.studies) else DOUBTFUL
        found = [Split(column, points, timed=is_timed(column)) for column in columns]
        return found + _periods_of_studies(built, [split.column for split in found])
    judge = Judge(sheet, sheet.traces)
    timed = list(filter(is_timed, columns))
    found = [split for c in columns if c not in timed and (split := judge.population(c))]
    found = _judged_together(sheet, found)
    places = [split.column for split in found if split.points > 0]
    options = replace(sheet.options, by=(*sheet.options.by, *(c.name for c in places)))
    derived = periods.with_periods(scratch, options, periods.PERIODS if judge.dated else ())
    timed += derived.columns[len(scratch.columns) :][::-1]
    found += [split for column in timed if (split := judge.period(column, places))]
    return sorted(found, key=lambda split: -split.points)


def _judged_together(sheet: Sheet, found: list[Split]) -> list[Split]:
    """Tags that start again on each plot make a trap's place look like a population too.

    So each column is judged again within the groups that the others make.
    """
    assert sheet.traces is not None
    kept = [split for split in found if split.points > 0]
    for split in sorted(kept, key=lambda split: -len(split.column.levels)):
        if others := [x.column for x in kept if x is not split]:
            again = Judge(sheet, sheet.traces, others).population(split.column)
            if again is None or again.points <= 0:
                kept.remove(split)
    return [x if x in kept else replace(x, points=min(x.points, DOUBTFUL), why="") for x in found]


def proposals(built: Built, found: Sequence[Split]) -> Iterator[Proposal]:
    """The likeliest grouping, and those that differ from it by one column."""
    if (sheet := built.sheet) is None:
        return
    chosen = _chosen(sheet, found)
    ways = [chosen, *([x for x in chosen if x is not left_out] for left_out in chosen)]
    for other in [split for split in found if split not in chosen][:3]:
        kept = [split for split in chosen if not (split.timed and other.timed)]
        ways.append(
            [*kept, replace(other, points=min(other.points - 1, DOUBTFUL + CLEAR * other.timed))]
        )
    for way in filter(None, ways):
        yield Proposal(_by(way), sum(split.points for split in way))
    if sheet.traces is not None and sheet.options.visit_by is None:
        places = [split for split in chosen if not split.timed]
        for options, points in Judge(sheet, sheet.traces).merged_visits(places):
            yield Proposal({**_by(places), **options}, points + sum(x.points for x in places))


def _by(way: Sequence[Split]) -> dict[str, Any]:
    ordered = sorted(way, key=lambda split: (says(split.column, "species"), split.timed))
    return {"by": [spoken(split.column) for split in ordered]} if way else {}


def _chosen(sheet: Sheet, found: Sequence[Split]) -> list[Split]:
    def groups(way: Sequence[Split]) -> int:
        """Those of one row are slips, as where a site's name and its number disagree."""
        group = combined([*sheet.by, *(x.column for x in way)], len(sheet.table))
        return int((np.bincount(group) > 1).sum())

    chosen: list[Split] = []
    for split in sorted(found, key=lambda split: split.timed):
        if split.points <= 0 or (split.timed and any(other.timed for other in chosen)):
            continue
        if groups([*chosen, split]) > groups(chosen) and viable(sheet, [*chosen, split]):
            chosen.append(split)
    # A basin adds nothing to its sites. A site stays, though its dates would tell it too.
    for split in list(chosen):
        among = [x for x in chosen if split.timed or not x.timed]
        if groups([x for x in among if x is not split]) == groups(among):
            chosen.remove(split)
    return chosen


def _periods_of_studies(built: Built, named: Sequence[Column]) -> list[Split]:
    """Events and years in the headers of histories, or in the dates of counts."""
    assert built.sheet is not None
    sheet, asked = built.sheet, set(map(squashed, built.sheet.options.by))
    if asked & set(periods.PERIODS) or any(tells_time(column.name) for column in named):
        return []
    days = [study.days for study in built.studies if study.days]
    headers = [column for column, role in sheet.used.items() if role == "history"]
    nested = [] if days else wide.periods_of(headers, "event", sheet.options) or []
    years = [len(set(periods.label_of(own, "year").values())) for own in days]
    found = {
        "event": any(map(in_bouts, days)) or 1 < len(set(nested)) <= len(nested) / 2,
        "year": any(1 < n <= len(own) / 2 for n, own in zip(years, days, strict=True))
        and any(own[-1] - own[0] > SEASON_DAYS for own in days),
    }
    # Their rows are not the table's, so a stand-in that differs on every other row holds the name.
    codes = np.arange(len(sheet.table)) % 2
    return [Split(Column(x, codes, ["1", "2"]), CLEAR, timed=True) for x in found if found[x]]

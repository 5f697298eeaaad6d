"""The counts by which owners know their own study."""

import re
from collections.abc import Sequence

from mrcli.core.dataset import Dataset
from mrcli.core.notices import gathered
from mrcli.core.page import Page, grid
from mrcli.core.study import Study
from mrcli.core.wording import group_name, plural
from mrcli.designs.one_list.record import Frequencies
from mrcli.designs.removal.record import Removals

_MOST_ROWS, _MOST_WARNINGS = 20, 3
# A table is not cut to hide so few rows.
_FEW_MORE = 10
# The notes that explain a count.
_TOLD = ("where", "rows-added", "never-caught", "lost-tags", "no-tag-words")
# How a warning says to name a column, and how that is done here.
_HINT = re.compile(r"with the choice of columns \([^)]*\)")
_IN_REVIEW = "by changing an answer below"


def tally(study: Study) -> tuple[int, int, int]:
    """Its visits, captures and recaptures."""
    if isinstance(study.record, Frequencies):
        return 1, study.record.contacts, study.record.repeats
    return study.visits, sum(study.caught), study.recaptures


def page_of(dataset: Dataset) -> Page:
    studies = [group.study for group in dataset.groups if group.study]
    page: Page = [*dataset.how_read()]
    page += [
        x.statement
        for x in gathered((x for x in dataset.notices if x.code in _TOLD and not x.warning), 1)
    ]
    for notice in gathered((x for x in dataset.notices if x.warning), 1)[:_MOST_WARNINGS]:
        page.append(f"Warning: {_HINT.sub(_IN_REVIEW, notice.statement)}")
    if failed := [group for group in dataset.groups if group.error]:
        first = f"{group_name(failed[0].labels)}: {failed[0].error}"
        page.append(f"Warning: {plural(len(failed), 'group')} cannot be counted. {first}")
    page += _by_visit(studies[0]) if len(dataset.groups) == 1 else _by_group(dataset)
    visits, captures, recaptures = zip(*map(tally, studies), strict=True)
    removal = dataset.readings[0].layout == "removal"
    noun = ("pass", "passes") if removal else ("visit" if studies[0].ordered else "list",)
    parts = [plural(len(studies), "population")] * (len(dataset.groups) > 1)
    parts.append("up to " * (len(set(visits)) > 1) + plural(max(visits), *noun))
    parts.append(plural(sum(captures), "capture"))
    parts += [plural(sum(recaptures), "recapture")] * (not removal)
    if dataset.readings[0].layout == "log" and not studies[0].with_replacement:
        twice = "An animal caught twice on a visit" if studies[0].ordered else "A repeat on a list"
        page.append(f"{twice} counts once.")
    return [*page, f"In all: {', '.join(parts)}."]


def _by_visit(study: Study) -> Page:
    if isinstance(study.record, Frequencies):
        columns = [("Times seen", study.record.times), ("Individuals", study.record.counts)]
        return _table([(name, "r", _numbers(cells)) for name, cells in columns])
    again = _numbers(study.recaptured) if study.marks_on_visits else []
    unmarked = [n - m for n, m in zip(study.caught, study.recaptured, strict=True)]
    some_unmarked = study.marks_on_visits and list(study.newly_marked[:-1]) != unmarked[:-1]
    new = _numbers(study.newly_marked) if some_unmarked else []
    name = "Pass" if isinstance(study.record, Removals) else "Visit" if study.ordered else "List"
    caught = _numbers(study.caught)
    return _table(
        [
            (name, "l", study.labels),
            ("Caught", "r", caught),
            ("Recaptured", "r", again),
            ("Newly marked", "r", new),
        ]
    )


def _by_group(dataset: Dataset) -> Page:
    groups = [(group_name(x.labels), x.study) for x in dataset.groups if x.study]
    shown = [study for _, study in groups[: _MOST_ROWS + _FEW_MORE]]
    marks = any(study.marks_on_visits or study.recaptures for study in shown)
    by_visit = [" ".join(_numbers(x.caught[:8])) + " ..." * (x.visits > 8) for x in shown]
    visits, captures, recaptures = zip(*map(tally, shown), strict=True)
    return _table(
        [
            (" / ".join(dataset.groups[0].labels), "w", [name for name, _ in groups]),
            ("Visits", "r", _numbers(visits)),
            ("Caught on each", "w", by_visit),
            ("Captures", "r", _numbers(captures)),
            ("Recaptures", "r", _numbers(recaptures) if marks or any(recaptures) else []),
        ]
    )


def _numbers(counts: Sequence[float]) -> list[str]:
    return [f"{count:,.0f}" for count in counts]


def _table(columns: Sequence[tuple[str, str, Sequence[str]]]) -> Page:
    rows = len(columns[0][2])
    most = rows if rows <= _MOST_ROWS + _FEW_MORE else _MOST_ROWS
    shown = grid([(name, align, cells[:most]) for name, align, cells in columns])
    return [shown, f"... and {rows - most:,} more."] if rows > most else [shown]

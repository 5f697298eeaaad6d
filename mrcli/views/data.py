"""The pages for `summarize` and `simulate data`."""

from collections.abc import Mapping, Sequence
from typing import Any

from mrcli.analysis.results import Result, flat
from mrcli.core import limits
from mrcli.core.dataset import Reading
from mrcli.core.page import Grid, Page, figure, grid
from mrcli.core.remedies import flag_of
from mrcli.core.shell import shell_line
from mrcli.core.terms import either, word
from mrcli.core.wording import listing
from mrcli.designs.common.columns import group_column
from mrcli.designs.lists.table import ListTable
from mrcli.rows import HistoryRow, SuggestionRow
from mrcli.views.common import heading


def summary(result: Result[Any]) -> Page:
    rows, dataset = result.rows, result._context.dataset
    assert dataset is not None
    blocks: Page = [heading(dataset)]
    if rows and isinstance(rows[0], Mapping):
        blocks.append(_record_grid(rows))
    elif rows and dataset.of_lists:
        sizes = ("Listed", "r", [figure(row.caught) for row in rows])
        blocks.append(
            grid([group_column(rows), ("List", "l", [str(x.visit) for x in rows]), sizes])
        )
        study = dataset.groups[0].study
        if study and not dataset.grouped and study.histories and study.visits <= limits.LISTS:
            # Loaded here, so that other summaries start without the lists' models.
            from mrcli.designs.lists.view import overlaps_page

            blocks += overlaps_page(ListTable.of(study.histories, study.labels))
    elif rows:
        columns = [
            group_column(rows),
            ("Pass" if rows[0].recaptured is None else "Visit", "l", [str(r.visit) for r in rows]),
            ("Caught", "r", [figure(row.caught) for row in rows]),
            ("Effort", "r", [_cell(row.effort) for row in rows]),
            ("Recaptured", "r", [figure(row.recaptured) for row in rows]),
            ("Newly marked", "r", [figure(row.newly_marked) for row in rows]),
            ("Marked, lost", "r", [figure(row.marked_lost) for row in rows]),
            ("Dead", "r", [figure(row.dead) for row in rows]),
            ("Marked before", "r", [figure(row.marked) for row in rows]),
        ]
        blocks.append(grid(columns))
    for reading in dataset.readings:
        blocks += column_roles(reading)
    return blocks


def _cell(value: object) -> str:
    return f"{value:,.10g}" if isinstance(value, int | float) else str(value or "")


def _record_grid(rows: Sequence[Any]) -> Grid:
    names, columns = flat(rows)
    return Grid(
        names, "r" * len(names), [list(map(_cell, row)) for row in zip(*columns, strict=True)]
    )


def column_roles(reading: Reading) -> Page:
    by_role: dict[str, list[str]] = {}
    for name, role in sorted(reading.columns, key=lambda column: not column[1]):
        by_role.setdefault(word(role) or "not used", []).append(name)
    rows = [(role, listing(names, 40)) for role, names in by_role.items()]
    sentence = f"Read {reading.name} as the {word(reading.layout)} layout"
    return [f"{sentence}:", Grid(("Role", "Columns"), "lw", rows)] if rows else [f"{sentence}."]


def suggestions(result: Result[SuggestionRow]) -> Page:
    rows = result.rows
    lists = any(flag_of("lists") in row.args for row in rows)
    columns = [
        ("", "r", [str(number) for number in range(1, len(rows) + 1)]),
        ("Reading", "w", [row.description[:1].upper() + row.description[1:] for row in rows]),
        ("Groups", "r", [figure(row.groups) for row in rows]),
        ("Lists" if lists else "Visits", "r", [figure(row.visits) for row in rows]),
        ("Seen", "r", [figure(row.seen) for row in rows]),
        ("Matches" if lists else "Recaps", "r", [figure(row.recaptures) for row in rows]),
    ]
    flags = [f"{n}: {shell_line(row.args) or 'no flags'}" for n, row in enumerate(rows, 1)]
    return ["The readings that work, best first:", grid(columns), *flags]


def histories(result: Result[HistoryRow]) -> Page:
    rows = result.rows
    columns = [
        group_column(rows),
        ("History", "l", [row.ch for row in rows]),
        (either("Animals", "People"), "r", [figure(row.freq) for row in rows]),
        ("Lost", "l", ["yes" if row.lost else "" for row in rows]),
    ]
    return [heading(result._context.dataset), *([grid(columns)] if rows else [])]


def records(result: Result[dict[str, Any]]) -> Page:
    rows = [[str(value) for value in row.values()] for row in result]
    return [Grid(list(result[0]), "r" * len(result[0]), rows)]

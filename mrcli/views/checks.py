"""The page for `check`."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from mrcli.analysis.results import Result
from mrcli.core.page import Page, grid
from mrcli.core.terms import either, word
from mrcli.designs.closed.checks.catalogue import PASSED, TITLES_FOR_LISTS
from mrcli.designs.common.columns import group_column
from mrcli.designs.registry import CHECKS
from mrcli.rows import CheckRow
from mrcli.views.common import heading

# So many checks in a row that are untested for one reason take one line.
_LONG_RUN = 5


def page(result: Result[CheckRow]) -> Page:
    dataset, shown = result._context.dataset, result.rows
    if dataset and dataset.of_lists:
        untimed = (x for x in shown if x.check in TITLES_FOR_LISTS or x.check not in PASSED)
        shown = tuple(untimed)
    rows, titles = zip(*_folded(shown), strict=True)
    # With groups, a sentence for every passed check would bury the failures.
    said = [row.message if not row.group or row.ok is False or row.error else "" for row in rows]
    said = [
        "The same." if text and text == above else text for above, text in pairwise(["", *said])
    ]
    verdicts = [_verdict(row) for row in rows]
    columns = [
        group_column(rows),
        ("Check", "w", list(titles)),
        ("Result", "l", verdicts),
        ("What it means", "w", said),
    ]
    return [heading(result._context.dataset), grid(columns, [v == "FAILS" for v in verdicts])]


def _folded(rows: Sequence[CheckRow]) -> Iterator[tuple[CheckRow, str]]:
    """Each row to show, and its title. Two visits leave seven checks with no test."""
    for _, alike in groupby(rows, lambda row: (row.group, _verdict(row), row.message)):
        run = list(alike)
        if len(run) >= _LONG_RUN and _verdict(run[0]) == "no test":
            yield run[0], f"{title(run[0].check or '')}, and {len(run) - 1} more"
        else:
            yield from ((row, title(row.check or "")) for row in run)


def title(check: str) -> str:
    own = CHECKS[check].title if check in CHECKS else word(check).replace("-", " ").capitalize()
    return either(own, TITLES_FOR_LISTS.get(check, own))


def _verdict(row: CheckRow) -> str:
    if row.error:
        return "error"
    if row.ok is None:
        return "no test" if row.p is None else "unclear"
    if row.ok:
        return "ok"
    # The estimates allow for uneven catches, so that failure must not compete with the cause.
    return "uneven" if row.check == "time-variation" else "FAILS"

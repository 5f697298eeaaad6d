"""The checks of each group, by every design that bears on it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from mrcli.analysis.groups import ReadingCodes, by_design, in_its_words
from mrcli.analysis.results import Context, Result
from mrcli.core.dataset import Dataset
from mrcli.core.errors import DataError
from mrcli.core.notices import FAILED, no_effect
from mrcli.core.options import TABLES
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.protocol import Design, attempt
from mrcli.designs.registry import CLOSED, bearing_on, home_of
from mrcli.rows import CheckRow


@in_its_words
def checks(dataset: Dataset, request: Request, only: Design[Any] | None = None) -> Result[CheckRow]:
    """With `only`, that design's checks alone: a closed population's would fail an open one."""

    def work(design: Design[Any], studies: list[Study]) -> list[Sequence[CheckRow] | DataError]:
        return [
            rows
            if only or isinstance(rows, DataError)
            else attempt(_with_others, rows, study, request)
            for study, rows in zip(studies, design.check_all(studies, request), strict=True)
        ]

    codes, notices, rows = ReadingCodes(dataset), list(dataset.notices), []
    for group, found in by_design(dataset, lambda study: only or home_of(study), work, notices):
        if isinstance(found, str):
            rows.append(
                CheckRow(group=group.labels, message=found, error=found, warnings=(FAILED,))
            )
        else:
            rows += [replace(row, group=group.labels, warnings=codes.of(group)) for row in found[1]]
    studies = [group.study for group in dataset.groups if group.study]
    if request.command == "check" and (idle := _idle_options(studies, request)):
        notices.append(no_effect(*idle))
    remarks = []
    if not only and any(x.histories is None and home_of(x) is CLOSED for x in studies):
        remarks.append("Closure, catchability and trap response need a tag log or histories.")
    return Result(rows, notices, Context("check", dataset, remarks))


def _with_others(rows: Sequence[CheckRow], study: Study, request: Request) -> list[CheckRow]:
    """Another design's test takes the place of the usual one of that name."""
    more = [
        row for design in bearing_on(study, request)[1:] for row in design.check(study, request)
    ]
    replaced = {row.check for row in more}
    return [*(row for row in rows if row.check not in replaced), *more]


def _idle_options(studies: Sequence[Study], request: Request) -> list[str]:
    used = {"n_guess"} if any(study.has_marks for study in studies) else set()
    for study in studies:
        used |= {
            design.option or "" for design in bearing_on(study) if design.asked(study, request)
        }
    table = TABLES[request.command]
    return [name for name in request.given if table[name].option.untaken and name not in used]

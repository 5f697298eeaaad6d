"""The rows of `mr check` for marks and recaptures."""

from collections.abc import Sequence
from dataclasses import replace

from mrcli.core.errors import DataError
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.closed.checks.findings import Finding, findings_of
from mrcli.designs.closed.sample_rules import sample_checks
from mrcli.designs.protocol import attempt
from mrcli.rows import CheckRow


def check_all(studies: Sequence[Study], request: Request) -> list[list[CheckRow] | DataError]:
    ruled = [attempt(sample_checks, study, request) for study in studies]
    usable = [study for study, rows in zip(studies, ruled, strict=True) if isinstance(rows, list)]
    findings = iter(findings_of(usable, 1 - request.level))
    return [
        [*rows, *map(_row, next(findings))] if isinstance(rows, list) else rows for rows in ruled
    ]


def _row(finding: Finding) -> CheckRow:
    row = CheckRow(group={}, check=finding.check, ok=finding.ok, message=finding.message)
    if (test := finding.test) is None:
        return row
    return replace(row, statistic=test.statistic, df=test.df, p=test.p)

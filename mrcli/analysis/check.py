"""`check`."""

from dataclasses import replace
from typing import Unpack

from mrcli.analysis.groups import ReadingCodes, each_group, require_estimable
from mrcli.analysis.results import Context, Result
from mrcli.core import arguments, defaults
from mrcli.core.dataset import Dataset, Group
from mrcli.core.notices import FAILED
from mrcli.core.study import Study
from mrcli.designs.closed.checks.findings import Finding, findings_of
from mrcli.designs.closed.sample_rules import sample_checks
from mrcli.designs.registry import APPROACHES, bearing_on
from mrcli.reading.options import Data, ReadOptions
from mrcli.reading.pipeline import read
from mrcli.rows import CheckRow


def check(
    data: Data = None,
    *,
    level: float | str = defaults.LEVEL,
    n_guess: float | None = None,
    **reading: Unpack[ReadOptions],
) -> Result[CheckRow]:
    """Test the sample size and the assumptions. A test fails where p is below 1 - `level`."""
    guess = None if n_guess is None else arguments.number("--N-guess", n_guess, 1)
    return checks(read(data, reading), arguments.level(level), guess)


def checks(dataset: Dataset, level: float, n_guess: float | None) -> Result[CheckRow]:
    codes, notices, alpha = ReadingCodes(dataset), list(dataset.notices), 1 - level

    def rules_of(_: Group, study: Study) -> tuple[list[CheckRow], list[CheckRow]]:
        """The rows that go before the usual tests, and those that go after."""
        if study.record is None:
            require_estimable(study)
        approaches = [entry.approach for entry in bearing_on(study)]
        own = [row for approach in approaches for row in approach.checks(study, alpha)]
        ruled = study.record is None or approaches[0].usual_sample_rules
        return list(sample_checks(study, n_guess)) if ruled else [], own

    ruled = each_group(dataset, rules_of, notices, "Checking")
    studies = [g.study for g, found in ruled if g.study and not isinstance(found, str)]
    usual = [study for study in studies if study.record is None]
    tested = iter(findings_of(usual, alpha))
    rows = []
    for group, found in ruled:
        if isinstance(found, str):
            rows.append(
                CheckRow(group=group.labels, message=found, error=found, warnings=(FAILED,))
            )
            continue
        assert group.study is not None
        tests = [] if group.study.record else [_row(finding) for finding in next(tested)]
        # An approach's own test takes the place of the usual one of that name.
        tests = [row for row in tests if row.check not in {own.check for own in found[1]}]
        rows += [
            replace(row, group=group.labels, warnings=codes.of(group))
            for row in (*found[0], *tests, *found[1])
        ]
    remarks = []
    if any(study.histories is None and not study.removal for study in usual):
        remarks.append("Closure, catchability and trap response need a tag log or histories.")
    return Result(rows, notices, Context("check", dataset, remarks))


def open_checks(dataset: Dataset, level: float) -> Result[CheckRow]:
    """The checks of an open population. Those of a closed one would fail, to no purpose."""
    notices, approach = list(dataset.notices), APPROACHES["open_population"].approach
    rows = []
    for group, found in each_group(
        dataset, lambda _, study: approach.checks(study, 1 - level), notices, "Checking"
    ):
        if isinstance(found, str):
            rows.append(CheckRow(group=group.labels, message=found, error=found))
        else:
            rows += [replace(row, group=group.labels) for row in found]
    return Result(rows, notices, Context("check", dataset))


def _row(finding: Finding) -> CheckRow:
    row = CheckRow(group={}, check=finding.check, ok=finding.ok, message=finding.message)
    if (test := finding.test) is None:
        return row
    return replace(row, statistic=test.statistic, df=test.df, p=test.p)

"""`estimate` and `ci`."""

from dataclasses import replace
from typing import Any, Unpack

from mrcli.analysis.answered import Approached, Estimation
from mrcli.analysis.groups import ReadingCodes, each_group, require_estimable
from mrcli.analysis.results import Context, Estimates
from mrcli.analysis.totals import require_addable, total_extent, total_row
from mrcli.core import defaults
from mrcli.core.dataset import Dataset, Group
from mrcli.core.notices import FAILED, Notice
from mrcli.core.request import Request, request_of
from mrcli.core.study import Study
from mrcli.designs.closed import unequal as unequal_answer
from mrcli.designs.closed.answer import drafts
from mrcli.designs.closed.choice import Choice, choose, with_fallbacks
from mrcli.designs.common.outcomes import Runner
from mrcli.designs.protocol import unless_failed
from mrcli.designs.registry import answered_together, answering, left_unmended
from mrcli.reading.options import Data, ReadOptions
from mrcli.reading.pipeline import read
from mrcli.rows import EstimateRow


def estimate(
    data: Data = None,
    *,
    method: str | None = None,
    interval: str | None = None,
    bootstrap: str | None = None,
    level: float | str = defaults.LEVEL,
    reps: int = defaults.REPS,
    seed: int | None = None,
    all: bool = False,
    total: bool = False,
    n_guess: float | None = None,
    odds_ratio: float | None = None,
    terms: int = defaults.SERIES_TERMS,
    heterogeneity: float | None = None,
    tag_loss: float | str | None = None,
    open: bool = False,
    **reading: Unpack[ReadOptions],
) -> Estimates:
    """Estimate the population's size, with an interval and a verdict on the sample size.

    `data` is a path, a DataFrame or a list of them; or give `marked`, `caught` and `recaptured`.
    `all` gives a row for every estimator that applies. Keywords match `mr estimate`'s flags.
    """
    request = request_of(
        method=method,
        interval=interval,
        bootstrap=bootstrap,
        compare="methods" if all else None,
        level=level,
        reps=reps,
        seed=seed,
        terms=terms,
        n_guess=n_guess,
        odds_ratio=odds_ratio,
        heterogeneity=heterogeneity,
        tag_loss=tag_loss,
        open=open,
    )
    return estimates(read_for(request, data, reading), request, total=total)


def ci(
    data: Data = None,
    *,
    method: str | None = None,
    interval: str | None = None,
    bootstrap: str | None = None,
    level: float | str = defaults.LEVEL,
    reps: int = defaults.REPS,
    seed: int | None = None,
    all: bool = False,
    total: bool = False,
    n_guess: float | None = None,
    odds_ratio: float | None = None,
    terms: int = defaults.SERIES_TERMS,
    heterogeneity: float | None = None,
    tag_loss: float | str | None = None,
    open: bool = False,
    **reading: Unpack[ReadOptions],
) -> Estimates:
    """As `estimate`, but `all` gives a row for every interval that applies."""
    request = request_of(
        method=method,
        interval=interval,
        bootstrap=bootstrap,
        compare="intervals" if all else None,
        level=level,
        reps=reps,
        seed=seed,
        terms=terms,
        n_guess=n_guess,
        odds_ratio=odds_ratio,
        heterogeneity=heterogeneity,
        tag_loss=tag_loss,
        open=open,
    )
    return estimates(read_for(request, data, reading), request, total=total, command="ci")


def read_for(request: Request, data: Data, reading: ReadOptions) -> Dataset:
    # Bailey's formula is that of sampling with replacement.
    if (
        request.method == "bailey"
        and replace(request, method=None).is_plain
        and not request.compare
    ):
        reading = {**reading, "with_replacement": True}
    return read(data, reading)


def estimates(
    dataset: Dataset, request: Request, *, total: bool = False, command: str = "estimate"
) -> Estimates:
    if total:
        require_addable(dataset, request)
    if request.open:
        # A long study is what an open population's method is for.
        dataset = replace(dataset, notices=[n for n in dataset.notices if n.code != "long-study"])
    ready = answered_together((group.study for group in dataset.groups if group.study), request)

    def plan(_: Group, study: Study) -> Choice | Approached:
        if entry := answering(study, request):
            found = ready.get(id(study)) or entry.approach.answer(study, request)
            answer = unless_failed(found)
            if more := left_unmended(entry, study, request):
                answer = replace(answer, notices=[*answer.notices, *more])
            return Approached(entry.name, study, answer)
        require_estimable(study)
        unequal_answer.require_answerable(study, request)
        return choose(study, request)

    notices, level = list(dataset.notices), request.settings.level
    planned = each_group(dataset, plan, notices, "Choosing methods")
    runner = Runner(request.settings, request.terms)
    choices = with_fallbacks([c for _, c in planned if isinstance(c, Choice)], request, runner)
    approached = [found for _, found in planned if isinstance(found, Approached)]
    estimation = Estimation(request, choices, approached)
    rows = _rows(planned, estimation, runner, ReadingCodes(dataset), notices)
    if total:
        added = [group for group, found in planned if not isinstance(found, str)]
        rows.append(with_density(total_row(rows, level, notices), total_extent(added, notices)))
    elif request.is_plain and not approached:
        notices = _with_open_offered(notices, dataset)
    alone = len(dataset.groups) == len(choices) == 1 and not request.method
    reasons = [choices[0].explained(beside_unequal=bool(rows[0].unequal_lower))] if alone else []
    return Estimates(rows, notices, Context(command, dataset, reasons, estimation))


def _with_open_offered(notices: list[Notice], dataset: Dataset) -> list[Notice]:
    """A long study needs a way on, even where too few were recaptured to show that it is open."""
    long = [x for x in notices if x.code == "long-study" and not x.remedies]
    offered = (remedy.options for notice in notices for remedy in notice.remedies)
    if not long or any("open" in options for options in offered):
        return notices
    from mrcli.designs.closed.checks.explanations import for_an_open_population

    first, groups = long[0], dataset.groups
    study = next((group.study for group in groups if group.labels == first.group), None)
    if study is None or study.histories is None or study.removal or study.lists:
        return notices
    remedies = tuple(for_an_open_population(study, "estimate"))
    return [replace(x, remedies=remedies) if x is first else x for x in notices]


def _rows(
    planned: list[tuple[Group, Choice | Approached | str]],
    estimation: Estimation,
    runner: Runner,
    codes: ReadingCodes,
    notices: list[Notice],
) -> list[EstimateRow]:
    request = estimation.request
    drafted = iter(drafts(estimation.choices, request, runner))
    closed = [found for _, found in planned if not isinstance(found, str) and not request.open]
    answers = unequal_answer.unequal_answers(closed, request, runner)
    beside = (unequal_answer.unequal_fields(answer, request) for answer in answers)
    rows: list[EstimateRow] = []
    for group, found in planned:
        if isinstance(found, str):
            level = request.settings.level
            rows.append(
                EstimateRow(group=group.labels, level=level, error=found, warnings=(FAILED,))
            )
            continue
        assert group.study is not None
        more: dict[str, Any] = {"group": group.labels, **next(beside, {})}
        if isinstance(found, Choice):
            own, said = [], []
            for draft in next(drafted):
                fields: dict[str, Any] = {**draft.fields, **more, "visits": group.study.visits}
                own.append(EstimateRow(**fields, warnings=codes.of(group, draft.notices)))
                said += draft.notices
        else:
            own, said = [], list(found.answer.notices)
            claimed = {code for row in found.answer.rows for code in row.warnings}
            for row in found.answer.rows:
                its = [n for n in said if n.code in row.warnings or n.code not in claimed]
                own.append(replace(row, **more, warnings=codes.of(group, its)))
        notices += [notice.about(group.labels) for notice in said]
        rows += [with_density(row, group.extent) for row in own]
    notices += unequal_answer.about_unequal([found.study for found in closed], answers, request)
    return rows


def with_density(row: EstimateRow, extent: float | None) -> EstimateRow:
    if not extent:
        return row
    figures = (row.estimate, row.lower, row.upper)
    density, lower, upper = (None if size is None else size / extent for size in figures)
    return replace(row, density=density, density_lower=lower, density_upper=upper)

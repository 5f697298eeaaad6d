"""Each group's estimate, by the design that suits it."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from mrcli.analysis.density import in_unit
from mrcli.analysis.groups import ReadingCodes, by_design, in_its_words
from mrcli.analysis.reported import reported_answers, reported_fields
from mrcli.analysis.results import Answered, Context, Estimates, Part
from mrcli.analysis.totals import require_groups, total_rows
from mrcli.core.dataset import Dataset, Group
from mrcli.core.errors import Conflict, DataError
from mrcli.core.notices import FAILED, Notice, no_effect
from mrcli.core.options import TABLES
from mrcli.core.remedies import Remedy, spelled
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.protocol import Answer, Design, attempt
from mrcli.designs.registry import CLOSED, DESIGNS, bearing_on, design_for, home_of
from mrcli.rows import EstimateRow


@in_its_words
def estimates(dataset: Dataset, request: Request) -> Estimates:
    if request.total or request.total_by:
        require_groups(dataset, "total" if request.total else "total_by")
    dataset, unit = in_unit(dataset, request)

    def work(design: Design[Any], studies: list[Study]) -> list[Answer[Any] | DataError]:
        return [
            found
            if isinstance(found, DataError)
            else attempt(_advised, found, design, study, request)
            for study, found in zip(studies, design.answer_all(studies, request), strict=True)
        ]

    notices: list[Notice] = []
    outcomes = by_design(dataset, lambda study: design_for(study, request), work, notices)
    designs = {found[0] for _, found in outcomes if not isinstance(found, str)}
    if any(design.open_population for design in designs):
        if name := next((x for x in ("total_by", "over") if x in request.given), None):
            raise Conflict.between(spelled(**{name: ...}), "a size for each visit")
        # A long study is what an open population's method is for.
        dataset = replace(dataset, notices=[x for x in dataset.notices if x.code != "long-study"])
    notices[:0] = dataset.notices
    maybe_lists = any(notice.code == "lists" for notice in notices)
    codes, parts, answered = ReadingCodes(dataset), list[Part](), []
    for group, found in outcomes:
        if isinstance(found, str):
            failed = EstimateRow(
                group=group.labels, level=request.level, error=found, unit=unit, warnings=(FAILED,)
            )
            parts.append(Part(group, failed))
            continue
        design, answer = found
        if maybe_lists and design is CLOSED:
            answer = replace(answer, notices=list(map(_with_lists_offered, answer.notices)))
        rows = _finished_rows(group, design, answer, request, codes)
        answer = replace(answer, rows=[replace(row, unit=unit) for row in rows] if unit else rows)
        answered.append(Answered(group, design, answer))
        parts += [Part(group, row) for row in answer.rows]
        notices += [notice.about(group.labels) for notice in answer.notices]
    if request.share or dataset.grouped:
        from mrcli.analysis import sharing

        if request.share:
            parts, notices = sharing.shared(parts, notices, request)
        else:
            notices += sharing.offer(parts, request)
    if request.biomass and request.command != "compare":
        from mrcli.analysis import biomass

        parts = biomass.with_biomass(parts, request.level)
        notices += biomass.remarks(parts, request)
    totals = total_rows(parts, request, notices)
    if not totals and not request.share and request.is_plain and designs == {CLOSED}:
        notices = _with_open_offered(notices, dataset)
    if answered:
        notices += idle_options(request, answered, joint=any(part.size for part in parts))
    context = Context(
        request.command.replace("report", "estimate"),
        dataset,
        request=request,
        answered=answered,
        parts=parts,
    )
    return Estimates([*(part.row for part in parts), *totals], notices, context)


def _advised(
    answer: Answer[Any], design: Design[Any], study: Study, request: Request
) -> Answer[Any]:
    """The answer, with the advice of the other designs that bear on its study."""
    advice = [
        notice
        for other in bearing_on(study)
        if other is not design and not (design.open_population and other.advice_assumes_closure)
        for notice in other.advice(study, request)
    ]
    if design.option and design is not home_of(study):
        # Their remedies cannot go with the one that was applied.
        advice = list(map(_without_remedies, advice))
    elif request.method:
        # Nor can another design go with the method that was named.
        advice = [_without_remedies(x) if _offers_design(x) else x for x in advice]
    return replace(answer, notices=[*answer.notices, *advice]) if advice else answer


def _with_lists_offered(notice: Notice) -> Notice:
    """A test of the visits' order means nothing if they are lists."""
    if notice.code not in CLOSED.check_names:
        return notice
    remedy = Remedy("If these are lists of people, which have no order", {"lists": True})
    return replace(notice, remedies=(remedy, *notice.remedies))


def _offers_design(notice: Notice) -> bool:
    return any(design.option in x.options for x in notice.remedies for design in DESIGNS)


def _without_remedies(notice: Notice) -> Notice:
    if not notice.remedies:
        return notice
    statement = f"{notice.statement} This estimate does not allow for that."
    return Notice(notice.code, statement, warning=notice.warning)


def _finished_rows(
    group: Group, design: Design[Any], answer: Answer[Any], request: Request, codes: ReadingCodes
) -> list[EstimateRow]:
    claimed = {code for row in answer.rows for code in row.warnings}
    rows = []
    for row, reported in zip(
        answer.rows, reported_answers(design, answer.rows, request), strict=True
    ):
        own = [x for x in answer.notices if x.code in row.warnings or x.code not in claimed]
        fields = reported_fields(row, reported, group.extent)
        # `replace` would pass on all sixty fields, which is slow for 10,000 sites.
        rows.append(finished := copy.copy(row))
        vars(finished).update(fields, group=group.labels, warnings=codes.of(group, own))
    return rows


def idle_options(
    request: Request, answered: Sequence[Answered], *, joint: bool = False
) -> list[Notice]:
    """A warning of the options that no group had a use for."""
    uses = {(one.design.takes, one.answer.ignored) for one in answered}
    used = {name for takes, ignored in uses for name in takes - ignored}
    compared = "over" in request.given and not request.names_answer
    # A joint fit takes the assumed CV even for tags, which alone would measure their own.
    if joint or (compared and any(one.design is CLOSED for one in answered)):
        used.add("heterogeneity")
    table = TABLES[request.command]
    idle = [name for name in request.given if table[name].option.untaken and name not in used]
    if request.all and all(
        len({(x.method, x.interval) for x in one.answer.rows}) == 1 for one in answered
    ):
        idle.append("all")
    return [no_effect(*idle)] if idle else []


def _with_open_offered(notices: list[Notice], dataset: Dataset) -> list[Notice]:
    """A long study needs a way on, even where too few were recaptured to show that it is open."""
    long = [x for x in notices if x.code == "long-study" and not x.remedies]
    offered = (remedy.options for notice in notices for remedy in notice.remedies)
    if not long or any("open" in options for options in offered):
        return notices
    from mrcli.designs.closed.checks.explanations import for_an_open_population

    first, groups = long[0], dataset.groups
    study = next((group.study for group in groups if group.labels == first.group), None)
    if study is None or study.histories is None:
        return notices
    remedies = tuple(for_an_open_population(study, "estimate"))
    return [replace(x, remedies=remedies) if x is first else x for x in notices]

"""The rows and warnings of several lists."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mrcli.core.errors import Conflict, DataError
from mrcli.core.notices import Notice
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.samples import Counts, Histories
from mrcli.core.study import Study
from mrcli.designs.closed import advice
from mrcli.designs.closed import answer as formulas
from mrcli.designs.closed.rows import POOLED, chapman_figures
from mrcli.designs.closed.sample_rules import sample_fields
from mrcli.designs.common.choice import Choice
from mrcli.designs.lists import fit
from mrcli.designs.lists.advice import about_size, about_table
from mrcli.designs.lists.record import is_declared
from mrcli.designs.lists.table import ListTable
from mrcli.designs.protocol import Answer, attempt
from mrcli.rows import ClassSize, EstimateRow, ListShare, Reported
from mrcli.stats.estimators.methods import DEPENDENT_LISTS, UNEQUAL_INTERVAL

# The options that only the formulas for independent lists have a use for.
_OF_FORMULAS = frozenset({"terms", "reps", "seed", "heterogeneity"})


@dataclass(frozen=True)
class Listed:
    table: ListTable
    odds_ratio: float


def answer_all(studies: Sequence[Study], request: Request) -> list[Answer[Listed] | DataError]:
    if request.covariate and request.names_answer and request.method != DEPENDENT_LISTS.name:
        raise Conflict.between(spelled(covariate=...), "another estimator or interval")
    if request.method == DEPENDENT_LISTS.name and (request.interval or request.all):
        other = spelled(all=True) if request.all else "another interval"
        raise Conflict.between(spelled(method=request.method), other)
    tables = [attempt(ListTable.of_study, study) for study in studies]
    by_formula = {
        place: _by_size(study, table) if is_declared(study) else study
        for place, (study, table) in enumerate(zip(studies, tables, strict=True))
        if isinstance(table, ListTable) and _has_formula_rows(study, request)
    }
    usual = dict(
        zip(by_formula, formulas.answer_all(list(by_formula.values()), request), strict=True)
    )
    found: list[Answer[Listed] | DataError] = []
    for place, (study, table) in enumerate(zip(studies, tables, strict=True)):
        begun = usual.get(place)
        if isinstance(table, DataError):
            found.append(table)
        elif isinstance(begun, DataError):
            found.append(begun)
        else:
            found.append(attempt(_answer, study, table, begun, request))
    return found


def _has_formula_rows(study: Study, request: Request) -> bool:
    """Lists that are only implied keep the fields that they have as visits."""
    if request.covariate or request.method == DEPENDENT_LISTS.name:
        return False
    asked = request.names_answer or request.all
    return asked or study.active_visits == 2 or not is_declared(study)


def _by_size(study: Study, table: ListTable) -> Study:
    """Largest list first, so that a formula for visits does not depend on the columns' order."""
    overlaps = table.overlaps
    order = sorted(range(len(overlaps)), key=lambda i: (sorted(-overlaps[i]), table.names[i]))
    histories = Histories(table.on[:, order] == 1, table.cells, np.zeros(len(table.on), bool))
    names = [table.names[place] for place in order]
    return Study.from_histories(names, histories.distinct(), record=study.record)


def modelled(table: ListTable, level: float) -> fit.Sizes | None:
    """None if the lists share nobody. Two lists cannot show dependence, and are given none.

    A list inside another is left out: it adds nobody, and its overlap would pass for dependence.
    """
    nested = list(table.nested())
    kept = table.without(nested) if len(table.names) - len(nested) > 1 else table
    if not kept.on_several:
        return None
    return fit.sizes(kept, level, independent=len(table.names) == 2)


def best_answer(table: ListTable, level: float) -> Reported:
    """What is reported for a table when nothing else is asked for."""
    if len(table.names) == 2 and table.on_several and len(table.classes) == 1:
        (first, both), (_, second) = table.overlaps
        estimate, _, lower, upper = chapman_figures(Counts.two_visits([first], second, both), level)
        return Reported(float(estimate), float(lower), float(upper), POOLED)
    return _as_answer(modelled(table, level), table)


def _as_answer(sizes: fit.Sizes | None, table: ListTable) -> Reported:
    if sizes is None:
        return Reported(None, table.seen, math.inf, DEPENDENT_LISTS.name)
    estimate, lower, upper, _ = (float(figure[0]) for figure in sizes)
    return Reported(estimate, lower, upper, DEPENDENT_LISTS.name)


def scaled(answer: Reported, seen: float, odds_ratio: float) -> Reported:
    """With the number on no list multiplied by an odds ratio among all the lists."""
    if odds_ratio == 1:
        return answer
    estimate, lower, upper = (x and seen + odds_ratio * (x - seen) for x in answer[:3])
    return Reported(estimate, lower, upper, answer.method)


def class_sizes(table: ListTable, answers: Sequence[Reported]) -> tuple[ClassSize, ...]:
    listed = table.counts.sum(axis=0).round(6).tolist()
    return tuple(
        ClassSize(dict(values), seen, *answer[:3], seen / (answer.estimate or math.nan))
        for values, seen, answer in zip(table.classes, listed, answers, strict=True)
    )


def _answer(
    study: Study, table: ListTable, usual: Answer[Choice] | None, request: Request
) -> Answer[Listed]:
    """`usual` is the formulas' answer, if they were run."""
    listed = zip(table.names, table.overlaps.diagonal(), strict=True)
    fields: dict[str, Any] = {"lists": tuple(ListShare(name, int(size)) for name, size in listed)}
    detail, own = Listed(table, request.odds_ratio or 1), list(about_table(table))
    if usual is None:
        row = replace(_modelled_row(study, table, request), **fields)
        own += about_size(row.estimate, table)
        return Answer(
            [row], [*advice.about_matches(study), *_about_sample(row), *own], detail, _OF_FORMULAS
        )
    if not request.names_answer and (len(table.names) > 2 or not table.on_several):
        answer = scaled(best_answer(table, request.level), table.seen, detail.odds_ratio)
        own += about_size(answer.estimate, table)
        fields |= {f"reported_{name}": value for name, value in answer._asdict().items()}
    # That note is about an answer which is not shown.
    notices = [notice for notice in usual.notices if notice.code != "unequal-wide"]
    rows = [replace(row, **fields) for row in usual.rows]
    return Answer(rows, [*notices, *own], detail, usual.ignored)


def _about_sample(row: EstimateRow) -> list[Notice]:
    if row.sample_ok or row.sample_size is None or row.sample_needed is None:
        return []
    return [advice.small_sample(row.sample_size, row.sample_needed)]


def _modelled_row(study: Study, table: ListTable, request: Request) -> EstimateRow:
    sizes, ratio, classes = modelled(table, request.level), request.odds_ratio or 1, None
    answer = scaled(_as_answer(sizes, table), table.seen, ratio)
    if sizes and table.classes[0]:
        each = zip(np.array(sizes[:3]).T[1:].tolist(), table.counts.sum(axis=0), strict=True)
        answers = [scaled(Reported(a, b, c, None), float(n), ratio) for (a, b, c), n in each]
        classes = class_sizes(table, answers)
    return EstimateRow(
        group={},
        visits=study.visits,
        seen=study.seen,
        recaptures=study.recaptures,
        method=answer.method,
        estimate=answer.estimate,
        se=float(sizes.se[0] * ratio) if sizes else None,
        interval=UNEQUAL_INTERVAL,
        level=request.level,
        lower=answer.lower,
        upper=answer.upper,
        recommended=True,
        odds_ratio=request.odds_ratio,
        classes=classes,
        **sample_fields(study, request.n_guess or answer.estimate or table.seen),
    )

"""The table of models for each group."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from mrcli.analysis import model_advice
from mrcli.analysis.groups import ReadingCodes, each_group, in_its_words
from mrcli.analysis.results import Context, Part, Result
from mrcli.analysis.totals import require_groups, total_row
from mrcli.core import limits
from mrcli.core.arguments import finite
from mrcli.core.dataset import Dataset, Group
from mrcli.core.errors import DataError
from mrcli.core.notices import FAILED, Notice, no_effect
from mrcli.core.remedies import Remedy, option_name
from mrcli.core.request import Request
from mrcli.core.samples import Histories
from mrcli.core.study import Study
from mrcli.core.terms import wording
from mrcli.designs.capture_models.catalogue import MODELS
from mrcli.designs.capture_models.fitted import Fitted
from mrcli.designs.capture_models.fitting import fit_capture_models
from mrcli.designs.capture_models.ranking import AVERAGE, Ranking
from mrcli.designs.closed import advice
from mrcli.designs.closed.checks.diagnosis import diagnoses
from mrcli.designs.closed.sample_rules import require_estimable
from mrcli.designs.covariates import capture_models as with_covariates
from mrcli.designs.lists import loglinear
from mrcli.designs.lists.advice import about_table
from mrcli.designs.lists.answer import class_sizes
from mrcli.designs.lists.record import is_declared
from mrcli.designs.lists.table import ListTable
from mrcli.designs.registry import bearing_on
from mrcli.rows import ClassSize, EstimateRow, ModelRow, Reported

POISSON = "poisson"
_ADDED = ("seen", "estimate", "se", "lower", "upper")


@in_its_words
def model_table(
    dataset: Dataset,
    likelihood: str,
    interval: str,
    level: float,
    names: Sequence[str] | None = None,
    *,
    total: bool = False,
) -> Result[ModelRow]:
    """Every group's models. The likelihood `POISSON` means the log-linear ones."""
    lists = likelihood == POISSON
    if total:
        require_groups(dataset)
    # The reader's doubt whether these are lists is settled, or is put better below.
    settled = lists or any(group.study and not group.study.ordered for group in dataset.groups)
    notices = [notice for notice in dataset.notices if notice.code != "lists" or not settled]

    def begin(_: Group, study: Study) -> _Modelled:
        if lists or not _has_covariates(study):
            _histories(study)
        table = _lists(study) if lists else None
        require_estimable(study)
        counts = advice.about_matches if is_declared(study) else advice.about_counts
        with wording(lists=lists):
            own = [*counts(study), *model_advice.about_study(study, as_lists=lists)]
        # What spoils an open population's estimate too is nothing that the models allow for.
        for design in bearing_on(study):
            own += [] if design.advice_assumes_closure else design.advice(study, Request())
        if table:
            fits = loglinear.fit_lists(table, interval, level)
            return _Modelled(study, [*own, *about_table(table)], fits, table)
        if not _has_covariates(study):
            return _Modelled(study, own, [])
        fits, notes = with_covariates.fit_with_covariates(study, names, level)
        return _Modelled(study, [*own, *notes], fits)

    # The models with covariates have one kind of interval.
    if interval != "profile" and any(x.study and _has_covariates(x.study) for x in dataset.groups):
        notices.append(no_effect("interval"))
    outcomes = each_group(dataset, begin, notices, "Fitting groups")
    if not lists:
        begun = [one for _, one in outcomes if not isinstance(one, str)]
        _fit_and_check(begun, likelihood, interval, level, names or list(MODELS))
    rows, remarks, codes = [], [], ReadingCodes(dataset)
    for group, found in outcomes:
        blank = ModelRow(group=group.labels, level=level)
        if isinstance(found, str):
            rows.append(replace(blank, error=found, warnings=(FAILED,)))
            continue
        ranking = found.ranking()
        own = [*found.notices, *model_advice.about_ranking(ranking)]
        notices.extend(notice.about(group.labels) for notice in own)
        shared = replace(blank, likelihood=likelihood, warnings=codes.of(group, own))
        rows += _rows(shared, found, ranking)
        remarks += [] if dataset.grouped else model_advice.covariate_effects(ranking)
    if total:
        rows.append(_total(rows, level, notices))
    return Result(rows, notices, Context("models", dataset, remarks))


@dataclass
class _Modelled:
    """One group's study, with its notices and fits as they are gathered."""

    study: Study
    notices: list[Notice]
    fits: list[Fitted]
    table: ListTable | None = None

    def ranking(self) -> Ranking:
        histories = self.study.histories
        return Ranking(self.fits, self.study.handled if histories is None else int(histories.seen))


def _fit_and_check(
    every: Sequence[_Modelled], likelihood: str, interval: str, level: float, names: Sequence[str]
) -> None:
    """Fit the studies that have no fits yet, and check them all, as one batch."""
    waiting = [one for one in every if not one.fits]
    histories = [_histories(one.study) for one in waiting]
    found = fit_capture_models(histories, likelihood, interval, level, names)
    for one, fits in zip(waiting, found, strict=True):
        one.fits = fits
    for one, diagnosis in zip(every, diagnoses([x.study for x in every], "models"), strict=True):
        covariates = _has_covariates(one.study)
        one.notices += model_advice.about_assumptions(
            diagnosis, one.ranking(), covariates=covariates
        )


def _has_covariates(study: Study) -> bool:
    return study.captures is not None and bool(study.captures.covariates)


def _histories(study: Study) -> Histories:
    if study.histories is None:
        raise DataError(
            "the models need individual capture histories: a tag log, 0/1 columns, history strings "
            "or a MARK .inp file. These are counts without individual marks.",
            remedies=[Remedy("For an estimate from counts", command="estimate")],
        )
    return study.histories


def _lists(study: Study) -> ListTable:
    study = study.without_empty_visits()
    histories, leave_out = _histories(study), f"leave out {option_name('--loglinear')}"
    if study.visits < loglinear.FEWEST_LISTS and not _has_covariates(study):
        raise DataError(
            "log-linear models need three or more lists to measure their dependence.",
            remedies=[Remedy("To assume one between two lists", {"odds_ratio": ...}, "estimate")],
        )
    if study.visits > limits.LISTS:
        raise DataError(
            f"{study.visits} lists is past the limit of {limits.LISTS} for log-linear models. "
            f"Merge small lists, or {leave_out}."
        )
    if histories.lost.any():
        raise DataError(
            f"log-linear models cannot allow for deaths or untagged rows, so {leave_out}."
        )
    return ListTable.of_study(study)


def _rows(shared: ModelRow, found: _Modelled, ranking: Ranking) -> Iterator[ModelRow]:
    study, table = found.study, found.table
    shared = replace(shared, seen=int(ranking.seen), losses=study.losses or None)
    histories = None if shared.likelihood == POISSON else study.histories
    observed = None if histories is None else tuple(map(int, histories.frequencies))

    def with_figures(fit: Fitted) -> ModelRow:
        return replace(
            shared,
            model=fit.name,
            description=fit.meaning,
            estimate=fit.estimate,
            se=finite(fit.se),
            interval=fit.interval,
            lower=fit.lower,
            upper=fit.upper,
        )

    for fit, weight in zip(ranking.ranked, ranking.weights.tolist(), strict=True):
        yield replace(
            with_figures(fit),
            parameters=fit.parameters,
            loglik=fit.loglik,
            aic=fit.aic,
            delta_aic=max(ranking.behind(fit), 0.0),
            weight=weight,
            bic=fit.bic,
            deviance=fit.deviance,
            df=fit.df,
            capture=fit.capture,
            recapture=fit.recapture,
            class_shares=fit.class_shares,
            observed_frequencies=observed,
            expected_frequencies=fit.expected_frequencies,
        )
    for fit in (fit for fit in ranking.fits if fit.problem):
        known = fit.unbounded and math.isfinite(fit.aic)
        problem = f"{fit.problem} (AIC {fit.aic:,.1f})" if known else fit.problem
        named = replace(shared, model=fit.name, description=fit.meaning)
        yield replace(named, parameters=fit.parameters, problem=problem)
    if ranking.ranked:
        classes = _classes(table, ranking, shared.level) if table and table.classes[0] else None
        yield replace(with_figures(ranking.average(shared.level)), classes=classes)


def _classes(table: ListTable, ranking: Ranking, level: float) -> tuple[ClassSize, ...]:
    """Each class's size, averaged over the models as the whole is."""
    averages = []
    for place, seen in enumerate(table.counts.sum(axis=0).tolist()):
        own = [
            replace(x, estimate=x.classes[place][0], se=x.classes[place][1]) for x in ranking.ranked
        ]
        mean = Ranking(own, seen).average(level)
        upper = math.inf if ranking.unbounded_leader else mean.upper
        averages.append(Reported(mean.estimate, mean.lower, upper, None))
    return class_sizes(table, averages)


def _total(rows: Sequence[ModelRow], level: float, notices: list[Notice]) -> ModelRow:
    """The sum of the groups' averages, as `estimate` would add them."""
    last = {tuple(row.group.items()): row for row in rows}.values()
    parts = [
        EstimateRow(
            group=row.group,
            level=level,
            error=None if row.model == AVERAGE else "no average",
            **{name: getattr(row, name) for name in _ADDED},
        )
        for row in last
    ]
    added = total_row([Part(Group(row.group, None), row) for row in parts], level, notices)
    shared = {name: getattr(added, name) for name in (*_ADDED, "interval", "error", "warnings")}
    likelihood = next((row.likelihood for row in rows if row.likelihood), None)
    return ModelRow(
        group=added.group, model="sum", likelihood=likelihood, level=level, total=True, **shared
    )

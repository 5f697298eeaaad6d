"""M0, Mt, Mb and Mtb with each animal's covariates added to the logit of its chances."""

from collections.abc import Sequence

import numpy as np

from mrcli.core.notices import Notice
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.designs.capture_models.catalogue import MODELS, CaptureModel
from mrcli.designs.capture_models.fitted import Fitted
from mrcli.designs.covariates import huggins
from mrcli.designs.covariates.tallies import CovariateData, tally

# The covariates stand in for the two classes of the other models.
NAMES = tuple(name for name, model in MODELS.items() if not model.classes)


def fit_with_covariates(
    study: Study, names: Sequence[str] | None, level: float
) -> tuple[list[Fitted], Sequence[Notice]]:
    """The fits, and the notes on blank values and growth."""
    tallies = tally(study)
    return [_fit(tallies, MODELS[name], level) for name in names or NAMES], tallies.notices


def _fit(tallies: CovariateData, model: CaptureModel, level: float) -> Fitted:
    fit = huggins.fit(tallies, huggins.Model(time=model.time, response=model.response))
    causes = [model.meaning] * (model.time or model.response)
    meaning = ", ".join([*causes, *(variable.name for variable in tallies.variables)])
    named = (model.name, meaning, fit.parameters)
    if fit.problem:
        unbounded = fit.problem == huggins.NO_MAXIMUM
        return Fitted(*named, fit.problem, loglik=fit.loglik, unbounded=unbounded)
    ratio = np.exp(fit.coefficients["recapture"][0]) if model.response else 1.0
    odds = fit.capture * ratio
    again = odds / (1 - fit.capture + odds) if model.response else fit.capture

    def population_mean(chances: Array) -> tuple[float, ...]:
        return tuple(np.average(chances, axis=0, weights=fit.population).tolist())

    lower, upper = fit.limits(level)
    return Fitted(
        *named,
        estimate=fit.estimate,
        se=fit.se,
        lower=lower,
        upper=upper,
        loglik=fit.loglik,
        interval="log-normal",
        capture=population_mean(fit.capture),
        recapture=population_mean(again)[1:],
        effects=tuple((name, *fit.coefficients[name]) for name, _ in tallies.term_units()),
    )

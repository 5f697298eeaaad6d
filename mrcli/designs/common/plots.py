"""The picture of a bootstrap, for any formula."""

from matplotlib.figure import Figure

from mrcli.core.defaults import BOOTSTRAP
from mrcli.core.request import Request
from mrcli.designs.common.choice import Choice
from mrcli.designs.protocol import Answer
from mrcli.drawing import panels, style
from mrcli.stats.estimators.estimator import with_terms
from mrcli.stats.intervals.catalogue import bootstrap_estimates


def bootstrap_figure(answer: Answer[Choice], request: Request) -> Figure | None:
    """The replicates, where `ci` was asked for a bootstrap."""
    study, [(estimator, interval)] = answer.detail.surviving, answer.detail.runs
    if request.command != "ci" or not interval.startswith(BOOTSTRAP):
        return None
    # The same seed draws the same replicates as gave the limits.
    sample, estimator = estimator.batch([study])[0], with_terms(estimator, request.terms)
    ordered = bootstrap_estimates(interval, sample, estimator, request.settings)
    ordered = study.seen + (request.odds_ratio or 1) * (ordered - study.seen)
    figure, [axes] = style.panels(height=4.3)
    panels.bootstrap(axes, ordered, answer.rows[0])
    return figure

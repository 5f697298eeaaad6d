"""Every estimator for passes of equal effort."""

from functools import partial

from mrcli.designs.removal import fit
from mrcli.stats.estimators.estimator import Estimator

_removal = partial(
    Estimator,
    needs="passes",
    intervals=("profile", "wald"),
    profile=fit.profile_limits,
    estimable=fit.depletes,
)
_TABLE = (
    _removal(
        "carle-strub",
        "Carle-Strub",
        "Carle and Strub 1978",
        fit.carle_strub,
        fit.variance_at(fit.carle_strub),
    ),
    _removal("zippin", "Zippin", "Zippin 1956", fit.zippin, fit.variance_at(fit.zippin)),
    _removal(
        "seber2",
        "Seber, two passes",
        "Seber 2002",
        fit.seber2,
        fit.seber2_variance,
        max_visits=2,
    ),
    _removal(
        "seber3",
        "Seber, three passes",
        "Seber 2002",
        fit.seber3,
        fit.variance_at(fit.seber3),
        min_visits=3,
        max_visits=3,
    ),
)
ESTIMATORS = {estimator.name: estimator for estimator in _TABLE}
USUAL = ESTIMATORS["carle-strub"]

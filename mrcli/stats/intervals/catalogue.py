"""Every interval by name, and the one way to run any of them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mrcli.core import defaults
from mrcli.core.arguments import Settings
from mrcli.core.defaults import BOOTSTRAP
from mrcli.core.progress import tracked
from mrcli.core.samples import Array, Sample
from mrcli.stats.estimators.estimator import Estimator
from mrcli.stats.intervals import bootstrap, closed_form
from mrcli.stats.intervals.exact import exact_limits
from mrcli.stats.intervals.profile import recapture_profile


@dataclass(frozen=True)
class Bounds:
    """Limits for a batch of studies. Neither is below `seen`, and an upper one may be inf."""

    lower: Array
    upper: Array
    raised: Array
    median: Array | None = None


def _profile(sample: Any, estimator: Estimator, level: float) -> tuple[Array, Array]:
    return (estimator.profile or recapture_profile)(sample, level)


_FORMULAS: dict[str, Callable[[Any, Estimator, float], tuple[Array, Array]]] = {
    "exact": lambda counts, _, level: exact_limits(counts, level),
    "mid-p": lambda counts, _, level: exact_limits(counts, level, mid_p=True),
    "profile": _profile,
    "wald": closed_form.wald,
    "logit": closed_form.logit,
    "poisson": closed_form.poisson,
    "binomial": closed_form.binomial,
    "t": closed_form.student,
    "log-normal": closed_form.log_normal,
}

_BOOTSTRAPS = [BOOTSTRAP + kind for kind in defaults.BOOTSTRAPS]
_BOOTSTRAPS_WITHOUT_RECAPTURES = [name for name in _BOOTSTRAPS if name != f"{BOOTSTRAP}binomial"]
# These come from the data alone, whatever the estimator.
FROM_DATA = ("exact", "mid-p", "profile")


def intervals_for(estimator: Estimator, visits: int) -> list[str]:
    """The intervals that apply, the default first."""
    names = list(estimator.intervals)
    if estimator.name == "schumacher" and visits < 3:
        # One point leaves no scatter about the line.
        names = [name for name in names if name not in ("wald", "t")]
    return names + (_BOOTSTRAPS if "exact" in names else _BOOTSTRAPS_WITHOUT_RECAPTURES)


def bounds(name: str, batch: Sample, estimator: Estimator, settings: Settings) -> Bounds:
    """Run one interval on a batch of studies, one a row."""
    median = None
    if name.startswith(BOOTSTRAP):
        rows = tracked(range(len(batch)), len(batch), "Bootstrapping groups")
        found = [_bootstrapped(name, batch[row], estimator, settings) for row in rows]
        lower, upper, median = np.array(found).T
    else:
        lower, upper = _FORMULAS[name](batch, estimator, settings.level)
    seen = batch.seen
    lower = np.where(np.isfinite(lower), lower, -np.inf)
    upper = np.where(np.isnan(upper), np.inf, upper)
    return Bounds(np.maximum(lower, seen), np.maximum(upper, seen), lower < seen, median)


def bootstrap_estimates(
    name: str, sample: Sample, estimator: Estimator, settings: Settings
) -> Array:
    kind = name.removeprefix(BOOTSTRAP)
    return bootstrap.replicates(sample, estimator.formula, kind, settings.reps, settings.seed)


def _bootstrapped(
    name: str, sample: Sample, estimator: Estimator, settings: Settings
) -> tuple[float, float, float]:
    ordered = bootstrap_estimates(name, sample, estimator, settings)
    return *bootstrap.percentile_limits(ordered, settings.level), bootstrap.quantile(ordered, 0.5)

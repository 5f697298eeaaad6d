"""Fit the capture models to many studies at once."""

from collections.abc import Iterator, Sequence

import numpy as np

from mrcli.core import progress
from mrcli.core.samples import Array, Histories
from mrcli.designs.capture_models.catalogue import MODELS, CaptureModel
from mrcli.designs.capture_models.chances import Chances
from mrcli.designs.capture_models.fitted import NO_CONVERGENCE, NO_MAXIMUM, Fitted
from mrcli.designs.capture_models.mixture import TwoClasses
from mrcli.designs.capture_models.one_class import OneClass
from mrcli.designs.capture_models.profile import NONE_UNSEEN, Maximum, Profile
from mrcli.designs.capture_models.tallies import SufficientStatistics
from mrcli.designs.removal.fit import zippin_variance
from mrcli.stats.intervals.closed_form import log_normal_limits
from mrcli.stats.special import divide

# A batch's studies share their cells, which grow as the square of the visits. This is the
# studies in a batch times that square.
_BATCH = 5_000
# With fewer unseen, a mixture's full likelihood is too skewed in ln f0 to give a standard error.
_LOG_SCALE_FROM = 0.5
_MAX_EXPONENT = 600


def fit_capture_models(
    studies: Sequence[Histories],
    likelihood: str,
    interval: str,
    level: float,
    names: Sequence[str] = tuple(MODELS),
) -> list[list[Fitted]]:
    """Each study's fits, in the order of `names`."""
    found: list[list[Fitted]] = [[] for _ in studies]
    done = 0
    for batch, with_a_catch in _batches(studies):
        statistics = SufficientStatistics.of([studies[index] for index in batch])
        for model in (MODELS[name] for name in names):
            parameters = model.parameters(statistics.visits) + (likelihood == "full")
            if obstacle := model.obstacle(statistics.visits, with_a_catch):
                fits = [Fitted(model.name, model.meaning, parameters, obstacle)] * len(batch)
            else:
                fits = _fit(model, parameters, statistics, likelihood, interval, level)
            for index, fit in zip(batch, fits, strict=True):
                found[index].append(fit)
            done += len(batch)
            progress.report("Fitting models", done, len(studies) * len(names))
    return found


def _batches(studies: Sequence[Histories]) -> Iterator[tuple[list[int], int]]:
    """Studies that allow the same models, and their visits with a catch as far as those matter."""
    enough = max(model.fewest_visits for model in MODELS.values())
    alike: dict[tuple[int, int], list[int]] = {}
    for index, study in enumerate(studies):
        with_a_catch = min(int(np.count_nonzero(study.caught)), enough)
        alike.setdefault((study.visits, with_a_catch), []).append(index)
    for (visits, with_a_catch), members in alike.items():
        size = max(_BATCH // visits**2, 1)
        for start in range(0, len(members), size):
            yield members[start : start + size], with_a_catch


def _profile(
    model: CaptureModel, statistics: SufficientStatistics
) -> tuple[OneClass | TwoClasses, Profile]:
    seen, recaptures = statistics.seen, statistics.again.sum(axis=1)
    alike = OneClass(statistics, time=model.time, response=model.response)
    # Few recaptures mean about D / 2R unseen for each of the D seen.
    guess = seen**2 / (2 * recaptures + 2)
    profile = Profile(alike, seen, recaptures, guess)
    if not model.classes:
        return alike, profile
    # A mixture's maximum can be a narrow peak on a plateau that starts at the one-class estimate.
    maximum = profile.maximum("conditional")
    mixture = TwoClasses(statistics, time=model.time, response=model.response)
    return mixture, Profile(
        mixture, seen, recaptures, np.where(maximum.finite, maximum.fits.unseen, guess)
    )


def _fit(
    model: CaptureModel,
    parameters: int,
    statistics: SufficientStatistics,
    likelihood: str,
    interval: str,
    level: float,
) -> list[Fitted]:
    fitter, profile = _profile(model, statistics)
    maximum = profile.maximum(likelihood)
    chances = fitter.chances(maximum.fits.state)
    size = statistics.seen + np.where(
        maximum.fits.unseen > 10 * NONE_UNSEEN, maximum.fits.unseen, 0
    )
    variance = _variance(model, profile, maximum, chances, likelihood)
    se = np.sqrt(np.where((variance >= 0) & np.isfinite(variance), variance, np.nan))
    if interval == "profile":
        lower, upper = profile.limits(level, maximum if likelihood == "full" else None)
        lower, upper = np.minimum(lower, size), np.maximum(upper, size)
    else:
        lower, upper = log_normal_around(size, se, statistics.seen, level)
    expected = size[:, None] * chances.frequency_shares(statistics)
    capture, recapture = chances.capture, chances.recapture[..., 1:]
    if model.classes and not model.time:
        capture, recapture = capture[..., 0], recapture[..., 0]

    def fitted(study: int) -> Fitted:
        named, loglik = (model.name, model.meaning, parameters), float(maximum.loglik[study])
        if not maximum.finite[study]:
            least = float(lower[study]) if interval == "profile" else np.nan
            return Fitted(*named, NO_MAXIMUM, lower=least, loglik=loglik, unbounded=True)
        if not maximum.fits.converged[study]:
            return Fitted(*named, NO_CONVERGENCE)
        return Fitted(
            *named,
            estimate=float(size[study]),
            se=float(se[study]),
            lower=float(lower[study]),
            upper=float(upper[study]),
            loglik=loglik,
            interval=interval,
            capture=_listed(capture[study]),
            recapture=_listed(recapture[study]),
            class_shares=_listed(chances.shares[study]) if model.classes else None,
            expected_frequencies=_listed(expected[study]),
        )

    return [fitted(study) for study in range(len(statistics))]


def _listed(values: Array) -> tuple[float, ...]:
    return tuple(values.ravel().tolist())


def log_normal_around(size: Array, se: Array, seen: Array, level: float) -> tuple[Array, Array]:
    """Chao's (1987) log-normal limits. With no standard error they are `seen` and infinity."""
    lower, upper = log_normal_limits(size, se, seen, level)
    return np.where(np.isnan(se), seen, lower), np.where(np.isnan(se), np.inf, upper)


def _variance(
    model: CaptureModel, profile: Profile, maximum: Maximum, chances: Chances, likelihood: str
) -> Array:
    """From the curvature of the profile, but for the full likelihoods with a customary form."""
    unseen, full = maximum.fits.unseen, likelihood == "full"
    if full and model.name == "Mb":
        visits = chances.capture.shape[-1]
        return zippin_variance(profile.seen + unseen, chances.capture[:, 0, 0], visits)
    log_scale = (unseen > _LOG_SCALE_FROM) & (full and model.classes)
    variance = divide(1, profile.information(maximum.fits, log_scale))
    log_normal = unseen**2 * np.expm1(np.minimum(variance / unseen**2, _MAX_EXPONENT))
    return np.where(log_scale, log_normal, variance)

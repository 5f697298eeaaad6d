"""One estimate from several shapes of catchability, since the data seldom settle on one."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.samples import Array
from mrcli.core.wording import plural
from mrcli.designs.covariates.huggins import NO_MAXIMUM, SHIFT, TOO_LARGE, HugginsFit, Model, fit
from mrcli.designs.covariates.tallies import CovariateData, Shape
from mrcli.stats.sample_size import FEWEST_RECAPTURES
from mrcli.stats.search import bisect
from mrcli.stats.special import normal_tail

# Where the fits with no finite estimate hold this much of the weight, the rest misdescribe the
# data: it is a lead of about 9 in AIC.
_DECISIVE = 0.99
# With a standard error above this share of it, an estimate is as imprecise as Petersen's is with
# fewer than the customary number of recaptures.
VAGUE = FEWEST_RECAPTURES**-0.5
# With one above this share, nearly all of it rests on a single recapture, or on none.
_MAX_RELATIVE_SE = 0.8
# Limits are searched for up to this many times the animals seen.
_MAX_SIZE_RATIO = 1e9


@dataclass(frozen=True)
class Average:
    fits: tuple[HugginsFit, ...]
    # By AIC. A fit with no estimate has none.
    weights: Array
    # What those fits would have had.
    weight_lost: float

    @property
    def counted(self) -> list[tuple[HugginsFit, float]]:
        pairs = zip(self.fits, self.weights.tolist(), strict=True)
        return [(one, weight) for one, weight in pairs if weight > 0]

    @property
    def outweighed(self) -> bool:
        """The fits with no finite estimate have more support than those in the average."""
        return self.weight_lost > 1 / 2

    def quantile(self, probability: float) -> float:
        """The size at which the weighted mean of the fits' tail areas is `probability`.

        These are the model-averaged tail-area limits of Turek and Fletcher (2012). At one half
        it is an estimate that one extreme fit of little weight cannot dominate.
        """
        curves = [
            (weight, math.log(one.unseen), max(one.se / one.unseen, 1e-9))
            for one, weight in self.counted
        ]

        def excess(unseen: Array) -> Array:
            x = math.log(unseen)
            return np.array(sum(w * normal_tail((c - x) / sd) for w, c, sd in curves) - probability)

        seen = self.fits[0].seen
        return seen + float(bisect(excess, SHIFT, seen * _MAX_SIZE_RATIO)) - SHIFT

    @cached_property
    def estimate(self) -> float:
        return self.quantile(0.5)

    def limits(self, level: float) -> tuple[float, float]:
        upper = math.inf if self.outweighed else self.quantile((1 + level) / 2)
        return self.quantile((1 - level) / 2), upper

    @property
    def se(self) -> float:
        """With the variance between models (Buckland, Burnham and Augustin 1997)."""
        centre = self.estimate
        return sum(w * math.hypot(one.se, one.estimate - centre) for one, w in self.counted)

    def population(self) -> Array:
        """The animals on each row of the tallies. They add up to the estimate."""
        shares = sum(weight * one.population / one.estimate for one, weight in self.counted)
        return np.asarray(shares) * self.estimate

    def capture(self) -> Array:
        return np.asarray(sum(weight * one.capture for one, weight in self.counted))


def candidates(tallies: CovariateData) -> list[Model]:
    """Every one has the covariates in it. A model without them would often win where selectivity
    is too slight to prove, and bring back the bias."""
    shapes: tuple[Shape, ...] = ("line", "curve", "step") if tallies.cuts else ("line",)
    return [Model(shape=shape, by_visit=own) for shape in shapes for own in (False, True)]


def _unless_diverging(one: HugginsFit) -> HugginsFit:
    return replace(one, problem=NO_MAXIMUM) if one.se > _MAX_RELATIVE_SE * one.estimate else one


def average(tallies: CovariateData) -> Average:
    fits = tuple(_unless_diverging(fit(tallies, model)) for model in candidates(tallies))
    names = tallies.names
    if fits[0].problem == TOO_LARGE:
        raise DataError(
            f"there are too many visits and values of {names} to fit. Merge the visits into days "
            "or weeks, or use fewer covariates."
        )
    # Values that were filled in are no evidence, so they do not count toward a fit's lead.
    log_weights = np.array([tallies.complete * one.loglik - one.parameters for one in fits])
    log_weights = np.nan_to_num(log_weights, nan=-np.inf)
    finite = np.array([one.problem is None for one in fits])
    weights = np.exp(log_weights - log_weights.max()) if finite.any() else np.ones(len(fits))
    lost = float(weights[~finite].sum() / weights.sum())
    if lost > _DECISIVE and (recaptures := round(tallies.again.sum())) < FEWEST_RECAPTURES:
        raise DataError(
            f"{plural(recaptures, 'recapture')} cannot show how catchability depends on {names}. "
            "Leave out the covariate, or mark and catch more."
        )
    if lost > _DECISIVE:
        raise DataError(
            f"{names} {'separate' if len(tallies.variables) > 1 else 'separates'} the captures: "
            "animals with some values were seldom or never recaptured, so there could be any "
            "number of them. Estimate only the range that was recaptured, and say so."
        )
    return Average(fits, weights * finite / weights[finite].sum(), lost)

"""Every estimator by name. Help, `--all`, the bootstrap and the simulator all read this table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from mrcli.core.samples import Array, Counts, Passes, Sample
from mrcli.core.study import Study, stacked_counts
from mrcli.designs.heterogeneity import estimators as heterogeneity
from mrcli.designs.removal import fit as removal
from mrcli.stats.estimators import likelihood, many_visit, two_visit
from mrcli.stats.estimators.methods import FITTED, UNEQUAL, Method

Formula = Callable[[Any], Array]
Needs = Literal["counts", "histories", "passes"]


def _unchanged(sample: Sample) -> Sample:
    return sample


@dataclass(frozen=True)
class Estimator(Method):
    formula: Formula
    variance: Formula | None = None
    needs: Needs = "counts"
    min_visits: int = 2
    max_visits: int | None = None
    # The intervals that suit it, its default first.
    intervals: tuple[str, ...] = ("exact", "mid-p", "profile")
    # Turns what it `needs` into what its formula and intervals take.
    view: Callable[[Any], Sample] = _unchanged
    needs_constant_marks: bool = False
    lets_animals_differ: bool = False
    undefined_because: str = "nothing was recaptured"
    # Why it is for comparison only, if it is.
    caveat: str | None = None

    def batch(self, studies: Sequence[Study]) -> Sample:
        """What its formula takes, one row a study. Histories come one study at a time."""
        if self.needs == "histories":
            [study] = studies
            assert study.histories is not None
            return self.view(study.histories.as_batch())
        if self.needs == "passes":
            return Passes(np.array([study.caught for study in studies], dtype=float))
        return stacked_counts(studies)

    def standard_error(self, sample: Sample) -> Array:
        if self.variance is None:
            return np.full(sample.seen.shape, np.nan)
        with np.errstate(invalid="ignore"):
            return np.sqrt(self.variance(sample))

    def suits(self, visits: int) -> bool:
        return self.min_visits <= visits <= (self.max_visits or visits)

    def obstacle(self, study: Study) -> str | None:
        """Why it does not apply to a study, or None if it does."""
        if study.removal != (self.needs == "passes"):
            return "it needs recaptures" if study.removal else "it is for removal passes"
        if self.needs == "histories" and study.histories is None:
            return "it needs capture histories or a tag log, and these are counts"
        visits = study.visits if study.removal else study.active_visits
        if not self.suits(visits):
            wanted = f"{'exactly' if self.max_visits else 'at least'} {self.min_visits}"
            return f"it needs {wanted} {'passes' if study.removal else 'visits'}, not {visits}"
        if self.needs_constant_marks and len(set(study.marked) - {0}) > 1:
            return "it needs the same number of marks at large on every visit"
        return None


_COUNT_INTERVALS = ("exact", "mid-p", "profile")
_TEXTBOOK_INTERVALS = (*_COUNT_INTERVALS, "wald", "logit", "poisson", "binomial")
_SCHNABEL_INTERVALS = (*_COUNT_INTERVALS, "wald", "poisson", "t")

_pair = partial(Estimator, max_visits=2, intervals=(*_COUNT_INTERVALS, "logit"))
_textbook = partial(Estimator, max_visits=2, intervals=_TEXTBOOK_INTERVALS)
_schnabel = partial(Estimator, intervals=_SCHNABEL_INTERVALS)
_uneven = partial(
    Estimator,
    needs="histories",
    min_visits=3,
    intervals=("log-normal", "wald"),
    lets_animals_differ=True,
)
_removal = partial(
    Estimator, needs="passes", intervals=("profile", "wald"), undefined_because="no depletion"
)

_TABLE = (
    _textbook(
        "lincoln-petersen",
        "Lincoln-Petersen",
        "Lincoln 1930",
        two_visit.lincoln_petersen,
        two_visit.lincoln_petersen.variance,
    ),
    _textbook("chapman", "Chapman", "Chapman 1951", two_visit.chapman, two_visit.chapman_variance),
    _pair("chapman-corrected", "Chapman, corrected", "Seber 2002", two_visit.chapman_corrected),
    _textbook("bailey", "Bailey", "Bailey 1951", two_visit.bailey, two_visit.bailey.variance),
    _textbook("ricker", "Ricker", "Ricker 1975", two_visit.ricker, two_visit.ricker.variance),
    _pair("chao", "Chao, two lists", "Chao 1987", two_visit.chao),
    _pair(
        "bayes",
        "Bayesian mean",
        "Webster and Kemp 2013",
        two_visit.bayes,
        undefined_because="it needs at least 3 recaptures",
    ),
    _schnabel(
        "schnabel", "Schnabel", "Schnabel 1938", many_visit.schnabel, many_visit.schnabel.variance
    ),
    _schnabel(
        "schnabel-adjusted",
        "Schnabel, adjusted",
        "Schnabel 1938; Chapman 1952",
        many_visit.schnabel_adjusted,
        many_visit.schnabel_adjusted.variance,
    ),
    Estimator(
        "schumacher",
        "Schumacher-Eschmeyer",
        "Schumacher and Eschmeyer 1943",
        many_visit.schumacher,
        many_visit.schumacher_variance,
        intervals=(*_COUNT_INTERVALS, "wald", "t"),
    ),
    Estimator(
        "schumacher-adjusted",
        "Schumacher-Eschmeyer, adjusted",
        "Dettloff 2023",
        many_visit.schumacher_adjusted,
    ),
    Estimator(
        "schnabel-series",
        "Schnabel, series",
        "Schnabel 1938",
        likelihood.schnabel_series,
        caveat="it converges slowly, from below, when most animals are marked",
    ),
    # With one value of M, Schnabel's sum is M sum(n) / sum(m).
    _schnabel(
        "schnabel-constant",
        "Schnabel, constant marks",
        "Schnabel 1938",
        many_visit.schnabel,
        many_visit.schnabel.variance,
        needs_constant_marks=True,
    ),
    Estimator("schnabel-chi2", "Schnabel, chi-squared", "Schnabel 1938", many_visit.schnabel_chi2),
    Estimator(
        "mle-hypergeometric", "Hypergeometric MLE", "Qin 2024", likelihood.mle_hypergeometric
    ),
    Estimator("mle-binomial", "Binomial MLE", "Schnabel 1938", likelihood.mle_binomial),
    Estimator(
        "poisson-gamma",
        "Poisson-gamma",
        "Qin 2024",
        many_visit.poisson_gamma,
        caveat="it runs low, even below the number seen, when much of the population is caught",
    ),
    Estimator("ratio", "Ratio", "Qin 2024", many_visit.ratio),
    Estimator(
        "pooled-chapman",
        "Chapman, later visits pooled",
        "Grimm et al. 2014",
        two_visit.chapman,
        two_visit.chapman_variance,
        needs="histories",
        min_visits=3,
        intervals=_TEXTBOOK_INTERVALS,
        view=two_visit.pool_later_visits,
    ),
    _uneven(
        "chao-mh", "Chao, Mh", "Chao 1987", heterogeneity.chao_mh, heterogeneity.chao_mh_variance
    ),
    _uneven(
        "jackknife",
        "Jackknife",
        "Burnham and Overton 1978",
        heterogeneity.jackknife,
        heterogeneity.jackknife_variance,
    ),
    _uneven(
        "coverage",
        "Sample coverage",
        "Chao, Lee and Jeng 1992",
        heterogeneity.coverage,
        heterogeneity.coverage_variance,
    ),
    _removal(
        "carle-strub",
        "Carle-Strub",
        "Carle and Strub 1978",
        removal.carle_strub,
        removal.variance_at(removal.carle_strub),
    ),
    _removal(
        "zippin", "Zippin", "Zippin 1956", removal.zippin, removal.variance_at(removal.zippin)
    ),
    _removal(
        "seber2",
        "Seber, two passes",
        "Seber 2002",
        removal.seber2,
        removal.seber2_variance,
        max_visits=2,
    ),
    _removal(
        "seber3",
        "Seber, three passes",
        "Seber 2002",
        removal.seber3,
        removal.variance_at(removal.seber3),
        min_visits=3,
        max_visits=3,
    ),
)

ESTIMATORS = {estimator.name: estimator for estimator in _TABLE}
METHODS = {method.name: method for method in (*_TABLE, UNEQUAL, *FITTED)}
FALLBACK = ESTIMATORS["mle-hypergeometric"]


def with_terms(estimator: Estimator, terms: int) -> Estimator:
    """The estimator with its series cut after so many terms, if it has a series."""
    if estimator.formula is not likelihood.schnabel_series:
        return estimator
    return replace(estimator, formula=partial(likelihood.schnabel_series, terms=terms))


def usual_for(visits: int, *, removal: bool = False) -> Estimator:
    if removal:
        return ESTIMATORS["carle-strub"]
    return ESTIMATORS["chapman" if visits == 2 else "schnabel-adjusted"]


def below_seen(estimate: Any, seen: Any) -> Any:
    return estimate < seen * (1 - 1e-12)


def needs_fallback(usual: Estimator, counts: Counts) -> Array:
    """Where the usual estimate is fewer than were seen, and the likelihood has a top to use."""
    return below_seen(usual.formula(counts), counts.seen) & (counts.recaptures > 0)


def recommended_size(study: Study) -> float:
    """The recommended estimate of a mark-recapture study."""
    counts = study.without_empty_visits().counts
    usual = usual_for(counts.visits)
    return float((FALLBACK if needs_fallback(usual, counts) else usual).formula(counts))

"""Every estimator from marks and recaptures, by name."""

from functools import partial

from mrcli.core.samples import Array, Counts
from mrcli.core.study import Study
from mrcli.stats.estimators import heterogeneity, likelihood, many_visit, two_visit
from mrcli.stats.estimators.estimator import Estimator, below_seen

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
    assumes="unequally catchable",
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
        caveat="it converges slowly, from below, when most of the population is seen",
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
        caveat="it runs low, even below the number seen, when much of the population is seen",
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
)

ESTIMATORS = {estimator.name: estimator for estimator in _TABLE}
FALLBACK = ESTIMATORS["mle-hypergeometric"]


def usual_for(visits: int) -> Estimator:
    return ESTIMATORS["chapman" if visits == 2 else "schnabel-adjusted"]


def needs_fallback(usual: Estimator, counts: Counts) -> Array:
    """Where the usual estimate is fewer than were seen, and the likelihood has a top to use."""
    return below_seen(usual.formula(counts), counts.seen) & (counts.recaptures > 0)


def recommended_size(study: Study) -> float:
    """The recommended estimate of a mark-recapture study."""
    counts = study.without_empty_visits().counts
    usual = usual_for(counts.visits)
    return float((FALLBACK if needs_fallback(usual, counts) else usual).formula(counts))

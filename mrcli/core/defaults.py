"""Default settings and short lists of names, kept light so that `--help` is quick."""

from typing import Literal, get_args

VERSION = "0.3.0"

LEVEL = 0.95
REPS = 10_000
BOOT_REPS = 2_000
SEED = 1
EXPAND = 3.0
SERIES_TERMS = 5

Bootstrap = Literal["imputed", "double", "simple", "binomial"]
Interval = Literal[
    "exact", "mid-p", "profile", "wald", "logit", "poisson", "binomial", "t", "log-normal",
    "bootstrap-imputed", "bootstrap-double", "bootstrap-simple", "bootstrap-binomial",
]  # fmt: skip
RECIPE_SUFFIX = ".mr.toml"

Layout = Literal[
    "two-visit", "visits", "log", "catches", "histories", "removal", "strata", "trap",
    "frequencies", "double-tags",
]  # fmt: skip
MethodName = Literal[
    "lincoln-petersen", "chapman", "chapman-corrected", "bailey", "ricker", "chao", "bayes",
    "schnabel", "schnabel-adjusted", "schumacher", "schumacher-adjusted", "schnabel-series",
    "schnabel-constant", "schnabel-chi2", "mle-hypergeometric", "mle-binomial", "poisson-gamma",
    "ratio", "pooled-chapman", "chao-mh", "jackknife", "coverage", "unequal", "carle-strub",
    "zippin", "seber2", "seber3", "catch-effort", "leslie", "delury", "huggins", "darroch",
    "stratified-chapman", "tag-loss", "zelterman", "poisson-truncated", "jolly-seber",
    "bayesian-loglinear",
]  # fmt: skip
VisitSpan = Literal["day", "night", "week", "month", "year", "event"]
Likelihood = Literal["conditional", "full"]
ModelInterval = Literal["profile", "log-normal"]
Catches = Literal["fixed", "poisson", "binomial"]
Target = Literal["N", "estimand"]

BOOTSTRAP = "bootstrap-"
BOOTSTRAPS: tuple[str, ...] = get_args(Bootstrap)
INTERVALS: tuple[str, ...] = get_args(Interval)
LAYOUTS: tuple[str, ...] = get_args(Layout)
VISIT_SPANS: tuple[str, ...] = get_args(VisitSpan)
CATCHES: tuple[str, ...] = get_args(Catches)
TARGETS: tuple[str, ...] = get_args(Target)

METHOD_ALIASES = {"petersen": "lincoln-petersen"}
# The version of docs/specification.md that the unequal and shared answers follow.
SPECIFICATION = 1

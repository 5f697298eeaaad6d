"""Default settings and short lists of names, kept free of imports so that `--help` is quick."""

LEVEL = 0.95
REPS = 10_000
BOOT_REPS = 2_000
SEED = 1
EXPAND = 3.0
SERIES_TERMS = 5

BOOTSTRAPS = ("imputed", "double", "simple", "binomial")
LAYOUTS = (
    "two-visit",
    "visits",
    "log",
    "catches",
    "histories",
    "removal",
    "strata",
    "trap",
    "frequencies",
    "double-tags",
)
VISIT_SPANS = ("day", "night", "week", "month", "year", "event")
LIKELIHOODS = ("conditional", "full")
MODEL_INTERVALS = ("profile", "log-normal")
CATCHES = ("fixed", "poisson", "binomial")
TARGETS = ("N", "estimand")

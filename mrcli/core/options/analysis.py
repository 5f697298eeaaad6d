"""The options of the commands that analyse data."""

from collections.abc import Sequence
from typing import Annotated

from mrcli.core import defaults, limits
from mrcli.core.defaults import Bootstrap, Interval, Likelihood, MethodName, ModelInterval
from mrcli.core.options.entry import Option, Range, Section
from mrcli.core.options.reading import ReadOptions

Level = Annotated[
    float | str,
    Option(
        "The confidence level: 0.95, 95 or 95%.",
        "SHARE",
        "the confidence level",
        "at a confidence level of {0}",
        default=defaults.LEVEL,
        range=Range(0.5, 0.999999, "share"),
    ),
]
Seed = Annotated[
    int | None,
    Option(
        f"The seed for anything random; by default {defaults.SEED}.",
        "N",
        "the random seed",
        "with the random seed {0}",
        Section.METHOD,
        range=Range(0, kind="whole"),
        untaken="warn",
    ),
]


class CheckOptions(ReadOptions, total=False):
    """The keywords of `check`."""

    level: Level
    n_guess: Annotated[
        float | None,
        Option(
            "Judge the sample size against this N, not against the estimate.",
            "N",
            "the guess at the population's size",
            "for a population of about {0}",
            Section.METHOD,
            range=Range(1),
            untaken="warn",
        ),
    ]


class SizeOptions(CheckOptions, total=False):
    """What decides each group's size, in `estimate`, `ci`, `report` and `compare`."""

    # Editors offer the names in the Literal. The registry of designs decides which exist.
    method: Annotated[
        MethodName | str | None,
        Option(
            "The estimator; by default the recommended one.",
            "NAME",
            "the estimator",
            "with the {0} estimator",
            Section.METHOD,
        ),
    ]
    interval: Annotated[
        Interval | None,
        Option(
            "The interval; by default exact, or the one that suits the method.",
            "NAME",
            "the interval",
            "with the {0} interval",
            Section.METHOD,
        ),
    ]
    bootstrap: Annotated[
        Bootstrap | None,
        Option(
            "Use a percentile bootstrap as the interval.",
            "NAME",
            "the bootstrap",
            "with the {0} bootstrap",
            Section.METHOD,
            conflicts=("interval",),
        ),
    ]
    reps: Annotated[
        int,
        Option(
            "Bootstrap replicates.",
            "N",
            "the number of replicates",
            "with {0} replicates",
            Section.METHOD,
            defaults.REPS,
            range=Range(10, limits.REPLICATES, "whole"),
            untaken="warn",
        ),
    ]
    seed: Seed
    terms: Annotated[
        int,
        Option(
            "Terms for the method schnabel-series.",
            "N",
            "the number of terms",
            "with {0} terms of the series",
            Section.METHOD,
            defaults.SERIES_TERMS,
            range=Range(1, limits.SERIES_TERMS, "whole"),
            untaken="warn",
        ),
    ]
    heterogeneity: Annotated[
        float | None,
        Option(
            "For removal, counts or two visits: assume this CV of catchability, as in 0.5.",
            "CV",
            "the assumed variation in catchability",
            "assuming that catchability varies with a coefficient of variation of {0}",
            Section.DESIGNS,
            range=Range(0, 5),
            untaken="refuse",
        ),
    ]
    odds_ratio: Annotated[
        float | None,
        Option(
            "For lists or two visits: multiply the number never seen by R, as dependence would.",
            "R",
            "the assumed odds ratio",
            "assuming an odds ratio of {0} between the lists",
            Section.DESIGNS,
            range=Range(0.001, 1000),
            conflicts=("heterogeneity",),
            untaken="refuse",
        ),
    ]
    tag_loss: Annotated[
        float | str | None,
        Option(
            "The share of tags lost between two visits.",
            "SHARE",
            "the assumed loss of tags",
            "assuming a tag loss of {0}",
            Section.DESIGNS,
            range=Range(0, 0.95, "share"),
            untaken="refuse",
        ),
    ]
    share: Annotated[
        str | Sequence[str] | None,
        Option(
            "Let all groups, or those that agree on these columns, inform each other's "
            "catchability.",
            "all|COL[,COL]",
            "the sharing between groups",
            "with groups informing each other's catchability ({0})",
            form="names",
            conflicts=("method", "interval", "bootstrap", "all", "odds_ratio", "open"),
        ),
    ]


class AnswerOptions(SizeOptions, total=False):
    """What `estimate`, `ci` and `report` share."""

    total: Annotated[
        bool,
        Option(
            "Add the sum of the groups, with its interval.",
            None,
            "the total",
            "with a total over the groups",
            conflicts=("all",),
            untaken="refuse",
        ),
    ]
    total_by: Annotated[
        str | Sequence[str] | None,
        Option(
            "Add a total for each value of these columns.",
            "COL[,COL]",
            "the subtotals",
            "with a total for each {0}",
            form="names",
            quoted=True,
            conflicts=("all", "open"),
        ),
    ]
    open: Annotated[
        bool,
        Option(
            "Animals come and go: give the size at each visit.",
            None,
            "the open-population model",
            "with a model that lets animals arrive and leave",
            Section.DESIGNS,
            untaken="refuse",
        ),
    ]


_OVER = Option(
    "Compare the values of this column, such as years or sites.",
    "COL",
    "the comparison",
    "comparing the values of {0}",
    quoted=True,
    conflicts=("open",),
)
Baseline = Annotated[
    str | float | None,
    Option(
        "Compare with this value; by default with the time before, or the first value.",
        "VALUE",
        "the baseline",
        "against the baseline {0}",
        quoted=True,
    ),
]


class CompareOptions(SizeOptions, total=False):
    """The keywords of `compare`."""

    over: Annotated[str, _OVER._replace(required=True)]
    baseline: Baseline


class EstimateOptions(AnswerOptions, total=False):
    """The keywords of `estimate` and `ci`."""

    all: Annotated[
        bool,
        Option(
            "Compare all that apply: estimators in estimate, and intervals in ci.",
            None,
            "the comparison of methods",
            "with every method side by side",
        ),
    ]
    explain: Annotated[
        bool,
        Option(
            "Show the formula with the study's numbers, why it was chosen, and how the file "
            "was read.",
            None,
            "the explanation",
            "with the working",
        ),
    ]


class ReportOptions(AnswerOptions, total=False):
    """The keywords of `report`."""

    title: Annotated[
        str | None,
        Option("The page's title.", "TEXT", "the title", "under the title {0}", quoted=True),
    ]
    over: Annotated[str | None, _OVER]
    baseline: Baseline
    loglinear: Annotated[
        bool,
        Option(
            "For lists: report the log-linear models' average.",
            None,
            "the log-linear models",
            "with log-linear models, which let the lists interact",
            conflicts=(
                "method",
                "interval",
                "bootstrap",
                "heterogeneity",
                "odds_ratio",
                "tag_loss",
                "open",
                "strata",
                "with_replacement",
                "per",
                "unit",
                "biomass",
                "share",
                "total_by",
                "over",
            ),
        ),
    ]


class ModelOptions(ReadOptions, total=False):
    """The keywords of `models`."""

    models: Annotated[
        str | Sequence[str] | None,
        Option(
            "Fit and average only these models.",
            "M0,Mt,...",
            "the choice of models",
            "with only {0}",
        ),
    ]
    loglinear: Annotated[
        bool,
        Option(
            "Fit log-linear models to three or more lists.",
            None,
            conflicts=("likelihood", "models"),
        ),
    ]
    total: Annotated[
        bool, Option("Add the sum of the groups' averages, with its interval.", None, "the total")
    ]
    likelihood: Annotated[
        Likelihood,
        Option(
            "Huggins's likelihood, or that with N as a parameter.",
            "NAME",
            "the likelihood",
            "with the {0} likelihood",
            Section.METHOD,
            "conditional",
            conflicts=("covariate",),
        ),
    ]
    interval: Annotated[
        ModelInterval,
        Option("Each model's interval.", "NAME", section=Section.METHOD, default="profile"),
    ]
    level: Level


class SummaryOptions(ReadOptions, total=False):
    """The keywords of `summarize`."""

    suggest: Annotated[
        bool,
        Option(
            "List the readings that work, with their flags.",
            None,
            "the list of readings",
            "listing the other ways to read the table",
        ),
    ]

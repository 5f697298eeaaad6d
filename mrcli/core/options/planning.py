"""The options of `plan`, `dispersal` and `simulate`."""

from collections.abc import Sequence
from typing import Annotated, Any, TypedDict

from mrcli.core import defaults, limits
from mrcli.core.defaults import Bootstrap, Catches, Interval, Layout, MethodName, Target
from mrcli.core.options.analysis import Level, Seed
from mrcli.core.options.entry import Entry, Option, Range, Section
from mrcli.core.options.reading import ReadOptions

POPULATION = Range(2, limits.PLANNED_POPULATION, "whole")
_REPLICATES = Range(10, limits.REPLICATES, "whole")
_CV = Range(0, 5)
_CHANCE = Range(0.0001, 1)


def _size(name: str, text: str, *, required: bool = True) -> dict[str, Entry]:
    option = Option(text, "N", range=POPULATION, required=required)
    return {name: Entry(name, int if required else int | None, option)}


# Each function's first argument, which may be given by position.
GUESS = _size("n_guess", "Your best guess at the population's size.")
IN_REACH = _size("n", "The fish in the original reach.")
TRUE_SIZE = _size("n", "The true population size; or else that of your own data.", required=False)

Reps = Annotated[
    int,
    Option("Simulated studies.", "N", "", "", Section.METHOD, defaults.REPS, range=_REPLICATES),
]


class PlanOptions(TypedDict, total=False):
    """The keywords of `plan`."""

    visits: Annotated[
        int | Sequence[int] | None,
        Option(
            "The number of visits; by default 2 to 5.",
            "K[,K...]",
            form="list",
            range=Range(2, limits.PLANNED_VISITS, "whole"),
        ),
    ]
    precision: Annotated[
        float | str | Sequence[float | str] | None,
        Option(
            "How near the truth the estimate must be: 0.25, 25 or 25%.",
            "SHARE[,...]",
            form="list",
            range=Range(0.001, 0.99, "share"),
        ),
    ]
    marked: Annotated[
        int | None, Option("The animals already marked.", "M", range=Range(1, kind="whole"))
    ]
    costs: Annotated[
        Sequence[float] | str | None,
        Option(
            "The cost of marking one animal and of checking one; finds the cheapest two visits.",
            "MARK,CHECK",
            form="list",
            range=Range(1e-9),
        ),
    ]
    heterogeneity: Annotated[
        float | None,
        Option(
            "Plan for animals whose catchability varies by this much, as in 0.5.", "CV", range=_CV
        ),
    ]
    level: Level
    reps: Reps
    seed: Seed


class _Runs(TypedDict, total=False):
    reps: Reps
    seed: Seed
    jobs: Annotated[
        int | None,
        Option(
            "The cores to use. The result is the same.",
            "N",
            section=Section.METHOD,
            default=1,
            range=Range(1, 1024, "whole"),
        ),
    ]


class _Reach(TypedDict, total=False):
    q: Annotated[
        float | None, Option("The capture probability in the original reach.", "P", range=_CHANCE)
    ]
    q_expanded: Annotated[
        float | None,
        Option("Or that for the same effort spread over the expanded reach.", "P", range=_CHANCE),
    ]
    expand: Annotated[
        float,
        Option(
            "How many times as long the expanded reach is.",
            "X",
            default=defaults.EXPAND,
            range=Range(1, 100),
        ),
    ]
    inflow: Annotated[
        float,
        Option(
            "Fish that enter for each that leaves; 1 is balanced.",
            "X",
            default=1.0,
            range=Range(0, 100),
        ),
    ]


class DispersalOptions(_Reach, total=False):
    """The keywords of `dispersal`."""

    exit: Annotated[
        float,
        Option(
            "The chance that a fish leaves the original reach between the visits.",
            "P",
            range=Range(0, 0.99),
            required=True,
        ),
    ]
    population: Annotated[
        float | None,
        Option(
            "The whole population; by default the expanded reach and one original reach on each "
            "side.",
            "N",
        ),
    ]


class StreamOptions(_Reach, _Runs, total=False):
    """The keywords of `simulate_dispersal`."""

    max_move: Annotated[
        float, Option("The farthest that a fish moves between the visits.", "X", required=True)
    ]
    reach: Annotated[
        float,
        Option(
            "The original reach's length, in the same unit.", "X", default=30.0, range=Range(1e-6)
        ),
    ]


class _Scenario(TypedDict, total=False):
    sizes: Annotated[
        Sequence[int] | str | None, Option("The catch on each visit.", "N,N[,N...]", form="list")
    ]
    cells: Annotated[
        Sequence[float] | str | None,
        Option(
            "Or two lists: the shares on both, the first only, the second only and neither.",
            "P11,P10,P01,P00",
            form="list",
            range=Range(0, 1),
        ),
    ]
    like: Annotated[Any, Option("Or the catches of your own data.", "FILE")]
    reading: Annotated[
        ReadOptions | None, Option("How to read `like`: the reading keywords of `estimate`.")
    ]
    catches: Annotated[
        Catches,
        Option("Whether catches are fixed or vary about the sizes.", "NAME", default="fixed"),
    ]
    heterogeneity: Annotated[
        float, Option("The coefficient of variation of catchability.", "CV", default=0.0, range=_CV)
    ]
    trap_response: Annotated[
        float,
        Option(
            "How many times as catchable an animal is once caught.",
            "X",
            default=1.0,
            range=Range(0.001, 1000),
        ),
    ]


class _Trials(_Scenario, _Runs, total=False):
    sweep: Annotated[
        Sequence[int] | str | None,
        Option("Scale the catches to each of these means, or to a list of them.", "FROM:TO:STEP"),
    ]


class EstimatorTrialOptions(_Trials, total=False):
    """The keywords of `simulate_estimators`."""

    method: Annotated[
        MethodName | str | Sequence[str] | None,
        Option("The estimators, with commas; by default all that apply.", "NAME", form="names"),
    ]


class IntervalTrialOptions(_Trials, total=False):
    """The keywords of `simulate_intervals`."""

    method: Annotated[
        MethodName | str | None, Option("The estimator; by default the usual one.", "NAME")
    ]
    interval: Annotated[
        Interval | Sequence[Interval] | None,
        Option("The intervals, with commas; by default all that apply.", "NAME", form="names"),
    ]
    bootstrap: Annotated[
        Bootstrap | Sequence[Bootstrap] | None,
        Option("The bootstraps, with commas.", "NAME", form="names"),
    ]
    boot_reps: Annotated[
        int,
        Option(
            "Bootstrap replicates in each study.",
            "N",
            section=Section.METHOD,
            default=defaults.BOOT_REPS,
            range=_REPLICATES,
        ),
    ]
    against: Annotated[
        Target,
        Option(
            "The truth to cover: N, or what the estimator aims at when lists depend.",
            "NAME",
            default="N",
        ),
    ]
    level: Level


class FieldSheetOptions(_Scenario, total=False):
    """The keywords of `simulate_data`. A design gets the value of the one that is its `option`."""

    layout: Annotated[Layout, Option("What a row is.", "NAME", default="log")]
    covariate: Annotated[str | None, Option("Add a length that catchability depends on.", "NAME")]
    strata: Annotated[str | None, Option("Add areas between which animals mix poorly.", "NAME")]
    tag_loss: Annotated[
        float | str | None,
        Option(
            "Give two tags, and lose this share of them.", "SHARE", range=Range(0, 0.95, "share")
        ),
    ]
    with_replacement: Annotated[bool, Option("Let an animal count twice on a visit.")]
    open: Annotated[bool, Option("Let animals die and arrive between visits.")]
    seed: Seed

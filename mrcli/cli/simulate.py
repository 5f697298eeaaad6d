"""`mr simulate`."""

from typing import Any

import click

import mrcli
from mrcli.cli import options
from mrcli.cli.delivery import deliver
from mrcli.cli.flags import bundle
from mrcli.cli.sections import Sectioned
from mrcli.core import defaults

_READING = (
    "col",
    "where",
    "sheet",
    "encoding",
    "date_format",
    "visit_by",
    "yes",
    "transpose",
    "inp_groups",
)

_design = bundle(
    options.true_size("The true population size; with --like, by default its estimate."),
    click.option("--sizes", metavar="N,N[,N...]", help="The catch on each visit."),
    click.option(
        "--cells",
        metavar="P11,P10,P01,P00",
        help="Or two lists: the shares on both, the first only, the second only and neither.",
    ),
    click.option(
        "--like", type=click.Path(), metavar="FILE", help="Or the design of your own data."
    ),
    options.choice(
        "--catches",
        defaults.CATCHES,
        "Whether catches are fixed or vary about the sizes.",
        default="fixed",
    ),
    options.number("--heterogeneity", 0.0, "The coefficient of variation of catchability.", "CV"),
    options.number("--trap-response", 1.0, "How many times as catchable an animal is once caught."),
)
_sweep = click.option(
    "--sweep",
    metavar="FROM:TO:STEP",
    help="Scale the design to each of these mean catches, or to a list of them.",
)
_effort = bundle(
    options.reps("Simulated studies."),
    options.seed,
    click.option(
        "--jobs",
        type=int,
        metavar="N",
        help="The cores to use; by default all. The result is the same.",
    ),
)


def _with_reading(given: dict[str, Any], *more: str) -> dict[str, Any]:
    """Gather the flags that say how to read --like's file."""
    reading = {name: given.pop(name) for name in (*_READING, *more)}
    if given["like"] is None and any(reading.values()):
        raise click.UsageError("Flags such as --where and --col are for --like's file. Add it.")
    return given | {"reading": reading}


@click.group(short_help="How would this design or method behave?")
@options.version
def simulate() -> None:
    """\b
    Examples:
      mr simulate estimators --N 1000 --sizes 32,32,32
      mr simulate intervals --like data.csv
      mr simulate data --N 500 --sizes 80,80,80 -o simulated.csv

    Try methods on made-up studies whose true size is known.
    """


@simulate.command(cls=Sectioned, short_help="The bias and spread of each estimator.")
@_design
@_sweep
@options.method("The estimators, with commas; by default all that apply.", multiple=True)
@_effort
@options.layout
@options.file_reading
@options.output()
def estimators(**given: Any) -> None:
    """\b
    Examples:
      mr simulate estimators --N 1000 --sizes 32,32,32
      mr simulate estimators --like data.csv --heterogeneity 0.5
      mr simulate estimators --N 1000 --sizes 50,50 --sweep 20:200:20

    Give each estimator's mean, bias, standard error and scaled RMSE.
    """
    deliver(mrcli.simulate_estimators, _with_reading(given, "layout"))


@simulate.command(cls=Sectioned, short_help="The coverage and width of each interval.")
@_design
@_sweep
@options.method("The estimator; by default the usual one.")
@options.interval("The intervals, with commas; by default all that apply.", multiple=True)
@click.option(
    "--bootstrap",
    multiple=True,
    metavar="NAME",
    help=f"The bootstraps, with commas: {', '.join(defaults.BOOTSTRAPS)}.",
)
@options.number("--boot-reps", defaults.BOOT_REPS, "Bootstrap replicates in each study.", "N")
@options.choice(
    "--against",
    defaults.TARGETS,
    "The truth to cover: N, or what the estimator aims at when lists depend.",
    default="N",
)
@options.level
@_effort
@options.layout
@options.file_reading
@options.output()
def intervals(**given: Any) -> None:
    """\b
    Examples:
      mr simulate intervals --N 1000 --sizes 30,30
      mr simulate intervals --N 250 --cells .04,.16,.16,.64 --bootstrap imputed
      mr simulate intervals --like data.csv --interval exact,wald

    Give how often each interval covers the truth, and how wide it is.
    """
    deliver(mrcli.simulate_intervals, _with_reading(given, "layout"))


@simulate.command(cls=Sectioned, short_help="Fish that move along a stream.")
@options.capture_effort
@click.option(
    "--max-move",
    type=float,
    required=True,
    metavar="X",
    help="The farthest that a fish moves between the visits.",
)
@options.number("--reach", 30.0, "The original reach's length, in the same unit.")
@_effort
@options.output()
def dispersal(**given: Any) -> None:
    """\b
    Examples:
      mr simulate dispersal --N 100 --q-expanded 0.3 --max-move 60

    Give every fish a place and a move, and survey the stream under the three schemes of
    mr dispersal.
    """
    deliver(mrcli.simulate_dispersal, given)


@simulate.command(cls=Sectioned, short_help="A made-up study in any layout.")
@_design
@click.option(
    "--layout",
    type=click.Choice(defaults.LAYOUTS),
    default="log",
    show_default=True,
    metavar="NAME",
    help=f"What a row is: {', '.join(defaults.LAYOUTS)}.",
)
@click.option("--covariate", metavar="NAME", help="Add a length that catchability depends on.")
@click.option("--strata", metavar="NAME", help="Add areas between which animals mix poorly.")
@click.option("--tag-loss", metavar="SHARE", help="Give two tags, and lose this share of them.")
@click.option("--with-replacement", is_flag=True, help="Let an animal count twice on a visit.")
@click.option("--open", is_flag=True, help="Let animals die and arrive between visits.")
@options.seed
@options.file_reading
@options.output(default="csv", plot=False)
def data(**given: Any) -> None:
    """\b
    Examples:
      mr simulate data --N 500 --sizes 80,80,80 -o simulated.csv
      mr simulate data --N 500 --sizes 150,150,150 --layout removal | mr estimate

    Write one simulated study as a field file. One seed gives the same study in every layout,
    and a simulated_N column holds the true size. For removal, the first size over N is the
    first pass's chance of capture; sizes that differ add a column of effort.
    """
    deliver(mrcli.simulate_data, _with_reading(given), default="csv")

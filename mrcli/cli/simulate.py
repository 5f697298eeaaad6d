"""`mr simulate`."""

from typing import Any

import click

import mrcli
from mrcli.cli import flags, options
from mrcli.cli.delivery import deliver
from mrcli.cli.sections import Sectioned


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
@flags.of_planning("simulate_estimators")
@options.output()
def estimators(**given: Any) -> None:
    """\b
    Examples:
      mr simulate estimators --N 1000 --sizes 32,32,32
      mr simulate estimators --like data.csv --heterogeneity 0.5
      mr simulate estimators --N 1000 --sizes 50,50 --sweep 20:200:20

    Give each estimator's mean, bias, standard error and scaled RMSE.
    """
    deliver(mrcli.simulate_estimators, flags.for_planning("simulate_estimators", given))


@simulate.command(cls=Sectioned, short_help="The coverage and width of each interval.")
@flags.of_planning("simulate_intervals")
@options.output()
def intervals(**given: Any) -> None:
    """\b
    Examples:
      mr simulate intervals --N 1000 --sizes 30,30
      mr simulate intervals --N 250 --cells .04,.16,.16,.64 --bootstrap imputed
      mr simulate intervals --like data.csv --interval exact,wald

    Give how often each interval covers the truth, and how wide it is.
    """
    deliver(mrcli.simulate_intervals, flags.for_planning("simulate_intervals", given))


@simulate.command(cls=Sectioned, short_help="Fish that move along a stream.")
@flags.of_planning("simulate_dispersal")
@options.output()
def dispersal(**given: Any) -> None:
    """\b
    Examples:
      mr simulate dispersal --N 100 --q-expanded 0.3 --max-move 60

    Give every fish a place and a move, and survey the stream under the three schemes of
    mr dispersal.
    """
    deliver(mrcli.simulate_dispersal, flags.for_planning("simulate_dispersal", given))


@simulate.command(cls=Sectioned, short_help="A made-up study in any layout.")
@flags.of_planning("simulate_data")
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
    deliver(mrcli.simulate_data, flags.for_planning("simulate_data", given), default="csv")

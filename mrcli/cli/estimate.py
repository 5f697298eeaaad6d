"""`mr estimate`."""

from typing import Any

import click

import mrcli
from mrcli.cli import asking, flags, options
from mrcli.cli.delivery import deliver
from mrcli.cli.sections import Sectioned


@click.command(cls=Sectioned, short_help="How many are there?")
@flags.of("estimate")
@options.output()
def estimate(**given: Any) -> None:
    """\b
    Examples:
      mr estimate data.csv
      mr estimate --marked 148 --caught 82 --recaptured 39
      mr estimate fish.xlsx --by site,species --total -o estimates.csv
      mr estimate data.csv --all --plot methods.png

    Estimate the population's size. Picks the estimator, gives an interval, and checks the
    sample size and the assumptions. FILE may be a table of counts, a tag log, a row a fish,
    capture histories or removal passes.
    """
    deliver(mrcli.estimate, asking.with_data(given))

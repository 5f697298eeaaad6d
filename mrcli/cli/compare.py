"""`mr compare`."""

from typing import Any

import click

import mrcli
from mrcli.cli import flags, options
from mrcli.cli.delivery import deliver
from mrcli.cli.sections import Sectioned


@click.command(cls=Sectioned, short_help="Have the numbers changed?")
@flags.of("compare", without=("marked", "caught", "recaptured", "n_guess", "biomass"))
@options.output()
def compare(**given: Any) -> None:
    """\b
    Examples:
      mr compare fish.csv --over year --by site --plot trend.png
      mr compare fish.csv --over reach --baseline upper --per metres

    Give the ratio of sizes between years, sites or treatments, with its interval. Over four or
    more numbers or dates, also give the trend. Each has its own chance of capture, so a change
    in that does not pass for a change in numbers.
    """
    deliver(mrcli.compare, flags.typed(given))

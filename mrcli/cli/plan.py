"""`mr plan`."""

from typing import Any

import click

import mrcli
from mrcli.cli import flags, options
from mrcli.cli.delivery import deliver
from mrcli.cli.sections import Sectioned


@click.command(cls=Sectioned, short_help="How many must I catch?")
@flags.of_planning("plan")
@options.output()
def plan(**given: Any) -> None:
    """\b
    Examples:
      mr plan --N-guess 1000
      mr plan --N-guess 1000 --precision 20% --visits 3
      mr plan --N-guess 1000 --marked 150
      mr plan --N-guess 20000 --precision 25% --costs 5,1
      mr plan --N-guess 1000 --heterogeneity 0.5 --visits 4,6,8

    Find the catches that a study needs, the bias and precision that they give, and what
    happens if the guess is off by half or double.
    """
    deliver(mrcli.plan, flags.for_planning("plan", given))

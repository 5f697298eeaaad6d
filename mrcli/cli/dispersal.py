"""`mr dispersal`."""

from typing import Any

import click

import mrcli
from mrcli.cli import flags, options
from mrcli.cli.delivery import deliver
from mrcli.cli.sections import Sectioned


@click.command(cls=Sectioned, short_help="How much does movement bias the estimate?")
@flags.of_planning("dispersal")
@options.output()
def dispersal(**given: Any) -> None:
    """\b
    Examples:
      mr dispersal --N 200 --q 0.5 --exit 0.3
      mr dispersal --N 50 --q-expanded 0.1 --exit 0.5 --inflow 1.5

    Give the bias of Chapman's estimate when fish move in and out of a stream reach, for three
    schemes of equal effort. Standard samples the original reach twice; expanded samples a longer
    reach twice; modified marks in the original reach and recaptures over the longer one.
    """
    deliver(mrcli.dispersal, flags.for_planning("dispersal", given))

"""`mr ci`."""

from typing import Any

import click

import mrcli
from mrcli.cli import asking, flags, options
from mrcli.cli.delivery import deliver
from mrcli.cli.sections import Sectioned


@click.command(cls=Sectioned, short_help="How sure is that?")
@flags.of("ci", everyday=("interval", "bootstrap"))
@options.output()
def ci(**given: Any) -> None:
    """\b
    Examples:
      mr ci data.csv --level 90
      cat data.csv | mr ci --bootstrap imputed
      mr ci data.csv --all

    Give one confidence interval, or all of them side by side. The default, exact, covers the
    truth at least as often as its level says, at any sample size.
    """
    deliver(mrcli.ci, asking.with_data(given))

"""`mr check`."""

from typing import Any

import click

import mrcli
from mrcli.cli import flags, options
from mrcli.cli.delivery import deliver
from mrcli.cli.sections import Sectioned
from mrcli.core.options.reading import OF_SIZES


@click.command(cls=Sectioned, short_help="Do the assumptions hold?")
@flags.of("check", without=OF_SIZES)
@options.output()
def check(**given: Any) -> None:
    """\b
    Examples:
      mr check tags.csv
      mr check visits.csv --by lake --strict

    Check the sample size and the rise of the marked share. With a tag log or histories, also
    test closure, equal catchability, trap response and time variation. A test fails where p is
    below 1 minus the level.
    """
    deliver(mrcli.check, flags.typed(given))

"""`mr summarize`."""

from typing import Any

import click

import mrcli
from mrcli.cli import flags, options
from mrcli.cli.delivery import Delivery
from mrcli.cli.sections import Sectioned
from mrcli.core.options.reading import OF_SIZES


@click.command(cls=Sectioned, short_help="How was my file read?")
@flags.of("summarize", without=(*OF_SIZES, "strata", "covariate"))
@click.option("--histories", is_flag=True, help="Give capture histories, for MARK or R.")
@options.output((*options.FORMATS, "inp"))
def summarize(histories: bool, **given: Any) -> None:
    """\b
    Examples:
      mr summarize tags.csv
      mr summarize field_sheet.csv --suggest
      mr summarize fish.xlsx --by species -o visits.csv
      mr summarize tags.csv --histories -o histories.csv
      mr summarize tags.csv -o histories.inp

    Show the per-visit table, each column's role, and what was set aside and why. The CSV
    output is valid input.
    """
    given = flags.typed(given)
    delivery = Delivery.take(given)
    histories = histories or delivery.format == "inp"
    if given.get("suggest") and histories:
        raise click.UsageError("--suggest lists readings, not histories. Choose a reading first.")
    function: Any = mrcli.histories if histories else mrcli.summarize
    delivery.run(function, given)

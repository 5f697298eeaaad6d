"""`mr models`."""

from typing import Any

import click

import mrcli
from mrcli.cli import flags, options
from mrcli.cli.delivery import deliver
from mrcli.cli.sections import Sectioned
from mrcli.core.options.reading import OF_SIZES


@click.command(cls=Sectioned, short_help="Which model fits these capture histories?")
@flags.of("models", without=(*OF_SIZES, "strata", "with_replacement"))
@options.output()
def models(**given: Any) -> None:
    """\b
    Examples:
      mr models tags.csv
      mr models tags.csv --models Mt,Mth
      mr models rabbits.inp --likelihood full --plot models.png
      mr models clinic.csv police.csv shelter.csv --loglinear

    Fit M0, Mt, Mb, Mtb, Mh, Mth, Mbh and Mtbh, rank them by AIC, and average them. The
    letters say what changes the chance of capture: t the visit, b an earlier capture, h the
    animal. It needs individual marks: a tag log, 0/1 columns, history strings or a MARK .inp
    file.
    """
    deliver(mrcli.models, flags.typed(given))

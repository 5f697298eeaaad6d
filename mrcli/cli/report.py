"""`mr report`."""

from typing import Any

import click

import mrcli
from mrcli.cli import flags, options
from mrcli.cli.asking import answered
from mrcli.cli.delivery import announce, finish
from mrcli.cli.sections import Sectioned
from mrcli.output.terminal import say


@click.command(cls=Sectioned, short_help="A report to hand in: Word, HTML or Excel.")
@flags.of("report")
@click.option(
    "-o",
    "--output",
    type=click.Path(),
    required=True,
    metavar="FILE",
    help="The .docx, .html or .xlsx file to write.",
)
@options.voice
def report(strict: bool, quiet: bool, **given: Any) -> None:
    """\b
    Examples:
      mr report data.csv -o report.html
      mr report fish.xlsx --by species --title "Mill Creek" -o report.docx

    Write a Word document, or a web page that works offline: the answer, the checks, the figures,
    how the file was read, a methods paragraph with references, and what reproduces it. A workbook
    has the same without the figures.
    """
    result = answered(mrcli.report, flags.typed(given), quiet=quiet, for_people=True)
    announce(result, quiet=quiet)
    if not quiet:
        say("Note", f"Wrote {given['output']}.", None)
    finish(result, strict=strict)

"""The flags that say where a result goes."""

from collections.abc import Sequence

import click

import mrcli
from mrcli.cli.flags import Decorator, bundle

CONTEXT = {"help_option_names": ["-h", "--help"], "max_content_width": 80}
FORMATS = ("table", "json", "csv", "markdown")

version = click.version_option(mrcli.__version__, "--version", message="mr %(version)s")


voice = bundle(
    click.option("--strict", is_flag=True, help="Exit with 3 on any warning or failed check."),
    click.option("--quiet", is_flag=True, help="Print no warnings, notes or progress."),
    version,
)


def output(
    formats: Sequence[str] = FORMATS, default: str = "table", *, plot: bool = True
) -> Decorator:
    text = f"By default what -o's ending says, or else {default}."
    where = "Write the result to a file, such as .xlsx or .csv."
    picture = click.option(
        "--plot", type=click.Path(), metavar="FILE", help="Also draw a .png, .svg or .pdf file."
    )
    return bundle(
        click.option("--format", type=click.Choice(formats), help=text),
        click.option("-o", "--output", type=click.Path(), metavar="FILE", help=where),
        *[picture] * plot,
        voice,
    )

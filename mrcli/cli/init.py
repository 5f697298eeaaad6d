"""`mr init`."""

from pathlib import Path
from typing import Any

import click

import mrcli
from mrcli.cli import asking, flags, options
from mrcli.cli.delivery import deliver
from mrcli.cli.sections import Sectioned
from mrcli.core.errors import UsageError
from mrcli.output import files

_NOT_IN_A_RECIPE = ("explain", "marked", "caught", "recaptured", "recipe", "no_recipe")


@click.command(cls=Sectioned, short_help="Answer a few questions about a sheet, once.")
@flags.of("estimate", without=_NOT_IN_A_RECIPE, everyday=("no_input",))
@click.option("-o", "--output", type=click.Path(), metavar="FILE", help="Write the recipe here.")
@options.voice
def init(**typed: Any) -> None:
    """\b
    Examples:
      mr init fish.csv
      mr init marking.csv recapture.csv -o study.mr.toml
      mr init fish.csv --layout removal --by site --no-input

    Ask what the rows and columns of a sheet are, show the counts to confirm, and save the
    answers as a recipe: fish.mr.toml beside fish.csv. Every command then reads the sheet by
    it. A flag is an answer already given.
    """
    from mrcli.cli.interviewing import interviewed, save
    from mrcli.core.request import Request
    from mrcli.reading import pipeline, recipe

    given = asking.with_data(typed, counts=False)
    data, output = given.pop("data"), given.pop("output", None)
    voice = {name: given.pop(name, False) for name in ("strict", "quiet")}
    if output == "-" or any(x == "-" or Path(x).is_fifo() for x in data):
        raise UsageError("A recipe is a file, for data in a file. Name them, in place of a pipe.")
    request = Request("estimate", given)
    path = Path(output) if output else recipe.path_for(data[0])
    if Path(data[0]).exists():
        files.check_destination(path, [*data, given.get("join")], recipe=True)
    if asking.can_ask(given):
        path = interviewed(data, given, path).ending
    elif path.exists():
        raise UsageError(f"{path} exists. Delete it, or name another file with -o.")
    else:
        reading = {"data": data, "given": request.reading}
        dataset = asking.answered(pipeline.read, reading, quiet=voice["quiet"], for_people=False)
        given.pop("no_input", None)
        save(given, dataset, path)
    deliver(mrcli.estimate, {"data": data, "recipe": path, **voice})

"""The flags that several commands share."""

from collections.abc import Sequence
from typing import Any

import click

import mrcli
from mrcli.cli.flags import Decorator, Flag, bundle, flag
from mrcli.core import defaults
from mrcli.core.options.entry import entries
from mrcli.core.options.reading import FileOptions

CONTEXT = {"help_option_names": ["-h", "--help"], "max_content_width": 80}
FORMATS = ("table", "json", "csv", "markdown")

version = click.version_option(mrcli.__version__, "--version", message="mr %(version)s")


def _estimators() -> list[str]:
    from mrcli.designs.closed.estimators import ESTIMATORS
    from mrcli.designs.removal.estimators import ESTIMATORS as OF_PASSES

    return [*ESTIMATORS, *OF_PASSES]


def method(text: str, **more: Any) -> Decorator:
    return click.option(
        "--method", cls=Flag, choices=_estimators, metavar="NAME", help=text, **more
    )


def interval(text: str, **more: Any) -> Decorator:
    return click.option(
        "--interval",
        cls=Flag,
        choices=lambda: defaults.INTERVALS,
        metavar="NAME",
        help=text,
        **more,
    )


def choice(flag: str, names: Sequence[str], text: str, **more: Any) -> Decorator:
    return click.option(flag, type=click.Choice(names), help=text, show_default=True, **more)


def number(flag: str, default: float, text: str, metavar: str = "X") -> Decorator:
    return click.option(flag, default=default, show_default=True, metavar=metavar, help=text)


file_reading = bundle(*(flag(x) for x in entries(FileOptions).values() if x.name != "layout"))
layout = flag(entries(FileOptions)["layout"])

level = click.option(
    "--level",
    default="95%",
    show_default=True,
    metavar="SHARE",
    help="The confidence level: 0.95, 95 or 95%.",
)
seed = number("--seed", defaults.SEED, "The seed for anything random.", "N")


def reps(text: str) -> Decorator:
    return number("--reps", defaults.REPS, text, "N")


def n_guess(text: str, **more: Any) -> Decorator:
    return click.option(
        "--N-guess", "--n-guess", "n_guess", type=float, metavar="N", help=text, **more
    )


def true_size(text: str, **more: Any) -> Decorator:
    return click.option("--N", "--n", "n", type=float, metavar="N", help=text, **more)


capture_effort = bundle(
    true_size("The fish in the original reach.", required=True),
    click.option(
        "--q", type=float, metavar="P", help="The capture probability in the original reach."
    ),
    click.option(
        "--q-expanded",
        type=float,
        metavar="P",
        help="Or that for the same effort spread over the expanded reach.",
    ),
    number("--expand", defaults.EXPAND, "How many times as long the expanded reach is."),
    number("--inflow", 1.0, "Fish that enter for each that leaves; 1 is balanced."),
)

voice = bundle(
    click.option("--strict", is_flag=True, help="Exit with 3 on any warning or failed check."),
    click.option("--quiet", is_flag=True, help="Print no warnings, notes or progress."),
    version,
)


def output(
    formats: Sequence[str] = FORMATS, default: str = "table", *, plot: bool = True
) -> Decorator:
    text = f"By default what -o's ending says, or else {default}."
    picture = click.option(
        "--plot", type=click.Path(), metavar="FILE", help="Also draw a .png, .svg or .pdf file."
    )
    return bundle(
        choice("--format", formats, text),
        click.option(
            "-o", "--output", type=click.Path(), metavar="FILE", help="Write the result to a file."
        ),
        *[picture] * plot,
        voice,
    )

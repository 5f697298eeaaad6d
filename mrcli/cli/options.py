"""The flags that several commands share."""

import os
import stat
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

import click
from click.shell_completion import CompletionItem

import mrcli
from mrcli.core import defaults

Decorator = Callable[[Any], Any]

CONTEXT = {"help_option_names": ["-h", "--help"], "max_content_width": 80}
FORMATS = ("table", "json", "csv", "markdown")

version = click.version_option(mrcli.__version__, "--version", message="mr %(version)s")


def bundle(*decorators: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


class _Listed(click.Option):
    """An option whose choices are in a catalogue, which loads only for help and completion."""

    def __init__(self, *args: Any, catalogue: str, **kwargs: Any) -> None:
        super().__init__(*args, metavar="NAME", **kwargs)
        self._catalogue = catalogue

    def _names(self) -> list[str]:
        module, _, table = self._catalogue.rpartition(".")
        names = getattr(import_module(f"mrcli.{module}"), table)
        return [name for name in names if "bootstrap" not in name]

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        record = super().get_help_record(ctx)
        return record and (record[0], f"{record[1]} One of: {', '.join(self._names())}.")

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        return [CompletionItem(name) for name in self._names() if name.startswith(incomplete)]


def method(text: str, table: str = "ESTIMATORS", **more: Any) -> Decorator:
    return click.option(
        "--method", cls=_Listed, catalogue=f"designs.closed.estimators.{table}", help=text, **more
    )


def interval(text: str, **more: Any) -> Decorator:
    return click.option(
        "--interval",
        cls=_Listed,
        catalogue="stats.intervals.catalogue.INTERVALS",
        help=text,
        **more,
    )


def choice(flag: str, names: Sequence[str], text: str, **more: Any) -> Decorator:
    return click.option(flag, type=click.Choice(names), help=text, show_default=True, **more)


def number(flag: str, default: float, text: str, metavar: str = "X") -> Decorator:
    return click.option(flag, default=default, show_default=True, metavar=metavar, help=text)


def _pairs(_: click.Context, option: click.Parameter, given: Sequence[str]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for text in given:
        key, equals, value = text.partition("=")
        if not (key and equals):
            raise click.BadParameter(f"{text!r} should be written as {option.metavar}.")
        if option.name == "where":
            found.setdefault(key, []).append(value)
        elif key in found and (option.name, key) == ("col", "ignore"):
            # Two warnings may each offer a column to ignore.
            found[key] += f",{value}"
        elif key in found:
            raise click.BadParameter(f"{key!r} is given twice. Give it once.")
        else:
            found[key] = _edges(value) if option.name == "bin" else value
    return found


def _edges(text: str) -> list[float]:
    try:
        return [float(edge) for edge in text.split(",")]
    except ValueError:
        raise click.BadParameter(f"{text!r} should be numbers, such as 0,345,400.") from None


def _names(_: click.Context, __: click.Parameter, given: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(name for text in given for name in text.split(",")))


def _files(context: click.Context, _: click.Parameter, given: Sequence[str]) -> list[str]:
    """The files named, or standard input if something is piped in. Never wait on a terminal."""
    typed = any(context.params.get(name) for name in ("marked", "caught", "recaptured"))
    if context.resilient_parsing or (given and "-" not in given) or (typed and not given):
        return list(given)
    if not _stdin_is_data():
        raise click.UsageError(
            "No data. Give a FILE, pipe one in, or use --marked, --caught and --recaptured."
        )
    return list(given) or ["-"]


def _stdin_is_data() -> bool:
    if sys.stdin is None or sys.stdin.isatty():
        return False
    try:
        return not stat.S_ISCHR(os.fstat(sys.stdin.fileno()).st_mode)
    except (OSError, ValueError):
        return True


def _pair(flag: str, metavar: str, text: str) -> Decorator:
    return click.option(flag, multiple=True, callback=_pairs, metavar=metavar, help=text)


def _typed(flag: str, metavar: str, text: str) -> Decorator:
    return click.option(flag, is_eager=True, metavar=metavar, help=text)


file_reading = bundle(
    _pair("--col", "ROLE=NAME", "The column that plays a role, as in tag=PIT or history=d1:d9."),
    _pair("--where", "COL=VALUE", "Keep only these rows, or FIRST..LAST; COL!=VALUE drops them."),
    click.option("--sheet", metavar="NAME", help="A workbook's sheets, by name or number; or all."),
    click.option("--encoding", metavar="NAME", help="The text encoding, as in cp1250."),
    click.option("--date-format", metavar="FORMAT", help="dmy, mdy, ymd, or as in %d/%m/%Y."),
    choice("--visit-by", defaults.VISIT_SPANS, "Merge dates into visits."),
    _pair("--yes", "ROLE=PATTERN", 'The values that mean yes, as in "recaptured=R*,TL".'),
    click.option("--transpose", is_flag=True, help="Rows are visits and columns are animals."),
    click.option(
        "--inp-groups", type=int, metavar="N", help="How many columns of an .inp are groups."
    ),
)
layout = click.option(
    "--layout",
    type=click.Choice(defaults.LAYOUTS),
    metavar="NAME",
    help=f"What a row is, if it cannot be recognised: {', '.join(defaults.LAYOUTS)}.",
)
reading = bundle(
    click.argument(
        "data", nargs=-1, type=click.Path(readable=False), metavar="[FILE]...", callback=_files
    ),
    _typed("--marked", "M", "The animals marked on the first of two visits."),
    _typed("--caught", "N[,N...]", "The second catch, or every visit's."),
    _typed("--recaptured", "R[,R...]", "The marked animals in each catch."),
    click.option(
        "--by",
        multiple=True,
        callback=_names,
        metavar="COL[,COL]",
        help="Treat each value of these columns as a group.",
    ),
    _pair("--bin", "COL=EDGE,EDGE...", "Group by size class, as in length=0,345,400."),
    layout,
    file_reading,
    click.option("--no-input", is_flag=True, help="Never ask which reading is meant."),
)
covariate = click.option(
    "--covariate",
    multiple=True,
    callback=_names,
    metavar="COL[,COL]",
    help="Catchability depends on these columns, such as length.",
)
with_replacement = click.option(
    "--with-replacement", is_flag=True, help="An animal can count more than once on a visit."
)
two_events = bundle(
    covariate,
    click.option("--strata", metavar="COL", help="The area or period of marking and of recapture."),
    with_replacement,
)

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


sample_guess = n_guess("Judge the sample size against this N, not against the estimate.")
estimating = bundle(
    method("The estimator; by default the recommended one.", "METHODS"),
    interval("The interval; by default exact, or the one that suits the method."),
    choice("--bootstrap", defaults.BOOTSTRAPS, "Use a percentile bootstrap as the interval."),
    level,
    reps("Bootstrap replicates."),
    seed,
    click.option("--total", is_flag=True, help="Add the sum of the groups, with its interval."),
    click.option(
        "--per", metavar="COL|NUMBER", help="Also give the density over this length or area."
    ),
    click.option(
        "--heterogeneity",
        type=float,
        metavar="CV",
        help="For counts or two visits: assume that catchability varies by this much, as in 0.5.",
    ),
    two_events,
    click.option("--tag-loss", metavar="SHARE", help="The share of tags lost between two visits."),
    click.option("--open", is_flag=True, help="Animals come and go: give the size at each visit."),
    sample_guess,
    click.option(
        "--odds-ratio",
        type=float,
        metavar="R",
        help="For two lists: multiply the number never seen by R, as dependence would.",
    ),
    number("--terms", defaults.SERIES_TERMS, "Terms for --method schnabel-series.", "N"),
)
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

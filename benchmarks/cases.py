"""What is timed, against what, and what it may cost."""

import sys
from dataclasses import dataclass
from pathlib import Path

from benchmarks.timing import Command

ROOT = Path(__file__).parent.parent
# These three are not ours to ship. Simulated studies of their sizes stand in without them.
_COTTONTAILS = ROOT.parent / "shared" / "field-files" / "inp_cottontail.inp"
_PIKE = ROOT.parent / "shared" / "peers" / "data" / "data_NorthernPike.csv"
_INJECTORS = ROOT.parent / "shared" / "lists" / "injectors.csv"
_TROUT = ROOT.parent / "shared" / "monitoring" / "data" / "removal_susquehanna.csv"

MR = (sys.executable, "-m", "mrcli")
_READ_CSV = "import pandas, sys; pandas.read_csv(sys.argv[1])"
_BOOTSTRAP = "--N 250 --cells .04,.16,.16,.64 --bootstrap imputed --reps 10000 --boot-reps 5000"
_SHARE = ("--share", "all", "--total")
_BY_SITE, _BY_LENGTH = ("--by", "site"), ("--covariate", "length")


@dataclass(frozen=True)
class Simulated:
    """An input that `inputs.py` writes when a case first needs it."""

    name: str


@dataclass(frozen=True)
class Scratch:
    """A file that a case writes in place of its output."""

    name: str


@dataclass(frozen=True)
class Baseline:
    title: str
    command: Command


@dataclass(frozen=True)
class Case:
    name: str
    title: str
    arguments: Command
    # Words that the output must hold, or the number of sites that it must have rows for.
    gives: str | int
    baseline: Baseline = Baseline("import pandas", (sys.executable, "-c", "import pandas"))
    # The targets, each a most: times the baseline, seconds, seconds over the baseline, and memory.
    ratio: float | None = None
    seconds: float | None = None
    seconds_more: float | None = None
    megabytes: float | None = None
    # 1 where the right answer is a refusal.
    exit_code: int = 0


def _on_sites(command: str, count: int, kind: str) -> Command:
    output = ("-o", Scratch(f"report-{count}.html")) if command == "report" else ()
    return (command, Simulated(f"{count}-{kind}"), *_BY_SITE, *output)


def _sites(
    name: str, title: str, command: str, count: int, kind: str, ratio: float | None, few: int
) -> tuple[Case, Case]:
    """A job on `count` sites, and how its cost grows from `few` sites to ten times as many."""
    job = Case(name, title.format(count), _on_sites(command, count, kind), count, ratio=ratio)
    tenth = Baseline(f"{few:,} of them", (*MR, *_on_sites(command, few, kind)))
    many = _on_sites(command, few * 10, kind)
    return job, Case(f"{name}-x10", title.format(few * 10), many, few * 10, tenth, ratio=12)


def _big_log(name: str, title: str, kind: str, ratio: float | None) -> Case:
    log = Simulated(kind)
    read_csv = Baseline("pandas.read_csv", (sys.executable, "-c", _READ_CSV, log))
    return Case(name, title, ("estimate", log), "20 visits", read_csv, ratio=ratio, megabytes=1000)


_FISH = ("estimate", Simulated("measured-fish"), *_BY_LENGTH)
_TWO_VISITS = ("estimate", Simulated("10000-two-visit-sites"))
_COVERAGE = ("simulate", "intervals", *_BOOTSTRAP.split())
_R_SCRIPT = Baseline("R script", ("Rscript", ROOT / "benchmarks" / "coverage.R"))

_BY_CLASS = ("--lists", "--covariate", "Region,Gender,Age")
_FOUR_LISTS = _INJECTORS if _INJECTORS.exists() else Simulated("injectors")
_WHOSE = "the injectors" if _INJECTORS.exists() else "simulated"

CASES = (
    Case("help", "Help", ["--help"], "Commands"),
    Case(
        "table",
        "One table, the iguanas",
        ["estimate", ROOT / "sample_data" / "iguana.csv"],
        "3 visits",
        ratio=0.7,
    ),
    Case(
        "unequal",
        "A small tag log, with the unequal answer",
        ["estimate", Simulated("small-log")],
        "unequally catchable",
        Baseline("its counts", (*MR, "estimate", Simulated("small-log-counts"))),
        seconds_more=0.15,
    ),
    Case(
        "visits",
        "60 visits, 100,000 captures",
        ["estimate", Simulated("sixty-visits")],
        "60 visits",
        seconds=2,
    ),
    Case(
        "counts",
        "M = n = 2,000,000",
        ["estimate", "--marked", 2_000_000, "--caught", 2_000_000, "--recaptured", 400_000],
        "400,000 recaptures",
        seconds=2,
    ),
    Case("two-visits", "10,000 sites of two visits", _TWO_VISITS, 10_000, ratio=5),
    Case("csv", "The same, as CSV", [*_TWO_VISITS, "--format", "csv"], 10_000, ratio=5),
    *_sites("five", "{:,} sites of five visits", "estimate", 2000, "five-visit-sites", 5, few=2000),
    *_sites("removal", "{:,} removal sites", "estimate", 10_000, "removal-sites", 5, few=2000),
    Case(
        "share",
        f"Sharing, {'the 747 Susquehanna groups' if _TROUT.exists() else '747 removal sites'}",
        ["estimate", _TROUT if _TROUT.exists() else Simulated("747-removal-sites"), *_SHARE],
        "747 groups",
        ratio=5,
    ),
    Case(
        "share-x10",
        "Sharing, 7,470 removal sites",
        ["estimate", Simulated("7470-removal-sites"), *_SHARE],
        7470,
        Baseline("747 of them", (*MR, "estimate", Simulated("747-removal-sites"), *_SHARE)),
        ratio=12,
        megabytes=1000,
    ),
    *_sites("logs", "{:,} tag logs", "estimate", 500, "logs", 15, few=50),
    *_sites("models", "Models, {:,} tag logs", "models", 100, "logs", 13, few=20),
    *_sites("check", "Check, {:,} tag logs", "check", 200, "logs", None, few=200),
    *_sites("report", "Report, {:,} tag logs", "report", 200, "logs", None, few=20),
    Case(
        "wide",
        "300 columns that hold no study",
        ["estimate", Simulated("wide-numbers")],
        "layout cannot be told",
        ratio=5,
        exit_code=1,
    ),
    Case(
        "wide-log",
        "A tag log with 300 idle columns",
        ["estimate", Simulated("wide-log")],
        "5 visits",
        ratio=5,
    ),
    _big_log("million", "Tag log, a million rows", "million-rows", 3),
    _big_log("pooled", "The same, with 12 reaches to warn of", "million-rows-pooled", None),
    Case(
        "million-x10",
        "Tag log, ten million rows",
        ["estimate", Simulated("ten-million-rows")],
        "20 visits",
        Baseline("a million", (*MR, "estimate", Simulated("million-rows"))),
        ratio=12,
    ),
    Case(
        "covariate",
        f"Length as a covariate, {'the 7,805 pike' if _PIKE.exists() else '7,800 fish'}",
        ["estimate", _PIKE, *_BY_LENGTH] if _PIKE.exists() else _FISH,
        "Huggins",
        ratio=5,
    ),
    Case(
        "covariate-x10",
        "Length as a covariate, 78,000 fish",
        ["estimate", Simulated("ten-times-the-fish"), *_BY_LENGTH],
        "Huggins",
        Baseline("7,800 of them", (*MR, *_FISH)),
        ratio=10,
    ),
    Case(
        "models-18",
        f"Models, 18 visits ({'cottontails' if _COTTONTAILS.exists() else 'simulated'})",
        ["models", _COTTONTAILS if _COTTONTAILS.exists() else Simulated("eighteen-visits")],
        "18 visits",
        seconds=3,
    ),
    Case(
        "models-50",
        "Models, 50 visits, 100,000 animals",
        ["models", Simulated("fifty-visits")],
        "50 visits",
        seconds=10,
        megabytes=1000,
    ),
    Case(
        "lists",
        f"Four lists, three covariates ({_WHOSE})",
        ["estimate", _FOUR_LISTS, *_BY_CLASS],
        "4 lists",
        ratio=5,
    ),
    Case(
        "lists-models",
        "Their log-linear models",
        ["models", _FOUR_LISTS, *_BY_CLASS],
        "4 lists",
        ratio=5,
    ),
    Case(
        "people",
        "The same estimate, 100,000 people with a row each",
        ["estimate", Simulated("listed-people"), *_BY_CLASS],
        "100,000 on",
        ratio=10,
    ),
    Case("bootstrap", "Bootstrap coverage", _COVERAGE, "10,000 simulated", _R_SCRIPT, ratio=0.25),
)

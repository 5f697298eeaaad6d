"""What a program can see of mr. `python -m tests.release.survey` records it at a release."""

import dataclasses
import inspect
import json
import re
import shlex
from pathlib import Path

import click
from click.testing import CliRunner

import mrcli
from mrcli.cli.main import mr

HERE = Path(__file__).parent
WRITTEN = HERE / "written"
ROOT = HERE.parent.parent

_SHEET = "sample_data/simulated_field_sheet.csv"
_LOG = "sample_data/simulated_tag_log.csv"
_REMOVAL = "sample_data/simulated_removal.csv"
_COUNTS = [
    f"sample_data/{name}.csv" for name in ("quail", "iguana", "gerking", "heroin", "suicides")
]
_SIMULATE = "simulate data --N 60 --sizes 25,25,25"

COMMANDS = [
    *(f"{run} {name}" for name in (*_COUNTS, _LOG) for run in ("estimate --all", "summarize")),
    *(f"{run} {name}" for name in (*_COUNTS, _LOG, _REMOVAL) for run in ("estimate", "check")),
    *(f"ci {_COUNTS[0]} --interval {name}" for name in ("mid-p", "profile", "wald", "logit")),
    *(f"ci {_COUNTS[2]} --interval {name} --level 90" for name in ("exact", "poisson", "t")),
    f"estimate {_SHEET}",
    f"estimate {_SHEET} --by Species --total",
    f"summarize {_SHEET} --by Species",
    f"summarize {_LOG} --histories",
    f"estimate {_LOG} --where date=2024-06-03..2024-06-07 --N-guess 400",
    f"estimate {_REMOVAL} --total",
    f"estimate {_REMOVAL} --all",
    f"estimate {_COUNTS[4]} --odds-ratio 2",
    f"models {_LOG}",
    f"models {_LOG} --likelihood full --interval log-normal",
    f"models {_LOG} --where date=2024-06-03..2024-06-07 --loglinear",
    "estimate --marked 50 --caught 40 --recaptured 0",
    "estimate --caught 30,30,30 --recaptured 0,1,2",
    "plan --N-guess 1000 --visits 2",
    "plan --N-guess 20000 --precision 25% --costs 5,1",
    "dispersal --N 200 --q 0.5 --exit 0.3",
]
# NumPy does not promise to keep its draws, so only the fields of these are pinned.
DRAWN = [
    f"ci {_COUNTS[0]} --bootstrap imputed --reps 50",
    "plan --N-guess 500 --visits 3 --precision 50 --reps 100",
    "simulate estimators --N 100 --sizes 30,30 --reps 20",
    "simulate intervals --N 100 --sizes 30,30 --reps 20 --boot-reps 20",
    "simulate dispersal --N 100 --q 0.3 --max-move 20 --reps 20",
    _SIMULATE,
]
# Format version 1: each file, and the command that wrote it.
FILES = {
    "visits.csv": f"summarize {_COUNTS[2]}",
    "visits_grouped.csv": f"summarize {_SHEET} --by Species",
    "visits_two.csv": f"summarize {_COUNTS[0]}",
    "passes.csv": f"summarize {_REMOVAL}",
    "histories.csv": f"summarize {_LOG} --histories",
    "histories_grouped.csv": f"summarize {_SHEET} --by Species --histories",
    "histories.inp": f"summarize {_LOG}",
    "histories_grouped.inp": f"summarize {_SHEET} --by Species",
    "simulated_two-visit.csv": "simulate data --N 60 --sizes 25,25 --layout two-visit",
    **{
        f"simulated_{layout}.csv": f"{_SIMULATE} --layout {layout}"
        for layout in ("visits", "log", "catches", "histories", "removal")
    },
}
READ_BACK = [
    *(f"{run} tests/release/written/{name}" for name in FILES for run in ("summarize", "estimate")),
    "estimate tests/release/written/histories_grouped.inp --by group",
    "estimate tests/release/written/histories_grouped.csv --by Species",
]


def printed(command, *more):
    result = CliRunner().invoke(mr, [*shlex.split(command), *more], catch_exceptions=False)
    return result.exit_code, result.stdout


def outcome(command):
    code, text = printed(command, "--format", "json")
    found = json.loads(text)
    return {
        "exit": code,
        "keys": list(found),
        "rows": found["results"],
        "warnings": sorted({warning["code"] for warning in found["warnings"]}),
        "header": printed(command, "--format", "csv")[1].partition("\n")[0].split(","),
    }


def functions():
    """Each function's parameters, in order, as (name, kind, default)."""
    public = {name: getattr(mrcli, name) for name in mrcli.__all__}
    return {
        name: [
            [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
            for p in inspect.signature(function).parameters.values()
        ]
        for name, function in public.items()
        if inspect.isfunction(function)
    }


def flags(command=mr, name="mr"):
    """Each command's flags, with their choices."""
    context = click.Context(command)
    found = {
        name: {
            flag: sorted(item.value for item in option.shell_complete(context, ""))
            for option in command.params
            if isinstance(option, click.Option)
            for flag in option.opts
        }
    }
    for child, subcommand in getattr(command, "commands", {}).items():
        found |= flags(subcommand, f"{name} {child}")
    return found


def row_fields():
    from mrcli import rows

    kinds = {name: kind for name, kind in vars(rows).items() if name.endswith("Row")}
    return {name: [f.name for f in dataclasses.fields(kind)] for name, kind in kinds.items()}


def _documented_codes():
    table = (ROOT / "docs" / "pipelines.md").read_text().partition("| About | Codes |")[2]
    return re.findall(r"`([a-z-]+)`", table.partition("\n\n")[0])


if __name__ == "__main__":
    from mrcli.checks.findings import CHECKS

    from mrcli.reading.columns.vocabulary import ROLES

    for name, command in FILES.items():
        printed(command, "-o", str(WRITTEN / name))
    record = {
        "names": {"all": mrcli.__all__, "roles": list(ROLES)},
        "functions": functions(),
        "flags": flags(),
        "fields": row_fields(),
        "codes": {"warnings": [*_documented_codes(), *CHECKS]},
        "outcomes": {command: outcome(command) for command in (*COMMANDS, *DRAWN, *READ_BACK)},
    }
    sections = (
        f'"{title}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in part.items())
        + "\n}"
        for title, part in record.items()
    )
    (HERE / "recorded.json").write_text("{\n" + ",\n".join(sections) + "\n}\n")

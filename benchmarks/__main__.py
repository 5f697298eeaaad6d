"""Time the cases named. With no name, time them all and rewrite docs/evidence.md's table."""

import argparse
import compileall
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from benchmarks.cases import CASES, MR, ROOT, Case, Scratch, Simulated
from benchmarks.timing import Command, Run, compare

_PAGE = ROOT / "docs" / "evidence.md"
_HEADER = """\
| Name | Case | Time | Memory | Baseline | Its time | Ratio | Target, at most |
|---|---|--:|--:|---|--:|--:|---|"""
_MISSED = "MISSED"
_FIGURES = re.compile(r"^Measured .*\n.*\n\n(\|.*\n)+", re.MULTILINE)
_SITE = re.compile(r"\bS\d+\b")


def _ready(command: Command, folder: Path) -> Command:
    return [_placed(word, folder) for word in command]


def _placed(word: object, folder: Path) -> object:
    if isinstance(word, Scratch):
        return folder / word.name
    if not isinstance(word, Simulated):
        return word
    path = folder / f"{word.name}.csv"
    if not path.exists():
        writer = [sys.executable, "-m", "benchmarks.inputs", word.name, str(path)]
        subprocess.run(writer, check=True)
    return path


def _require_job_done(case: Case, output: str) -> None:
    """Sites that were pooled, or a file that was read another way, would make a case look quick."""
    if isinstance(case.gives, str):
        if case.gives not in output:
            sys.exit(f"{case.name}: the output does not say {case.gives!r}.")
    elif (sites := len(set(_SITE.findall(output)))) != case.gives:
        sys.exit(f"{case.name}: the output has {sites:,} sites, not {case.gives:,}.")


def _targets(case: Case, ours: Run, theirs: Run) -> str:
    judged = (
        ("ratio {:g}", case.ratio, ours.seconds / theirs.seconds),
        ("{:g} s", case.seconds, ours.seconds),
        ("{:g} s more", case.seconds_more, ours.seconds - theirs.seconds),
        ("{:,g} MB", case.megabytes, ours.megabytes),
    )
    return ", ".join(
        wording.format(most) + f" {_MISSED}" * (found > most)
        for wording, most, found in judged
        if most is not None
    )


def _row(case: Case, folder: Path, *, cpu: bool) -> str:
    program = str(case.baseline.command[0])
    if shutil.which(program) is None:
        return f"| `{case.name}` | {case.title} | | | skipped: {program} is not installed | | | |"
    command, baseline = (
        _ready((*MR, *case.arguments), folder),
        _ready(case.baseline.command, folder),
    )
    ours, theirs = compare(command, baseline, cpu=cpu, exit_code=case.exit_code)
    files = [folder / word.name for word in case.arguments if isinstance(word, Scratch)]
    _require_job_done(case, files[0].read_text(encoding="utf-8") if files else ours.output)
    cells = [
        f"`{case.name}`",
        case.title,
        f"{ours.seconds:.2f} s",
        f"{ours.megabytes:,.0f} MB",
        case.baseline.title,
        f"{theirs.seconds:.2f} s",
        f"{ours.seconds / theirs.seconds:.2f}",
        _targets(case, ours, theirs),
    ]
    return f"| {' | '.join(cells)} |"


def _conditions(*, cpu: bool) -> str:
    processor = platform.machine()
    with suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    libraries = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "pandas", "SciPy"))
    return (
        f"Measured in {'CPU' if cpu else 'wall-clock'} time on {os.cpu_count()} cores of "
        f"{processor} under {platform.system()},\n"
        f"with Python {platform.python_version()}, {libraries}."
    )


def main() -> None:
    cases = {case.name: case for case in CASES}
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(cases))
    parser.add_argument("--cpu", action="store_true", help="CPU time, for a busy machine")
    asked = parser.parse_args()
    if unknown := [name for name in asked.names if name not in cases]:
        parser.error(f"no case is named {unknown[0]!r}. The names are: {', '.join(cases)}.")
    # As pip does on installing, and did for pandas.
    compileall.compile_dir(ROOT / "mrcli", quiet=1)
    table = f"{_HEADER}\n"
    print(table, end="")
    with tempfile.TemporaryDirectory() as folder:
        for name in asked.names or cases:
            row = _row(cases[name], Path(folder), cpu=asked.cpu)
            print(row, flush=True)
            table += f"{row}\n"
    if not asked.names:
        figures = f"{_conditions(cpu=asked.cpu)}\n\n{table}"
        page = _FIGURES.sub(lambda _: figures, _PAGE.read_text(encoding="utf-8"), count=1)
        _PAGE.write_text(page, encoding="utf-8")
    sys.exit(_MISSED in table)


main()

"""Time a whole process, and read its peak memory. It needs Linux or macOS."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass

Command = Sequence[object]

# A case and its baseline take turns for about this long, and three times unless that is too long.
_ENOUGH_SECONDS = 4
_FEWEST_TURNS = 3
_TOO_LONG_SECONDS = 10


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str


def _run(command: Command, cpu: bool, exit_code: int = 0) -> Run:
    words = list(map(str, command))
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        began = time.perf_counter()
        process = subprocess.Popen(words, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = usage.ru_utime + usage.ru_stime if cpu else time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        errors.seek(0)
        if process.returncode != exit_code:
            sys.exit(f"{' '.join(words)} failed:\n{errors.read().decode()}")
        output.seek(0)
        megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
        return Run(seconds, megabytes, (errors if exit_code else output).read().decode())


def _typical(runs: Sequence[Run]) -> Run:
    seconds = statistics.median(run.seconds for run in runs)
    return Run(seconds, max(run.megabytes for run in runs), runs[0].output)


def compare(
    command: Command, baseline: Command, *, cpu: bool, exit_code: int = 0
) -> tuple[Run, Run]:
    """The median time and the highest memory of each. They take turns, so both meet any load."""
    ours: list[Run] = []
    theirs: list[Run] = []
    spent = 0.0
    while spent < (_TOO_LONG_SECONDS if len(ours) < _FEWEST_TURNS else _ENOUGH_SECONDS):
        ours.append(_run(command, cpu, exit_code))
        theirs.append(_run(baseline, cpu))
        spent += ours[-1].seconds + theirs[-1].seconds
    return _typical(ours), _typical(theirs)

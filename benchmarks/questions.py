"""How long each question of `mr init` takes to appear: python -m benchmarks.questions.

The first wait includes starting the program. It needs Linux or macOS.
"""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pexpect

from benchmarks.cases import MR, ROOT

_MOST_SECONDS, _RUNS = 1.0, 3
# Each question's words, and the keys that answer it.
_STEPS = (
    ("What is one row", "\r"),
    ("What is one visit", "\r"),
    ("Which rows do you want", "site=S3 year=2021 \r"),
    ("Are these your counts", "\x03"),
)


def _waits(sheet: Path) -> list[float]:
    environment = {**os.environ, "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
    waits, began = [], time.perf_counter()
    program, *words = (*MR, "init", str(sheet))
    child = pexpect.spawn(program, words, env=environment, cwd=ROOT, encoding="utf-8", timeout=20)
    child.delaybeforesend = None
    for question, keys in _STEPS:
        child.expect_exact(question)
        child.expect_exact("goes back")
        waits.append(time.perf_counter() - began)
        began = time.perf_counter()
        child.send(keys)
    child.expect(pexpect.EOF)
    return waits


def main() -> None:
    compileall.compile_dir(ROOT / "mrcli", quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        sheet = Path(folder) / "annotated-log.csv"
        subprocess.run([sys.executable, "-m", "benchmarks.inputs", sheet.stem, sheet], check=True)
        runs = [_waits(sheet) for _ in range(_RUNS)]
    waits = list(map(statistics.median, zip(*runs, strict=True)))
    print(f"A simulated log of 20,000 rows and 60 columns; the median of {_RUNS} runs.")
    for (question, _), wait in zip(_STEPS, waits, strict=True):
        print(f"{wait:5.2f} s  {question}?" + "  MISSED" * (wait > _MOST_SECONDS))
    sys.exit(max(waits) > _MOST_SECONDS)


main()

"""Pools of two small workers, and every way in which they can end."""

import concurrent.futures.process
import multiprocessing
import os
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest

from mrcli.core import parallel
from mrcli.core.remedies import current_voice, speaking
from tests.support import ROOT

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals")

# Its workers say when they are loading, and when they are at work.
SCRIPT = """
import os, sys, time
from mrcli.core import parallel

def work(item):
    if item:
        os.write(1, b"working\\n")
        time.sleep(0.05)

if __name__ == "__main__":
    parallel._START = sys.argv[1]
    parallel._WORTH_A_POOL_SECONDS[sys.argv[1]] = 0
    try:
        list(parallel.in_parallel(work, range(9999), 2))
    except KeyboardInterrupt:
        sys.exit(130)
else:
    os.write(1, b"loading\\n")
    time.sleep(0.3)
"""


@pytest.fixture(autouse=True)
def _always_a_pool(monkeypatch):
    monkeypatch.setitem(parallel._WORTH_A_POOL_SECONDS, parallel._START, 0)


def where_and_how(item):
    return item, os.getpid(), current_voice()


def dies_in_a_worker(item):
    if item == 3 and multiprocessing.parent_process():
        os.kill(os.getpid(), signal.SIGKILL)
    return item * item


def test_results_come_in_order_and_in_the_callers_voice():
    with speaking("plain"):
        items, places, voices = zip(*parallel.in_parallel(where_and_how, range(9), 2), strict=True)
    assert items == tuple(range(9)) and len(set(places)) > 1 and set(voices) == {"plain"}
    assert not multiprocessing.active_children()


def test_a_killed_workers_share_is_still_done():
    assert list(parallel.in_parallel(dies_in_a_worker, range(9), 2)) == [n * n for n in range(9)]
    assert not multiprocessing.active_children()


def test_windows_gets_61_workers_at_most_and_no_pool_is_no_failure(monkeypatch):
    asked = []

    def no_pool(workers, *_):
        asked.append(workers)
        raise OSError("no semaphores")

    monkeypatch.setattr(concurrent.futures.process, "ProcessPoolExecutor", no_pool)
    monkeypatch.setattr(sys, "platform", "win32")
    assert list(parallel.in_parallel(abs, range(99), 64)) == list(range(99)) and asked == [61]


def test_windows_ignores_ctrl_c_only_while_a_worker_starts(monkeypatch):
    ignoring = []
    kernel = SimpleNamespace(SetConsoleCtrlHandler=lambda _, ignore: ignoring.append(ignore))
    monkeypatch.setattr("ctypes.windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(OSError), parallel._interrupts_held():
        assert ignoring == [True]
        raise OSError("no more processes")
    assert ignoring == [True, False]


@pytest.mark.parametrize(
    "start, cue, stop, code",
    [
        ("fork", b"working", lambda pid: os.kill(pid, signal.SIGTERM), -signal.SIGTERM),
        ("fork", b"working", lambda pid: os.killpg(pid, signal.SIGINT), 130),
        ("spawn", b"loading", lambda pid: os.killpg(pid, signal.SIGINT), 130),
    ],
    ids=["SIGTERM", "Ctrl-C", "Ctrl-C as workers start"],
)
def test_no_worker_outlives_its_parent(start, cue, stop, code, file):
    running = subprocess.Popen(
        [sys.executable, file(SCRIPT.encode(), "script.py"), start],
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert running.stdout.readline().strip() == cue
    stop(running.pid)
    # The pipes close only when the workers, which share them, have gone too.
    assert running.communicate(timeout=60)[1] == b"" and running.returncode == code

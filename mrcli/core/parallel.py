"""Share work among the cores where that pays, and leave no process behind."""

import os
import signal
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, TypeVar

from mrcli.core import progress
from mrcli.core.remedies import Voice, current_voice, speaking

if TYPE_CHECKING:
    from collections.abc import Generator
    from concurrent.futures import Future

T = TypeVar("T")
R = TypeVar("R")

# Forking starts at once, but is unsafe on macOS and missing on Windows.
_START = "fork" if sys.platform == "linux" else "spawn"
# A spawned worker must first load Python and NumPy.
_WORTH_A_POOL_SECONDS = {"fork": 0.3, "spawn": 2.0}
# ProcessPoolExecutor refuses more on Windows.
_MOST_ON_WINDOWS = 61
_WAITING_A_WORKER = 3


def in_parallel(work: Callable[[T], R], items: Sequence[T], jobs: int | None) -> Iterator[R]:
    """Results in order, from `jobs` processes or one a core, with few results waiting.

    The first item is timed, to see whether a pool would pay. If the pool cannot start, or loses a
    worker, this process does what is left, and the results are the same.
    """
    if not items:
        return
    voice, began = current_voice(), time.perf_counter()
    first = _silently(work, items[0], voice)
    long = (time.perf_counter() - began) * len(items) >= _WORTH_A_POOL_SECONDS[_START]
    yield first
    done, workers = 1, min(_most_workers(jobs), len(items) - 1)
    if long and workers > 1:
        with closing(_pooled(work, items[1:], workers, voice)) as results:
            for result in results:
                done += 1
                yield result
    yield from (_silently(work, item, voice) for item in items[done:])


def _most_workers(jobs: int | None) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    wanted = jobs or cores or 1
    return min(wanted, _MOST_ON_WINDOWS) if sys.platform == "win32" else wanted


def _pooled(
    work: Callable[[T], R], items: Sequence[T], workers: int, voice: Voice
) -> "Generator[R, None, None]":
    """The results in order, for as long as the pool holds."""
    import multiprocessing
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    if multiprocessing.parent_process() is not None:
        return
    try:
        pool = ProcessPoolExecutor(workers, multiprocessing.get_context(_START), _start_worker)
    except (OSError, NotImplementedError):
        return
    pending: deque[Future[R]] = deque()
    try:
        for item in items:
            with _interrupts_held():
                pending.append(pool.submit(_silently, work, item, voice))
            if len(pending) > _WAITING_A_WORKER * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    # An error of the work's own is raised again when this process meets the same item.
    except (BrokenProcessPool, OSError):
        return
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker started in here inherits a deafness to Ctrl-C, which is the parent's to handle."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker() -> None:
    import threading

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A parent that is killed cannot stop its workers, so they watch it."""
    import multiprocessing

    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(1)


def _silently(work: Callable[[T], R], item: T, voice: Voice) -> R:
    """The caller reports progress over the items, so the work inside one must not."""
    with progress.listening(None), speaking(voice):
        return work(item)

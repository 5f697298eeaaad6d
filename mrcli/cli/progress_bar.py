"""A progress bar on a terminal, for work that turns out to be long."""

import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from mrcli.core import progress
from mrcli.output.terminal import say

_SHOW_AFTER_SECONDS = 0.6
_REDRAW_SECONDS = 0.1


class _Bar:
    def __init__(self) -> None:
        self._due = time.monotonic() + _SHOW_AFTER_SECONDS
        self._on_terminal = sys.stderr.isatty()
        self._display: Any = None
        self._said: set[str] = set()

    def update(self, label: str, done: int, total: int | None) -> None:
        if total is None and label not in self._said:
            self._said.add(label)
            say("Note", label, None)
        if total is None or not self._on_terminal or time.monotonic() < self._due:
            return
        self._due = time.monotonic() + _REDRAW_SECONDS
        if self._display is None:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TaskProgressColumn

            columns = ("{task.description}", BarColumn(), TaskProgressColumn())
            self._display = Progress(
                *columns, console=Console(stderr=True), transient=True, auto_refresh=False
            )
            self._display.add_task(label)
            self._display.start()
        [task] = self._display.task_ids
        self._display.update(task, description=label, completed=done, total=total, refresh=True)

    def close(self) -> None:
        if self._display is not None:
            self._display.stop()


@contextmanager
def progress_bar(*, quiet: bool) -> Iterator[None]:
    bar = _Bar()
    with closing(bar), progress.listening(None if quiet else bar.update):
        yield

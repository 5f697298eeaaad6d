"""Long loops report here; the command line decides whether anything is drawn."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

# Called with a label, the steps done and the steps in all; or with a remark, and None for those.
Listener = Callable[[str, int, int | None], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report(label: str, done: int, total: int | None) -> None:
    if (notify := _listener.get()) is not None:
        notify(label, done, total)


def forewarn(remark: str) -> None:
    """Say what will be slow, and why."""
    report(remark, 0, None)


def tracked(steps: Iterable[T], total: int, label: str) -> Iterator[T]:
    for done, step in enumerate(steps, start=1):
        yield step
        report(label, done, total)

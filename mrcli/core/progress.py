"""Long loops report here; the command line decides whether anything is drawn."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

# Called with a label, the steps done and the steps in all.
Listener = Callable[[str, int, int], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report(label: str, done: int, total: int) -> None:
    if (notify := _listener.get()) is not None:
        notify(label, done, total)


def tracked(steps: Iterable[T], total: int, label: str) -> Iterator[T]:
    for done, step in enumerate(steps, start=1):
        yield step
        report(label, done, total)

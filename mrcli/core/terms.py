"""The words for a study: animals and visits, or people and lists.

A message picks its words as it is composed, so the user's own text in it is never touched.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_of_lists: ContextVar[bool] = ContextVar("of_lists", default=False)
_FOR_LISTS = {
    "animal": "person",
    "animals": "people",
    "visit": "list",
    "visits": "lists",
    "two-visit": "two-list",
    "tag": "identifier",
    "tags": "identifiers",
    "capture": "entry",
    "captures": "entries",
    "recapture": "match",
    "recaptures": "matches",
    "marked": "first list",
    "marks": "the first list",
    "catches": "the second list",
    "caught": "second list",
    "recaptured": "matched",
    "catch": "list size",
    "catchable": "likely to be listed",
    "equally catchable": "equally likely to be listed",
    "nothing was recaptured": "the lists share nobody",
    "it needs at least 3 recaptures": "it needs at least 3 matches",
    "compare models of capture": "compare models",
    "work out the catch that a study would need": "work out how long the lists would need to be",
    "catchability": "their chance of being listed",
}


@contextmanager
def wording(*, lists: bool) -> Iterator[None]:
    """Speak of people and lists within this block, if `lists` or if an outer block does."""
    token = _of_lists.set(lists or _of_lists.get())
    try:
        yield
    finally:
        _of_lists.reset(token)


def either(usual: str, of_lists: str) -> str:
    return of_lists if _of_lists.get() else usual


def word(usual: str) -> str:
    """One of the program's own words, never the user's."""
    return either(usual, _FOR_LISTS.get(usual, usual))


def counted(count: float, noun: str) -> str:
    """As in "3 animals" or "3 people"."""
    return f"{count:,.0f} {word(noun if count == 1 else f'{noun}s')}"

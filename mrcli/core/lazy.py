"""Things that are worked out when they are first wanted, so that a small run starts soon."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, AnyStr, TypeVar, cast

T = TypeVar("T")


class Lazy(Mapping[str, T]):
    def __init__(self, keys: Iterable[str], make: Callable[[str], T]) -> None:
        self._keys, self._make = tuple(keys), make
        self._made: dict[str, T] = {}

    def __getitem__(self, key: str) -> T:
        if key not in self._made:
            if key not in self._keys:
                raise KeyError(key)
            self._made[key] = self._make(key)
        return self._made[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)


class _Pattern:
    def __init__(self, text: Any, flags: int) -> None:
        self._text, self._flags = text, flags

    def __getattr__(self, name: str) -> Any:
        found = vars(self)[name] = getattr(re.compile(self._text, self._flags), name)
        return found


def pattern(text: AnyStr, flags: int = 0) -> re.Pattern[AnyStr]:
    """`re.compile`, put off until one of the pattern's methods is used."""
    return cast("re.Pattern[AnyStr]", _Pattern(text, flags))

"""Run an analysis on every group, so that one bad group never stops the others."""

from collections.abc import Callable, Iterable
from operator import mul
from typing import TypeVar

from mrcli.core.dataset import Dataset, Group
from mrcli.core.errors import DataError
from mrcli.core.notices import FAILED, Notice
from mrcli.core.progress import tracked
from mrcli.core.remedies import spelled
from mrcli.core.study import Study

T = TypeVar("T")


def each_group(
    dataset: Dataset, analyse: Callable[[Group, Study], T], notices: list[Notice], label: str
) -> list[tuple[Group, T | str]]:
    """Each group with its outcome, or with its error as text. Without groups, errors are raised."""
    outcomes: list[tuple[Group, T | str]] = []
    for group in tracked(dataset.groups, len(dataset.groups), label):
        try:
            if group.study is None:
                raise DataError(group.error)
            outcomes.append((group, analyse(group, group.study)))
        except DataError as error:
            if not dataset.grouped:
                raise DataError(f"{dataset.name}: {error}") from None
            notices.append(Notice(FAILED, str(error), group.labels))
            outcomes.append((group, str(error)))
    return outcomes


def require_estimable(study: Study) -> None:
    """Refuse a study that can say nothing about N."""
    if study.active_visits == 0:
        raise DataError("nothing was caught, so there is no estimate. Check the counts.")
    if study.removal and study.visits < 2:
        raise DataError("a removal estimate needs at least two passes. Add the later ones.")
    if study.removal:
        return
    if study.record and study.visits == 1:
        raise DataError(
            f"one list has no visits to compare. Estimate it with no {spelled(method=...)}."
        )
    if not any(study.newly_marked[:-1]) and study.visits > 1:
        raise DataError(
            "no animal was marked before the last visit, so there is no estimate. "
            f"Check the marks, or leave this group out with {spelled(where=...)}."
        )
    if not any(map(mul, study.caught, study.marked)):
        raise DataError(
            "nothing was caught after the marks were released, so there is no estimate. "
            "It takes at least two visits with a catch."
        )


class ReadingCodes:
    """The codes of the warnings from reading that bear on each group."""

    def __init__(self, dataset: Dataset) -> None:
        self._by_group: dict[tuple[str, ...], list[str]] = {}
        for notice in dataset.notices:
            if notice.warning:
                self._by_group.setdefault(tuple(notice.group.values()), []).append(notice.code)

    def of(self, group: Group, more: Iterable[Notice] = ()) -> tuple[str, ...]:
        codes = [notice.code for notice in more if notice.warning]
        if self._by_group:
            key = tuple(group.labels.values())
            # A file among several is the first label of each of its groups.
            scopes = ((), key[:1], key)
            codes[:0] = [code for scope in scopes for code in self._by_group.get(scope, ())]
        return tuple(dict.fromkeys(codes))

"""Run an analysis on every group, so that one bad group never stops the others."""

from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from mrcli.core.arguments import many
from mrcli.core.dataset import Dataset, Group
from mrcli.core.errors import DataError, NotApplicable, UsageError
from mrcli.core.notices import FAILED, NO_EFFECT, Notice
from mrcli.core.progress import tracked
from mrcli.core.remedies import spelled
from mrcli.core.study import Study
from mrcli.core.terms import wording
from mrcli.core.wording import listing, quoted
from mrcli.designs.protocol import Design, unless_failed
from mrcli.reading.table import squashed

T = TypeVar("T")
P = ParamSpec("P")


def in_its_words(
    analyse: Callable[Concatenate[Dataset, P], T],
) -> Callable[Concatenate[Dataset, P], T]:
    """Have an analysis speak of people and lists where its dataset holds them."""

    @wraps(analyse)
    def worded(dataset: Dataset, /, *arguments: P.args, **keywords: P.kwargs) -> T:
        with wording(lists=dataset.of_lists):
            return analyse(dataset, *arguments, **keywords)

    return worded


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


def by_design(
    dataset: Dataset,
    design_of: Callable[[Study], Design[Any]],
    work: Callable[[Design[Any], list[Study]], Sequence[T | DataError]],
    notices: list[Notice],
) -> list[tuple[Group, tuple[Design[Any], T] | str]]:
    """As `each_group`, with each design working on all its studies as one batch."""
    studies = [group.study for group in dataset.groups if group.study]
    found: dict[int, tuple[Design[Any], T] | DataError] = {}
    batches: dict[Design[Any], list[Study]] = {}
    for study in studies:
        try:
            batches.setdefault(design_of(study), []).append(study)
        except NotApplicable as refusal:
            found[id(study)] = refusal
    for design, batch in batches.items():
        for study, outcome in zip(batch, work(design, batch), strict=True):
            found[id(study)] = outcome if isinstance(outcome, DataError) else (design, outcome)
    errors = [outcome for outcome in found.values() if isinstance(outcome, DataError)]
    refusals = {str(error) for error in errors if isinstance(error, NotApplicable)}
    if len(errors) == len(found) and len(refusals) == 1:
        raise NotApplicable(f"{dataset.name}: {refusals.pop()}")
    return each_group(
        dataset, lambda _, study: unless_failed(found[id(study)]), notices, "Gathering"
    )


def label_names(groups: Sequence[Group], option: str, given: str | Sequence[str]) -> list[str]:
    """The grouping columns that an option names, whatever their letter case."""
    known = {squashed(name): name for group in groups for name in group.labels}
    for name in map(str, many(given)):
        if squashed(name) not in known:
            raise UsageError(
                f"{spelled(**{option: ...})} names {quoted(name)}, which does not divide the "
                f"groups. Add it to {spelled(by=...)}"
                + (f", or use one of: {listing(known.values())}." if known else ".")
            )
    return list(dict.fromkeys(known[squashed(str(name))] for name in many(given)))


class ReadingCodes:
    """The codes of the warnings from reading that bear on each group."""

    def __init__(self, dataset: Dataset) -> None:
        self._by_group: dict[tuple[str, ...], list[str]] = {}
        for notice in dataset.notices:
            # An idle option is a fault of the command, not of any row.
            if notice.warning and notice.code != NO_EFFECT:
                self._by_group.setdefault(tuple(notice.group.values()), []).append(notice.code)

    def of(self, group: Group, more: Iterable[Notice] = ()) -> tuple[str, ...]:
        codes = [notice.code for notice in more if notice.warning]
        if self._by_group:
            key = tuple(group.labels.values())
            # A file among several is the first label of each of its groups.
            scopes = ((), key[:1], key)
            codes[:0] = [code for scope in scopes for code in self._by_group.get(scope, ())]
        return tuple(dict.fromkeys(codes))

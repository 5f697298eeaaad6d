"""Counts given as flags or keywords, in place of a file."""

from typing import Any

import numpy as np

from mrcli.core import limits
from mrcli.core.dataset import Dataset, Group, Reading
from mrcli.core.errors import DataError, MrError, UsageError
from mrcli.core.remedies import Remedy, option_name, spelled
from mrcli.core.study import ImpossibleVisit, Study
from mrcli.core.wording import quoted
from mrcli.designs.lists.record import as_lists
from mrcli.designs.removal.record import Removals
from mrcli.reading import no_effect
from mrcli.reading.columns.extent import typed_extent
from mrcli.reading.options import Options

NAME = "the counts given"


def _examples() -> str:
    two = spelled(marked=148, caught=82, recaptured=39)
    return f"as in {two}, or {spelled(caught=[155, 175, 131], recaptured=[0, 109, 116])}"


def read(marked: Any, caught: Any, recaptured: Any, options: Options) -> Dataset:
    layout, extent = options.layout, typed_extent(options.per)
    if options.per is not None and extent is None:
        raise UsageError(f"With no file, {spelled(per=...)} takes a number, not a column's name.")
    marks, catches, again = (
        _whole_numbers(name, value)
        for name, value in (("marked", marked), ("caught", caught), ("recaptured", recaptured))
    )
    try:
        if layout == "removal" and catches and not (marks or again):
            study = Study.without_marks(_numbered(len(catches)), catches, Removals())
        else:
            study = _study(marks, catches, again, repeats=options.with_replacement)
            layout = "two-visit" if study.visits == 2 and marks else "visits"
    except ImpossibleVisit as error:
        visit = f", visit {error.visit + 1}" * (len(catches) > 1)
        said = (
            f"{option_name(f'--{error.role}')}{visit}: {error}. Check the counts and their order."
        )
        raise DataError(
            said, remedies=[] if options.lists else _repeats_would_do(marks, catches, again)
        ) from None
    study = as_lists(study) if options.lists else study
    notices = []
    if options.layout not in (None, layout, "two-visit", "visits"):
        notices.append(no_effect.notice(f"these counts are of the {layout} layout", layout=...))
    return Dataset(NAME, [Group({}, study, extent=extent)], [Reading(NAME, layout, ())], notices)


def _repeats_would_do(marks: list[int], catches: list[int], again: list[int]) -> list[Remedy]:
    try:
        _study(marks, catches, again, repeats=True)
    except MrError:
        return []
    return [Remedy("If an animal could be counted twice", {"with_replacement": True})]


def _study(marks: list[int], catches: list[int], again: list[int], *, repeats: bool) -> Study:
    marked, caught, recaptured = map(option_name, ("--marked", "--caught", "--recaptured"))
    if not catches or not again:
        raise UsageError(f"Give both {caught} and {recaptured}, {_examples()}.")
    if len(catches) != len(again):
        raise UsageError(
            f"{caught} has {len(catches)} counts and {recaptured} has {len(again)}. "
            f"Give one of each for every visit, {_examples()}."
        )
    if len(catches) == 1 and len(marks) == 1:
        return Study.two_visits(marks[0], catches[0], again[0], with_replacement=repeats)
    if marks or len(catches) == 1:
        raise UsageError(
            f"{marked} is the first of two visits, and goes with one catch, {_examples()}."
        )
    new = tuple(max(n - m, 0) for n, m in zip(catches, again, strict=True))
    columns = (tuple(catches), tuple(again), new, (0,) * len(new))
    return Study(_numbered(len(new)), *columns, with_replacement=repeats)


def _numbered(visits: int) -> tuple[str, ...]:
    return tuple(str(visit + 1) for visit in range(visits))


def _whole_numbers(name: str, given: Any) -> list[int]:
    if given is None:
        return []
    numbers, option = [], option_name(f"--{name}")
    for value in given.split(",") if isinstance(given, str) else np.ravel(given).tolist():
        try:
            number = float(value)
        except (TypeError, ValueError):
            problem = f"{quoted(str(value))} is not a number. Give whole counts, {_examples()}"
            raise UsageError(f"{option}: {problem}.") from None
        if number < 0:
            raise DataError(f"{option}: {value} is negative. A count is 0 or more.")
        if number > limits.COUNT:
            raise DataError(f"{option}: {value} is past the limit of {limits.COUNT:,} for a count.")
        if not number.is_integer():
            raise DataError(f"{option}: {value} is not a whole number. Give the count itself.")
        numbers.append(int(number))
    return numbers

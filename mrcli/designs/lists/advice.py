"""Warnings about how lists overlap, and about their covariates."""

from collections.abc import Iterator

import numpy as np

from mrcli.core.notices import Notice, warning
from mrcli.core.wording import plural, quoted
from mrcli.designs.lists.table import ListTable
from mrcli.stats.sample_size import FEWEST_RECAPTURES

# With a larger share of people lacking a value, the classes rest much on how they were shared out.
_MUCH_MISSING = 0.2
# No model is to be trusted for a hundred people on no list for each one listed.
_LEAST_COMPLETE = 0.01


def about_overlaps(table: ListTable) -> Iterator[Notice]:
    names, overlaps = [quoted(name) for name in table.names], table.overlaps
    for inner, outer in table.nested().items():
        effect = "it adds nobody, and says nothing of those on no list"
        if len(names) - len(table.nested()) == 1:
            effect = f"{names[outer]} only seems complete, and the estimate is too low"
        yield warning(
            "list-inside-another",
            f"Everybody on {names[inner]} is also on {names[outer]}. If one was drawn from the "
            f"other, {effect}.",
        )
    for place in np.flatnonzero((np.count_nonzero(overlaps, axis=1) == 1) & bool(table.on_several)):
        yield warning(
            "list-apart",
            f"Nobody on {names[place]} is on another list. If it covers other people than the "
            "rest, or could not be matched with them, the estimate is too high: leave it out.",
        )


def about_size(size: float | None, table: ListTable) -> Iterator[Notice]:
    if size and table.seen < _LEAST_COMPLETE * size:
        yield warning(
            "few-listed",
            f"The lists would hold under {_LEAST_COMPLETE:.0%} of the population. So large an "
            "estimate more often means that some lists exclude each other, or that matches were "
            "missed. Check the overlaps before you report it.",
        )


def about_table(table: ListTable) -> Iterator[Notice]:
    yield from about_overlaps(table)
    if table.incomplete:
        said = (
            f"A covariate is missing for {plural(table.incomplete, 'person', 'people')} of "
            f"{table.seen:,.0f}. They stay in, shared among the classes as those on the same "
            "lists are. The intervals do not allow for that."
        )
        much = table.incomplete > _MUCH_MISSING * table.seen
        yield Notice("missing-covariate", said, warning=much)
    several = table.counts[table.on.sum(axis=1) > 1].sum(axis=0)
    matched = {pair: several[members].sum() for pair, members in table.members().items()}
    if matched and (fewest := min(matched.values())) < FEWEST_RECAPTURES <= table.on_several:
        name, value = min(matched, key=matched.__getitem__)
        yield warning(
            "few-recaptures",
            f"Of those whose {quoted(name)} is {quoted(value)}, two lists or more share only "
            f"{fewest:,.0f}, so that class's size is unsteady. Merge it with another.",
        )

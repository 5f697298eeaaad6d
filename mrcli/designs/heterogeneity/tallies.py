"""What the fit needs of a study: its catches, and its animals in classes of one likelihood."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mrcli.core import limits
from mrcli.core.samples import Array
from mrcli.core.study import Study

# Where more of the animals died or went untagged, that alone bends the catches and the overlaps,
# so they cannot show a trap response or dependence between pairs.
_MOST_INTERRUPTED = 0.1


class FrequencyTallies(NamedTuple):
    """Studies, one a row, whose animals fall in the same classes.

    A class was caught `times` times in its first `exposure` visits, which are all of them unless
    it died. On its first `waited` visits it had no tag yet, and may have been let go without one.
    """

    times: Array
    exposure: Array
    waited: Array
    animals: Array
    caught: Array
    # The share of each visit's unmarked catch that was let go without a tag.
    untagged: Array
    rough_size: Array

    @classmethod
    def stack(cls, many: Sequence[FrequencyTallies]) -> FrequencyTallies:
        rows = zip(*(one[3:] for one in many), strict=True)
        return cls(*many[0][:3], *map(np.concatenate, rows))

    @property
    def visits(self) -> int:
        return int(self.caught.shape[-1])

    @property
    def seen(self) -> Array:
        return self.animals.sum(axis=-1)

    @property
    def dead(self) -> Array:
        """Those gone before the last visit."""
        return (self.animals * (self.exposure < self.visits)).sum(axis=-1)

    @property
    def rough_chances(self) -> Array:
        return self.caught / self.rough_size[:, None]

    def first_visits(self, lengths: Array) -> Array:
        """A row a class, with 1 on its first so many visits."""
        return (np.arange(self.visits) < lengths[:, None]).astype(float)


class TalliedStudy(NamedTuple):
    """One study, as a batch of one."""

    tallies: FrequencyTallies
    # The animals by history, numbered in binary, where pairs of visits are to be compared.
    table: Array | None = None
    may_respond: bool = True
    lists: bool = False


def sample_of(study: Study) -> TalliedStudy:
    """Visits with no catch are left out."""
    histories = study.histories
    if histories is None:
        raise ValueError("unequal catchability can be measured only from capture histories")
    caught = np.maximum(study.caught, histories.caught)
    active = caught > 0
    reached = np.cumsum(active)
    visits = int(reached[-1])

    # Those caught once and not followed, with or without a history, died or went untagged.
    unfollowed = histories.lost & (histories.captures == 1)
    ended = histories.tally(histories.first, unfollowed) + caught - histories.caught
    died = np.clip(np.subtract(study.lost, study.marked_lost), 0, ended)
    let_go = (ended - died) * (reached < visits)
    unmarked = histories.tally(histories.first) + caught - histories.caught

    followed = histories.animals * ~unfollowed
    exposure = np.where(histories.lost, reached[histories.last], visits)
    waited = np.concatenate([reached[histories.first], reached]) - 1
    keys = (
        np.concatenate([histories.captures, np.ones(caught.size, int)]),
        np.concatenate([exposure, reached]),
        np.clip(waited, 0, (reached * (let_go > 0)).max()),
    )
    animals = np.concatenate([followed, ended - let_go])
    real, shape = (animals > 0) & (keys[0] > 0), (visits + 1,) * 3
    classes, members = np.unique(np.ravel_multi_index(keys, shape)[real], return_inverse=True)
    counts = study.counts
    schnabel = counts.caught @ counts.marked / (study.recaptures + 0.5)
    times, exposures, waits = np.unravel_index(classes, shape)
    tallies = FrequencyTallies(
        times,
        exposures,
        waits,
        animals=np.bincount(members, animals[real])[None],
        caught=caught[active][None],
        untagged=(let_go / np.maximum(unmarked, 1))[active][None],
        rough_size=np.array([max(schnabel, study.seen + 1, caught.max() + 1)]),
    )
    orderly = bool(tallies.dead[0] + let_go.sum() <= _MOST_INTERRUPTED * tallies.seen[0])
    table = None
    if orderly and visits <= limits.LISTS:
        numbers = histories.patterns[:, active] @ 2 ** np.arange(visits)
        table = np.bincount(numbers, histories.animals * (exposure == visits), 2**visits)
    return TalliedStudy(
        tallies, table, orderly and times.max() > 1 and study.ordered, not study.ordered
    )

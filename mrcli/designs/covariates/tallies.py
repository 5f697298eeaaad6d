"""All that Huggins's models need of a study: counts by visit for each set of covariate values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from mrcli.core.captures import UNKNOWN, Variable
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note
from mrcli.core.remedies import spelled
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.core.wording import listing, plural, quoted
from mrcli.designs.covariates.growth import Growth
from mrcli.designs.covariates.measurements import MOSTLY, Animals, measured

# How a number enters the logit of capture: as it is, with its square, or as two classes.
Shape = Literal["line", "curve", "step"]

# A parabola through fewer values than this says no more than categories would.
_FEWEST_FOR_CURVE = 4
# Past this many rows x visits, numbers are rounded so that animals share rows...
_MOST_CELLS = 10_000
# ...to the first of these shares of a standard deviation that is enough. The coarsest
# loses less than 0.1% of a number's variance.
_ROUNDINGS = (0.01, 0.03, 0.1)


@dataclass(frozen=True)
class CovariateData:
    """Arrays are rows x visits. Only visits with a catch are kept."""

    labels: tuple[str, ...]
    # Each row's values.
    variables: tuple[Variable, ...]
    # Captures without a mark, captures with one, and marks at large.
    first: Array
    again: Array
    marked: Array
    # The share of each visit's unmarked catch that got a mark or died.
    leaving: Array
    # Of the tagged animals that lived, rows x (their number, captures, squared captures).
    followed: Array
    seen: float
    # The share of animals, or of recaptured ones if less, that had every value.
    complete: float
    growth: dict[str, Growth]
    notices: tuple[Notice, ...]

    @cached_property
    def animals(self) -> Array:
        return self.first.sum(axis=1)

    @cached_property
    def cuts(self) -> dict[str, float]:
        """For each number that can curve, the value up to which the newly caught and the
        recaptured differ most. Agencies split their catch there."""
        cuts = {}
        for variable in self.variables:
            values, place = np.unique(variable.values, return_inverse=True)
            if variable.levels is None and len(values) >= _FEWEST_FOR_CURVE:
                new = np.bincount(place, self.animals).cumsum()
                again = np.bincount(place, self.again.sum(axis=1)).cumsum()
                gaps = np.abs(new / new[-1] - again / again[-1])
                cuts[variable.name] = float(values[gaps[:-1].argmax()])
        return cuts

    @property
    def names(self) -> str:
        *others, last = (quoted(variable.name) for variable in self.variables)
        return f"{', '.join(others)} and {last}" if others else last

    def terms(self, shape: Shape) -> Array:
        """A column for each number, standardised, and for each category after the first."""
        columns: list[Array] = []
        for variable in self.variables:
            values, cut = variable.values, self.cuts.get(variable.name)
            standard = (values - values.mean()) / values.std()
            if variable.levels is not None:
                columns += [values == kind for kind in np.unique(values)[1:]]
            elif shape == "line" or cut is None:
                columns.append(standard)
            else:
                columns += [standard, standard**2] if shape == "curve" else [values > cut]
        return np.array(columns, dtype=float).reshape(-1, len(self.first)).T

    def term_units(self) -> Iterator[tuple[str, float]]:
        """The name of each straight term, and how many of its variable's units it spans."""
        for variable in self.variables:
            if variable.levels is None:
                yield variable.name, float(variable.values.std())
            else:
                for kind in np.unique(variable.values)[1:]:
                    yield f"{variable.name}={variable.levels[int(kind)]}", 1.0


def tally(study: Study, covariates: Sequence[Variable] | None = None) -> CovariateData:
    """Count a study's captures by its own covariates, or by others of its columns."""
    assert study.captures is not None
    if not study.recaptures:
        raise DataError(
            "nothing was recaptured, so the data cannot show how catchability varies. Leave out "
            "the covariate for a lower limit."
        )
    animals, notices = Animals.of(study.captures), list[Notice]()
    named = {v.name: v for v in (study.captures.covariates if covariates is None else covariates)}
    found = [measured(study, animals, variable, notices) for variable in named.values()]
    variables = [variable for variable, _ in found]
    growth = {variable.name: one for variable, one in found if one is not None}
    events = _Events.of(study, animals)
    events.require_agreement(study)
    whole = np.ones(len(animals.first), dtype=bool)
    for variable in variables:
        whole &= ~np.isnan(variable.values)
    complete = _share_complete(animals, variables, whole, notices)
    row, kept = _rows([one[whole] for one in variables], int(whole.sum()), study.active_visits)
    place = np.empty(len(whole), dtype=np.int64)
    place[whole] = row
    rows = int(row.max()) + 1
    kind, donors = _donors(animals, events, whole, row)
    place[~whole] = rows + kind
    counts = events.counts(place, rows + len(donors), study.visits)
    counts = counts[:, :rows] + donors.T @ counts[:, rows:]
    active = np.array(study.caught) > 0
    first, again, gained = counts
    marked = gained.cumsum(axis=1) - gained
    used = np.abs(counts).sum(axis=(0, 2)) > 0
    kept = [variable[used] for variable in kept]
    for variable in kept:
        if np.ptp(variable.values) == 0:
            raise DataError(
                f"{quoted(variable.name)} is the same for every animal that has all the "
                "covariates, so it cannot explain their captures. Leave it out."
            )
    return CovariateData(
        tuple(label for label, on in zip(study.labels, active, strict=True) if on),
        tuple(kept),
        first[used][:, active],
        again[used][:, active],
        marked[used][:, active],
        events.leaving(study.visits)[active],
        events.followed(animals, whole, row)[used],
        float(study.seen),
        complete,
        growth,
        tuple(notices),
    )


@dataclass(frozen=True)
class _Events:
    """One entry for each animal on each visit that caught it."""

    animal: Array
    visit: Array
    count: Array
    recaptured: Array
    released: Array
    # It went back with no mark, and so may be caught as new again.
    returned: Array

    @classmethod
    def of(cls, study: Study, animals: Animals) -> "_Events":
        captures = animals.captures
        keys = animals.of_capture * study.visits + captures.visit
        _, rows, same = np.unique(keys, return_index=True, return_inverse=True)
        animal, visit, again = animals.of_capture[rows], captures.visit[rows], captures.recaptured
        released = np.bincount(same, ~captures.released) == 0
        tagged = captures.animal[rows] != UNKNOWN
        # Sorted by animal and visit. One that is caught again was not dead after all.
        released[:-1] |= animal[:-1] == animal[1:]
        returned = ~tagged & ~released & ~again[rows]
        # Until marks are out, such a capture tells nothing that the marked ones do not.
        idle = returned & (np.array(study.marked)[visit] == 0)
        count = np.where(idle, 0.0, captures.count[rows])
        return cls(animal, visit, count, again[rows], released, returned)

    def require_agreement(self, study: Study) -> None:
        again = np.bincount(self.visit, self.count * self.recaptured, study.visits)
        if study.with_replacement:
            raise DataError(
                "Huggins's models count an animal once a visit. Leave out "
                f"{spelled(with_replacement=...)} or the covariate."
            )
        if study.outside_marks or tuple(again) != study.recaptured:
            raise DataError(
                "some marks or recaptures have no row of their own, and so no measurement. "
                "Leave out the covariate."
            )

    def counts(self, place: Array, rows: int, visits: int) -> Array:
        """First captures, recaptures and the gain in marks, each as rows x visits."""
        cells = place[self.animal] * visits + self.visit
        parts = (~self.recaptured, self.recaptured, self.released.astype(float) - self.recaptured)
        totals = [np.bincount(cells, self.count * part, rows * visits) for part in parts]
        return np.reshape(totals, (len(parts), rows, visits))

    def followed(self, animals: Animals, whole: Array, row: Array) -> Array:
        times = np.bincount(self.animal)[whole]
        lived = np.bincount(self.animal, ~self.released) == 0
        count = (animals.count * lived * (animals.captures.animal[animals.first] != UNKNOWN))[whole]
        return np.column_stack([np.bincount(row, count * times**power) for power in range(3)])

    def leaving(self, visits: int) -> Array:
        new = np.bincount(self.visit, self.count * ~self.recaptured, visits)
        share = 1 - np.bincount(self.visit, self.count * self.returned, visits) / new.clip(1)
        # What became of the last catch makes no difference.
        share[self.visit.max() :] = 1
        return share


def _share_complete(
    animals: Animals, variables: Sequence[Variable], whole: Array, notices: list[Notice]
) -> float:
    if whole.all():
        return 1.0
    count, again = animals.count, animals.recaptured
    names = listing((quoted(v.name) for v in variables if np.isnan(v.values).any()), 4, " or ")
    shares = []
    for among, noun in ((np.ones_like(whole), "animal"), (again, "recaptured animal")):
        blank, total = count[among & ~whole].sum(), count[among].sum()
        if blank > MOSTLY * total:
            raise DataError(
                f"{names} is blank for {blank:,.0f} of {plural(total, noun)}, too many for a "
                "covariate. Fill it in, or leave it out."
            )
        shares.append(1 - blank / total)
    statement = (
        f"{plural(count[~whole].sum(), 'animal')} had no value of {names}, and stayed in the "
        "estimate, taken to be like the measured animals that were caught in the same way."
    )
    notices.append(note("not-measured", statement))
    return float(min(shares))


def _rows(variables: list[Variable], animals: int, visits: int) -> tuple[Array, list[Variable]]:
    """Each animal's row, and each row's values."""
    for rounding in (0, *_ROUNDINGS):
        rounded = [_rounded(variable, rounding) for variable in variables]
        row, examples = np.zeros(animals, dtype=np.int64), np.zeros(1, dtype=np.int64)
        for variable in rounded:
            kinds, kind = np.unique(variable.values, return_inverse=True)
            _, examples, row = np.unique(
                row * len(kinds) + kind, return_index=True, return_inverse=True
            )
        if len(examples) * visits <= _MOST_CELLS:
            break
    return row, [variable[examples] for variable in rounded]


def _rounded(variable: Variable, share: float) -> Variable:
    step = share * variable.values.std() if variable.levels is None else 0
    return replace(variable, values=np.round(variable.values / step) * step) if step else variable


def _donors(animals: Animals, events: _Events, whole: Array, row: Array) -> tuple[Array, Array]:
    """Sort the unmeasured animals into kinds, and spread each kind over the rows.

    A kind is a first visit and a number of recaptures, because both go with catchability, and an
    animal that is handled twice has two chances to be measured.
    """
    rows = int(row.max()) + 1
    if whole.all():
        return np.empty(0, dtype=np.int64), np.empty((0, rows))
    times = np.bincount(events.animal, events.recaptured).astype(np.int64)
    start = animals.captures.visit[animals.first].astype(np.int64)
    kinds, kind = np.unique(np.column_stack([times, start])[~whole], axis=0, return_inverse=True)
    times, start, count = times[whole], start[whole], animals.count[whole]
    donors = np.empty((len(kinds), rows))
    for place, (own_times, own_start) in enumerate(kinds):
        gap = np.abs(times - own_times)
        alike = gap == gap.min()
        if (closer := alike & (start == own_start)).any():
            alike = closer
        donors[place] = np.bincount(row[alike], count[alike], rows) / count[alike].sum()
    return kind.ravel(), donors

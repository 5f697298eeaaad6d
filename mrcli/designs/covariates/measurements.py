"""One value of each covariate for each animal, checked and made fit for a model."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mrcli.core.captures import UNKNOWN, Captures, Variable
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note, warning
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.core.wording import listing, plural, quoted
from mrcli.designs.covariates.growth import Growth, ends, growth_of, median_ratio, without_zeros

# Past this share of animals with no value, the rest are too few to speak for them.
MOSTLY = 0.5
_MOST_CATEGORIES = 20
# A category with less of the catch than this cannot be expected to have recaptures of its own.
_RARE_SHARE = 0.05
# Under a steep but smooth curve, about a tenth of the catch lies beyond the last recapture.
_MAX_SHARE_BEYOND_RECAPTURES = 0.25
# Where this many recaptures are due, none at all comes once in 20,000 studies.
_MIN_EXPECTED_RECAPTURES = 10
# With fewer values than this, one far from the rest may well be real.
_MIN_VALUES_FOR_OUTLIERS = 30
# Recaptures that change by this factor were likely measured in another unit: kilograms to pounds
# is the least, at 2.2.
_OTHER_UNIT = 2.0


@dataclass(frozen=True)
class Animals:
    """The captures sorted into animals. A capture with no tag of its own counts as one."""

    captures: Captures
    # Each capture's animal, and each animal's first capture.
    of_capture: Array
    first: Array

    @classmethod
    def of(cls, captures: Captures) -> "Animals":
        loose = np.flatnonzero(captures.animal == UNKNOWN)
        tagged = ends(captures, captures.animal != UNKNOWN)
        present = tagged >= 0
        animal = np.empty(len(captures.visit), dtype=np.int64)
        if present.any():
            animal[:] = (present.cumsum() - 1)[captures.animal]
        animal[loose] = present.sum() + np.arange(len(loose))
        return cls(captures, animal, np.concatenate([tagged[present], loose]))

    @property
    def count(self) -> Array:
        return self.captures.count[self.first].astype(float)

    @property
    def recaptured(self) -> Array:
        return np.bincount(self.of_capture, self.captures.recaptured, len(self.first)) > 0

    def earliest(self, values: Array) -> Array:
        """Each animal's first value that is not blank."""
        own, found = values[self.first], ends(self.captures, ~np.isnan(values))
        found = found[found >= 0]
        own[self.of_capture[found]] = values[found]
        return own


def measured(
    study: Study, animals: Animals, variable: Variable, notices: list[Notice]
) -> tuple[Variable, Growth | None]:
    """The variable with a value an animal, as it was at the start of the study."""
    captures, growth = animals.captures, None
    if variable.levels is None:
        is_length = captures.length is not None and captures.length.name == variable.name
        if is_length:
            variable = replace(variable, values=without_zeros(variable.values))
        values = _without_strays(variable, notices)
        growth = growth_of(study, captures, values)
        notices += _about_growth(variable.name, captures, values, is_length and not growth.known)
        variable = replace(variable, values=growth.at_start(values, captures.visit))
    variable = replace(variable, values=animals.earliest(variable.values))
    count, blank = animals.count, np.isnan(variable.values)
    if count[blank].sum() > MOSTLY * count.sum():
        raise DataError(
            f"{quoted(variable.name)} is blank for {count[blank].sum():,.0f} of "
            f"{plural(count.sum(), 'animal')}, too many for a covariate. Fill it in, or leave it "
            "out."
        )
    _require_variation(variable)
    if variable.levels is not None or len(np.unique(variable.values[~blank])) == 2:
        variable = _with_recaptures(variable, animals, notices)
        _require_variation(variable)
    else:
        _require_overlap(variable, animals)
    return variable, growth


def _about_growth(name: str, captures: Captures, values: Array, unknown: bool) -> Iterator[Notice]:
    ratio = median_ratio(captures, values)
    if max(ratio, 1 / ratio) > _OTHER_UNIT:
        yield warning(
            "changed-unit",
            f"The recaptures' {quoted(name)} is about {ratio:.2g} times what it was at marking. "
            "That is too much to correct as growth, so the estimate is off. Check that every "
            "visit used one unit.",
        )
    if unknown and (captures.recaptured & (captures.animal == UNKNOWN)).any():
        yield note(
            "growth-unknown",
            f"These marks cannot show growth in {quoted(name)}, so none was allowed for. If the "
            "animals grew between the visits, the estimate is off: take the gain from the later "
            "values.",
        )


def _require_variation(variable: Variable) -> None:
    if np.nanmin(variable.values) == np.nanmax(variable.values):
        only = _label(variable, np.nanmin(variable.values))
        raise DataError(
            f"{quoted(variable.name)} is {only} for every animal that can be compared, so it "
            "cannot explain their captures. Leave it out."
        )


def _require_overlap(variable: Variable, animals: Animals) -> None:
    """Refuse a number if much of the catch lies beyond every recapture, and not by chance."""
    values, count, filled = variable.values, animals.count, ~np.isnan(variable.values)
    if not (again := animals.recaptured & filled).any():
        return
    low, high = values[again].min(), values[again].max()
    for side, edge, beyond in (("below", low, values < low), ("above", high, values > high)):
        share = count[beyond].sum() / count[filled].sum()
        if (
            share > _MAX_SHARE_BEYOND_RECAPTURES
            and share * count[again].sum() > _MIN_EXPECTED_RECAPTURES
        ):
            raise DataError(
                f"{quoted(variable.name)} separates the captures: none of the "
                f"{plural(count[beyond].sum(), 'animal')} {side} {edge:.4g} was recaptured, so "
                "there could be any number of them. Estimate only the range that was recaptured, "
                "and say so."
            )


def _label(variable: Variable, value: float) -> str:
    return f"{value:g}" if variable.levels is None else quoted(variable.levels[int(value)])


def _without_strays(variable: Variable, notices: list[Notice]) -> Array:
    """Blank what lies further from the middle 98% than that is wide, as a slipped digit does."""
    values = np.where(np.isfinite(variable.values), variable.values, np.nan)
    filled = values[~np.isnan(values)]
    if len(filled) < _MIN_VALUES_FOR_OUTLIERS:
        return values
    low, high = (
        np.quantile(filled, 0.01, method="higher"),
        np.quantile(filled, 0.99, method="lower"),
    )
    stray = (values < 2 * low - high) | (values > 2 * high - low)
    if low == high or not stray.any():
        return values
    shown = listing((f"{value:g}" for value in np.unique(values[stray])), 4)
    statement = (
        f"{quoted(variable.name)} has {plural(stray.sum(), 'value')} far from the rest ({shown}), "
        "taken as not measured so as not to bend the curve. Check for a slipped digit."
    )
    notices.append(warning("stray-values", statement))
    return np.where(stray, np.nan, values)


def _with_recaptures(variable: Variable, animals: Animals, notices: list[Notice]) -> Variable:
    """A category that is never recaptured could hold any number of animals."""
    name, filled = quoted(variable.name), ~np.isnan(variable.values)
    kinds, kind = np.unique(variable.values[filled], return_inverse=True)
    if len(kinds) > _MOST_CATEGORIES:
        raise DataError(
            f"{name} has {len(kinds):,} categories, and a covariate can have {_MOST_CATEGORIES}. "
            "Merge them, or use a number."
        )
    count = animals.count[filled]
    seen, again = np.bincount(kind, count), np.bincount(kind, count * animals.recaptured[filled])
    lacking = again == 0
    if not lacking.any():
        return variable
    labels = listing((_label(variable, value) for value in kinds[lacking]), 4, " or ")
    number = plural(seen[lacking].sum(), "animal")
    if seen[lacking].sum() > _RARE_SHARE * seen.sum():
        raise DataError(
            f"{name} separates the captures: there was no recapture of the {number} with {labels}, "
            "so there could be any number of them. Merge that category with another, or leave "
            "those animals out and say so."
        )
    statement = (
        f"The {number} with {labels} in {name} had no recapture, and are too few to have a "
        "catchability of their own. They count as not measured."
    )
    notices.append(note("rare-category", statement))
    dropped = np.isin(variable.values, kinds[lacking])
    return replace(variable, values=np.where(dropped, np.nan, variable.values))

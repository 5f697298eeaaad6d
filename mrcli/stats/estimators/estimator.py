"""A method that is one formula over arrays, with what it needs and the intervals that suit it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from mrcli.core.samples import Array, Passes, Sample
from mrcli.core.study import Study, stacked_counts
from mrcli.core.terms import either, word
from mrcli.stats.estimators import likelihood
from mrcli.stats.estimators.methods import Method

Formula = Callable[[Any], Array]
Needs = Literal["counts", "histories", "passes"]


def _unchanged(sample: Sample) -> Sample:
    return sample


@dataclass(frozen=True)
class Estimator(Method):
    formula: Formula
    variance: Formula | None = None
    needs: Needs = "counts"
    min_visits: int = 2
    max_visits: int | None = None
    # The intervals that suit it, its default first.
    intervals: tuple[str, ...] = ("exact", "mid-p", "profile")
    # Turns what it `needs` into what its formula and intervals take.
    view: Callable[[Any], Sample] = _unchanged
    # Its profile limits at a level, if not those of the hypergeometric likelihood.
    profile: Callable[[Any, float], tuple[Array, Array]] | None = None
    # Where the data can give an estimate at all, if the formula answers even where they cannot.
    estimable: Formula | None = None
    needs_constant_marks: bool = False
    lets_animals_differ: bool = False
    undefined_because: str = "nothing was recaptured"
    # Why it is for comparison only, if it is.
    caveat: str | None = None

    def batch(self, studies: Sequence[Study]) -> Sample:
        """What its formula takes, one row a study. Histories come one study at a time."""
        if self.needs == "histories":
            [study] = studies
            assert study.histories is not None
            return self.view(study.histories.as_batch())
        if self.needs == "passes":
            return Passes(np.array([study.caught for study in studies], dtype=float))
        return stacked_counts(studies)

    def standard_error(self, sample: Sample) -> Array:
        if self.variance is None:
            return np.full(sample.seen.shape, np.nan)
        with np.errstate(invalid="ignore"):
            return np.sqrt(self.variance(sample))

    def suits(self, visits: int) -> bool:
        return self.min_visits <= visits <= (self.max_visits or visits)

    def obstacle(self, study: Study) -> str | None:
        """Why it does not apply to a study, or None if it does."""
        if self.needs == "histories" and study.histories is None:
            return "it needs capture histories or a tag log, and these are counts"
        visits = study.visits if self.needs == "passes" else study.active_visits
        if not self.suits(visits):
            wanted = f"{'exactly' if self.max_visits else 'at least'} {self.min_visits}"
            unit = "passes" if self.needs == "passes" else word("visits")
            return f"it needs {wanted} {unit}, not {visits}"
        if self.needs_constant_marks and len(set(study.marked) - {0}) > 1:
            return either(
                "it needs the same number of marks at large on every visit", "lists have no order"
            )
        return None


def with_terms(estimator: Estimator, terms: int) -> Estimator:
    """The estimator with its series cut after so many terms, if it has a series."""
    if estimator.formula is not likelihood.schnabel_series:
        return estimator
    return replace(estimator, formula=partial(likelihood.schnabel_series, terms=terms))


def below_seen(estimate: Any, seen: Any) -> Any:
    return estimate < seen * (1 - 1e-12)

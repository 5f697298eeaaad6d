"""Sampling with replacement, as when animals are sighted and not held: Bailey's estimate."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mrcli.core.captures import UNKNOWN
from mrcli.core.notices import Notice, warning
from mrcli.core.request import Request
from mrcli.core.samples import Array, Counts
from mrcli.core.study import Study
from mrcli.core.wording import p_value
from mrcli.designs.closed.estimators import ESTIMATORS
from mrcli.designs.closed.rows import about_sample, estimate_row
from mrcli.designs.closed.sample_rules import require_estimable
from mrcli.designs.closed.unequal import with_unequal
from mrcli.designs.common.runs import runs_asked
from mrcli.designs.protocol import Answer
from mrcli.stats.intervals import closed_form
from mrcli.stats.intervals.with_replacement import as_one_sample, binomial_limits
from mrcli.stats.sample_size import FEWEST_RECAPTURES
from mrcli.stats.significance import Test, chi_squared, overdispersion

if TYPE_CHECKING:
    pass

BAILEY = ESTIMATORS["bailey"]
# The exact interval here, named apart from the hypergeometric one.
EXACT = "exact-binomial"
_TEXTBOOK = {"binomial": closed_form.binomial, "wald": closed_form.wald}


@dataclass(frozen=True, eq=False)
class Sightings:
    study: Study
    # Every visit after marking as one sample: a batch of one.
    sample: Counts
    # How often each marked animal was seen, where one batch of tags tells.
    times: Array | None
    # Of whether all were as easy to see.
    test: Test | None

    @property
    def spread(self) -> float:
        return overdispersion(self.test)


def sightings_of(study: Study) -> Sightings:
    require_estimable(study)
    times, test = _times_seen(study), None
    if times is not None and times.sum() >= FEWEST_RECAPTURES:
        test = chi_squared(
            float(((times - times.mean()) ** 2).sum() / times.mean()), len(times) - 1
        )
    return Sightings(study, as_one_sample(study.counts[None]), times, test)


def _times_seen(study: Study) -> Array | None:
    each, counts = study.captures, study.counts
    marks = set(counts.marked[counts.informative].tolist())
    if each is None or len(marks) > 1:
        return None
    again = each.animal[each.recaptured]
    if not again.size or (again == UNKNOWN).any():
        return None
    times = np.unique(again, return_counts=True)[1]
    return np.append(times, np.zeros(max(int(marks.pop()) - len(times), 0), dtype=int))


def answer(study: Study, request: Request) -> Answer[Sightings]:
    found, level, rows = sightings_of(study), request.level, []
    sample, seen = found.sample, float(study.seen)
    size, error = BAILEY.formula(sample)[0], BAILEY.standard_error(sample)[0] * found.spread**0.5
    for run in runs_asked(request, {BAILEY.name: ("exact", *_TEXTBOOK)}, BAILEY.name):
        exact = run[1] == "exact"
        lower, upper = (
            binomial_limits(sample, level, found.spread)
            if exact
            else _TEXTBOOK[run[1]](sample, BAILEY, level)
        )
        figures = (max(size, seen), error, max(lower[0], seen), max(upper[0], seen))
        named = (run[0], EXACT if exact else run[1])
        rows.append(estimate_row(study, request, named, figures, recommended=exact))
    answered = Answer(rows, [*about_sample(study, rows[0]), *_about_spread(found)], found)
    if study.captures and study.captures.partly_tagged:
        # An untagged animal that was seen again has several histories.
        return answered
    return with_unequal(answered, study.counting_once(), request)


def uneven_sighting(test: Test) -> str:
    return (
        f"Some marked animals were seen far more often than others ({p_value(test.p)}). If those "
        "were also the easiest to mark, the estimate is too low."
    )


def _about_spread(found: Sightings) -> Iterator[Notice]:
    if found.test and found.spread > 1:
        widened = "The exact interval was widened for the scatter."
        yield warning("unequal-catchability", f"{uneven_sighting(found.test)} {widened}")

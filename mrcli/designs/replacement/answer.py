"""Sampling with replacement, as when animals are sighted and not held: Bailey's estimate."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from mrcli.analysis.groups import require_estimable
from mrcli.core.captures import UNKNOWN
from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import Remedy
from mrcli.core.request import Request
from mrcli.core.samples import Array, Counts
from mrcli.core.study import Study
from mrcli.core.wording import animals, p_value, plural
from mrcli.designs.closed.estimators import ESTIMATORS
from mrcli.designs.common.rows import about_sample, check_row, estimate_row
from mrcli.designs.common.runs import runs_asked
from mrcli.designs.protocol import Answer, Approach, Simulation
from mrcli.rows import CheckRow
from mrcli.stats.intervals import closed_form
from mrcli.stats.intervals.with_replacement import as_one_sample, binomial_limits
from mrcli.stats.sample_size import FEWEST_RECAPTURES
from mrcli.stats.significance import Test, chi_squared, overdispersion

if TYPE_CHECKING:
    from numpy.random import Generator

BAILEY = ESTIMATORS["bailey"]
# The exact interval here, named apart from the hypergeometric one.
EXACT = "exact-binomial"
_TEXTBOOK = {"binomial": closed_form.binomial, "wald": closed_form.wald}
# Dropped repeats that move the estimate by less than this share get a note, not a warning.
_HARMFUL_SHIFT = 0.05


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


def _sightings(study: Study) -> Sightings:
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
    found, level, rows = _sightings(study), request.settings.level, []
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
    return Answer(rows, [*about_sample(study, rows[0]), *_about_spread(found)], found)


def _uneven(test: Test) -> str:
    return (
        f"Some marked animals were seen far more often than others ({p_value(test.p)}). If those "
        "were also the easiest to mark, the estimate is too low."
    )


def _about_spread(found: Sightings) -> Iterator[Notice]:
    if found.test and found.spread > 1:
        widened = "The exact interval was widened for the scatter."
        yield warning("unequal-catchability", f"{_uneven(found.test)} {widened}")


def checks(study: Study, alpha: float) -> list[CheckRow]:
    if not study.with_replacement:
        return [
            CheckRow(group={}, check=notice.code, ok=not notice.warning, message=notice.message)
            for notice in _one_sided(study, "estimate")
        ]
    if (test := _sightings(study).test) is None:
        said = "Not tested: it takes one batch of marks that can be told apart, and more sightings."
    elif test.p < alpha:
        said = _uneven(test)
    else:
        said = f"The marked animals were seen about equally often ({p_value(test.p)})."
    return [check_row("unequal-catchability", test, alpha, said)]


def advice(study: Study, request: Request) -> list[Notice]:
    return _one_sided(study, None if request.is_plain else "estimate")


def _one_sided(study: Study, command: str | None) -> list[Notice]:
    """A tag seen twice on a visit counts once, but an animal with no tag counts every time."""
    each = study.captures
    if each is None or not study.recaptures:
        return []
    nameless = (each.animal == UNKNOWN) & ~each.recaptured
    unmarked = np.bincount(each.visit, each.count * nameless, study.visits)
    every = np.bincount(each.visit, each.count * each.recaptured, study.visits)
    dropped = ((every - study.counts.recaptured) * (unmarked > 0)).clip(0)
    if not dropped.any():
        return []
    said = (
        f"The counts drop {plural(dropped.sum(), 'repeat sighting')} of marked animals, but keep "
        f"all {animals(unmarked[dropped > 0].sum())} with no tag. If those can repeat too, "
        "the estimate is too high."
    )
    harmful = dropped.sum() > _HARMFUL_SHIFT * study.recaptures
    remedy = Remedy("To count every sighting", {"with_replacement": True}, command)
    return [(warning if harmful else note)("one-sided-repeats", said, remedy)]


def simulate(wanted: Simulation, rng: Generator) -> list[dict[str, Any]]:
    from mrcli.designs.common.simulate import sightings_sheet

    return sightings_sheet(wanted, rng)


APPROACH = Approach(answer, checks, advice, simulate)

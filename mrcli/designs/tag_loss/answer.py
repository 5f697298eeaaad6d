"""Tags that fall off: a known share of them, or the share that double tags show."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mrcli.core.captures import UNKNOWN
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.core.wording import animals, percent, plural
from mrcli.designs.closed.estimators import recommended_size
from mrcli.designs.closed.rows import POOLED, about_sample, chapman_figures, estimate_row
from mrcli.designs.closed.sample_rules import require_estimable
from mrcli.designs.closed.unequal import with_unequal
from mrcli.designs.common.runs import runs_asked
from mrcli.designs.protocol import Answer
from mrcli.designs.tag_loss import fit
from mrcli.designs.tag_loss.fit import Adjusted, Retention, Tags
from mrcli.designs.tag_loss.record import DoubleTags
from mrcli.stats.sample_size import FEWEST_RECAPTURES

if TYPE_CHECKING:
    pass

METHOD = "tag-loss"
# An estimate that ignores the loss is warned of once it is this much too high.
_HARMFUL_BIAS = 0.02
# Standard deviations by which the recaptures may pass the marks that a known loss should leave.
_PLAUSIBLE = 3
# Double tags contradict a known loss that lies outside their limits at this level.
_CONTRADICTED = 0.99


@dataclass(frozen=True)
class Loss:
    # Without its empty visits.
    study: Study
    # The intervals of loss from each visit to the next: tags also fall off over an empty visit.
    gaps: Array
    # None where no animal had two tags.
    tags: Tags | None
    retention: Retention
    known: bool
    adjusted: Adjusted
    # The estimate that takes no tag as lost.
    unadjusted: float


def tags_of(study: Study) -> Tags | None:
    """The tags that each animal left its first capture with, and those it had at its second."""
    if isinstance(study.record, DoubleTags):
        return study.record.tags
    each = study.captures
    if each is None or each.tag_kinds is None:
        return None
    known, size = each.animal != UNKNOWN, each.animal.max() + 1
    given, held = np.zeros((2, size), dtype=int)
    last = each.visit.max()
    marking = known & ~each.recaptured & each.released & (each.visit < last)
    np.bitwise_or.at(given, each.animal[marking], each.tag_kinds[marking])
    again = np.flatnonzero(known & each.recaptured)
    second = np.full(size, last)
    np.minimum.at(second, each.animal[again], each.visit[again])
    again = again[each.visit[again] == second[each.animal[again]]]
    np.bitwise_or.at(held, each.animal[again], each.tag_kinds[again])
    # A row for the tags given and a column for those held: none, the first, the second, both.
    _, first, other, double = np.bincount(4 * given + held, minlength=16).reshape(4, 4).tolist()
    released = (sum(first), sum(other), sum(double))
    tags = Tags(released, (sum(first[1:]), sum(other[1:])), (double[1], double[2], double[3]))
    return tags if tags.double else None


def count_recognised(study: Study) -> int:
    """Recaptures that had no tag left and were known by some other mark."""
    each = study.captures
    if each is None or (each.animal == UNKNOWN).all():
        return 0
    return int(each.count[each.recaptured & (each.animal == UNKNOWN)].sum())


def shows_loss(study: Study) -> bool:
    """Whether double tags can stand in for the usual estimate unasked."""
    tags = tags_of(study) if study.active_visits == 2 else None
    return bool(tags and tags.both_back and not count_recognised(study))


def answer(study: Study, request: Request) -> Answer[Loss]:
    require_estimable(study)
    [run] = runs_asked(request, {METHOD: ("combined",)}, METHOD)
    loss = _loss(study, request.tag_loss, request.level)
    found = loss.adjusted
    row = estimate_row(
        study,
        request,
        run,
        (found.estimate, found.se, found.lower, found.upper),
        # An animal that lost its tags may have been counted twice among those seen.
        seen=min(study.seen, math.floor(found.lower)),
        tag_retention=loss.retention.estimate,
    )
    rows = [row]
    if request.compare == "methods" and loss.study.visits == 2:
        figures = chapman_figures(loss.study.counts[None], request.level)
        rows.append(estimate_row(study, request, (POOLED, "exact"), figures, recommended=False))
    answered = Answer(rows, [*about_sample(study, row), *_about_loss(loss)], loss)
    # Lost tags break up the histories that the unequal answer rests on.
    return with_unequal(answered, study, request) if request.tag_loss == 0 else answered


def _loss(study: Study, known: float | None, level: float) -> Loss:
    made = [visit for visit, n in enumerate(study.caught) if n or study.newly_marked[visit]]
    study, tags, gaps = study.without_empty_visits(), tags_of(study), np.diff(made)
    if tags and study.visits > 2:
        raise DataError(
            f"double tags are allowed for over two visits, and this study has {study.visits}. "
            "Merge them into two events, or pick two."
        )
    if known is not None:
        retention = Retention.known(1 - known)
    elif tags and tags.both_back:
        retention = fit.retention_of(tags, level)
    else:
        why = why_untold(tags) if tags else "No animal was given two tags."
        raise DataError(
            f"the loss of tags cannot be estimated. {why} Give a known loss with "
            f"{spelled(tag_loss=...)}, or ignore it with {spelled(method=POOLED)}."
        )
    adjusted = adjusted_for(study, gaps, tags, retention, level)
    return Loss(study, gaps, tags, retention, known is not None, adjusted, recommended_size(study))


def adjusted_for(
    study: Study, gaps: Array, tags: Tags | None, retention: Retention, level: float
) -> Adjusted:
    if tags:
        return fit.with_double_tags(study.counts, tags, retention, level)
    return fit.with_known_loss(study.counts, 1 - retention.estimate**gaps, level)


def why_untold(tags: Tags) -> str:
    if not tags.one_back:
        return "No animal with two tags was recaptured."
    return (
        f"None of the {plural(tags.one_back, 'double-tagged recapture')} has both tags on record, "
        "so either most tags are lost or only one was written down."
    )


def _about_loss(loss: Loss) -> Iterator[Notice]:
    study, tags = loss.study, loss.tags
    if recognised := count_recognised(study):
        yield warning(
            "tag-loss-counted",
            f"{plural(recognised, 'recapture')} had no tag left and still counted. If every such "
            "animal is known by another mark, the loss is allowed for twice and the estimate is "
            "too low: use the usual estimate.",
        )
    if study.histories is not None and study.visits > 2 and loss.retention.estimate < 1:
        yield note(
            METHOD, "Lost tags break up the histories, so no answer lets the animals differ."
        )
    if tags and not loss.known and tags.double_back < FEWEST_RECAPTURES <= study.recaptures:
        yield warning(
            "few-recaptures",
            f"Only {plural(tags.double_back, 'recapture')} had been given two tags, so the loss "
            "is poorly known. Give more animals two tags.",
        )
    if loss.known and tags and tags.both_back:
        shown = fit.retention_of(tags, _CONTRADICTED)
        if not shown.lower <= loss.retention.estimate <= shown.upper:
            yield warning(
                "tag-loss-implausible",
                f"The double tags show a loss of {percent(1 - shown.estimate, 0)}, which does not "
                f"fit the {percent(1 - loss.retention.estimate, 0)} given. Leave that out to use "
                "theirs.",
            )
    if loss.known and not tags and study.visits == 2:
        kept = loss.retention.estimate ** loss.gaps[0]
        left = study.marked[1] * kept
        if study.recaptures > left + _PLAUSIBLE * math.sqrt(left * (1 - kept)):
            yield warning(
                "tag-loss-implausible",
                f"{animals(study.recaptures)} tags were recaptured, and the loss given would leave "
                f"only about {animals(left)}. It is too high; give the share lost, not that kept.",
            )

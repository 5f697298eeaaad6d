"""Biomass: the reported size times the catch's mean weight, for groups and their totals."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mrcli.analysis.results import Part
from mrcli.core.arguments import many
from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import Remedy
from mrcli.core.request import Request
from mrcli.core.weights import Weights
from mrcli.core.wording import group_name, listing
from mrcli.rows import EstimateRow, Reported
from mrcli.stats.biomass import sampling_error, widened

_SIZES = [
    prefix + name
    for prefix in ("", "unequal_", "reported_")
    for name in ("estimate", "lower", "upper")
]


def with_biomass(parts: Sequence[Part], level: float) -> list[Part]:
    found = []
    for part in parts:
        row = part.row
        if (weights := part.group.weights) and not row.error:
            weighed = in_weight(part, weights.mean).row.reported
            row = _with_fields(row, weighed, [part], part.group.extent, level)
            row = replace(row, mean_weight=weights.mean)
        elif _lacks_weights(part):
            row = replace(row, warnings=(*row.warnings, "no-weights"))
        found.append(part._replace(row=row))
    return found


def in_weight(part: Part, mean: float) -> Part:
    """The part with each size multiplied by a mean weight, so that it adds up as sizes do."""
    row, size = part.row, part.size
    scaled = {x: getattr(row, x) and getattr(row, x) * mean for x in (*_SIZES, "se", "seen")}
    if size:
        size = type(size)(
            size.estimate and size.estimate * mean,
            size.lower * mean,
            size.upper * mean,
            size.draws * mean,
        )
    return Part(part.group, replace(row, **scaled, biomass_lower=None), size)


def addends(parts: Sequence[Part]) -> list[Part]:
    """The parts in weight, or none if one cannot be. An empty group takes the others' mean."""
    known = [part.group.weights for part in parts if part.group.weights]
    if not known or any(map(_lacks_weights, parts)):
        return []
    usual = sum(x.animals * x.mean for x in known) / sum(x.animals for x in known)
    return [in_weight(x, x.group.weights.mean if x.group.weights else usual) for x in parts]


def of_total(
    row: EstimateRow, weighed: Reported, parts: Sequence[Part], extent: float | None
) -> EstimateRow:
    """`weighed` is the sum of the `addends`, with limits for the error in their sizes."""
    row = _with_fields(row, weighed, parts, extent, row.level)
    if row.biomass and row.reported_estimate:
        return replace(row, mean_weight=row.biomass / row.reported_estimate)
    return row


def _with_fields(
    row: EstimateRow, weighed: Reported, parts: Sequence[Part], extent: float | None, level: float
) -> EstimateRow:
    biomass, lower, upper, _ = weighed
    if lower is None or upper is None:
        return row
    each = [(x.row, x.group.weights) for x in parts if x.group.weights]
    sampling = [_share(x, w) * sampling_error(w, x.reported_upper or 0) for x, w in each]
    # Groups may have been filled in from one line, so those errors add up.
    filling = sum(_share(x, w) * w.filling_error for x, w in each)
    middle = biomass or lower
    error = math.hypot(*sampling, filling) / middle if middle else 0
    least, most = widened(middle, lower, max(upper, middle), error, level)
    # What was put on the scales is there for certain.
    least = max(least, min(sum(w.measured for _, w in each), lower))
    return replace(
        row,
        biomass=biomass,
        biomass_lower=least,
        biomass_upper=most,
        biomass_density=biomass / extent if extent and biomass is not None else None,
    )


def _share(row: EstimateRow, weights: Weights) -> float:
    return (row.reported_estimate or row.reported_lower or 0) * weights.mean


def _lacks_weights(part: Part) -> bool:
    return bool(part.row.seen) and not part.row.error and part.group.weights is None


def remarks(parts: Sequence[Part], request: Request) -> Iterator[Notice]:
    if without := dict.fromkeys(group_name(x.group.labels) for x in parts if _lacks_weights(x)):
        yield warning(
            "no-weights",
            f"Nothing was weighed in {listing(without, 4, '; ') or 'this study'}, so there is no "
            "biomass for it, nor for a total that includes it.",
        )
    weighed = [part.group.weights for part in parts if part.group.weights]
    if not weighed or any(part.group.classes for part in parts):
        return
    name, edge = max(weighed, key=lambda weights: weights.animals).split
    by = list(many(request.by))
    classes = {"bin": {name: [0, edge]}, **({"total_by": by} if by else {"total": True})}
    said = (
        "Biomass uses the catch's mean weight, which is too high if large animals are easier to "
        "catch."
    )
    offered = not (request.all or request.covariate)
    yield note("catch-weight", said, *[Remedy("To add up size classes", classes)] * offered)

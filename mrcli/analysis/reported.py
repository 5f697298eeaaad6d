"""The one answer to report. Every table, plot, total, density and report takes it from here."""

from collections.abc import Sequence
from typing import Any

from mrcli.core.request import Request
from mrcli.designs.lists.completeness import completeness_fields
from mrcli.designs.protocol import Design
from mrcli.rows import EstimateRow, Reported
from mrcli.stats.estimators.methods import UNEQUAL


def reported_answers(
    design: Design[Any], rows: Sequence[EstimateRow], request: Request
) -> list[Reported]:
    """For each of a study's rows: what was asked for, or else the design's best answer."""
    if design.open_population:
        return list(map(own_answer, rows))
    asked = [
        row
        for row in rows
        if request.method in (None, row.method) and request.interval in (None, row.interval)
    ] or rows
    lead = next((row for row in asked if row.recommended), asked[0])
    if lead.reported_method:
        # The design has set it.
        return [lead.reported] * len(rows)
    if design.reports_unequal and lead.unequal_lower is not None and not request.names_answer:
        return [unequal_answer(lead)] * len(rows)
    return [own_answer(lead)] * len(rows)


def own_answer(row: EstimateRow) -> Reported:
    return Reported(row.estimate, row.lower, row.upper, row.method)


def unequal_answer(row: EstimateRow) -> Reported:
    return Reported(row.unequal_estimate, row.unequal_lower, row.unequal_upper, UNEQUAL.name)


def reported_fields(row: EstimateRow, answer: Reported, extent: float | None) -> dict[str, Any]:
    """The `reported_` fields, and with a length or area the densities."""
    fields: dict[str, Any] = {
        "reported_estimate": answer.estimate,
        "reported_lower": answer.lower,
        "reported_upper": answer.upper,
        "reported_method": answer.method,
    }
    if row.lists:
        fields |= completeness_fields(row, answer)
    if extent:
        for prefix, figures in (("density", own_answer(row)), ("reported_density", answer)):
            for suffix, size in zip(("", "_lower", "_upper"), figures[:3], strict=True):
                fields[prefix + suffix] = None if size is None else size / extent
    return fields

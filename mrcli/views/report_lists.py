"""What a report adds for lists: their overlaps, and the answer's sensitivity."""

from typing import Any

from mrcli.analysis.results import Result
from mrcli.core.document import Picture, Section
from mrcli.core.wording import percent
from mrcli.designs.lists import view
from mrcli.designs.lists.answer import Listed
from mrcli.designs.lists.sensitivity import sensitivity
from mrcli.designs.lists.table import ListTable
from mrcli.rows import ModelRow, Reported
from mrcli.views import plots


def completeness(listed: int | None, answer: Reported) -> str:
    estimate, lower, upper, _ = answer
    if not (listed and estimate and lower and upper):
        return ""
    share, least, most = (percent(min(listed / size, 1), 0) for size in (estimate, upper, lower))
    return f" The lists hold {listed:,} of them, or {share} ({least} to {most})."


def sections(result: Result[Any], kind: str) -> list[Section]:
    """For one study of lists. Any other result has none."""
    from mrcli.designs.lists import plot

    dataset, row = result._context.dataset, result[-1]
    if not dataset or dataset.grouped or not (study := dataset.groups[0].study):
        return []
    if isinstance(row, ModelRow):
        listed = Listed(ListTable.of_study(study), 1)
        answer = Reported(row.estimate, row.lower, row.upper, row.model)
    elif row.lists:
        listed, answer = result._context.answered[0].answer.detail, row.reported
    else:
        return []
    table = listed.table
    diagram = plots.rendered(lambda: plot.of_overlaps(table), kind)
    picture = Picture(diagram, "The number of people on each combination of lists.")
    found = [Section("Overlaps", [*view.overlaps_page(table), picture])]
    if answer.estimate is None:
        return found
    moved = sensitivity(listed, answer, row.level)
    page = view.sensitivity_page(moved, table, row.level)
    forest = plots.rendered(lambda: plot.of_sensitivity(moved, answer, row.level), kind)
    picture = Picture(forest, "How the estimate moves with the assumptions.")
    return [*found, Section("Sensitivity", [*page, picture])]

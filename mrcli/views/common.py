"""Columns and sentences that several pages share."""

from mrcli.analysis.results import Context
from mrcli.core.dataset import Dataset
from mrcli.core.wording import plural
from mrcli.designs.lists.record import Lists


def heading(dataset: Dataset | None, *, lists: bool = False) -> str:
    assert dataset is not None
    study = dataset.groups[0].study
    if dataset.grouped or study is None:
        return f"{dataset.name}: {plural(len(dataset.groups), 'group')}"
    return f"{dataset.name}: {Lists().heading(study) if lists else study.heading()}"


def decimals_of(context: Context) -> int:
    """Enough for every group, so that a column of sizes lines up."""
    found = [0]
    for design, answers in context.answers_by_design().items():
        if decimals := design.view().decimals:
            found += map(decimals, answers)
    return max(found)

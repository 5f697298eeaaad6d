"""Lengths and areas in the unit that densities are to have."""

from dataclasses import replace

from mrcli.core.dataset import Dataset
from mrcli.core.notices import NO_EFFECT, warning
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.units import units_of


def in_unit(dataset: Dataset, request: Request) -> tuple[Dataset, str | None]:
    """The dataset with its extents converted, and the name of their unit."""
    if request.unit is None:
        return dataset, None
    given, wanted = units_of(request.unit)
    if request.per is None:
        said = f"{spelled(unit=...)} changes nothing without {spelled(per=...)}."
        return replace(dataset, notices=[*dataset.notices, warning(NO_EFFECT, said)]), None
    groups = [
        replace(group, extent=group.extent and group.extent * given.size / wanted.size)
        for group in dataset.groups
    ]
    return replace(dataset, groups=groups), wanted.name

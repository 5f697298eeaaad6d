"""Columns and sentences that several pages share."""

import re
from typing import Any

import numpy as np

from mrcli.analysis.results import Context, Result
from mrcli.core.dataset import Dataset
from mrcli.core.defaults import VERSION
from mrcli.core.units import unit_in_words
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


def per_what(context: Context) -> str:
    """What a density is taken over, as in "per km"."""
    if unit := next((part.row.unit for part in context.parts if part.row.unit), None):
        return f"per {unit_in_words(unit)}"
    return f"per unit of {_header(context, 'per') or 'length or area'}"


def quantity(context: Context) -> str:
    """What a plot's axis measures."""
    dense = any(part.group.extent for part in context.parts)
    return f"Density {per_what(context)}" if dense else "Population size"


def weight_unit(context: Context) -> str:
    """The unit that ends the header of the weights, or else that header."""
    header = str(context.request and context.request.biomass)
    unit = re.search(r"[\W_](mg|g|kg|oz|lbs?)\W?$", header, re.IGNORECASE)
    return unit[1].lower() if unit else header


def _header(context: Context, role: str) -> str:
    readings = context.dataset.readings if context.dataset else ()
    return next((name for one in readings for name, own in one.columns if own == role), "")


def provenance(result: Result[Any]) -> list[tuple[str, str]]:
    """What it takes, beside the command, to get the same result again."""
    dataset, request = result._context.dataset, result._context.request
    # A seed gives other draws when NumPy changes a sampler.
    facts = [("Version", f"mrcli {VERSION}, with NumPy {np.__version__}")]
    if request:
        facts.append(("Seed", str(request.settings.seed)))
    checksums = dataset.checksums if dataset else {}
    return facts + [(f"SHA-256 of {name}", checksum) for name, checksum in checksums.items()]

"""How far the answers for the sample data move with the priors of docs/specification.md."""

from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

import mrcli
from mrcli.designs.heterogeneity import answers, posterior
from mrcli.designs.heterogeneity.prior import PRIOR
from mrcli.designs.monitoring import grid, unseen
from mrcli.designs.sharing import hierarchy
from validation.tables import show

SAMPLES = Path(__file__).parents[1] / "sample_data"
# A module, one of its names, and the value to give it.
Change = tuple[object, str, object]


def _tags(**prior: float) -> Change:
    return answers, "from_histories", partial(answers.from_histories, prior=PRIOR._replace(**prior))


def _removal(**prior: float) -> Change:
    return grid, "_PRIOR", grid._PRIOR._replace(**prior)


def _cv_scales(factor: float) -> list[Change]:
    tags, removal = factor * PRIOR.cv_scale, factor * grid._PRIOR.cv_scale
    return [_tags(cv_scale=tags), _removal(cv_scale=removal)]


def _tau_scale(scale: float) -> Change:
    tilt = hierarchy.SDS**2 * (1 - scale**-2) / 2
    tilted = hierarchy._log_prior() + tilt[:, None, None]
    return hierarchy, "_log_prior", lambda: tilted


CHANGES: dict[str, list[Change]] = {
    "None": [],
    "Alike: 0, not 1/3": [_tags(alike=0), _removal(alike=0)],
    "Alike: 2/3": [_tags(alike=2 / 3), _removal(alike=2 / 3)],
    "Scale of c halved": _cv_scales(0.5),
    "Scale of c doubled": _cv_scales(2),
    "No hidden animals": [_tags(hidden=0), (unseen, "_HIDDEN", unseen._NONE_HIDDEN)],
    "Trap response: 0.5, not 0.1": [_tags(response=0.5)],
    "Dependence: 0.5, not 0.15": [_tags(dependent=0.5)],
    "Neither of those two": [_tags(response=0, dependent=0)],
    "No tempering of tags": [(posterior, "MOST_RECAPTURED", np.inf)],
    "Error for other shapes: 0.4c, not 0.2c": [(unseen, "_SHAPE_ERROR", 0.4)],
    "Scale of τ halved": [_tau_scale(0.5)],
    "Scale of τ doubled": [_tau_scale(2)],
    "Scale of β doubled": [(hierarchy, "_SLOPE_SD", 2 * hierarchy._SLOPE_SD)],
}


def _answers() -> list[str]:
    unseen._spreading.cache_clear()
    sites = SAMPLES / "simulated_removal.csv"
    trout = mrcli.estimate(SAMPLES / "simulated_field_sheet.csv", by="Species")
    alone = mrcli.estimate(sites, by="site")
    *shared, total = mrcli.estimate(sites, by="site", share="all", total=True)
    rows = [
        *mrcli.estimate(SAMPLES / "simulated_tag_log.csv"),
        *(row for row in trout if "rainbow trout" in row.group.values()),
        *(row for row in (*alone, *shared) if "upper" in row.group.values()),
        total,
    ]
    return ["{:,.0f} ({:,.0f}–{:,.0f})".format(*row.reported[:3]) for row in rows]


def _rows() -> Iterator[list[str]]:
    """A cell is empty where the answer is as it was."""
    usual = _answers()
    for name, changes in CHANGES.items():
        with ExitStack() as stack:
            for change in changes:
                stack.enter_context(patch.object(*change))
            found = zip(_answers(), usual, strict=True)
        yield [name, *("" if changes and new == old else new for new, old in found)]


def main() -> None:
    headers = ("Tag log", "Rainbow trout", "Upper site", "The same, shared", "Shared total")
    show("The sample data under other priors", ("Change", *headers), _rows())

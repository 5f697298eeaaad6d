"""Were the marked animals seen equally often, and were repeats counted alike for all?"""

import numpy as np

from mrcli.core.captures import UNKNOWN
from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import Remedy
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.wording import animals, p_value, plural
from mrcli.designs.common.runs import check_row
from mrcli.designs.replacement.answer import sightings_of, uneven_sighting
from mrcli.rows import CheckRow

# Dropped repeats that move the estimate by less than this share get a note, not a warning.
_HARMFUL_SHIFT = 0.05


def checks(study: Study, request: Request) -> list[CheckRow]:
    alpha = 1 - request.level
    if not study.with_replacement:
        return [
            CheckRow(group={}, check=notice.code, ok=not notice.warning, message=notice.message)
            for notice in _one_sided(study, "estimate")
        ]
    if (test := sightings_of(study).test) is None:
        said = "Not tested: it takes one batch of marks that can be told apart, and more sightings."
    elif test.p < alpha:
        said = uneven_sighting(test)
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

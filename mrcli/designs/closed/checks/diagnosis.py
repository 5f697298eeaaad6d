"""What the tests of a study's assumptions come to: at most one warning."""

from collections.abc import Sequence

import numpy as np

from mrcli.core.notices import Notice
from mrcli.core.study import Study
from mrcli.stats import alarms


def diagnoses(studies: Sequence[Study], caller: str = "estimate") -> list[list[Notice]]:
    """Each study's warning and notes, for someone who ran the command `caller`.

    The warning's code is the name of the check that is aimed at the likeliest cause.
    """
    found: list[list[Notice]] = [[] for _ in studies]
    if all(study.visits < alarms.FEWEST_VISITS for study in studies):
        return found
    # Loaded here, so that an estimate from two visits starts without them.
    from mrcli.designs.closed.checks import battery, explanations

    for batch in battery.batches(studies):
        levels = batch.lowest_level()
        for row in np.flatnonzero(batch.order.response_suspected if batch.order else []).tolist():
            found[batch.places[row]] = [explanations.possible_response(caller)]
        for row in np.flatnonzero(levels < alarms.FALSE_ALARMS).tolist():
            study = studies[batch.places[row]]
            if levels[row] < alarms.main_alarm(study):
                found[batch.places[row]] = explanations.notices(study, batch, row, caller)
    return found

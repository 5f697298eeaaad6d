"""Do newly marked animals come back as often as those marked earlier?"""

import math

import numpy as np

from mrcli.core.samples import Histories
from mrcli.stats.significance import LEAST_VARIANCE, Test
from mrcli.stats.special import normal_tail


def transients(histories: Histories) -> Test | None:
    """A one-sided Mantel-Haenszel test over visits: new or old, by seen again or not."""
    first, last, lost = histories.first, histories.last, histories.lost
    once = histories.captures == 1
    released = histories.caught - histories.tally(last, lost)
    returned = histories.caught - histories.tally(last)
    new = histories.tally(first, ~(once & lost))
    new_returned = histories.tally(first, ~once)
    share = returned / np.maximum(released, 1)
    variance = (new * (released - new) * share * (1 - share) / np.maximum(released - 1, 1)).sum()
    if variance < LEAST_VARIANCE:
        return None
    z = float((new * share - new_returned).sum()) / math.sqrt(variance)
    return Test(z, normal_tail(z), direction=z)

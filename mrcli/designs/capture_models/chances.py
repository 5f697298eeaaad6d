"""A model's chances of capture, and the capture frequencies that they lead to."""

from dataclasses import dataclass

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.capture_models.tallies import SufficientStatistics


@dataclass(frozen=True)
class Chances:
    # By study and class.
    shares: Array
    # By study, class and visit: of an unmarked animal, and of a marked one.
    capture: Array
    recapture: Array

    def frequency_shares(self, statistics: SufficientStatistics) -> Array:
        """By study, the chance of being caught 1, 2 ... times.

        A caught animal is lost at the rate seen on that visit, and is then caught no more.
        """
        lost_first = (statistics.first_lost / np.maximum(statistics.first, 1))[:, None]
        lost_again = (statistics.again_lost / np.maximum(statistics.again, 1))[:, None]
        recapture = np.nan_to_num(self.recapture)
        unmarked = self.shares
        marked, gone = np.zeros((2, *self.capture.shape))
        for visit in range(statistics.visits):
            new = unmarked * self.capture[..., visit]
            again = marked[..., :-1] * recapture[..., visit, None]
            unmarked = unmarked - new
            marked[..., :-1] -= again
            marked[..., 0] += new * (1 - lost_first[..., visit])
            marked[..., 1:] += again * (1 - lost_again[..., visit, None])
            gone[..., 0] += new * lost_first[..., visit]
            gone[..., 1:] += again * lost_again[..., visit, None]
        return (marked + gone).sum(axis=1)

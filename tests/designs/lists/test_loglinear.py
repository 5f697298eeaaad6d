"""Log-linear models of lists whose truth is known."""

import numpy as np
import pytest

import mrcli
from tests.designs.studies import SIZE, simulated
from tests.support import codes


def linked_lists(lists):
    rng = np.random.default_rng(2)
    first = rng.random((SIZE, 1)) < 0.4
    chances = np.hstack([first * 1.0, np.where(first, 0.6, 0.2), np.full((SIZE, lists - 2), 0.3)])
    return simulated(chances, lists)


@pytest.mark.parametrize("lists, models", [(3, 8), (5, 20)])
def test_log_linear_models_find_the_dependent_pair(lists, models):
    result = mrcli.models(linked_lists(lists), loglinear=True)
    assert sum("+" not in row.model for row in result) == models + 1
    assert result[0].model.startswith("[12")
    assert abs(result[0].estimate - SIZE) < 3 * result[0].se
    assert ("search" in codes(result)) == (lists > 4)
    assert codes(result) & {"models-range", "models-disagree"}

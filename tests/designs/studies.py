"""Simulated histories whose truth is known."""

import numpy as np
import pandas as pd

from validation.studies import study_of

SIZE = 5000


def frame(study):
    patterns = ["".join("01"[int(x)] for x in row) for row in study.histories.patterns]
    return pd.DataFrame({"ch": patterns, "freq": study.histories.animals})


def simulated(capture, visits=6, odds_ratio=1, size=SIZE):
    return frame(study_of(np.random.default_rng(7), size, capture, visits, odds_ratio))

"""Is the sample large enough to keep the estimate's bias small?"""

import math

from mrcli.core.study import Study
from mrcli.core.terms import word

FEWEST_RECAPTURES = 7
# An upper limit this many times the lower is too wide for most decisions.
VERY_WIDE = 4


def catch_needed(size: float, visits: int) -> float:
    """2 sqrt(N) / (k - 1): Robson and Regier's rule for two visits, Dettloff's Eq. 11 for more."""
    return 2 * math.sqrt(size) / (visits - 1)


def mean_catch(study: Study) -> float:
    """The geometric mean over visits that caught something; for two visits, sqrt(Mn)."""
    catches = [caught for caught in study.caught if caught]
    if len(catches) == 2:
        return math.sqrt(next(marks for marks in study.marked if marks) * catches[1])
    return math.exp(math.fsum(map(math.log, catches)) / len(catches))


def is_enough(catch: float, needed: float) -> bool:
    return catch >= needed * (1 - 1e-12)


def rule_name(visits: int) -> str:
    return "Robson-Regier" if visits == 2 else "Dettloff"


def verdict(catch: float, needed: float, visits: int) -> str:
    judged = "enough to limit bias" if is_enough(catch, needed) else "too small"
    return (
        f"Sample size is {judged}: geometric mean {word('catch')} {catch:,.1f}, "
        f"minimum {needed:,.1f} ({rule_name(visits)})."
    )

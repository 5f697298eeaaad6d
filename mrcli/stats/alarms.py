"""How the tests share the false warnings that `estimate` allows itself."""

from mrcli.core.study import Study

# With two visits, every model of capture fits the data exactly, and nothing can be tested.
FEWEST_VISITS = 3
# With nothing wrong, all the tests together warn in at most this share of studies.
FALSE_ALARMS = 0.05
_SIDE_SHARE = 0.01

# Each test's part of what is left, by Bonferroni's rule. Those aimed at one cause get the most.
# The usual estimators allow for uneven catches, and the conditional test covers Otis's ground.
WEIGHTS = {
    "unequal-catchability": 6,
    "trap-response": 5,
    "closure-conditional": 5,
    "closure-stanley-burnham": 2,
    "marked-share": 2,
}


def side_alarm(study: Study) -> float:
    """The part for tests of lengths and strata. With two visits, they are the only tests."""
    return _SIDE_SHARE if study.active_visits >= FEWEST_VISITS else FALSE_ALARMS


def main_alarm(study: Study) -> float:
    """The part for the tests of counts and histories."""
    measured = study.captures is not None and study.captures.length is not None
    return FALSE_ALARMS - _SIDE_SHARE if measured else FALSE_ALARMS

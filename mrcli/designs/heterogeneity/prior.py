"""The prior distribution. docs/specification.md has the reason for each value."""

from typing import NamedTuple


class Prior(NamedTuple):
    # The probability that animals are alike. With less, three visits of such animals run high.
    alike: float = 1 / 3
    # Otherwise the CV is half-normal on this scale: counted populations have 0.3 to 1.6.
    cv_scale: float = 0.8
    # The weight of the shape in which some animals cannot be caught. Each other shape has 1.
    hidden: float = 1.0
    # The probability that pairs of visits depend on each other, and the same for known lists.
    dependent: float = 0.15
    dependent_lists: float = 0.5
    # The probability of a trap response. With much more, six visits of like animals lose precision.
    response: float = 0.1


PRIOR = Prior()
ALIKE = Prior(alike=1, dependent=0, dependent_lists=0, response=0)

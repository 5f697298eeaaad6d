"""Catches for animals that differ in catchability, planned for the answer that will be reported."""

from typing import NamedTuple

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.heterogeneity.typical import typical
from mrcli.stats.search import first_positive


class Outlook(NamedTuple):
    recaptures: float
    # That of the estimate which takes the animals to be alike.
    relative_bias: float
    # Half the interval's width as a share of N, or inf.
    precision: float


def outlook(size: int, sizes: tuple[int, ...], cv: float, level: float) -> Outlook:
    """What a study would show if its data were just what is expected."""
    found = typical(size, [min(catch, size) for catch in sizes], cv, level)
    # At a CV past any that the fit allows for, the interval is narrow and far from the truth.
    error = max((found.upper - found.lower) / 2, abs(found.estimate - size))
    return Outlook(found.recaptures, found.usual / size - 1, error / size)


def raised(
    sizes: tuple[int, ...], size: int, precision: float, cv: float, level: float, *, kept: int
) -> tuple[int, ...] | None:
    """These catches, raised but for the first `kept` until the precision is met, or None."""

    def design(catch: int) -> tuple[int, ...]:
        return (*sizes[:kept], *[catch] * (len(sizes) - kept))

    def margin(catch: Array, _: Array) -> Array:
        if catch[0] >= size:
            return np.ones(1)
        reached = outlook(size, design(int(catch[0])), cv, level).precision
        return np.array([np.log(precision / np.clip(reached, 1e-9, 1e9))])

    least = np.array([float(sizes[-1])])
    catch = int(first_positive(margin, least, least)[0])
    return design(catch) if catch < size else None

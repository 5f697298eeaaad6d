"""How a measurement changes during a study, as the tagged recaptures show it."""

from dataclasses import dataclass

import numpy as np

from mrcli.core.captures import UNKNOWN, Captures
from mrcli.core.samples import Array
from mrcli.core.study import Study

_FEWEST_PAIRS = 5
# A trend counts from this many standard errors: about the 5% level.
_CRITICAL_Z = 2.0
# A gain this many robust standard deviations from the rest is a misread tag or ruler.
_OUTLIER_SDS = 5.0
_SD_PER_MAD = 1.4826
_MOST_PLACEHOLDERS = 2


@dataclass(frozen=True)
class Growth:
    """Over the whole study an animal gains `gain + slope * (its middle size - centre)`."""

    # Each visit's share of the time from the first visit to the last.
    elapsed: Array
    # The recaptures that were measured twice.
    pairs: int = 0
    gain: float = 0.0
    slope: float = 0.0
    centre: float = 0.0

    @property
    def shown(self) -> bool:
        return bool(self.gain or self.slope)

    @property
    def known(self) -> bool:
        return self.pairs >= _FEWEST_PAIRS

    def at_start(self, values: Array, visit: Array) -> Array:
        """What animals measured on these visits would have measured on the first."""
        if not self.shown:
            return values
        time = self.elapsed[visit]
        half = time * self.slope / 2
        start = (values * (1 - half) - time * (self.gain - self.slope * self.centre)) / (1 + half)
        # Rounding errors must not make equal values differ.
        return start.round(9)


def without_zeros(lengths: Array) -> Array:
    """A length such as 0 or -99 stands for one not taken. Standardised lengths are left alone."""
    impossible = lengths <= 0
    if not impossible.any() or len(np.unique(lengths[impossible])) > _MOST_PLACEHOLDERS:
        return lengths
    return np.where(impossible, np.nan, lengths)


def growth_of(study: Study, captures: Captures, values: Array) -> Growth:
    """Regress each recapture's gain on time and size, and keep the significant terms."""
    times = np.array(study.days or range(study.visits), dtype=float)
    if not (np.diff(times) > 0).all():
        times = np.arange(study.visits, dtype=float)
    elapsed = (times - times[0]) / max(times[-1] - times[0], 1e-9)
    first, last = _measured_twice(captures, ~np.isnan(values))
    if len(first) < _FEWEST_PAIRS:
        return Growth(elapsed, len(first))
    gain, span = values[last] - values[first], np.diff(elapsed[captures.visit[[first, last]]].T)
    # The middle size, because an error in either end alone would pass for a trend.
    size = (values[last] + values[first]) / 2
    centre = float(np.median(size))
    design = span * np.column_stack([np.ones(len(size)), size - centre])
    deviation = np.abs(gain - span[:, 0] * np.median(gain / span[:, 0]))
    # Where most gains are equal, as with a coarse ruler, the median distance is 0.
    kept = deviation <= _OUTLIER_SDS * max(
        _SD_PER_MAD * np.median(deviation), np.quantile(deviation, 0.8)
    )
    coefficients, significant = _regression(design[kept], gain[kept])
    # A slope near 2 would send every size to one value, or reverse their order.
    if significant[1] and abs(coefficients[1]) < 1:
        return Growth(elapsed, len(first), float(coefficients[0]), float(coefficients[1]), centre)
    coefficients, significant = _regression(design[kept, :1], gain[kept])
    return Growth(elapsed, len(first), float(coefficients[0]) if significant[0] else 0.0)


def median_ratio(captures: Captures, values: Array) -> float:
    """Of a recapture's last value to its first, or 1 if too few have two values above 0."""
    first, last = _measured_twice(captures, values > 0)
    return float(np.median(values[last] / values[first])) if len(first) >= _FEWEST_PAIRS else 1.0


def _measured_twice(captures: Captures, measured: Array) -> tuple[Array, Array]:
    """The first and last captures of the tagged animals that were measured on two visits."""
    first, last = (ends(captures, measured, latest=latest) for latest in (False, True))
    twice = (first >= 0) & (captures.visit[last] > captures.visit[first])
    return first[twice], last[twice]


def _regression(design: Array, gain: Array) -> tuple[Array, Array]:
    inverse = np.linalg.pinv(design.T @ design)
    coefficients = inverse @ design.T @ gain
    residual_variance = ((gain - design @ coefficients) ** 2).sum() / max(
        len(gain) - len(coefficients), 1
    )
    return coefficients, np.abs(coefficients) > _CRITICAL_Z * np.sqrt(
        residual_variance * inverse.diagonal()
    ) + 1e-12


def ends(captures: Captures, among: Array, *, latest: bool = False) -> Array:
    """Each tagged animal's earliest or latest capture among some, or -1 where it has none."""
    rows, total = np.flatnonzero(among & (captures.animal != UNKNOWN)), len(captures.visit)
    visit = captures.visit[rows].astype(np.int64)
    rank = visit if latest else int(captures.visit.max(initial=0)) - visit
    best = np.full(int(captures.animal.max(initial=UNKNOWN)) + 1, -1, dtype=np.int64)
    np.maximum.at(best, captures.animal[rows], rank * total + (total - 1 - rows))
    return np.where(best < 0, -1, total - 1 - best % total)

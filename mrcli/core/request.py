"""What was asked of `estimate`, `ci` or `report`, checked once."""

from dataclasses import dataclass, field
from typing import Literal

from mrcli.core import arguments, defaults, limits
from mrcli.core.errors import UsageError, require_choice
from mrcli.core.remedies import spelled
from mrcli.designs.closed.estimators import METHODS
from mrcli.stats.estimators.methods import UNEQUAL
from mrcli.stats.intervals.catalogue import Settings

Compared = Literal["methods", "intervals"] | None


@dataclass(frozen=True)
class Request:
    method: str | None = None
    interval: str | None = None
    compare: Compared = None
    settings: Settings = field(default_factory=Settings)
    terms: int = defaults.SERIES_TERMS
    n_guess: float | None = None
    odds_ratio: float | None = None
    heterogeneity: float | None = None
    tag_loss: float | None = None
    open: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether it has no option that only the usual formulas take."""
        return not (self.method or self.interval or self.odds_ratio) and self.heterogeneity is None


def request_of(
    *,
    method: str | None,
    interval: str | None,
    bootstrap: str | None,
    compare: Compared,
    level: float | str,
    reps: int,
    seed: int | None,
    terms: int,
    n_guess: float | None,
    odds_ratio: float | None,
    heterogeneity: float | None,
    tag_loss: float | str | None,
    open: bool,
) -> Request:
    if method is not None:
        require_choice("--method", method, METHODS)
    intervals = arguments.interval_names(interval, bootstrap)
    if len(intervals) > 1:
        raise UsageError(
            f"Give one {spelled(interval=...)} or one {spelled(bootstrap=...)}; "
            f"ci with {spelled(all=True)} compares them."
        )
    if method == UNEQUAL.name and (intervals or compare):
        other = spelled(all=True) if compare else "another interval"
        raise UsageError(
            f"{spelled(method=method)} has one answer, so it cannot go with {other}. Leave one out."
        )
    if odds_ratio is not None and heterogeneity is not None:
        raise UsageError(
            f"{spelled(odds_ratio=...)} and {spelled(heterogeneity=...)} allow for the same thing. "
            "Give one."
        )
    return Request(
        method,
        intervals[0] if intervals else None,
        compare,
        arguments.settings(level, reps, seed),
        arguments.whole("--terms", terms, 1, limits.SERIES_TERMS),
        None if n_guess is None else arguments.number("--N-guess", n_guess, 1),
        None if odds_ratio is None else arguments.number("--odds-ratio", odds_ratio, 0.001, 1000),
        None if heterogeneity is None else arguments.heterogeneity(heterogeneity),
        None if tag_loss is None else arguments.tag_loss(tag_loss),
        bool(open) or method == "jolly-seber",
    )

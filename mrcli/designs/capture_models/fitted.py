"""One model's answer for one study."""

import math
from dataclasses import dataclass

NO_MAXIMUM = "no finite estimate: the likelihood is as high at any larger N"
NO_CONVERGENCE = "no estimate: the fit did not converge"
NOT_FITTED = "not fitted"


@dataclass(frozen=True)
class Fitted:
    """An estimate, or the `problem` that keeps the model out of the ranking."""

    name: str
    meaning: str
    parameters: int
    problem: str | None = None
    estimate: float = math.nan
    se: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    loglik: float = math.nan
    # The kind of `lower` and `upper`.
    interval: str | None = None
    # It has no finite estimate, and `loglik` is its limit as N grows. It may
    # still have a `lower` limit.
    unbounded: bool = False
    # By visit. With two classes: by class, or by class and then by visit where visits differ.
    capture: tuple[float, ...] | None = None
    # The same, from the second visit on.
    recapture: tuple[float, ...] | None = None
    class_shares: tuple[float, ...] | None = None
    expected_frequencies: tuple[float, ...] | None = None
    # Of covariates: each term's name, its coefficient and that coefficient's standard error.
    effects: tuple[tuple[str, float, float], ...] = ()
    # Of log-linear models.
    bic: float | None = None
    deviance: float | None = None
    df: int | None = None
    # With covariates: each class's size and its standard error.
    classes: tuple[tuple[float, float], ...] = ()

    @property
    def aic(self) -> float:
        return 2 * self.parameters - 2 * self.loglik

"""Which of a design's methods and intervals a request asks for, and the row of a test."""

from collections.abc import Mapping, Sequence
from typing import Any

from mrcli.core.errors import NotApplicable
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.wording import listing
from mrcli.rows import CheckRow
from mrcli.stats.significance import Test


def runs_asked(
    request: Request, offered: Mapping[str, Sequence[str]], usual: str
) -> list[tuple[str, str]]:
    """Each row's method and interval. `offered` has each method's intervals, its default first."""
    method = request.method or usual
    if request.interval not in (None, *offered[method]):
        remedy = f"It has only its own. Leave out {spelled(interval=...)}."
        if len(offered[method]) > 1:
            remedy = f"Use {spelled(interval=...)} with one of: {listing(offered[method])}."
        raise NotApplicable(f"the {request.interval} interval does not apply to {method}. {remedy}")
    if request.compare == "intervals":
        return [(method, interval) for interval in offered[method]]
    methods = list(offered) if request.compare == "methods" else [method]
    asked = request.interval or ""
    return [(name, asked if asked in offered[name] else offered[name][0]) for name in methods]


def check_row(check: str, test: Test | None, alpha: float, message: str) -> CheckRow:
    if test is None:
        return CheckRow(group={}, check=check, message=message)
    figures: dict[str, Any] = {"statistic": test.statistic, "df": test.df, "p": test.p}
    return CheckRow(group={}, check=check, ok=test.p >= alpha, message=message, **figures)

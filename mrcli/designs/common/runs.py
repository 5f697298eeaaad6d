"""Which of an approach's own methods and intervals a request asks for."""

from collections.abc import Mapping, Sequence

from mrcli.core.errors import DataError
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.wording import listing


def runs_asked(
    request: Request, offered: Mapping[str, Sequence[str]], usual: str
) -> list[tuple[str, str]]:
    """Each row's method and interval. `offered` has each method's intervals, its default first."""
    method = request.method or usual
    if request.odds_ratio is not None:
        raise DataError(f"{spelled(odds_ratio=...)} does not apply to {method}. Leave it out.")
    if request.heterogeneity is not None:
        raise DataError(f"{spelled(heterogeneity=...)} does not apply to {method}. Leave it out.")
    if request.interval not in (None, *offered[method]):
        others = f"Use {spelled(interval=...)} with one of: {listing(offered[method])}."
        remedy = others if len(offered[method]) > 1 else "It has only its own; leave that out."
        raise DataError(f"the {request.interval} interval does not apply to {method}. {remedy}")
    if request.compare == "intervals":
        return [(method, interval) for interval in offered[method]]
    methods = list(offered) if request.compare == "methods" else [method]
    asked = request.interval or ""
    return [(name, asked if asked in offered[name] else offered[name][0]) for name in methods]

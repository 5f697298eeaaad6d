"""The picture that suits each command. Importing this loads matplotlib."""

import io
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from mrcli.core.errors import DataError
from mrcli.drawing import matplotlib

# isort: split
from mrcli.analysis.results import Result
from mrcli.core.remedies import spelled
from mrcli.core.terms import wording
from mrcli.drawing import style
from mrcli.views.order import in_natural_order
from mrcli.views.plots import compare, estimates, planning

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PLOTS: dict[str, Callable[[Result[Any]], "Figure"]] = {
    "estimate": estimates.estimate,
    "ci": estimates.estimate,
    "compare": compare.figure,
    "check": estimates.check,
    "lengths": estimates.lengths,
    "summarize": estimates.counts,
    "models": estimates.models,
    "plan": planning.plan,
    "dispersal": planning.dispersal,
    "simulate dispersal": planning.dispersal,
    "simulate estimators": planning.estimators,
    "simulate intervals": planning.intervals,
}
# Without a date, the same result gives the same file.
_METADATA: dict[str, dict[str, Any]] = {
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
    "png": {},
}


def draw(result: Result[Any], kind: str, name: str | None = None) -> bytes:
    """The result's plot, or another of it by name, as a PNG, SVG or PDF file."""
    if (plot := _PLOTS.get(name or result._context.command)) is None:
        raise DataError(f"There is no plot of this result. Leave out {spelled(plot=...)}.")
    dataset = result._context.dataset
    with wording(lists=bool(dataset and dataset.of_lists)):
        return rendered(lambda: plot(in_natural_order(result)), kind)


def rendered(plot: Callable[[], "Figure"], kind: str) -> bytes:
    content = io.BytesIO()
    with matplotlib.rc_context(style.SETTINGS), warnings.catch_warnings():
        # A name in a script that the font lacks shows as boxes; the table still has it.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        plot().savefig(content, format=kind, metadata=_METADATA[kind])
    return content.getvalue()

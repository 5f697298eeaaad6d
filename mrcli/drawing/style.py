"""How every plot looks. Colours are Okabe and Ito's, and never the only thing that differs."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from mrcli.core.page import printable

BLUE, RED, GREEN, ORANGE, PURPLE, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
GREY = "#666666"
_COLOURS = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY, "#000000")
_MARKERS = "os^DvPX*<>"
_DASHES = ("-", "--", "-.", ":")

SETTINGS: dict[Any, Any] = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "font.size": 9.5,
    "grid.color": "#e6e6e6",
    "axes.axisbelow": True,
    "legend.frameon": False,
    "savefig.dpi": 150,
    "svg.hashsalt": "mr",
    # A user's "$" is a dollar sign.
    "text.parse_math": False,
    "text.usetex": False,
}


def panels(
    count: int = 1, height: float = 4.0, width: float | None = None
) -> tuple[Figure, list[Axes]]:
    figure = Figure((width or (6.8 if count == 1 else 9.2), height), layout="constrained")
    return figure, [figure.add_subplot(1, count, place + 1) for place in range(count)]


def series(index: int, **changes: Any) -> dict[str, Any]:
    """A line style that also tells series apart in black and white."""
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": _DASHES[index % len(_DASHES)],
        "markersize": 4,
        "linewidth": 1.3,
        **changes,
    }


def label(text: str, most: int = 44) -> str:
    text = printable(text)
    return text if len(text) <= most else f"{text[: most // 2 - 1]}…{text[-most // 2 :]}"


def percent_tick(share: float, _: Any) -> str:
    return f"{round(share * 100, 6):z,.6g}%"


def _plain(value: float, _: Any) -> str:
    return f"{value:,.10g}" if abs(value) < 1e7 else f"{value:.6g}"


def plain_numbers(axis: Axis, decades: float = 0) -> None:
    """Ticks as 1,000 and not as powers. Give `decades`, its span, for a log axis."""
    if decades:
        steps = (1,) if decades > 3 else (1, 2, 5) if decades > 0.9 else (1, 1.5, 2, 3, 4, 5, 7)
        axis.set_major_locator(LogLocator(subs=steps))
        axis.set_minor_formatter(NullFormatter())
    axis.set_major_formatter(FuncFormatter(_plain))

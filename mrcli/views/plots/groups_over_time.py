"""The plot of groups that follow each other in time."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from mrcli.core.errors import DataError
from mrcli.core.wording import group_name
from mrcli.drawing.over_time import MOST_SERIES, Timeline, in_one_panel
from mrcli.reading.columns.schedule import arrange
from mrcli.reading.columns.vocabulary import tells_time
from mrcli.rows import EstimateRow


def _timeline(labels: Sequence[str], name: str) -> Timeline | None:
    """None if the labels have no order that can be told."""
    labels = list(dict.fromkeys(labels))
    # An event is named for its first and last days.
    starts = [label.split(" to ")[0].split("..")[0] for label in labels]
    try:
        schedule = arrange(starts, None, "")
    except DataError:
        return None
    if schedule.ordered_by == "appearance" or schedule.visit_of.min() < 0:
        return None
    days = schedule.days or range(len(schedule.names))
    places = (days[visit] for visit in schedule.visit_of)
    return Timeline(dict(zip(labels, places, strict=True)), name)


def of_groups(rows: Sequence[EstimateRow]) -> Figure | None:
    """The plot of groups over time, if just one of their columns tells it."""
    rows = [row for row in rows if not row.total]
    names = [name for name in rows[0].group if len({row.group.get(name) for row in rows}) > 1]
    timed = [name for name in names if tells_time(name) or name.casefold() == "event"]
    if len(timed) != 1 or all(row.reported_lower is None for row in rows):
        return None
    labels = [row.group.get(timed[0], "") for row in rows]
    series = [group_name({n: row.group.get(n, "") for n in names if n != timed[0]}) for row in rows]
    timeline = _timeline(labels, timed[0])
    if timeline is None or len(set(series)) > min(MOST_SERIES, len(rows) / 2):
        return None
    return in_one_panel(rows, series, [timeline.place[label] for label in labels], timeline)

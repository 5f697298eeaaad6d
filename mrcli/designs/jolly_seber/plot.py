"""An open population's size and survival over time."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from mrcli.designs.jolly_seber.answer import Series
from mrcli.designs.protocol import Answer
from mrcli.drawing.over_time import of_visits


def over_time(answers: Sequence[Answer[Series]]) -> Figure:
    """The visits of every group that has an answer."""
    visits = [row for answer in answers for row in answer.rows]
    days = [day for answer in answers for day in answer.detail.days or ()]
    return of_visits(visits, days if len(days) == len(visits) else None)

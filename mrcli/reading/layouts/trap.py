"""A row a period at a trap: the marks released, those recaptured, and the unmarked catch."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note, warning
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.designs.trap.record import Trials
from mrcli.reading.columns import values
from mrcli.reading.columns.schedule import arrange
from mrcli.reading.columns.values import MISSING, Parsed
from mrcli.reading.layouts.shape import Fit, Layout
from mrcli.reading.sheet import Builder, Doubt, Sheet, combined, split
from mrcli.reading.table import Column, squashed
from mrcli.stats.special import x_log_y

# What the releases may be called, the plainest first.
_RELEASE_ROLES = ("returned", "marked", "newly_marked")
_PERIOD = r"(j|julian|stat(istical)?|trap)?(week|wk|period|strat(a|um)|trial)(no|num(ber)?|id)?"
# A likelihood ratio of about 150 to 1.
_CLEAR_LEAD = 5


class Signs(Enum):
    """How plainly a table's counts are trials."""

    NONE = auto()
    POSSIBLE = auto()
    # The rows are also named for weeks or periods.
    LIKELY = auto()
    # The counts cannot be one population's visits.
    CERTAIN = auto()


def _releases(sheet: Sheet) -> tuple[str, Column] | None:
    """The column of marks released, and the role that it has so far."""
    for role in sorted(_RELEASE_ROLES, key=lambda role: role not in sheet.named):
        if columns := sheet.candidates(role):
            return role, columns[0]
    # Trappers write n, m and u, where n is not the catch.
    letters = [column for column in sheet.candidates("caught") if column.name == "n"]
    return ("caught", letters[0]) if letters and sheet.candidates("unmarked") else None


def _period(sheet: Sheet) -> Column | None:
    if "visit" in sheet.named:
        return sheet.named["visit"][0]
    if sheet.stratum:
        return sheet.stratum
    named = [column for column in sheet.unused() if re.fullmatch(_PERIOD, squashed(column.name))]
    columns = named or sheet.candidates("visit")
    return max(columns, key=lambda column: len(column.levels), default=None)


def season_columns(sheet: Sheet) -> list[Column]:
    """Columns such as the year or the site, if the periods start again under each value."""
    size, period = len(sheet.table), _period(sheet)
    if period is None or combined([*sheet.by, period], size).max() + 1 == size:
        return []
    return [column for column in sheet.populations() if column is not period]


def signs_of_trials(sheet: Sheet) -> Signs:
    has, found = sheet.candidates, _releases(sheet)
    if not (found and has("recaptured") and (has("unmarked") or has("caught"))) or has("tag"):
        return Signs.NONE
    (role, column), period = found, _period(sheet)
    columns = (column, has("recaptured")[0], (has("unmarked") or has("caught"))[0])
    released, again, others = (values.counts(sheet.table, one).values.clip(0) for one in columns)
    if len(released) < 2 or (again <= released).mean() < 0.5 or again.max() < 2:
        return Signs.NONE
    caught = again + others if has("unmarked") else others
    if role == "caught":
        return (
            Signs.CERTAIN
            if (released != caught)[others > 0].sum() > (others > 0).sum() / 2
            else Signs.NONE
        )
    if period is None or (role != "marked" and has("marked")):
        return Signs.NONE
    likely = Signs.LIKELY if re.fullmatch(_PERIOD, squashed(period.name)) else Signs.POSSIBLE
    if role == "marked":
        # Marks at large start from none, and rise.
        return likely if again[0] or (np.diff(released[:-1]) < 0).any() else Signs.NONE
    seasons = split(
        combined([*sheet.by, *season_columns(sheet)], len(again)), np.arange(len(again))
    )
    gained = released - again * (role == "returned")
    lead = sum(_lead(*(x[rows] for x in (released, again, caught, gained))) for rows in seasons)
    if lead == math.inf or (lead > _CLEAR_LEAD and likely == Signs.LIKELY and role == "returned"):
        return Signs.CERTAIN
    return likely if lead > 0 else Signs.NONE


def _lead(released: Array, again: Array, caught: Array, gained: Array) -> float:
    """The log of how much likelier the recaptures are as trials than as visits.

    In trials they follow the period's releases; in visits, the catch times the marks at large.
    """
    at_large = (gained.cumsum() - gained).clip(0).astype(float)
    if (again > at_large).any():
        return math.inf
    if not again.any() or (again > np.minimum(released, caught)).any():
        return 0
    trials, visits = (x_log_y(again, x / x.sum()).sum() for x in (released, caught * at_large))
    return float(trials - visits)


def fit(sheet: Sheet) -> Fit:
    return (
        Fit.OWN_HEADERS if _period(sheet) and signs_of_trials(sheet) is Signs.CERTAIN else Fit.NONE
    )


def builder(sheet: Sheet) -> Builder:
    table, found = sheet.table, _releases(sheet)
    if found is None:
        raise Doubt(
            f"{table.name}: the trap layout needs a column of the marks released in each period, "
            f"and none of {table.headers()} has such a name",
            advice=f"Name it with {sheet.hint('marked')}",
        )
    if seasons := season_columns(sheet):
        by = [*sheet.options.by, *(column.name for column in seasons)]
        raise sheet.ask(f"each {seasons[0].name!r} has a run of its own", [{"by": by}])
    sheet.recast(found[1], None)
    released = values.counts(table, sheet.use(found[1], "released"))
    again = values.counts(table, sheet.require("recaptured", "trap"))
    unmarked = sheet.counts("unmarked")
    if (catch := unmarked or sheet.counts("caught")) is None:
        raise sheet.lacks("unmarked", "trap")
    if period := _period(sheet):
        sheet.use(period, "period")
    order = _order(sheet, period)

    def build(rows: Array, notices: list[Notice]) -> Study:
        rows = _in_order(rows, order[rows])
        labels = [period[row] if period else str(place) for place, row in enumerate(rows, 1)]
        if period and len(set(labels)) < len(labels):
            said = (
                f"Some values of {period.name!r} stand on several rows, and each row was counted. "
                "If they repeat one period's catch, the estimate is too high."
            )
            notices.append(warning("repeated-periods", said))
        unknown = (again.values[rows] == MISSING) & (released.values[rows] > 0)
        if (untried := rows[unknown & (catch.values[rows] != MISSING)]).size:
            said = (
                f"Marks were released but no recaptures are given ({table.line_list(untried)}). "
                "The catch was kept, as of a period with no trial. If none came back, write 0."
            )
            notices.append(note("recaptures-missing", said))
        return _study(labels, *_counts(rows, released, again, catch, whole=unmarked is None))

    return build


def _order(sheet: Sheet, period: Column | None) -> Array:
    """Each row's place in time, as far as its label tells."""
    with suppress(DataError):
        if period is not None:
            return arrange(period.levels, sheet.options.date_format, "").visit_of[period.codes]
    return np.arange(len(sheet.table))


def _in_order(rows: Array, places: Array) -> Array:
    """One step back is a season that runs past the new year, and keeps the order of its rows."""
    steps_back = int((np.diff(places) < 0).sum())
    if places.min() < 0 or (steps_back == 1 and places[-1] < places[0]):
        return rows
    return rows[np.argsort(places, kind="stable")]


def _counts(
    rows: Array, released: Parsed, again: Parsed, catch: Parsed, *, whole: bool
) -> tuple[Array, Array, Array]:
    """A blank catch is a trap that did not fish. Blank marks or recaptures are no trial."""
    marks, caught = released.at(rows, True).clip(0), catch.at(rows, True)
    back = again.at(rows, may_be_missing=True)
    marks, back = marks * ((back != MISSING) | (caught == MISSING)), back.clip(0)
    if (faulty := np.flatnonzero(back > marks)).size:
        place = faulty[0]
        problem = (
            f"{back[place]:,} recaptured is more than the {marks[place]:,} released. Count each "
            "recapture in the period of its release, or add this row to the one before."
        )
        raise again.table.error(rows[place], again.column, problem)
    if (faulty := np.flatnonzero((back > caught.clip(0)) & (whole | (caught == MISSING)))).size:
        place = faulty[0]
        problem = (
            f"{back[place]:,} were recaptured, so the catch cannot be "
            f"{'blank' if caught[place] == MISSING else 'fewer'}. Correct the count."
        )
        raise catch.table.error(rows[place], catch.column, problem)
    return marks, back, caught - back * whole


def _study(labels: list[str], released: Array, again: Array, unmarked: Array) -> Study:
    """Its visits are the whole season's marks and the whole season's catch."""
    fished = unmarked != MISSING
    catches = tuple(count if count != MISSING else None for count in unmarked.tolist())
    trials = Trials(tuple(labels), tuple(released.tolist()), tuple(again.tolist()), catches)
    totals = (int(part[fished].sum()) for part in (released, again + unmarked, again))
    return replace(Study.two_visits(*totals), record=trials)


LAYOUT = Layout(fit, builder)

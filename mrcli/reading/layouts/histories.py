"""One row an animal, or a history with its count: 0/1 columns, or a string such as 00101."""

import numpy as np

from mrcli.core.captures import UNKNOWN, Captures
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import Remedy
from mrcli.core.samples import Array, Histories
from mrcli.core.study import Study
from mrcli.core.terms import either, word
from mrcli.core.wording import listing, plural, quoted
from mrcli.designs.lists.record import Lists
from mrcli.designs.removal.record import Removals
from mrcli.reading.columns import values
from mrcli.reading.columns.details import Details
from mrcli.reading.layouts import history_columns, pass_columns
from mrcli.reading.layouts.animal_rows import deaths, tally
from mrcli.reading.layouts.history_cells import Grid, from_columns, from_strings
from mrcli.reading.layouts.shape import Fit, Layout
from mrcli.reading.sheet import Builder, Sheet
from mrcli.reading.table import Column

# Where the mean catch is this or more, a Poisson catch is 0 less than once in a hundred visits.
_NEVER_NIL = 5


def fit(sheet: Sheet) -> Fit:
    if "history" in sheet.named or history_columns.string_column(sheet, by_name_only=True):
        return Fit.HISTORIES
    if passes := pass_columns.pass_columns(sheet):
        return Fit.NUMBERED if pass_columns.hold_histories(sheet, passes) else Fit.NONE
    binary = history_columns.binary_columns(sheet)
    # Beside passes and their catches, unnumbered 0/1 columns describe the site or the gear.
    no_passes = pass_columns.fit(sheet) is Fit.NONE
    grid = len(binary) > 1 and bool(history_columns.numbered_alike(binary) or no_passes)
    # And catches of 10 and 11 are no strings of 0 and 1.
    strings = history_columns.string_column(sheet, by_name_only=False)
    catches = [*sheet.candidates("caught"), *sheet.candidates("count")]
    shaped = grid or (strings and (no_passes or strings not in catches))
    return Fit.CELLS if shaped else Fit.NONE


def builder(sheet: Sheet) -> Builder:
    pass_columns.refuse_doubtful(sheet)
    table, grid = sheet.table, _grid(sheet)
    patterns = grid.cells == 1
    lost = deaths(sheet) if sheet.candidates("dead") else None
    count = history_columns.count_column(sheet, patterns)
    animals = None if count is None else values.counts(table, count)
    identity = next(iter(sheet.candidates("tag")), None)
    details = Details.of(sheet)
    made_by_others = _with_a_catch(sheet, grid)
    sheet.notices += _like_removals(sheet, patterns, animals)

    def build(rows: Array, notices: list[Notice]) -> Study:
        made = ~grid.unmade[rows].all(axis=0)
        if (bad := np.argwhere((grid.cells[rows] < 0) & made)).size:
            raise grid.error(rows[bad[0, 0]], bad[0, 1])
        own = patterns[rows]
        never: Array = own.sum(axis=1) == 0
        sizes = np.ones(len(rows)) if animals is None else animals.at(rows, never).clip(0)
        if (unseen := rows[never & (sizes > 0)]).size:
            nowhere = either("with no capture at all", "on no list")
            message = f"Set aside {plural(unseen.size, 'row')} {nowhere}"
            notices.append(note("never-caught", f"{message}: {table.line_list(unseen)}."))
        if identity is not None:
            notices += _repeated_animals(sheet, identity, rows)
        if made_by_others.any():
            made &= ~_left_over(sizes @ own, made & made_by_others, grid.labels, notices)
        if not made.any():
            raise table.error(rows[0], None, "every cell is blank. Fill in the history.")
        visits = np.flatnonzero(made).tolist()
        died = np.zeros(len(rows), dtype=bool) if lost is None else lost[rows] & ~never
        histories = Histories(own if made.all() else own[:, made], sizes.astype(float), died)
        days = None
        if grid.schedule and grid.schedule.days:
            notices += grid.schedule.span_warning(visits)
            days = tuple(grid.schedule.days[visit] for visit in visits)
        return Study.from_histories(
            [grid.labels[visit] for visit in visits],
            histories.distinct(),
            captures=_captures(histories, details, rows) if details else None,
            days=days,
            record=Lists() if grid.lists else None,
            dead=None if lost is None else tally(histories.last, sizes * died, len(visits)),
        )

    return build


def as_removals(sheet: Sheet) -> Builder:
    """MARK writes a removal study as histories: an animal's pass is the place of its first 1."""
    marked = builder(sheet)

    def build(rows: Array, notices: list[Notice]) -> Study:
        study = marked(rows, notices)
        if study.recaptures:
            said = f"Only first captures count as removals: {plural(study.recaptures, 'recapture')}"
            notices.append(note("first-captures", f"{said} had no part in the estimate."))
        new = [caught - again for caught, again in zip(study.caught, study.recaptured, strict=True)]
        return Study.without_marks(study.labels, new, Removals())

    return build


def _like_removals(sheet: Sheet, patterns: Array, animals: values.Parsed | None) -> list[Notice]:
    if sheet.options.layout or sheet.options.lists or patterns.sum(axis=1).max() > 1:
        return []
    caught = (np.ones(len(patterns)) if animals is None else animals.values.clip(0)) @ patterns
    if not caught[0] > caught[-1] or not caught[1:].any():
        return []
    message = (
        "No animal was caught twice and the catches fall, as in a removal study. If the animals "
        "were kept out after capture, this estimate is far too high."
    )
    return [warning("like-removal", message, Remedy("For removal passes", {"layout": "removal"}))]


def _grid(sheet: Sheet) -> Grid:
    string = history_columns.string_column(sheet, by_name_only=True)
    columns = [] if string else history_columns.binary_columns(sheet)
    if len(columns) < 2:
        string = string or history_columns.string_column(sheet, by_name_only=False)
        if string is None:
            raise sheet.lacks("history", "histories")
    return from_strings(sheet, string) if string else from_columns(sheet, columns)


def _with_a_catch(sheet: Sheet, grid: Grid) -> Array:
    """The visits on which any row has a capture, be it one that `where` left out."""
    caught: Array = (grid.cells == 1).any(axis=0)
    if caught.all() or sheet.with_all_rows is None:
        return caught
    try:
        whole = _grid(sheet.with_all_rows())
    except DataError:
        return np.ones_like(caught)
    empty = np.array(whole.labels)[(whole.cells != 1).all(axis=0)]
    return caught | ~np.isin(grid.labels, empty)


def _left_over(caught: Array, doubtful: Array, labels: list[str], notices: list[Notice]) -> Array:
    """The visits on which a group caught nothing, where it catches too many for that to be luck."""
    empty: Array = doubtful & (caught == 0)
    if not empty.any() or (caught > 0).sum() < 2 or caught[caught > 0].mean() < _NEVER_NIL:
        return np.zeros_like(empty)
    names = listing(labels[visit] for visit in np.flatnonzero(empty))
    notices.append(note("visits-not-made", f"Nothing was caught on {names}: taken as not made."))
    return empty


def _captures(histories: Histories, details: Details, rows: Array) -> Captures:
    animal, visit = np.nonzero(histories.patterns & (histories.animals > 0)[:, None])
    released = ~histories.lost[animal] | (visit < histories.last[animal])
    each = Captures(
        visit, animal, histories.animals[animal], np.full(len(visit), UNKNOWN), released
    )
    return details.attached(each, rows[animal])


def _repeated_animals(sheet: Sheet, identity: Column, rows: Array) -> list[Notice]:
    _, inverse, times = np.unique(identity.codes[rows], return_inverse=True, return_counts=True)
    twice = [
        row for row in rows[times[inverse] > 1] if identity[row].casefold() not in values.NO_VALUE
    ]
    if not twice:
        return []
    message = (
        f"{identity.name!r} repeats, {quoted(identity[twice[0]])} first "
        f"({sheet.table.line_list(np.array(twice))}). Each row was counted as its own "
        f"{word('animal')}, which inflates the estimate if they are one. Merge such rows."
    )
    return [Notice("repeated-animal", message)]


LAYOUT = Layout(fit, builder)

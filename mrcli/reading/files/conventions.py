"""What MARK, RMark and secr mean by a sign or a special word, turned into plain columns."""

import re
from dataclasses import replace

import numpy as np

from mrcli.core.notices import note, warning
from mrcli.core.wording import plural
from mrcli.reading.columns.values import number
from mrcli.reading.columns.vocabulary import usual_role
from mrcli.reading.table import Column, Table, squashed

_NEGATIVE = r"-[1-9][0-9]{0,8}"
# secr's identifier for the one row of a session that caught nothing.
_NO_CAPTURE = "NONE"
_SECR = ("Session", "ID", "Occasion", "Detector")
_STRATA = ("release stratum", "recovery stratum")
_SELDOM_ALIKE = 0.9
# With fewer animals, ordinary histories could pass for live-dead pairs by chance.
_FEWEST_FOR_PAIRS = 20


def in_plain_columns(table: Table) -> Table:
    by_role = {usual_role(column.name): column for column in reversed(table.columns)}
    by_name = {squashed(column.name): column for column in table.columns}
    occasion = by_name.get("occasion") or by_name.get("occ")
    if "dead" in by_role:
        return table
    if "history" in by_role:
        table = _plain_histories(table, by_role["history"], by_role.get("count"))
        if "count" in by_role:
            return table
    if occasion is None or "tag" not in by_role:
        return table
    # Occasions that run through 0 count the days before and after some event.
    if "0" not in occasion.levels and "1" in occasion.levels:
        meaning = "A negative occasion is a death on that occasion, as in secr"
        table = _sign_as_column(table, occasion, "dead", meaning)
    empty = by_role["tag"].rows_with([_NO_CAPTURE])
    if not empty.any() or empty.all() or "session" not in by_name:
        return table
    lines = table.line_list(np.flatnonzero(empty))
    message = f"Set aside {lines}: in secr, {_NO_CAPTURE} stands for no capture."
    table.notices.append(note("set-aside", message))
    return table.take(~empty)


def _plain_histories(table: Table, history: Column, count: Column | None) -> Table:
    if count is not None:
        place = table.columns.index(count)
        meaning = "A negative count is a loss on capture, as in MARK"
        table = _sign_as_column(table, count, "lost", meaning)
        count = table.columns[place]
    if not all(re.fullmatch(r"\w+\.\.\w+", text) for text in history.levels):
        return without_dead_recoveries(table, history, count, need_deaths=True)
    # With only 0s and 1s, the dots are visits that were not made.
    if not re.search("[2-9]", history.level_lines):
        return table
    strata = [
        replace(history.relabelled([re.sub("^0$", "", x) for x in labels]), name=name)
        for name, *labels in zip(_STRATA, *(x.split("..") for x in history.levels), strict=True)
    ]
    message = (
        f"{history.name!r} was read as the strata of release and of recovery, on either side of "
        "its two dots. A 0 is an event that missed the animal."
    )
    table.notices.append(note("strata-histories", message))
    return replace(table, columns=[*strata, *(c for c in table.columns if c is not history)])


def with_secr_names(table: Table) -> Table:
    """A capture file may have no header, since its columns always come in one order."""
    unnamed = all(c.name == f"column {place}" for place, c in enumerate(table.columns, 1))
    if not unnamed or len(table.columns) < len(_SECR):
        return table
    session, animal, occasion = table.columns[:3]
    numbered = all(re.fullmatch("-?[1-9][0-9]{0,2}", text) for text in occasion.levels)
    if not numbered or len(animal.levels) <= max(len(session.levels), 2):
        return table
    animals = session.codes.astype(np.int64) * len(animal.levels) + animal.codes
    captures = len(np.unique(animals * len(occasion.levels) + occasion.codes))
    # Animals come back within a session, and seldom within an occasion.
    if not len(np.unique(animals)) < _SELDOM_ALIKE * len(table) <= captures:
        return table
    named = [replace(c, name=name) for c, name in zip(table.columns, _SECR, strict=False)]
    message = f"With no header, the columns were taken in secr's order: {', '.join(_SECR)}."
    table.notices.append(note("secr-order", message))
    return replace(table, columns=[*named, *table.columns[len(_SECR) :]])


def _sign_as_column(table: Table, column: Column, name: str, meaning: str) -> Table:
    signed = {text for text in column.levels if text[:1] == "-" and re.fullmatch(_NEGATIVE, text)}
    if not signed:
        return table
    plain = column.relabelled([text[1:] if text in signed else text for text in column.levels])
    flags = replace(column.relabelled([str(int(x in signed)) for x in column.levels]), name=name)
    lines = table.line_list(np.flatnonzero(column.rows_with(signed)))
    table.notices.append(note("negative-sign", f"{meaning}: {lines}."))
    columns = [plain if other is column else other for other in table.columns]
    return replace(table, columns=[*columns, flags], declared={**table.declared, name: "dead"})


def without_dead_recoveries(
    table: Table, history: Column, count: Column | None, *, need_deaths: bool = False
) -> Table:
    """The histories, with one digit a visit where they had MARK's pairs, LDLD...

    In a pair, L is a live capture and D a recovery of the body before the next visit. So no history
    starts with a D, and none goes on after one.
    """
    width = len(history.levels[0])
    if width < 4 or width % 2 or any(len(x) != width or x.strip("01.") for x in history.levels):
        return table
    died = [text for text in history.levels if "1" in text[1::2]]
    for text in died:
        if text.index("1") % 2 or "1" in text[2 * text[1::2].index("1") + 2 :]:
            return table
    if need_deaths and not died:
        return table
    animals = np.ones(len(table))
    if count is not None:
        animals = np.array([number(text, ".") or 0 for text in count.levels])[count.codes]
    if animals.sum() < _FEWEST_FOR_PAIRS and (died or width == 4):
        return table
    live = history.relabelled([text[::2] for text in history.levels])
    columns = [live if column is history else column for column in table.columns]
    message = f"The histories were read as {width // 2} visits, each a pair of digits: live, dead."
    if not died:
        table.notices.append(note("live-dead", f"{message} No second digit is ever 1."))
        return replace(table, columns=columns)
    dead = history.rows_with(died)
    table.notices.append(
        warning(
            "live-dead",
            f"{message} {plural(animals[dead].sum(), 'animal')} found dead left the marked "
            "population at the last live capture. If unmarked ones died too, it was not closed.",
        )
    )
    for column in [column for column in columns if column.name == "lost"]:
        dead |= column.rows_with(["1"])
        columns.remove(column)
    columns.insert(2, Column.of("lost", map(str, dead.astype(int).tolist())))
    return replace(table, columns=columns, declared={**table.declared, "lost": "dead"})

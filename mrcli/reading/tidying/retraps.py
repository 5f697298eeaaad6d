"""One file of newly banded animals and one of recaptures, as ringers keep them.

Such files run side by side through the same days, and are not two visits.
"""

import re

import numpy as np

from mrcli.core.errors import DataError
from mrcli.reading.columns import hints
from mrcli.reading.columns.schedule import UNPLACED, arrange
from mrcli.reading.columns.tags import has_tag
from mrcli.reading.options import Options
from mrcli.reading.sheet import combined
from mrcli.reading.table import Column, squashed

# A header's first word may say of which capture the rest of it is.
_RECAPTURE = "re ?(?:captured?|cap|trap|sight(?:ing)?)"
_FIRST_CAPTURE = "(?:band|ring|tagg|mark)ing|mark|capture"


def share_days(file: Column, tags: Column, dates: Column, options: Options) -> bool:
    """Whether a file is named for recaptures, most of which are on days that another file has."""
    again = file.rows_with(name for name in file.levels if hints.suggests(name, "recaptured"))
    if not again.any() or not dates.varies:
        return False
    try:
        schedule = arrange(dates.levels, options.date_format, "")
    except DataError:
        if options.date_format:
            return False
        # Either order of day and month tells the same days apart.
        schedule = arrange(dates.levels, "dmy", "")
    day = schedule.visit_of[dates.codes]
    shared = np.isin(day[again], day[~again & (day != UNPLACED)])
    # A crew may also mark each site in the morning, and fish it again in the afternoon.
    captures = combined([tags, dates], len(day))
    known = again & has_tag(tags) & np.isin(tags.codes, tags.codes[~again])
    same_day = np.isin(captures[known], captures[~again])
    later = 2 * same_day.sum() < len(same_day)
    return schedule.ordered_by == "date" and bool(shared.mean() > 0.5 and later)


def with_headers_matched(files: list[dict[str, Column]]) -> list[dict[str, Column]]:
    """Let "Recapture Date" in one file be the "Date" or the "Banding Date" of another.

    A file of recaptures that has both keeps the date of banding only as a reminder.
    """
    matched = [dict(columns) for columns in files]
    for columns, own in zip(files, matched, strict=True):
        others = {key: column for x in files if x is not columns for key, column in x.items()}
        twins = {_after(_FIRST_CAPTURE, column) or key: key for key, column in others.items()}
        for key, column in columns.items():
            twin = twins.get(_after(_RECAPTURE, column))
            if twin and (twin not in own or _after(_FIRST_CAPTURE, own[twin])):
                own[twin] = own.pop(key)
    return matched


def _after(opening: str, column: Column) -> str:
    """The rest of a header that opens so, squashed; otherwise nothing."""
    found = re.fullmatch(f"(?:{opening}) (.+)", hints.words_of(column.name))
    return squashed(found[1]) if found else ""

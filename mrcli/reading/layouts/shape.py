"""What a layout provides. See `catalogue.py` for the list of them."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from mrcli.reading.sheet import Builder, Sheet


class Fit(IntEnum):
    """What a table's headers show of a layout. The layout with the most to show is built."""

    NONE = 0
    # One word, such as a column of visits named "pass".
    HINT = 1
    # Cells of the right shape, such as 0s and 1s, under any headers.
    CELLS = 2
    # Numbered headers, such as pass1 and pass2.
    NUMBERED = 3
    # Visits with a recapture flag; visits with tags; counts of catches and recaptures.
    FLAGS = 4
    TAGS = 5
    COUNTS = 6
    # A column of capture histories.
    HISTORIES = 7
    # Headers that no other layout has, such as n11, n10 and n01.
    OWN_HEADERS = 8


@dataclass(frozen=True)
class Layout:
    # It looks at the sheet and changes nothing.
    fit: Callable[[Sheet], Fit]
    # It may raise a `DataError`, whose remedies are tried before they are shown.
    builder: Callable[[Sheet], Builder]
    # Whether each row is a study of its own. Asked once `builder` has chosen the columns.
    row_a_study: Callable[[Sheet], bool] = lambda _: False

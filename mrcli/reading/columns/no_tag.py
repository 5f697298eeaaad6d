"""What the user says of the rows that have a word, or nothing, for a tag."""

from collections.abc import Collection, Sequence

import numpy as np

from mrcli.core.samples import Array
from mrcli.reading.columns import values
from mrcli.reading.columns.vocabulary import NO_TAG_FATES
from mrcli.reading.sheet import Sheet
from mrcli.reading.table import Column

BLANK = "(blank)"


def words_of(columns: Sequence[Column], words: Collection[str]) -> Column:
    """The first column's word on each row where no column has a tag, and nothing on the others."""
    none = np.all([c.rows_with([*words, *values.no_tags(c)]) for c in columns], axis=0)
    first = columns[0]
    named = Column("", (first.codes + 1) * none, ["", *(x or BLANK for x in first.levels)])
    return named.take(np.arange(len(none)))


def fates(sheet: Sheet, columns: Sequence[Column]) -> dict[str, Array]:
    """The rows of each fate."""
    said = {fate: sheet.options.yes.get(fate, ()) for fate in NO_TAG_FATES}
    if not any(said.values()):
        return dict.fromkeys(said, np.zeros(len(sheet.table), dtype=bool))
    sheet.flag_roles.update(said)
    words = words_of(columns, [word for own in said.values() for word in own])
    return {fate: words.rows_with(own) for fate, own in said.items()}

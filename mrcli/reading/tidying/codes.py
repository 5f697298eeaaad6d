"""Codes such as M1 and R2-1, which give a capture's visit and its mark at once."""

import re
from dataclasses import replace

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import warning
from mrcli.core.wording import plural
from mrcli.reading.columns import values
from mrcli.reading.options import Options
from mrcli.reading.table import Table, squashed

# Letters, the visit, and perhaps the visits on which it was marked.
CODE = re.compile(r"([^\W\d_]+)[ _-]?(\d{1,3})([-_/ ][\d,+ ]*)?")


def with_visits_decoded(table: Table, options: Options) -> tuple[Table, Options]:
    """Where one column is named for the visit and the recapture, its numbers are the visits."""
    name = options.col.get("visit")
    if name is None or squashed(name) != squashed(options.col.get("recaptured", "")):
        return table, options
    column = table.find(name, "--col visit")
    codes = [CODE.fullmatch(level) for level in column.levels]
    if not any(codes):
        raise DataError(
            f"{table.name}: {column.name!r} is named for both the visit and the recapture, and "
            "holds no codes such as M1 and R2-1. Name a column for each."
        )
    numbers = [code[2] if code else x for code, x in zip(codes, column.levels, strict=True)]
    visit = replace(column.relabelled(numbers), name=f"number in {column.name}")
    table = replace(table, columns=[*table.columns, visit])
    if (blank := column.rows_with(values.no_values(column))).any():
        rows = np.flatnonzero(blank)
        message = (
            f"Set aside {plural(len(rows), 'row')} with no code in {column.name!r} "
            f"({table.line_list(rows)}). If those were caught on these visits, fill it in."
        )
        table.notices.append(warning("empty-rows", message))
        table = table.take(~blank)
    return table, replace(options, col={**options.col, "visit": visit.name})

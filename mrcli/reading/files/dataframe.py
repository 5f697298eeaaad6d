"""A pandas DataFrame to a table."""

from typing import Any

import numpy as np
import pandas as pd

from mrcli.core.errors import DataError, UsageError
from mrcli.reading.files.cells import cell_text, cleaned
from mrcli.reading.table import Column, Table


def from_frame(frame: Any) -> Table:
    if not isinstance(frame, pd.DataFrame):
        raise UsageError(f"Data must be a path or a pandas DataFrame, not {type(frame).__name__}.")
    if frame.empty:
        raise DataError("The DataFrame is empty. It needs at least one row of data.")
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    columns, orders = [], {}
    for header, cells in frame.items():
        parts = header if isinstance(header, tuple) else [header]
        name = " ".join(filter(None, map(_text, parts)))
        columns.append(_column(name, cells))
        if isinstance(cells.dtype, pd.CategoricalDtype) and cells.dtype.ordered:
            orders[name] = tuple(map(_text, cells.dtype.categories.tolist()))
    # Lines count as in the frame's CSV, where the header is line 1.
    table = Table("the DataFrame", columns, np.arange(len(frame)) + 2, orders=orders)
    filled = np.any([column.filled for column in columns], axis=0)
    return table if filled.all() or not filled.any() else table.take(filled)


def _column(name: str, cells: Any) -> Column:
    try:
        codes, values = pd.factorize(cells, use_na_sentinel=False)
    # Lists, arrays and dicts cannot be hashed.
    except (TypeError, NotImplementedError):
        return cleaned(Column.of(name, map(_text, cells.tolist())))
    return cleaned(Column(name, codes, list(map(_text, values.tolist()))))


def _text(value: Any) -> str:
    return "" if pd.isna(value) is True else cell_text(value).strip()

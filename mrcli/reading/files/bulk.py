"""Split a large, regular CSV file with NumPy, making a string only for each distinct cell.

It is several times as fast as the csv module, and needs no pandas. It gives up on anything
irregular, which the csv module then reads.
"""

import re
from collections.abc import Iterator

import numpy as np

from mrcli.core import progress
from mrcli.core.samples import Array
from mrcli.reading.table import Column

WORTHWHILE_BYTES = 2 * 1024**2
_CHUNK_BYTES = 4 * 1024**2
# So many rows stay in the processor's cache, which keeps the time in step with the file's size.
_BLOCK_ROWS = 32_768
_LONGEST_CELL = 256
_MASKS = np.array([(1 << 8 * kept) - 1 for kept in range(9)], dtype=np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_ENCLOSED = re.compile(r'^"([^"\n]*)"$', re.MULTILINE)


def columns(data: bytes, separator: str, first_line: int, width: int) -> list[Column] | None:
    """The unnamed columns from a line on, if every line has `width` plain or quoted cells."""
    if len(data) < WORTHWHILE_BYTES:
        return None
    if b"\r" in data and data.count(b"\r") != data.count(b"\r\n"):
        return None
    start = 0
    for _ in range(first_line - 1):
        start = data.index(b"\n", start) + 1
    stop = len(data) - len(data[-1024:]) + len(data[-1024:].rstrip(b"\r\n"))
    edges = _cell_edges(data, ord(separator), start, stop)
    text = np.frombuffer(data, np.uint8)
    rows, spare = divmod(len(edges) - 1, width)
    regular = not spare and data.count(b"\n", start, stop) == rows - 1
    if not regular or (text[edges[width:-1:width]] != ord("\n")).any():
        return None
    found = []
    for place in range(width):
        starts, stops = edges[place:-1:width] + 1, edges[place + 1 :: width]
        stops = stops - (text[stops - 1] == ord("\r"))
        if (column := _column(data, starts, stops - starts)) is None:
            return None
        found.append(column)
        progress.report("Reading", place + 1, width)
    return found


def _cell_edges(data: bytes, separator: int, start: int, stop: int) -> Array:
    """The places just before the first cell, and just after every cell."""
    parts = [np.array([start - 1])]
    for begin in range(start, stop, _CHUNK_BYTES):
        chunk = np.frombuffer(data, np.uint8, min(_CHUNK_BYTES, stop - begin), begin)
        parts.append(begin + np.flatnonzero((chunk == separator) | (chunk == ord("\n"))))
    return np.concatenate([*parts, [stop]])


def _blocks(rows: int) -> Iterator[slice]:
    return (slice(begin, begin + _BLOCK_ROWS) for begin in range(0, rows, _BLOCK_ROWS))


def _word(data: bytes, starts: Array, lengths: Array, offset: int) -> Array:
    """Eight bytes of each cell as a number, padded with zeros. The cells are in order."""
    words = np.ndarray((len(data) - 7,), "<u8", data, strides=(1,))
    wanted = starts + offset
    word = words[np.minimum(wanted, len(words) - 1)]
    late = np.searchsorted(wanted, len(words))
    word[late:] >>= (8 * (wanted[late:] - len(words) + 1)).clip(0, 56).astype(np.uint64)
    return word & _MASKS[(lengths - offset).clip(0, 8)]


def _column(data: bytes, starts: Array, lengths: Array) -> Column | None:
    if (longest := int(lengths.max())) > _LONGEST_CELL:
        return None
    offsets = range(0, longest, 8)
    hashes = np.zeros(len(starts), np.uint64)
    for rows in _blocks(len(starts)):
        for offset in offsets:
            so_far, word = hashes[rows], _word(data, starts[rows], lengths[rows], offset)
            hashes[rows] = (so_far ^ (so_far >> np.uint64(29)) ^ word) * _MIXER
    codes, firsts = _factorized(hashes)
    distinct = starts[firsts], lengths[firsts]
    # Two cells with one hash must be one cell.
    for offset in offsets:
        expected = _word(data, *distinct, offset)
        for rows in _blocks(len(starts)):
            if (_word(data, starts[rows], lengths[rows], offset) != expected[codes[rows]]).any():
                return None
    joined = _lines(data, *distinct)
    column = Column("", codes, joined.split("\n"))
    if '"' not in joined:
        return column
    joined = _ENCLOSED.sub(lambda cell: cell[1], joined)
    return None if '"' in joined else column.relabelled(joined.split("\n"))


def _lines(data: bytes, starts: Array, lengths: Array) -> str:
    """Some cells, one a line."""
    text, parts = np.frombuffer(data, np.uint8), []
    for rows in _blocks(len(starts)):
        sizes = lengths[rows] + 1
        ends = sizes.cumsum()
        places = np.repeat(starts[rows] - (ends - sizes), sizes) + np.arange(ends[-1])
        part = text.take(places, mode="clip")
        part[ends - 1] = ord("\n")
        parts.append(part.tobytes())
    return b"".join(parts)[:-1].decode()


def _factorized(values: Array) -> tuple[Array, Array]:
    """Each value's code, in the order of first appearance, and each code's first row."""
    order, ordered = _sorted(values)
    runs = np.flatnonzero(np.append(True, ordered[1:] != ordered[:-1]))
    firsts = order[runs]
    is_first = np.zeros(len(values), dtype=bool)
    is_first[firsts] = True
    code_of_run = is_first.cumsum(dtype=np.int32)[firsts] - 1
    codes = np.empty(len(values), np.int32)
    codes[order] = np.repeat(code_of_run, np.diff(runs, append=len(values)))
    return codes, np.flatnonzero(is_first)


def _sorted(hashes: Array) -> tuple[Array, Array]:
    """The rows in a stable order of their hashes, and the hashes in it.

    `sort` is several times as quick as `argsort`, so each row rides in its hash's lowest bits.
    """
    row_bits = np.uint64(2 ** len(hashes).bit_length() - 1)
    keys = hashes & ~row_bits
    keys |= np.arange(len(hashes), dtype=np.uint64)
    keys.sort()
    keys &= row_bits
    order = keys.view(np.int64)
    ordered = hashes[order]
    if (ordered[1:] < ordered[:-1]).any():
        # Some differ only in those bits. A stable sort is quick on what is nearly in order.
        mended = ordered.argsort(kind="stable")
        return order[mended], ordered[mended]
    return order, ordered

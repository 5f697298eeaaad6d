"""The quick way through large files gives what the csv module gives."""

from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrcli import DataError
from mrcli.reading.files import bulk, delimited
from mrcli.reading.table import ordered_by

PLAIN = ["", "a", " a", "7", "007", '"a"', '""', "Ñandú", "12345678", "123456789", "x" * 40, "#"]
IRREGULAR = ['"a,b"', '"a\nb"', 'a"b', '"a""b"', ' "a"', "a,b", "a\n", "a\rb", "y" * 300]


def outcome(data, least_bytes):
    with patch.multiple(bulk, WORTHWHILE_BYTES=least_bytes, _BLOCK_ROWS=3):
        try:
            table = delimited.read(data, "data.csv")
        except DataError as error:
            return str(error)
    columns = [(c.name, c.codes.tolist(), c.levels) for c in table.columns]
    return columns, table.lines.tolist(), table.notices


@pytest.mark.parametrize("cells", [PLAIN, PLAIN * 3 + IRREGULAR])
@settings(max_examples=200)
@given(st.data(), st.sampled_from(["\n", "\r\n"]), st.integers(0, 2), st.booleans())
def test_both_ways_agree(cells, draws, end, last_ends, titled):
    rows = draws.draw(st.lists(st.tuples(*[st.sampled_from(cells)] * 3), min_size=1, max_size=8))
    lines = ["A title"] * titled + ["visit,tag,site", *map(",".join, rows)]
    data = (end.join(lines) + end * last_ends).encode()
    assert outcome(data, 0) == outcome(data, 10**9)


def test_a_regular_file_takes_the_quick_way(monkeypatch):
    monkeypatch.setattr(bulk, "WORTHWHILE_BYTES", 0)
    visits, tags = bulk.columns(b'visit,tag\r\n1,"b"\r\n1,a\r\n2,b\r\n', ",", 2, 2)
    assert (visits.codes.tolist(), visits.levels) == ([0, 0, 1], ["1", "2"])
    assert (tags.codes.tolist(), tags.levels) == ([0, 1, 0], ["b", "a"])


def test_cells_with_one_hash_are_never_merged(monkeypatch):
    monkeypatch.setattr(bulk, "WORTHWHILE_BYTES", 0)
    monkeypatch.setattr(bulk, "_MIXER", bulk._MIXER - bulk._MIXER)
    assert bulk.columns(b"visit,tag\n1,a\n1,b\n", ",", 2, 2) is None


def test_hashes_that_differ_only_in_their_lowest_bits_stay_apart():
    hashes = np.random.default_rng(1).integers(0, 40, 200).astype(np.uint64)
    distinct = list(dict.fromkeys(hashes.tolist()))
    codes, firsts = bulk._factorized(hashes)
    assert codes.tolist() == [distinct.index(value) for value in hashes.tolist()]
    assert firsts.tolist() == [hashes.tolist().index(value) for value in distinct]


@pytest.mark.parametrize(("rows", "reach"), [(0, 3), (200, 3), (200, 2**40)])
def test_rows_are_ordered_as_lexsort_orders_them(rows, reach):
    first, second = np.random.default_rng(1).integers(-reach, reach, (2, rows))
    assert ordered_by(first, second).tolist() == np.lexsort((second, first)).tolist()

"""A path, standard input or a DataFrame, to a table."""

import io
import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, Any

from mrcli.core import limits
from mrcli.core.errors import DataError, UsageError
from mrcli.core.lazy import Lazy
from mrcli.core.notices import warning
from mrcli.core.remedies import spelled
from mrcli.reading.files import decoding, delimited
from mrcli.reading.files.conventions import in_plain_columns, with_secr_names
from mrcli.reading.files.workbooks.choice import SeveralSheets
from mrcli.reading.options import Options
from mrcli.reading.table import Table

__all__ = ["STDIN", "SeveralSheets", "load", "load_all"]

STDIN = "-"
_READ_BYTES = 16 * 1024**2
# A smaller file is kept, and its checksum left until a report asks for it.
_KEPT_BYTES = 1024**2
_OPENING_BYTES = 64 * 1024
# How files begin. Workbooks are zip archives, but for .xls.
_GZIP = b"\x1f\x8b"
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def load_all(inputs: Sequence[Any], options: Options) -> tuple[list[Table], Mapping[str, str]]:
    """Every table, each with a name of its own, and each file's SHA-256 by the file's name."""
    names = list(map(_name, inputs))
    if len(set(names)) < len(names):
        names = [
            str(source) if _is_path(source) else f"DataFrame {number}"
            for number, source in enumerate(inputs, 1)
        ]
    tables, contents, any_text = [], {}, False
    for source, name in zip(inputs, names, strict=True):
        if names.count(name) > 1:
            raise UsageError(f"{name} is given twice, and would count twice. Give it once.")
        found, content = load(source, options)
        any_text |= content is not None and not content.startswith(_WORKBOOKS)
        if len(found) == 1:
            tables.append(replace(found[0], name=name))
        else:
            prefix = f"{name}: " * (len(inputs) > 1)
            tables += [replace(sheet, name=prefix + sheet.name) for sheet in found]
        if content is not None:
            contents[name] = content if len(content) < _KEPT_BYTES else _checksum(content)
    if options.encoding is not None and not any_text:
        said = f"{spelled(encoding=...)} changes nothing: it is for text files."
        for table in tables:
            table.notices.append(warning("no-effect", said))
    return tables, Lazy(contents, partial(_checksum_of, contents))


def _checksum_of(contents: Mapping[str, bytes | str], name: str) -> str:
    known = contents[name]
    return known if isinstance(known, str) else _checksum(known)


def _checksum(content: bytes) -> str:
    import hashlib

    return hashlib.sha256(content).hexdigest()


def _is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def _name(source: Any) -> str:
    if not _is_path(source):
        return "the DataFrame"
    return "standard input" if source == STDIN else Path(source).name or str(source)


def load(source: Any, options: Options) -> tuple[list[Table], bytes | None]:
    """A source's table, or one for each sheet asked for, and its bytes if it has any."""
    name = _name(source)
    if not _is_path(source):
        from mrcli.reading.files.dataframe import from_frame

        _refuse_other_formats_options(name, "", options)
        return [in_plain_columns(from_frame(source))], None
    data = content = _read(source, name)
    if data.startswith(_GZIP):
        data = _unpack(data, name)
    if data.startswith(_WORKBOOKS):
        from mrcli.reading.files.workbooks import tables

        _refuse_other_formats_options(name, "sheet", options)
        return list(map(in_plain_columns, tables.read(data, name, options.sheet))), content
    data, notices = decoding.to_utf8(data, name, options.encoding)
    if _is_inp(data, name):
        from mrcli.reading.files import inp

        _refuse_other_formats_options(name, "inp_groups", options)
        table = inp.read(data, name, options)
    else:
        _refuse_other_formats_options(name, "", options)
        table = delimited.read(data, name)
        # Whoever names columns knows them by their numbers.
        table = in_plain_columns(table if options.col else with_secr_names(table))
    table.notices[:0] = notices
    return [table], content


def _refuse_other_formats_options(name: str, own: str, options: Options) -> None:
    for option, kind in (("sheet", "a workbook"), ("inp_groups", "an .inp file")):
        if option != own and getattr(options, option) is not None:
            named = spelled(**{option: ...})
            raise UsageError(f"{named} is for {kind}, and {name} is not one. Leave it out.")


def _is_inp(data: bytes, name: str) -> bool:
    if name.lower().removesuffix(".gz").endswith(".inp"):
        return True
    if b";" not in (opening := data[:_OPENING_BYTES]):
        return False
    from mrcli.reading.files.inp_records import starts_with_a_record

    return starts_with_a_record(opening.decode(errors="ignore"))


def _read(source: str | os.PathLike[str], name: str) -> bytes:
    try:
        if source == STDIN:
            return _read_at_most(sys.stdin.buffer, limits.FILE_BYTES, name)
        path = Path(source)
        if path.stat().st_size > limits.FILE_BYTES:
            raise _too_large(name, limits.FILE_BYTES)
        with path.open("rb") as stream:
            return _read_at_most(stream, limits.FILE_BYTES, name)
    except FileNotFoundError:
        raise DataError(f"{source}: no such file. Check the name and the folder.") from None
    except IsADirectoryError:
        raise DataError(f"{source} is a folder. Name the file or files in it.") from None
    except OSError as error:
        problem = f"{source} cannot be read ({error.strerror}). Check the path and its permissions."
        raise DataError(problem) from None


def _read_at_most(stream: IO[bytes] | io.BufferedIOBase, most: int, name: str) -> bytes:
    collected = io.BytesIO()
    while block := stream.read(_READ_BYTES):
        collected.write(block)
        if collected.tell() > most:
            raise _too_large(name, most)
    return collected.getvalue()


def _too_large(name: str, most: int) -> DataError:
    return DataError(
        f"{name} is past the size limit of {most / 1024**3:g} GB. "
        "Split it by site or year, or drop the columns that are not needed."
    )


def _unpack(data: bytes, name: str) -> bytes:
    import gzip
    import zlib

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            return _read_at_most(stream, limits.UNPACKED_BYTES, f"{name}, once unpacked,")
    except (OSError, EOFError, zlib.error):
        raise DataError(f"{name} is a damaged or cut-short gzip file. Copy it again.") from None

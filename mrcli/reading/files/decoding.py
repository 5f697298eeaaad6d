"""Any text encoding to UTF-8, with the checks that tell text from other bytes."""

import codecs
import re

from mrcli.core import limits
from mrcli.core.errors import DataError, UsageError
from mrcli.core.notices import Notice, note
from mrcli.core.remedies import Remedy, spelled

# UTF-32's marks begin with UTF-16's, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_SAMPLE = 4096


def to_utf8(data: bytes, name: str, encoding: str | None) -> tuple[bytes, list[Notice]]:
    notices = []
    if declared := encoding or _marked_encoding(data):
        data = _recode(data, name, declared)
    elif not _is_utf8(data):
        message = f"{name} is not UTF-8, and was read as Windows-1252. Counts are not affected."
        notices.append(note("encoding", message, *_other_code_page(data)))
        data = data.decode("cp1252", errors="backslashreplace").encode()
    # Old DOS programs end a file with Ctrl-Z, and joined files carry a mark each.
    data = data.replace(codecs.BOM_UTF8, b"").removesuffix(b"\x1a")
    if len(_CONTROL.findall(data[:_SAMPLE])) > 2:
        raise DataError(f"{name} is not a text file or a workbook. Save the table as CSV or .xlsx.")
    if (nul := data.find(b"\x00")) >= 0:
        line = data.count(b"\n", 0, nul) + 1
        raise DataError(f"{name}, line {line} has a NUL byte, so it may be damaged. Save it again.")
    if not data or data.isspace():
        raise DataError(f"{name} is empty. It needs a header row and at least one row of data.")
    _check_line_lengths(data, name)
    return data, notices


def _other_code_page(data: bytes) -> list[Remedy]:
    try:
        data.decode("cp1250")
    except UnicodeDecodeError:
        return []
    purpose = "If names look wrong, give the file's code page; for Central Europe's"
    return [Remedy(purpose, {"encoding": "cp1250"})]


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE]
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if sample[start::2].count(0) > len(sample) / 4 > 10 * sample[1 - start :: 2].count(0):
            return encoding
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _recode(data: bytes, name: str, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except LookupError:
        problem = f"{spelled(encoding=encoding)} is not known. Try utf-8, utf-16, cp1252 or cp1250."
        raise UsageError(problem) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise DataError(
            f"{name}, line {line}: this is not {encoding} text. The file may be cut short; "
            f"if not, name its encoding with {spelled(encoding=...)}."
        ) from None


def _check_line_lengths(data: bytes, name: str) -> None:
    start = 0
    while start + limits.LINE_BYTES < len(data):
        stop = start + limits.LINE_BYTES + 1
        end = data.rfind(b"\n", start, stop)
        end = end if end >= 0 else data.rfind(b"\r", start, stop)
        if end < 0:
            line = data.count(b"\n", 0, start) + 1
            raise DataError(
                f"{name}, line {line} is past the limit of {limits.LINE_BYTES // 1024**2} MB "
                "a line. Check that the file is a table with one row a line."
            )
        start = end + 1

"""Standard output and error: what they can show, and writing to them in full or not silently."""

import errno
import os
import sys
from typing import IO, TextIO

from mrcli.core.errors import DataError
from mrcli.core.page import printable
from mrcli.core.remedies import spelled

# The console mode in which Windows obeys colour codes.
_VIRTUAL_TERMINAL = 0x0004


def is_terminal(stream: TextIO | None) -> bool:
    if stream is None or not stream.isatty():
        return False
    # Windows says that NUL is a terminal too, and nobody would see a question put there.
    return sys.platform != "win32" or _console_mode(stream) is not None


def wants_colour(stream: TextIO | None) -> bool:
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    if stream is None or not stream.isatty():
        return False
    # A Windows console must be asked to obey colour codes. One older than Windows 10 declines.
    return sys.platform != "win32" or _console_mode(stream, _VIRTUAL_TERMINAL) is not None


def _console_mode(stream: TextIO, added: int = 0) -> int | None:
    """A Windows console's mode, after adding to it. None if it is no console, or declines."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        kernel, mode = ctypes.windll.kernel32, ctypes.c_ulong()
        handle = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
        is_console = kernel.GetConsoleMode(handle, ctypes.byref(mode))
        if is_console and (not added or kernel.SetConsoleMode(handle, mode.value | added)):
            return mode.value | added
    return None


def print_result(text: str, *, for_people: bool) -> None:
    """Write to standard output. What programs read is UTF-8, whatever the locale."""
    stream, encoding = sys.stdout, "utf-8"
    if stream is None:
        raise _unwritten("standard output is closed")
    if not hasattr(stream, "buffer"):
        stream.write(text)
        return
    if for_people:
        text, encoding = text.replace("\n", os.linesep), stream.encoding or encoding
    elif stream.isatty():
        text = "\n".join(map(printable, text.split("\n")))
    try:
        stream.flush()
        write_all(stream.buffer, text.encode(encoding, errors="backslashreplace"))
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if error.errno == errno.EPIPE or (error.errno == errno.EINVAL and sys.platform == "win32"):
            raise BrokenPipeError from None
        abandon(stream)
        raise _unwritten(error.strerror) from None


def write_all(stream: IO[bytes], content: bytes) -> None:
    """An unbuffered stream may take only a part of a write, and says so only by its count."""
    rest = memoryview(content)
    while rest:
        if not (taken := stream.write(rest)):
            raise BlockingIOError(errno.EAGAIN, os.strerror(errno.EAGAIN))
        rest = rest[taken:]
    stream.flush()


def abandon(stream: TextIO | None) -> None:
    """Send what is left nowhere, or Python would fail again as it flushes on the way out."""
    try:
        if stream is not None:
            number = stream.fileno()
            os.dup2(os.open(os.devnull, os.O_WRONLY), number)
    except (OSError, ValueError):
        return


def _unwritten(cause: str | None) -> DataError:
    return DataError(
        f"The result cannot be written in full ({cause}). "
        f"Make room for it, or write it elsewhere with {spelled(output='FILE')}."
    )

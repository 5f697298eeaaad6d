"""Write a file whole or not at all, and never over an input."""

import os
import re
import stat
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from mrcli.core.defaults import RECIPE_SUFFIX
from mrcli.core.errors import UsageError
from mrcli.output.streams import write_all

_STANDARD = {"/dev/stdout": "/dev/fd/1", "/dev/stderr": "/dev/fd/2"}
_WRITE_BITS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


def check_destination(
    path: str | os.PathLike[str], inputs: Iterable[Any], *, recipe: bool = False
) -> None:
    """Refuse a path that cannot be written, before any long work is done.

    Only a `recipe` may be written under the name of one.
    """
    target = Path(path)
    try:
        # A link may lead to one.
        if not recipe and RECIPE_SUFFIX in (
            x.name.lower()[-len(RECIPE_SUFFIX) :] for x in (target, target.resolve())
        ):
            raise UsageError(f"{path} is the name of a recipe. Choose another for the result.")
        if target.is_dir():
            raise UsageError(f"{path} is a folder. Give a file name in it.")
        if not target.exists() and not target.resolve().parent.is_dir():
            raise UsageError(
                f"{path} cannot be written: its folder does not exist. Create it first."
            )
        if not target.is_file():
            return
        existing = target.stat()
    except (OSError, RuntimeError, ValueError) as error:
        raise _unwritable(path, error) from None
    for source in inputs:
        with suppress(OSError, TypeError, ValueError):
            given = os.fstat(sys.stdin.fileno()) if str(source) == "-" else Path(source).stat()
            if os.path.samestat(existing, given):
                raise _an_input(path)
    # A rename would replace it all the same, and the superuser has access to everything.
    if not (existing.st_mode & _WRITE_BITS and os.access(target, os.W_OK)):
        raise UsageError(f"{path} is read-only. Make it writable, or choose another name.")


def check_not_piped_in(path: str | os.PathLike[str], checksum: str | None) -> None:
    """A pipe does not say where its data came from, but a file with the same bytes may be it."""
    import hashlib

    with suppress(OSError):
        if checksum is not None and Path(path).is_file():
            with Path(path).open("rb") as file:
                if hashlib.file_digest(file, "sha256").hexdigest() == checksum:
                    raise _an_input(path)


def write(path: str | os.PathLike[str], content: bytes) -> None:
    name = os.fspath(path)
    try:
        if opened := re.fullmatch(r"/(?:dev|proc/self)/fd/(\d{1,9})", _STANDARD.get(name, name)):
            # The shell has opened it, perhaps to append; opening it again would start afresh.
            with open(int(opened[1]), "wb", buffering=0, closefd=False) as stream:
                write_all(stream, content)
        elif Path(path).exists() and not Path(path).is_file():
            # A device or a pipe cannot be replaced.
            Path(path).write_bytes(content)
        else:
            _replace(Path(path).resolve(), content)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _unwritable(path, error) from None


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".mr-{os.urandom(6).hex()}.tmp")
    try:
        draft.write_bytes(content)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _an_input(path: object) -> UsageError:
    return UsageError(f"{path} is an input, and would be overwritten. Choose another name.")


def _unwritable(path: object, error: Exception) -> UsageError:
    cause = getattr(error, "strerror", None) or error
    # Windows locks a file for as long as a spreadsheet has it open.
    locked = isinstance(error, PermissionError) and sys.platform == "win32"
    remedy = "Close it if it is open, or choose" if locked else "Choose"
    return UsageError(f"{path} cannot be written ({cause}). {remedy} another place.")

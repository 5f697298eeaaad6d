"""Commands as the user's shell wants them typed: a POSIX shell, PowerShell or cmd.exe."""

import os
import re
import shlex
import sys
from collections.abc import Iterable

# Needs no quotes in either of Windows' shells. PowerShell reads a comma as a list.
_BARE_ON_WINDOWS = r"[\w./\\:=+-]+"
# PowerShell acts on these inside double quotes, and takes curly quotes for straight ones.
_LIVE_IN_POWERSHELL = '$`"“”„'


def shell_line(words: Iterable[str]) -> str:
    """Words as they can be pasted into the user's shell."""
    # Git Bash, MSYS2 and Cygwin set SHELL; Windows' own shells do not.
    if sys.platform != "win32" or os.environ.get("SHELL", "").removesuffix(".exe").endswith("sh"):
        return " ".join(map(_for_posix, words))
    return " ".join(map(_for_windows, words))


def _for_posix(word: str) -> str:
    quoted = shlex.quote(word)
    # zsh, the shell of macOS, takes a bare =NAME for the path of a program.
    return f"'{word}'" if quoted.startswith("=") else quoted


def _for_windows(word: str) -> str:
    """Double quotes suit both shells, so the guess between them seldom matters."""
    if re.fullmatch(_BARE_ON_WINDOWS, word):
        return word
    # cmd.exe sets PROMPT, and PowerShell does not.
    in_cmd = "PROMPT" in os.environ
    if not in_cmd and any(mark in word for mark in _LIVE_IN_POWERSHELL):
        return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"
    # The C runtime halves the backslashes before a quote.
    inside = re.sub(r'\\+(?="|$)', r"\g<0>\g<0>", word).replace('"', '""')
    if in_cmd:
        inside = re.sub(r"%(\w+)%", _unexpanded, inside)
    return f'"{inside}"'


def _unexpanded(match: re.Match[str]) -> str:
    """cmd.exe expands %NAME% even inside quotes, if it is a variable. A caret outside stops it."""
    return f'%{match[1]}"^%"' if match[1].upper() in os.environ else match[0]

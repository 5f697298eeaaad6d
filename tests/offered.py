"""Run the remedies that the suite's calls are offered, each as its test ends.

Each kind of remedy is run once in a process; `pytest --every-remedy` runs it once in every test.
"""

import functools
import inspect
import json
import os
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

from click.testing import CliRunner

import mrcli
from mrcli.cli.main import mr
from mrcli.core.errors import Undecided
from mrcli.core.notices import FAILED
from mrcli.core.options.reading import ReadOptions
from mrcli.core.remedies import Remedy, flags_of, merged
from mrcli.reading.recipe import path_for

# Larger inputs are there for speed, and their remedies recur in small ones.
_LARGEST_BYTES = 100_000
_READING = ReadOptions.__annotations__


@dataclass(frozen=True)
class Offered:
    function: str
    data: list
    options: dict
    remedy: Remedy
    # The group that the remedy is for, and whether it stands in place of the options given.
    group: dict
    whole: bool


class Collector:
    def __init__(self, folder, every):
        self.folder, self.every = folder, every
        self.kinds, self.waiting, self.listening = set(), [], True

    def watching(self, name, function):
        signature = inspect.signature(function)

        @functools.wraps(function)
        def watched(*arguments, **keywords):
            options = dict(zip(signature.parameters, arguments, strict=False)) | keywords
            try:
                result = function(*arguments, **keywords)
            except mrcli.MrError as error:
                for remedy in error.remedies:
                    self._keep(name, options, remedy, {}, type(error).__name__)
                raise
            for notice in (*result.warnings, *result.notes):
                for remedy in notice.remedies:
                    self._keep(name, options, remedy, notice.group, notice.code)
            return result

        return watched

    def faults(self):
        """Run the remedies that are waiting, and say what went wrong with them."""
        cases, self.waiting, self.listening = self.waiting, [], False
        if self.every:
            self.kinds.clear()
        try:
            found = [(case, _fault(case, self.folder)) for case in cases]
        finally:
            self.listening = True
        return [f"{case.remedy.sentence()} {fault}" for case, fault in found if fault]

    def _keep(self, name, options, remedy, group, cause):
        if not self.listening:
            return
        options = dict(options)
        data = options.pop("data", None)
        data = list(data) if isinstance(data, list | tuple) else [] if data is None else [data]
        # Files are given flags, and DataFrames keywords.
        as_files = all(isinstance(source, str | os.PathLike) for source in data)
        kind = (name, as_files, cause, *_shape(remedy))
        if kind in self.kinds:
            return
        copies = list(map(self._copy, data))
        if all(copy is not None for copy in copies):
            self.kinds.add(kind)
            whole = cause == Undecided.__name__
            self.waiting.append(Offered(name, copies, options, remedy, dict(group), whole))

    def _copy(self, source):
        """Tests overwrite their files."""
        if not isinstance(source, str | os.PathLike):
            return source.copy() if source.size < _LARGEST_BYTES else None
        if not Path(source).is_file() or Path(source).stat().st_size > _LARGEST_BYTES:
            return None
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        if path_for(source).exists():
            # A recipe may name a table beside it.
            shutil.copytree(Path(source).parent, folder, dirs_exist_ok=True)
        return Path(shutil.copyfile(source, folder / Path(source).name))


def _shape(remedy):
    """What a remedy asks for, without the names and numbers of any one file."""
    options = remedy.options
    chosen = (str(options.get(name)) for name in ("layout", "method", "visit_by"))
    opening = remedy.purpose.split()[:3]
    return (remedy.command, *opening, *options, *options.get("col", ()), *chosen)


def _reads(function):
    return "data" in inspect.signature(getattr(mrcli, function)).parameters


def _call(case, folder):
    """The function that a remedy is for, and the options that it is added to."""
    function = (case.remedy.command or case.function).replace(" ", "_")
    given = dict(case.options)
    if function != case.function:
        # Only an estimate has a density.
        kept = {*_READING} - {"per"} if _reads(function) else ()
        given = {name: value for name, value in given.items() if name in kept}
    if function == "report":
        given["output"] = folder / "report.html"
    return function, given


def _fault(case, folder):
    """What goes wrong when the remedy's flags are added, or for a DataFrame its keywords."""
    function, given = _call(case, folder)
    data, options = case.data if _reads(function) else [], merged(given, case.remedy.options)
    keywords = {*inspect.signature(getattr(mrcli, function)).parameters, *_READING}
    if unknown := set(case.remedy.options) - keywords:
        return f"{function}() has no {unknown}."
    if all(isinstance(source, Path) for source in data) and function != "report":
        name = "summarize --histories" if function == "histories" else function.replace("_", " ")
        flags = flags_of(options) if case.whole else [*flags_of(given), *case.remedy.args]
        words = [*name.split(), *map(str, data), *flags, "--format", "json"]
        run = CliRunner().invoke(mr, words, catch_exceptions=False)
        if not run.stdout:
            return run.stderr
        told = json.loads(run.stdout)
        rows, failed = told["results"], [w for w in told["warnings"] if w["code"] == FAILED]
    else:
        try:
            result = getattr(mrcli, function)(data or None, **options)
        except mrcli.MrError as error:
            return str(error)
        rows = [{"error": getattr(row, "error", None)} for row in result]
        failed = [
            {"group": w.group, "message": w.message} for w in result.warnings if w.code == FAILED
        ]
    # Another group may be too small, whatever is done for this one.
    if failed and (
        all(row.get("error") for row in rows) or case.group in (w["group"] for w in failed)
    ):
        return failed[0]["message"]
    return None

"""Run a command's function, then send its result, warnings and exit code where they belong."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mrcli.cli.asking import answered, typed_command
from mrcli.core.errors import UsageError
from mrcli.core.notices import EXPLANATION, FAILED, NO_EFFECT, for_people, gathered
from mrcli.output import files, streams, terminal

if TYPE_CHECKING:
    from mrcli.analysis.results import Result

_BY_ENDING = {".json": "json", ".csv": "csv", ".md": "markdown", ".inp": "inp", ".xlsx": "xlsx"}
_PLOT_KINDS = ("png", "svg", "pdf")
_UNWRITTEN = (".xls", ".ods", ".docx", ".html", ".png", ".svg", ".pdf")
_NOTICES_A_CODE = 3
_FAILURES_NAMED = 20


@dataclass(frozen=True)
class Delivery:
    format: str
    output: str | None
    plot: str | None
    strict: bool
    quiet: bool

    @classmethod
    def take(cls, options: dict[str, Any], default: str = "table") -> Delivery:
        """Remove the output flags from a command's options, and check them before any work."""
        output, plot = options.pop("output", None), options.pop("plot", None)
        output = None if output == "-" else output
        ending = Path(output or "").suffix.lower()
        chosen = options.pop("format", None)
        if chosen is None and ending in _UNWRITTEN:
            raise UsageError(
                f"-o cannot write {ending} files. Use .xlsx, .csv, .json, .md or .txt; --plot "
                "for a picture; or mr report for a Word document or a web page."
            )
        if plot is not None and Path(plot).suffix.lower()[1:] not in _PLOT_KINDS:
            raise UsageError(f"--plot {plot}: the name must end in .png, .svg or .pdf.")
        if output and plot and Path(output).resolve() == Path(plot).resolve():
            raise UsageError("-o and --plot name the same file. Give each its own.")
        for path in (path for path in (output, plot) if path is not None):
            files.check_destination(
                path, [*options.get("data", ()), *map(options.get, ("like", "join", "recipe"))]
            )
        chosen = chosen or _BY_ENDING.get(ending, default)
        return cls(chosen, output, plot, options.pop("strict", False), options.pop("quiet", False))

    def run(self, function: Callable[..., Result[Any]], options: dict[str, Any]) -> None:
        is_read = self.format in ("table", "xlsx")
        result = answered(function, options, quiet=self.quiet, for_people=is_read)
        dataset = result._context.dataset
        for path in filter(None, (self.output, self.plot)):
            files.check_destination(path, dataset.side_files if dataset else ())
            if dataset and "-" in options.get("data", ()):
                files.check_not_piped_in(path, dataset.checksums.get("standard input"))
        if self.output and self.format == "xlsx":
            files.write(self.output, _workbook(result))
        else:
            self._write(self._text(result))
        if self.format in ("csv", "inp") and dataset and not self.quiet:
            working = [note.message for note in result.notes if note.code == EXPLANATION]
            for sentence in working or dataset.how_read():
                terminal.say("Note", sentence, None)
        announce(result, quiet=self.quiet)
        if self.plot is not None:
            from mrcli.views.plots import draw

            files.write(self.plot, draw(result, Path(self.plot).suffix.lower()[1:]))
        finish(result, strict=self.strict)

    def _text(self, result: Result[Any]) -> str:
        if self.format == "inp":
            from mrcli.output.inp import to_inp

            if result._context.command != "histories":
                raise UsageError("Only mr summarize writes .inp files. Choose another ending.")
            return to_inp(result)
        if self.format in ("json", "csv"):
            from mrcli.output import machine

            return machine.to_json(result) if self.format == "json" else machine.to_csv(result)
        from mrcli.views import page_of

        if self.format == "markdown":
            from mrcli.output import markdown

            return markdown.render(page_of(result))
        return terminal.render(page_of(result), None if self.output else sys.stdout)

    def _write(self, text: str) -> None:
        if self.output is None:
            streams.print_result(text, for_people=self.format == "table")
        else:
            files.write(self.output, text.encode(errors="backslashreplace"))


def _workbook(result: Result[Any]) -> bytes:
    from mrcli.output import excel
    from mrcli.views.workbook import workbook

    # What was answered at a question belongs in the command, unless a recipe holds it.
    read = dict(result._context.dataset.options) if result._context.dataset else {}
    settled = {"recipe": read["recipe"]} if read.get("recipe") else read
    return excel.render(workbook(result, typed_command(settled)))


def deliver(
    function: Callable[..., Result[Any]], options: dict[str, Any], default: str = "table"
) -> None:
    Delivery.take(options, default).run(function, options)


def announce(result: Result[Any], *, quiet: bool) -> None:
    if not quiet:
        told = (n for n in result._notices if n.code not in (FAILED, EXPLANATION))
        for notice in for_people(told, _NOTICES_A_CODE):
            label, colour = ("Warning", "yellow") if notice.warning else ("Note", None)
            terminal.say(label, notice.sentence(), colour)
    for notice in gathered((n for n in result.warnings if n.code == FAILED), _FAILURES_NAMED):
        terminal.say("Error", notice.sentence(), "red")


def finish(result: Result[Any], *, strict: bool) -> None:
    if any(warning.code == FAILED for warning in result.warnings):
        click.get_current_context().exit(1)
    # An idle option casts no doubt on the result, and scripts that pass one must still succeed.
    doubted = any(warning.code != NO_EFFECT for warning in result.warnings)
    if strict and (doubted or any(getattr(row, "ok", None) is False for row in result)):
        click.get_current_context().exit(3)

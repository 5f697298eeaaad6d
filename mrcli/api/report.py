"""`report`."""

import os
from pathlib import Path
from typing import Any, Unpack

from mrcli.analysis.report import Contents, contents_of
from mrcli.analysis.results import Result
from mrcli.api.keywords import from_table
from mrcli.api.reading import read_for, request_for
from mrcli.core.errors import UsageError
from mrcli.core.options.analysis import ReportOptions
from mrcli.core.remedies import flags_of, speaking
from mrcli.core.request import Request
from mrcli.core.shell import shell_line
from mrcli.output import files, html
from mrcli.reading.options import Data, inputs_of
from mrcli.views.report import document, sheets


@from_table
def report(
    data: Data = None,
    output: str | os.PathLike[str] = "report.html",
    **options: Unpack[ReportOptions],
) -> Result[Any]:
    """Write a report, and return the answer that is in it.

    Parameters
    ----------
    {data}
    output : path, default 'report.html'
        The file to write: a self-contained web page, or if it ends in .docx a Word document, or
        in .xlsx a workbook.
    {parameters}

    Other Parameters
    ----------------
    {reading}

    Returns
    -------
    Result
        That of `estimate`, or with `loglinear` that of `models`.

    Examples
    --------
    >>> import mrcli
    >>> mrcli.report("fish.csv", "report.docx", by="site", total=True)  # doctest: +SKIP
    """
    if (ending := Path(output).suffix.lower()) not in ("", ".html", ".htm", ".docx", ".xlsx"):
        raise UsageError(
            f"A report cannot be a {ending} file. Name it .docx, .html or .xlsx; for a PDF, "
            "print it from Word or a browser."
        )
    request = request_for("report", data, options)
    files.check_destination(output, [*inputs_of(data), request.recipe, request.join])
    contents = contents_of(read_for(request, data), request)
    sources = [
        os.fspath(x) if isinstance(x, str | os.PathLike) else "DATAFRAME.csv"
        for x in inputs_of(data)
    ]
    # A flag that equals its default still overrides the recipe.
    flags = flags_of({**options, "recipe": request.recipe} if request.recipe else request.given)
    command = shell_line(["mr", "report", *sources, *flags, "-o", os.fspath(output)])
    with speaking("plain"):
        content = _rendered(contents, request, command, ending)
    files.write(output, content)
    return contents.answer


def _rendered(contents: Contents, request: Request, command: str, ending: str) -> bytes:
    if ending == ".xlsx":
        from mrcli.output import excel

        return excel.render(sheets(contents, request, command))
    if ending == ".docx":
        from mrcli.output import word

        return word.render(document(contents, request, command, "png"))
    return html.render(document(contents, request, command, "svg"))

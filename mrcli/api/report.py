"""`report`."""

import os
from pathlib import Path
from typing import Any, Unpack

from mrcli.analysis.report import contents_of
from mrcli.analysis.results import Result
from mrcli.api.keywords import from_table
from mrcli.api.reading import read_for, request_for
from mrcli.core.errors import UsageError
from mrcli.core.options.analysis import ReportOptions
from mrcli.core.remedies import flags_of, speaking
from mrcli.core.shell import shell_line
from mrcli.output import files, html
from mrcli.reading.options import Data, inputs_of
from mrcli.views.report import document


@from_table
def report(
    data: Data = None,
    output: str | os.PathLike[str] = "report.html",
    **options: Unpack[ReportOptions],
) -> Result[Any]:
    """Write one self-contained HTML page, and return the answer that is on it.

    Parameters
    ----------
    {data}
    output : path, default 'report.html'
        The file to write.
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
    >>> mrcli.report("fish.csv", "report.html", by="site", total=True)  # doctest: +SKIP
    """
    if (ending := Path(output).suffix.lower()) not in ("", ".html", ".htm", ".docx"):
        raise UsageError(
            f"A report cannot be a {ending} file. Name it .docx or .html; for a PDF, "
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
        if ending == ".docx":
            from mrcli.output import word

            content = word.render(document(contents, request, command, "png"))
        else:
            content = html.render(document(contents, request, command, "svg"))
    files.write(output, content)
    return contents.answer

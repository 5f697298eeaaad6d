"""`report`."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, Unpack

from mrcli.analysis.check import checks, open_checks
from mrcli.analysis.estimate import estimates, read_for
from mrcli.analysis.models import model_table
from mrcli.analysis.results import Estimates, Result
from mrcli.analysis.summarize import visit_table
from mrcli.core import defaults
from mrcli.core.dataset import Dataset
from mrcli.core.errors import DataError, UsageError
from mrcli.core.notices import warning
from mrcli.core.remedies import Remedy, flags_of, speaking, spelled
from mrcli.core.request import Request, request_of
from mrcli.core.shell import shell_line
from mrcli.core.wording import animals
from mrcli.output import files
from mrcli.output.report import Contents, render
from mrcli.reading.options import Data, ReadOptions, inputs_of
from mrcli.rows import CheckRow, ModelRow

# In a log-linear model's name: two lists together, or unequal chances, which link them all.
_LINKED = re.compile(r"\d\d|\+")


def report(
    data: Data = None,
    output: str | os.PathLike[str] = "report.html",
    *,
    title: str | None = None,
    loglinear: bool = False,
    method: str | None = None,
    interval: str | None = None,
    bootstrap: str | None = None,
    level: float | str = defaults.LEVEL,
    reps: int = defaults.REPS,
    seed: int | None = None,
    total: bool = False,
    n_guess: float | None = None,
    odds_ratio: float | None = None,
    terms: int = defaults.SERIES_TERMS,
    heterogeneity: float | None = None,
    tag_loss: float | str | None = None,
    open: bool = False,
    **reading: Unpack[ReadOptions],
) -> Result[Any]:
    """Write one self-contained HTML page to `output`, and return the answer that is on it.

    That is the result of `estimate`, or with `loglinear` that of `models`.
    """
    if (ending := Path(output).suffix.lower()) not in ("", ".html", ".htm"):
        raise UsageError(
            f"A report is a web page, not a {ending} file. Name it .html; for a PDF, print it from "
            "a browser."
        )
    if loglinear and (method or interval or bootstrap or total or odds_ratio):
        given = {"method": method, "interval": interval, "bootstrap": bootstrap, "total": total}
        other = next((name for name, value in given.items() if value), "odds_ratio")
        raise UsageError(
            f"{spelled(loglinear=True)} has its own estimate and interval. "
            f"Leave out {spelled(**{other: ...})}."
        )
    files.check_destination(output, inputs_of(data))
    request = request_of(
        method=method,
        interval=interval,
        bootstrap=bootstrap,
        compare=None,
        level=level,
        reps=reps,
        seed=seed,
        terms=terms,
        n_guess=n_guess,
        odds_ratio=odds_ratio,
        heterogeneity=heterogeneity,
        tag_loss=tag_loss,
        open=open,
    )
    dataset, settings = read_for(request, data, reading), request.settings
    options = {
        **reading,
        "method": method,
        "interval": interval,
        "bootstrap": bootstrap,
        "level": settings.level if settings.level != defaults.LEVEL else None,
        "reps": reps if reps != defaults.REPS else None,
        "seed": seed,
        "total": total,
        "n_guess": n_guess,
        "odds_ratio": odds_ratio,
        "terms": terms if terms != defaults.SERIES_TERMS else None,
        "heterogeneity": heterogeneity,
        "tag_loss": tag_loss,
        "open": open,
        "loglinear": loglinear,
        "title": title,
    }
    sources = [
        os.fspath(x) if isinstance(x, str | os.PathLike) else "DATAFRAME.csv"
        for x in inputs_of(data)
    ]
    command = shell_line(["mr", "report", *sources, *flags_of(options), "-o", os.fspath(output)])
    checked = models = None
    if loglinear:
        answer = model_table(dataset, "poisson", "profile", settings.level)
    else:
        answer, checked, models = _estimated(dataset, request, total=total)
    with speaking("plain"):
        visits = visit_table(dataset)
        page = render(Contents(answer, visits, checked, models, title, command, settings.seed))
    files.write(output, page.encode(errors="backslashreplace"))
    return answer


def _estimated(
    dataset: Dataset, request: Request, *, total: bool
) -> tuple[Result[Any], Result[CheckRow], Result[ModelRow] | None]:
    result, level = estimates(dataset, request, total=total), request.settings.level
    # The sample is judged against one size throughout the page.
    size = request.n_guess or (None if dataset.grouped else result[0].estimate)
    with speaking("plain"):
        checked = open_checks(dataset, level) if request.open else checks(dataset, level, size)
        models = None if request.open else _models(dataset, level)
    if models and models[0].likelihood == "poisson" and _LINKED.search(models[0].model or ""):
        message = (
            "If these are lists, they depend on each other. The log-linear models, which say "
            f"which lists do, average {animals(models[-1].estimate)}."
        )
        dependent = warning(
            "dependent-lists", message, Remedy("To report that", {"loglinear": True})
        )
        notices = [dependent, *result.warnings, *result.notes]
        result = Estimates(result.rows, notices, result._context)
    return result, checked, models


def _models(dataset: Dataset, level: float) -> Result[ModelRow] | None:
    """The models of one study with histories over three or more visits or lists."""
    study = dataset.groups[0].study
    if (
        len(dataset.groups) == 1
        and study
        and study.histories is not None
        and study.active_visits > 2
    ):
        lists = study.lists or any(notice.code == "lists" for notice in dataset.notices)
        with suppress(DataError):
            return model_table(dataset, "poisson" if lists else "conditional", "profile", level)
    return None

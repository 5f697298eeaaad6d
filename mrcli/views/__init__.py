"""Each command's result as a page, which any medium can draw."""

from collections.abc import Callable
from textwrap import wrap
from typing import Any

from mrcli.analysis.results import Result
from mrcli.core.page import Page
from mrcli.core.terms import wording
from mrcli.views import checks, compare, data, estimates, planning
from mrcli.views.order import in_natural_order

_LINE = 80


def _models(result: Result[Any]) -> Page:
    # Loaded here, so that an estimate starts without the models.
    from mrcli.views import models

    return models.page(result)


_VIEWS: dict[str, Callable[[Result[Any]], Page]] = {
    "estimate": estimates.page,
    "ci": estimates.page,
    "compare": compare.page,
    "summarize": data.summary,
    "suggest": data.suggestions,
    "histories": data.histories,
    "check": checks.page,
    "models": _models,
    "plan": planning.plan,
    "dispersal": planning.dispersal,
    "simulate estimators": planning.estimators,
    "simulate intervals": planning.intervals,
    "simulate dispersal": planning.stream,
    "simulate data": data.records,
}


def page_of(result: Result[Any], *, with_reading: bool = True) -> Page:
    result = in_natural_order(result)
    context = result._context
    with wording(lists=bool(context.dataset and context.dataset.of_lists)):
        page: Page = [*_VIEWS[context.command](result), *context.remarks]
        if context.explanation:
            page += context.explanation
        elif with_reading and context.dataset and context.command != "summarize":
            page += _compact(context.dataset.how_read())
    return page


def _compact(sentences: list[str]) -> list[str]:
    """One paragraph, where that takes fewer lines."""
    joined = " ".join(sentences)
    apart = sum(len(wrap(sentence, _LINE)) for sentence in sentences)
    return [joined] if len(wrap(joined, _LINE)) < apart else sentences

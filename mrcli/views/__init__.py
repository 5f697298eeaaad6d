"""Each command's result as a page."""

from importlib import import_module
from typing import Any

from mrcli.analysis.results import Result
from mrcli.core.page import Page

# Each view's module here, which loads only when it is wanted, and its function.
_VIEWS = {
    "estimate": ("estimates", "page"),
    "ci": ("estimates", "page"),
    "summarize": ("data", "summary"),
    "suggest": ("data", "suggestions"),
    "histories": ("data", "histories"),
    "check": ("checks", "page"),
    "models": ("models", "page"),
    "plan": ("planning", "plan"),
    "dispersal": ("planning", "dispersal"),
    "simulate estimators": ("planning", "estimators"),
    "simulate intervals": ("planning", "intervals"),
    "simulate dispersal": ("planning", "stream"),
    "simulate data": ("data", "records"),
}


def page_of(result: Result[Any], *, with_reading: bool = True) -> Page:
    context = result._context
    module, function = _VIEWS[context.command]
    view = getattr(import_module(f"{__name__}.{module}"), function)
    page: Page = [*view(result), *context.remarks]
    if with_reading and context.dataset and context.command != "summarize":
        page += context.dataset.how_read()
    return page

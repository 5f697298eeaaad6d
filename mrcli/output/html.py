"""Draw a report as one HTML file with everything in it."""

from collections.abc import Mapping
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined

from mrcli.core.page import Grid, printable


def render(document: Mapping[str, Any]) -> str:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.tests["grid"] = lambda block: isinstance(block, Grid)
    environment.filters["printable"] = printable
    template = files("mrcli.output").joinpath("report.html.j2").read_text(encoding="utf-8")
    return environment.from_string(template).render(document)

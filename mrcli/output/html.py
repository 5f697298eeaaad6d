"""Draw a report as one HTML file with everything in it. Its pictures are SVG."""

import base64
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from mrcli.core.document import Bullets, Code, Document, Picture, Table
from mrcli.core.page import Grid, printable


def render(document: Document) -> bytes:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.tests["instance"] = isinstance
    environment.filters["printable"] = printable
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    kinds = {kind.__name__: kind for kind in (Grid, Table, Picture, Bullets, Code)}
    template = files("mrcli.output").joinpath("report.html.j2").read_text(encoding="utf-8")
    return environment.from_string(template).render(kinds, document=document).encode()

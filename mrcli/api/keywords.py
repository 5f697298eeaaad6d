"""Give a public function its keywords and their documentation, from the table of options."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar, Unpack

from mrcli.core.options import READING, TABLES
from mrcli.core.options.entry import Entry
from mrcli.core.options.reading import ReadOptions

Function = TypeVar("Function", bound=Callable[..., Any])

_DATA = """\
data : path, DataFrame, or a list of them
    The field data. Leave it out to give `marked`, `caught` and `recaptured` instead."""


def from_table(function: Function) -> Function:
    """Spell out the `**options` of a command's function, for `help` and `inspect.signature`.

    Its docstring has a place for each of {data}, {parameters} and {reading}.
    """
    own = [entry for name, entry in TABLES[function.__name__].items() if name not in READING]
    signature = inspect.signature(function)
    *leading, rest = signature.parameters.values()
    keyword = inspect.Parameter.KEYWORD_ONLY
    spelled_out = [
        inspect.Parameter(x.name, keyword, default=x.default, annotation=x.annotation) for x in own
    ]
    reading = rest.replace(name="reading", annotation=Unpack[ReadOptions])
    parameters = [*leading, *spelled_out, reading]
    vars(function)["__signature__"] = signature.replace(parameters=parameters)
    function.__annotations__ = {x.name: x.annotation for x in parameters}
    function.__annotations__["return"] = signature.return_annotation
    function.__doc__ = inspect.cleandoc(function.__doc__ or "").format(
        data=_DATA,
        parameters="\n".join(map(_documented, own)),
        reading="\n".join(map(_documented, READING.values())),
    )
    return function


def _documented(entry: Entry) -> str:
    if entry.choices:
        kind = f"{{{', '.join(map(repr, entry.choices))}}}"
    elif entry.name == "method":
        kind = "str"
    else:
        kind = inspect.formatannotation(entry.annotation).replace("collections.abc.", "")
    usual = "optional" if entry.default is None else f"default {entry.default!r}"
    return f"{entry.name} : {kind.removesuffix(' | None')}, {usual}\n    {entry.option.help}"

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
_KINDS = {"like": "path or DataFrame", "reading": "dict"}


def from_table(function: Function) -> Function:
    """Spell out the `**options` of a command's function, for `help` and `inspect.signature`.

    Its docstring has a place for {parameters}, and if it reads data for {data} and {reading}.
    """
    signature = inspect.signature(function)
    *leading, rest = signature.parameters.values()
    reads = leading[0].name == "data"
    table = TABLES[function.__name__]
    own = [entry for name, entry in table.items() if not (reads and name in READING)]
    parameters = [*leading, *(_keyword(x) for x in own if x.name not in signature.parameters)]
    if reads:
        parameters.append(rest.replace(name="reading", annotation=Unpack[ReadOptions]))
    elif rest.name == "design":
        # The simulations were released with this at the end of their signatures.
        parameters.append(rest)
    vars(function)["__signature__"] = signature.replace(parameters=parameters)
    function.__annotations__ = {x.name: x.annotation for x in parameters}
    function.__annotations__["return"] = signature.return_annotation
    function.__doc__ = inspect.cleandoc(function.__doc__ or "").format(
        data=_DATA,
        parameters="\n".join(map(_documented, own)),
        reading="\n".join(map(_documented, READING.values())),
    )
    return function


def _keyword(entry: Entry) -> inspect.Parameter:
    default = inspect.Parameter.empty if entry.option.required else entry.default
    kind = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(entry.name, kind, default=default, annotation=entry.annotation)


def _documented(entry: Entry) -> str:
    if entry.choices:
        kind = f"{{{', '.join(map(repr, entry.choices))}}}"
    elif entry.name == "method":
        kind = "str" if entry.option.form == "one" else "str | Sequence[str]"
    elif entry.name in _KINDS:
        kind = _KINDS[entry.name]
    else:
        kind = inspect.formatannotation(entry.annotation).replace("collections.abc.", "")
    usual = ", optional" if entry.default is None else f", default {entry.default!r}"
    usual = "" if entry.option.required else usual
    return f"{entry.name} : {kind.removesuffix(' | None')}{usual}\n    {entry.option.help}"

"""Read the data that a request is about."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from mrcli.core.arguments import many
from mrcli.core.dataset import Dataset
from mrcli.core.errors import DataError, UsageError
from mrcli.core.notices import no_effect
from mrcli.core.options import TABLES
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.wording import quoted
from mrcli.designs.registry import check_method
from mrcli.reading.options import Data, inputs_of
from mrcli.reading.pipeline import read
from mrcli.reading.recipe import applied
from mrcli.reading.table import squashed


def request_for(
    command: str, data: Data, options: Mapping[str, Any], idle: Sequence[str] = ()
) -> Request:
    """The options on top of the data's recipe, of which those that are `idle` are passed over."""
    table = {name: entry for name, entry in TABLES[command].items() if name not in idle}
    return Request(command, applied(table, data, options))


def read_for(request: Request, data: Data, idle: Sequence[str] = ()) -> Dataset:
    """`idle` names options that the command takes in Python, as all do, but has no use for."""
    check_method(request)
    reading = request.reading
    if over := request.given.get("over"):
        if len(many(over)) > 1:
            raise UsageError(
                f"{spelled(over=...)} takes one column. Put the others in {spelled(by=...)}."
            )
        within = (x for x in many(request.by) if squashed(str(x)) != squashed(str(over)))
        # Several files are already groups, under this label.
        by_file = over == "file" and len(inputs_of(data)) > 1
        reading["by"] = list(within) if by_file else [*within, over]
    elif "baseline" in request.given:
        idle = [*idle, "baseline"]
    # Bailey's formula is that of sampling with replacement.
    if request.method == "bailey" and request.adding(method=None).is_plain and not request.all:
        reading["with_replacement"] = True
    try:
        dataset = read(data, reading)
    except DataError as error:
        # To the reader, the column that is compared is one more that divides the groups.
        as_group, as_over = (
            f"{quoted(str(over))} for {spelled(**{x: ...})}" for x in ("by", "over")
        )
        if over and as_group in str(error):
            raise DataError(str(error).replace(as_group, as_over)) from None
        raise
    if given := [name for name in idle if name in request.given]:
        return replace(dataset, notices=[*dataset.notices, no_effect(*given)])
    return dataset

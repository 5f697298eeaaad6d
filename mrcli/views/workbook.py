"""A result as the sheets of a workbook: the results, the warnings, and how they were made."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from mrcli.analysis.results import Result, flat
from mrcli.core.document import Sheet, Workbook
from mrcli.core.notices import for_people
from mrcli.core.page import Column
from mrcli.core.remedies import speaking, with_remedies
from mrcli.core.terms import word, wording
from mrcli.core.wording import group_name
from mrcli.views import compare, groups, page_of
from mrcli.views.common import provenance
from mrcli.views.order import in_natural_order

# A column that needs more, as one of tiny p-values does, is left to Excel's General format.
_MOST_DECIMALS = 5
# Past so many groups, one row stands for all.
_NOTICES_A_CODE = 200


def workbook(
    result: Result[Any],
    command: str,
    title: str = "",
    more: Sequence[Sheet] = (),
    methods: Sequence[str] = (),
) -> Workbook:
    """`more` sheets follow the results, and `methods` are paragraphs on how they were found."""
    context, dataset = result._context, result._context.dataset
    title = title or (dataset.name if dataset else f"mr {context.command}")
    if context.command == "simulate data":
        # One sheet, so that it reads as a field file does.
        return Workbook(title, [fields_sheet("Simulated data", result)])
    with speaking("plain"), wording(lists=bool(dataset and dataset.of_lists)):
        results, *full = _results(result)
        about = [_warnings(result), _reading(result, command, methods)]
        return Workbook(title, [results, *more, *_nested(result), *about, *full])


def _results(result: Result[Any]) -> list[Sheet]:
    """The table that people read, and then the fields, if that table is not made of them."""
    context = result._context
    if context.command == "compare":
        return [comparison_sheet("Results", result), fields_sheet("All fields", result)]
    if context.command not in ("estimate", "ci") or (context.request and context.request.compare):
        return [fields_sheet("Results", result, context.remarks)]
    totals = frozenset(row for row, one in enumerate(in_natural_order(result)) if one.total)
    # A sentence that ends in a colon leads to a table that is not here.
    page = page_of(result, with_reading=False)
    notes = [block for block in page if isinstance(block, str) and not block.endswith(":")]
    table = Sheet("Results", groups.columns_of(result), totals, notes)
    return [table, fields_sheet("All fields", result)]


def comparison_sheet(name: str, result: Result[Any]) -> Sheet:
    notes = [*compare.sentences(result), " ".join(compare.assumptions(result._context))]
    sheet = side_sheet(name, result, notes)
    # A trend of a few tenths of a percent needs three decimals.
    ratios = ("ratio", "lower", "upper")
    columns = [
        replace(x, decimals=3) if x.header in ratios and x.decimals else x for x in sheet.columns
    ]
    return replace(sheet, columns=columns)


def side_sheet(name: str, result: Result[Any], notes: Sequence[str] = ()) -> Sheet:
    """Without empty columns, or the codes that the sheet of warnings explains."""
    columns = [x for x in fields_sheet(name, result).columns if x.header != "warnings"]
    filled = [column for column in columns if any(x is not None for x in column.values)]
    return Sheet(name, filled, notes=notes)


def fields_sheet(name: str, result: Result[Any], notes: Sequence[str] = ()) -> Sheet:
    """The columns of the CSV output."""
    return Sheet(name, _columns(in_natural_order(result).rows), notes=notes)


def _columns(rows: Sequence[Any]) -> list[Column]:
    return [_column(*pair) for pair in zip(*flat(rows), strict=True)]


def _column(name: str, values: list[Any]) -> Column:
    values = list(map(_cell, values))
    sizes = [abs(x) for x in values if isinstance(x, float) and math.isfinite(x)]
    if all(size.is_integer() for size in sizes):
        return Column(name, values)
    decimals = max(groups.decimals_for(sizes), 1)
    return Column(name, values, decimals if decimals <= _MOST_DECIMALS else None)


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return "; ".join(f"{x:.10g}" if isinstance(x, float) else str(x) for x in value)
    return value


def _nested(result: Result[Any]) -> Iterator[Sheet]:
    """The records of lists and of their classes, which a row has no room for."""
    for field in ("lists", "classes"):
        records = []
        for row in in_natural_order(result):
            for record in getattr(row, field, None) or ():
                own = record._asdict()
                labels = {**row.group, **own.pop("values", {})}
                records.append({"group": labels, **own})
        if records:
            yield Sheet(field.capitalize(), _columns(records))


def _warnings(result: Result[Any]) -> Sheet:
    notices = for_people(result._notices, _NOTICES_A_CODE)
    if not notices:
        return Sheet("Warnings", [Column("Message", ["There are no warnings."])])
    columns = [
        Column("Kind", ["Warning" if notice.warning else "Note" for notice in notices]),
        Column("Group", [group_name(notice.group) for notice in notices]),
        Column("Message", [with_remedies(x.statement, x.remedies) for x in notices]),
        Column("Code", [notice.code for notice in notices]),
    ]
    return Sheet("Warnings", [column for column in columns if any(column.values)])


def _reading(result: Result[Any], command: str, methods: Sequence[str]) -> Sheet:
    dataset, facts = result._context.dataset, list[tuple[str, str]]()
    for reading in dataset.readings if dataset else ():
        facts.append(("Data", f"{reading.name}, read as the {word(reading.layout)} layout"))
        facts += [(f"Column {name}", word(role) or "not used") for name, role in reading.columns]
    facts += [("" if index else "Methods", text) for index, text in enumerate(methods)]
    facts += [("Command", command), *provenance(result)]
    if dataset and (recipe := dataset.options.get("recipe")):
        lines = filter(None, recipe.text.splitlines())
        facts += [("" if index else "Recipe", line) for index, line in enumerate(lines)]
    items, values = zip(*facts, strict=True)
    name = "How the data were read" if dataset else "How this was made"
    return Sheet(name, [Column("Item", items), Column("Value", values)])

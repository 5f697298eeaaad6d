"""The tables that the user gave, with the columns that `derive` and `join` add."""

from collections.abc import Mapping, Sequence
from typing import Any

from mrcli.core.errors import DataError
from mrcli.core.remedies import spelled
from mrcli.reading.files import sources
from mrcli.reading.options import Options
from mrcli.reading.table import Table


def load(inputs: Sequence[Any], options: Options) -> tuple[list[Table], Mapping[str, str]]:
    """Every table, and each file's SHA-256 by the file's name."""
    tables, checksums = sources.load_all(inputs, options)
    if not options.derive and options.join is None:
        return tables, checksums
    from mrcli.reading.tidying.deriving import Formula, with_derived
    from mrcli.reading.tidying.joining import joined

    formulas = [Formula.parse(name, text) for name, text in options.derive.items()]
    if options.join is None:
        return [with_derived(table, formulas) for table in tables], checksums
    try:
        (other,), its_checksum = sources.load_all([options.join], Options())
    except sources.SeveralSheets:
        raise DataError(
            f"{options.join} has tables on several sheets. Save the one for {spelled(join=...)} "
            "as a file of its own."
        ) from None
    name = str(options.join) if other.name in checksums else other.name
    extended = []
    for table in tables:
        # A computed column may be the key of the join, or be made from the joined columns.
        later = list(formulas)
        while later and later[0].fits(table):
            table = with_derived(table, [later.pop(0)])
        extended.append(with_derived(joined(table, other), later))
    return extended, {**checksums, name: its_checksum[other.name]}


def with_new_columns(tables: Sequence[Table], options: Options) -> Sequence[Table]:
    """Loaded tables, with the columns that a remedy would add to them."""
    if not options.derive:
        return tables
    from mrcli.reading.tidying.deriving import Formula, with_derived

    formulas = [Formula.parse(name, text) for name, text in options.derive.items()]
    return [with_derived(t, [x for x in formulas if not t.named([x.name])]) for t in tables]

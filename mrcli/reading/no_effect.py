"""Warnings for the reading options that were given and have nothing to act on."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from mrcli.core.errors import MrError
from mrcli.core.notices import NO_EFFECT, Notice, warning
from mrcli.core.remedies import spelled
from mrcli.reading.columns.dates import without_prefix
from mrcli.reading.columns.schedule import arrange
from mrcli.reading.columns.vocabulary import usual_role
from mrcli.reading.sheet import Sheet
from mrcli.reading.table import Table
from mrcli.reading.tidying.periods import missing_periods

_MAY_BE_DATES = ("visit", "period", "stratum", "covariate")
# The layouts that check their rows against the tags, or set the tags aside.
_WITH_TAGS = ("histories", "catches")


def notice(why: str, **option: object) -> Notice:
    return warning(NO_EFFECT, f"{spelled(**option)} changes nothing: {why}.")


def of_sheet(sheet: Sheet, layout: str, source: Table) -> Iterator[Notice]:
    """Once a layout has chosen its columns. `source` is the table before it was tidied."""
    options = sheet.options
    if options.date_format is not None and not _reads_dates(sheet, source):
        yield notice("no dates are read", date_format=...)
    for role in options.yes:
        if role not in sheet.flag_roles:
            yield notice(f"{role!r} is read as a count", yes=...)
    if "tag" in options.col and layout not in _WITH_TAGS and "tag" not in sheet.used.values():
        yield notice(f"the {layout} layout uses no tags", col={"tag": options.col["tag"]})


def of_derived(sheet: Sheet, roles: Mapping[str, str], source: Table) -> Iterator[Notice]:
    """`roles` has each header's. A key to join on, or a date, can matter and have none."""
    options = sheet.options
    if options.join is None and not missing_periods(source, [*options.by, *options.where]):
        for name in source.computed:
            if roles.get(name) == "" and usual_role(name) != "visit":
                yield notice(f"{name!r} is not used", derive=...)


def of_every_file(notices: Sequence[Notice], files: int) -> list[Notice]:
    """An option that acts on one of several files has an effect."""
    times = Counter(x.statement for x in notices if x.code == NO_EFFECT)
    idle = [warning(NO_EFFECT, statement) for statement in times if times[statement] == files]
    return [*(x for x in notices if x.code != NO_EFFECT), *idle]


def _reads_dates(sheet: Sheet, source: Table) -> bool:
    options, used = sheet.options, sheet.used
    if missing_periods(source, [*options.by, *options.where]):
        return True
    columns = [column for column in used if used[column] in _MAY_BE_DATES]
    # Dates beside numbered visits tell how long the study ran.
    columns += sheet.candidates("visit") if "visit" in used.values() else []
    headers = [without_prefix(column.name) for column in used if used[column] == "history"]
    for labels in (headers, *(c.levels for c in (*columns, *source.named(options.where)))):
        with suppress(MrError):
            if labels and arrange(labels, options.date_format, "").ordered_by == "date":
                return True
    return False

"""Columns that were not used, and perhaps should have been."""

import re

from mrcli.core.errors import DataError
from mrcli.core.notices import warning
from mrcli.core.remedies import Remedy, option_name
from mrcli.core.terms import either, word
from mrcli.core.wording import listing, quoted
from mrcli.reading.columns import doubts, values
from mrcli.reading.columns.vocabulary import NO_TAG_FATES, kind_of, tells_time, usual_role
from mrcli.reading.sheet import Final, Sheet, col, col_flag
from mrcli.reading.table import Column, squashed

_ROLES = ("recaptured", "marked", "newly_marked", "returned", "dead", "marked_lost")
# The layouts that keep each animal's covariates and stratum.
_WITH_DETAILS = ("log", "catches", "histories")
# Those that nothing else looks like, and that have a method of their own.
_DISTINCT = ("strata", "trap", "double-tags")
_WORDS = re.compile(
    r"recap|resight|marked|marks|tagged|tags|clip|dead|death|died|mort|kill|remov|releas|^both$"
)


def refuse_unused_roles(sheet: Sheet, layout: str) -> None:
    for role, columns in sheet.named.items():
        if (
            role != "tag"
            and role in sheet.options.col
            and not any(column in sheet.used for column in columns)
        ):
            raise DataError(
                f"{sheet.table.name} was read as the {word(layout)} layout, which has no use for "
                f"{col_flag(role, *columns)}. Leave it out, or choose another "
                f"{option_name('--layout')}."
            )
    for role in sheet.options.yes:
        if role in NO_TAG_FATES and layout == "log":
            continue
        if role not in sheet.used.values() and role not in sheet.named:
            raise DataError(
                f"{sheet.table.name} has no column read as {role!r} for {option_name('--yes')}. "
                f"Name it with {sheet.hint(role)}."
            )
    _refuse_unused_options(sheet, layout)


def _refuse_unused_options(sheet: Sheet, layout: str) -> None:
    read_as = f"{sheet.table.name} was read as the {layout} layout"
    refusal = Final if layout in _DISTINCT else DataError
    # A trap's strata are its periods.
    by_animal = {"--covariate": sheet.covariates, "--strata": sheet.stratum and layout != "trap"}
    for flag, given in by_animal.items():
        if given and layout not in _WITH_DETAILS:
            raise refusal(
                f"{read_as}, which does not say which {word('animals')} were {word('recaptured')}. "
                f"{option_name(flag)} needs a row for each {word('capture')} or each history. To "
                f"estimate each kind or area on its own, use {option_name('--by')}."
            )
    if sheet.options.with_replacement and layout in (*_DISTINCT, "removal"):
        raise refusal(
            f"{read_as}, which counts an animal once, so sampling with replacement does not "
            "apply. Leave that option out."
        )


def warn_of_unused(sheet: Sheet, layout: str) -> None:
    """One warning for each column that could change the answer."""
    columns = []
    for column in sheet.unused():
        if column in sheet.filtered:
            continue
        if notice := doubts.about(sheet, column, layout):
            sheet.notices.append(notice)
        elif _bears_on_counts(sheet, column):
            columns.append(column)
    if not columns:
        return
    message = (
        f"Not used: {listing((quoted(column.name) for column in columns), 4)}. If that holds "
        f"{either('marks, recaptures or deaths', 'people')} that the other columns leave out, the "
        f"estimate is off: give its role with {sheet.hint('ROLE')}, or correct the counts."
    )
    sheet.notices.append(warning("unused-column", message, Remedy("If not", col(ignore=columns))))


def _bears_on_counts(sheet: Sheet, column: Column) -> bool:
    """Its name speaks of marks or deaths, and it holds counts or flags that are not all nil."""
    named = usual_role(column.name) in _ROLES or _WORDS.search(squashed(column.name))
    if not named or kind_of(column.name) or "%" in column.name or tells_time(column.name):
        return False
    if values.flag_share(column) == 1:
        return column.varies or (len(sheet.table) == 1 and values.flag_value(column[0]) == 1)
    if len(column.levels) > 10_000:
        return False
    counts = values.counts(sheet.table, column).values
    return bool(counts.max() > 0 and (counts != values.BAD).all())

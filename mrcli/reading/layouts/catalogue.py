"""The layouts, by the names in `defaults.LAYOUTS`, and which of them a table's headers fit."""

from importlib import import_module

from mrcli.core.lazy import Lazy
from mrcli.core.remedies import spelled
from mrcli.reading.columns import settling
from mrcli.reading.layouts.shape import Fit, Layout
from mrcli.reading.sheet import Doubt, Sheet

# Each layout with the best fit that it can have. One that cannot win is neither loaded nor asked.
_BEST_FITS = {
    "two-visit": Fit.OWN_HEADERS,
    "visits": Fit.COUNTS,
    "log": Fit.TAGS,
    "catches": Fit.FLAGS,
    "histories": Fit.HISTORIES,
    "removal": Fit.NUMBERED,
    "frequencies": Fit.HINT,
    "strata": Fit.OWN_HEADERS,
    "trap": Fit.OWN_HEADERS,
    "double-tags": Fit.OWN_HEADERS,
}
LAYOUTS: Lazy[Layout] = Lazy(
    _BEST_FITS, lambda name: import_module(f"{__package__}.{name.replace('-', '_')}").LAYOUT
)


def recognise(sheet: Sheet) -> str:
    """The layout that was asked for, or else the one that fits best."""
    settling.settle_roles(sheet)
    if sheet.options.layout is not None:
        return sheet.options.layout
    best, best_fit = None, Fit.NONE
    for name, most in _BEST_FITS.items():
        if most > best_fit and (fit := LAYOUTS[name].fit(sheet)) > best_fit:
            assert fit <= most, name
            best, best_fit = name, fit
    sheet.fit = best_fit
    if best is None:
        raise Doubt(
            f"{sheet.table.name}: the layout cannot be told from the columns "
            f"{sheet.table.headers()}",
            advice=_what_is_missing(sheet),
        )
    return best


def _what_is_missing(sheet: Sheet) -> str:
    has = sheet.candidates
    if sheet.options.lists:
        return (
            f"Give a column of 0 and 1 for each list, and name them with {sheet.hint('history')}; "
            "or give a file of identifiers for each list"
        )
    if has("caught") or has("unmarked"):
        return (
            "It has catches and no recaptures. If they are removal passes, add "
            f"{spelled(layout='removal')}; otherwise name the column with "
            f"{sheet.hint('recaptured')}"
        )
    if has("tag"):
        return f"It has tags and no visit or date. Name that column with {sheet.hint('visit')}"
    if has("visit"):
        return (
            f"Name a column of tags with {sheet.hint('tag')}, or the counts with "
            f"{sheet.hint('caught', 'recaptured')}"
        )
    return (
        "Use headers such as visit,caught,recaptured or marked,caught,recaptured or date,tag; "
        f"or name the columns with {sheet.hint('ROLE')}"
    )

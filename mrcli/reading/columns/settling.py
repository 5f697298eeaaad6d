"""Headers that can mean two things, settled by the values under them."""

from mrcli.core.remedies import Remedy
from mrcli.core.terms import word
from mrcli.reading.columns import hints, values
from mrcli.reading.columns.schedule import arrange
from mrcli.reading.sheet import Sheet, col, combined
from mrcli.reading.table import Column, squashed

# Batches of animals are often this small, and measurements seldom.
_FEW, _SELDOM = 5, 0.05
# Kinds of mark, such as colours or fins, are fewer than this.
_MANY_MARKS = 12


def settle_roles(sheet: Sheet) -> None:
    for role in {"marked", "newly_marked"} - set(sheet.named):
        for column in filter(names_marks, sheet.candidates(role)):
            sheet.recast(column, None)
    if sheet.options.layout in (None, "log", "catches"):
        _new_or_recaptured(sheet)
    if sheet.options.layout in (None, "visits", "catches"):
        _marked_as_recaptured(sheet)
        _count_or_catch(sheet)
    if sheet.options.layout is None:
        _source_as_visit(sheet)


def is_flag(column: Column) -> bool:
    return values.flag_share(column, "recaptured") >= 0.95


def names_marks(column: Column) -> bool:
    """Whether a "mark" or a "clip" holds many codes, as of toes, and so is no count and no flag."""
    some = column.levels[: 4 * _MANY_MARKS]
    return sum(values.number(text) is None for text in some) > max(_MANY_MARKS, len(some) / 2)


def rows_share_visits(sheet: Sheet) -> bool:
    """Whether a visit has several rows within a population, as it has if rows are animals."""
    size, visits = len(sheet.table), sheet.candidates("visit")
    return (
        bool(visits) and combined([*sheet.by, *sheet.populations(), *visits], size).max() + 1 < size
    )


def _source_as_visit(sheet: Sheet) -> None:
    """A "source" under which one identity appears twice names the lists."""
    size, tags = len(sheet.table), sheet.candidates("tag")[:1]
    for column in sheet.unused() if tags else ():
        named = squashed(column.name) in ("source", "datasource", "registry")
        if named and combined([*tags, column], size).max() > combined(tags, size).max():
            sheet.recast(column, "visit", strong=True)


def _count_or_catch(sheet: Sheet) -> None:
    """Beside a number of recaptures "count" is the catch; beside a flag, "n" is a batch."""
    recaptured = sheet.candidates("recaptured")
    if not recaptured or sheet.candidates("unmarked"):
        return
    catches, counts = sheet.candidates("caught"), sheet.candidates("count")
    if not (catches or counts) or "caught" in sheet.named or "count" in sheet.named:
        return
    worded = any(text.isalpha() and len(text) != 2 for text in recaptured[0].levels)
    if (
        "recaptured" in sheet.options.yes
        or is_flag(recaptured[0])
        and (worded or rows_share_visits(sheet))
    ):
        for column in catches:
            sheet.recast(column, None if _measures_each(sheet, column) else "count")
    elif not catches:
        sheet.recast(counts[0], "caught")


def _measures_each(sheet: Sheet, column: Column) -> bool:
    """A "total" is a length if the rows are not tallies of a kind, and yet it is hardly ever 1."""
    size = len(sheet.table)
    kinds = [*sheet.candidates("visit"), *sheet.candidates("recaptured"), *sheet.populations()]
    if 2 * (combined([*sheet.by, *kinds], size).max() + 1) > size:
        return False
    sizes = values.measures(sheet.table, column)
    sizes = sizes[sizes > 0]
    if not sizes.size or (sizes <= _FEW).mean() > _SELDOM or squashed(column.name) != "total":
        return False
    message = f"{column.name!r} was read as a measurement, and each row as one {word('animal')}."
    sheet.note("not-counts", message, Remedy(f"If it counts {word('animals')}", col(count=column)))
    return True


def _new_or_recaptured(sheet: Sheet) -> None:
    """A column such as "N/R" says what it is by holding both words and no other."""
    if sheet.candidates("recaptured") or sheet.candidates("unmarked"):
        return
    for column in sheet.unused():
        if len(column.levels) > 10 or not hints.suggests(column.name, "recaptured"):
            continue
        words = {x.casefold(): values.flag_value(x, "recaptured") for x in column.levels}
        says_recapture = any(word.startswith("r") for word in words)
        if says_recapture and {0, 1} <= set(words.values()) <= {0, 1, values.MISSING}:
            sheet.recast(column, "recaptured")
            return


def _marked_as_recaptured(sheet: Sheet) -> None:
    """With no recapture column, "marked" may mean "had a mark when caught"."""
    has = sheet.candidates
    guesses = [
        c for role in ("marked", "newly_marked") if role not in sheet.named for c in has(role)
    ]
    guesses = [column for column in guesses if len(column.name) > 2]
    if has("recaptured") or len(guesses) != 1:
        return
    [column] = guesses
    if has("caught") or has("unmarked"):
        opens_with_none = column in has("marked") and values.flag_value(column[0]) in (0, -1)
    elif has("visit") and not has("tag") and is_flag(column):
        visit = has("visit")[0]
        order = arrange(visit.levels, sheet.options.date_format, sheet.table.name).visit_of
        flagged = values.flags(sheet.table, column, "recaptured").values == 1
        opens_with_none = not flagged[order[visit.codes] == 0].any()
    else:
        return
    if opens_with_none:
        sheet.recast(column, "recaptured")
        message = f"{column.name!r} was read as recaptures, since the first visit has none."
        sheet.note("marked-as-recaptured", message)

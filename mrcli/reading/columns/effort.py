"""Find the effort of removal passes, in any unit, and read it and weighed catches as numbers."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import Remedy
from mrcli.core.samples import Array
from mrcli.core.wording import listing, quoted
from mrcli.reading.columns import values
from mrcli.reading.columns.values import BAD, MISSING, Parsed
from mrcli.reading.columns.vocabulary import IGNORE, kind_of
from mrcli.reading.sheet import Sheet, col
from mrcli.reading.table import Column, Table, squashed

# The patterns match headers as `squashed` leaves them. They are compiled when first used.
_DOING = "ef|e?fishing|efish|electrofish(?:ing|er)?|electro|e?shock(?:ing|er)?|soak|search|elapsed"
_UNIT = (
    "seconds|secs?|minutes|mins?|hours|hrs?|duration|traps|nets|hooks|pots|hauls|tows|anglers|"
    "(?:trap|net|pot|hook|boat|angler|man|person|rod)(?:nights|days|sets)|daysfished|"
    f"(?:{_DOING}|on|run|pass)time|time(?:s|h|mmss|fished|shocked|spent)"
)
_FILLER = f"{_DOING}|pass|run|total|number|num|no|of|n|in|on|time|fished|set|trap|net|boat|angler|"
_FILLER += "man|person|rod|gear|sampling|sample|s|h|p"
_EFFORT = f"(?:{_FILLER})*(?:{_UNIT})(?:{_FILLER}|{_UNIT})*|(?!.*(?:per|catch)).*effort(?!n[ou]).*"
_WEIGHT = r"weight|biomass|\b(?:wt|kgs?|g|lbs?|pounds|kilos|grams|tonnes|tons)\b"
_RATE = "cpue|perunit|(?:catch|fish|n)per(?:effort|h|min|sec|trap|net|day)"
# Numbers that differ between passes, and are known to be something else.
_OTHER = (
    f"{_RATE}|cum|temp|conduct|volt|amp(?:s|ere)|depth|width|flow|oxygen|turbid|length|weight|"
    "mass|date|mort|dead|estimate|^(?:id|ph|lat|long?|row|line|index|se|p|q|total)$"
)
_HINT = (
    "(?<!unit)(?<!per)effort(?!n[ou])|seconds|minutes|hours|duration|fished|attempt|^net|^tow(?!n)"
)
# Rates are rounded, often to two figures.
_ROUNDING = 0.1
_START_OR_END = "start|begin|end|stop|finish"
_CLOCK = r"(?:([0-9]+):)?([0-9]+):([0-5][0-9])"
_WITH_UNIT = r"([0-9][0-9.,]*) ?([^\W\d][^\d]*)"
_SECONDS_IN = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1),
    **dict.fromkeys(["min", "mins", "minute", "minutes"], 60),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 3600),
}
_LONGEST_HEADER = 60
# No unit gives amounts outside these, and their ratios would overflow.
_LEAST, _MOST = 1e-9, 1e15

# One column; or, where passes are columns, one for each.
Series = list[Column]


def _stem(header: str) -> str:
    """A header without its pass number."""
    return re.sub(r"[0-9]+(?:st|nd|rd|th)?", "", squashed(header))


def names_effort(header: str) -> bool:
    """Brackets may hold the unit, as in "time (s)", or a remark, as in "shock time (mm:ss)"."""
    if len(header) > _LONGEST_HEADER or re.search("cum|%|/", header.casefold()):
        return False
    spellings = (header, re.sub(r"\(.*?\)|\[.*?\]", "", header))
    return any(re.fullmatch(_EFFORT, _stem(spelling)) for spelling in spellings)


def hints_at_effort(header: str) -> bool:
    return names_effort(header) or bool(re.search(_HINT, squashed(header)))


def names_weight(header: str) -> bool:
    return bool(re.search(_WEIGHT, re.sub(r"[_\d]|(?<=[a-z])(?=[A-Z])", " ", header).casefold()))


def amounts(table: Table, column: Column) -> Parsed:
    """A column as numbers of 0 or more. It may hold "12:30", "450 s" or "3 nets"."""
    texts = column.levels
    split = {
        text: m for text in texts if not text.isdigit() and (m := re.fullmatch(_WITH_UNIT, text))
    }
    bare = Column("", np.arange(len(texts)), [split[t][1] if t in split else t for t in texts])
    numbers = values.measures(table, bare).tolist()
    units = {text: match[2].casefold().rstrip(".") for text, match in split.items()}
    timed = all(unit in _SECONDS_IN for unit in units.values())
    alike = timed or len({unit.rstrip("s") for unit in units.values()}) == 1
    for place, text in enumerate(texts):
        if text.casefold() in values.NO_VALUE:
            numbers[place] = MISSING
            continue
        if ":" in text and (clock := re.fullmatch(_CLOCK, text)):
            numbers[place] = int(clock[1] or 0) * 3600.0 + int(clock[2]) * 60 + int(clock[3])
        elif units and timed and numbers[place]:
            # A bare number beside "450 s" could be in any unit.
            numbers[place] *= _SECONDS_IN.get(units.get(text, ""), math.nan)
        if not (numbers[place] == 0 or _LEAST < numbers[place] < _MOST) or (
            text in units and not alike
        ):
            numbers[place] = BAD
    problems = {
        text: f"{quoted(text)} is not an amount of 0 or more in the column's unit. Correct it."
        for text, number in zip(texts, numbers, strict=True)
        if number == BAD
    }
    return Parsed(table, column, np.array(numbers, float)[column.codes], problems)


def are_weights(table: Table, columns: Sequence[Column]) -> bool:
    """Their headers say so, or most are fractions. One fraction among counts is a slip."""
    if all(names_weight(column.name) for column in columns):
        return True
    if all(text.isdigit() for column in columns for text in column.levels):
        return False
    numbers = np.concatenate([values.measures(table, column) for column in columns])
    numbers = numbers[numbers > 0]
    return bool(2 * np.count_nonzero(numbers % 1) > numbers.size)


def _free(sheet: Sheet) -> list[Column]:
    taken = {*sheet.filtered, *(column for named in sheet.named.values() for column in named)}
    return [column for column in sheet.unused() if column not in taken]


def weighed_catch(sheet: Sheet) -> Column | None:
    """A column such as "catch_kg" or "landings". A bare "weight" is more often one animal's."""
    for column in _free(sheet):
        name = squashed(column.name)
        a_catch = re.match("(?!.*(?:cum|per)).*(?:catch|caught|landing|harvest|biomass)", name)
        if (a_catch and names_weight(column.name)) or name == "landings":
            return column
    return None


def beside_a_catch(sheet: Sheet) -> bool:
    """Whether the table has a catch and its effort, or a weighed catch for each pass."""
    has = sheet.candidates
    if any("pass" in squashed(column.name) for column in has("visit")) and weighed_catch(sheet):
        return True
    spent = has("effort") or any(names_effort(c.name) for c in sheet.unused() if c.name != "times")
    return bool(spent and (has("caught") or weighed_catch(sheet)))


def _numbered_series(columns: Sequence[Column]) -> list[Series]:
    by_stem: dict[str, list[tuple[int, Column]]] = {}
    for column in columns:
        if len(numbers := re.findall("[0-9]+", column.name)) == 1:
            by_stem.setdefault(_stem(column.name), []).append((int(numbers[0][:9]), column))
    ordered = (sorted(series, key=lambda pair: pair[0]) for series in by_stem.values())
    return [[column for _, column in series] for series in ordered if len(series) > 1]


def _grid(table: Table, series: Series) -> Array:
    return np.column_stack([amounts(table, column).values for column in series])


def find(
    sheet: Sheet, catches: Series, steps: Callable[[Array], Array], labels: Sequence[Column] = ()
) -> Series:
    """Claim the effort's columns, and warn of any others that could be it.

    `catches` is empty where a row is an animal. `steps` turns a series' cells into pairs: the
    value on a pass, and on the next at the same site. `labels` tell a pass's rows apart.
    """
    passes = max(len(catches), 1)
    if named := sheet.named.get("effort"):
        if len(named) != passes:
            wanted = f"one for each of the {passes} passes" if passes > 1 else "one column"
            raise sheet.table.error(0, named[0], f"the effort needs {wanted}, not {len(named)}.")
        return [sheet.use(column, "effort") for column in named]
    free = [column for column in _free(sheet) if column not in labels]
    every = _numbered_series(free) if passes > 1 else [[column] for column in free]
    sure: list[Series] = []
    steady: list[Series] = []
    doubtful, times_of_day = [], []
    for series in every:
        name, stem = series[0].name, _stem(series[0].name)
        plain = names_effort(name)
        if not hints_at_effort(name) and (kind_of(name) or re.search(_OTHER, stem)):
            continue
        grid = _grid(sheet.table, series)
        pairs = steps(grid)
        before, after = pairs[(pairs >= 0).all(axis=1)].T
        # Under "time", times of day and pass numbers rise, and a time spent need not.
        clock = any(":" in text for column in series for text in column.levels)
        plain |= stem in ("time", "passtime") and not clock and bool((after < before).any())
        varies = bool((before != after).any())
        if clock and not plain and re.search(_START_OR_END, stem):
            times_of_day += series
        elif plain and len(series) == passes:
            (sure if varies or (grid == BAD).any() else steady).append(series)
        elif (plain or varies) and (grid != BAD).all() and not _counts_on(before, after):
            doubtful.append(series)
    chosen = _one_of(sheet, sure, steps) if sure else steady[0] if steady else []
    if not sure:
        sheet.notices += [_unused(series, passes) for series in doubtful]
        # One time of day says nothing of effort. A start and an end do.
        if len(times_of_day) > passes:
            sheet.notices.append(_unused(times_of_day, passes))
    if not chosen:
        rates = (x for x in every if len(x) == len(catches) and re.search(_RATE, _stem(x[0].name)))
        sheet.notices += [_hidden(x) for x in rates if _hides_effort(sheet, x, catches, steps)]
    if passes > 1 and not chosen:
        numbered = {column for series in every for column in series}
        loose = [c for c in free if c not in numbered and hints_at_effort(c.name)]
        if loose:
            sheet.notices.append(
                _one_a_site(loose[0]) if len(loose) == 1 else _unused(loose, passes)
            )
    return [sheet.use(column, "effort") for column in chosen]


def _hides_effort(
    sheet: Sheet, rate: Series, catches: Series, steps: Callable[[Array], Array]
) -> bool:
    """Whether a catch per unit of effort falls otherwise than the catch does."""
    pairs = np.hstack([steps(_grid(sheet.table, series)) for series in (rate, catches)])
    before, after, caught_before, caught_after = pairs[(pairs > 0).all(axis=1)].T
    steady = np.allclose(after / before, caught_after / caught_before, rtol=_ROUNDING, atol=0)
    # One rate for the whole site says nothing of its passes.
    return bool((before != after).any()) and not steady


def _hidden(rate: Series) -> Notice:
    return warning(
        "unused-column",
        f"{quoted(rate[0].name)} does not follow the catch, so effort differed between passes. The "
        "estimate takes it as equal, and is too low if later passes had less. Add a column named "
        "effort, with each catch divided by its rate.",
        Remedy("To take the passes as equal", col(**{IGNORE: rate})),
    )


def _counts_on(before: Array, after: Array) -> bool:
    """Whether the values merely number the passes or the rows."""
    return bool(before.size and (after == before + 1).all())


def _one_of(sheet: Sheet, sure: list[Series], steps: Callable[[Array], Array]) -> Series:
    """The one named as effort; or the first, if the others are the same in another unit."""
    outright = [series for series in sure if "effort" in squashed(series[0].name)]
    first, *others = outright or sure
    before, after = steps(_grid(sheet.table, first)).T
    for other in others:
        earlier, later = steps(_grid(sheet.table, other)).T
        # Minutes are often rounded seconds.
        if not np.allclose(before * later, after * earlier, rtol=0.05):
            raise sheet.ask(
                f"{first[0].name!r} and {other[0].name!r} could each be the effort. If it is their "
                "product, add a column of that named effort",
                [col(effort=series) for series in (first, *others)],
            )
    return first


def _unused(series: Series, passes: int) -> Notice:
    # A running total is not each pass's effort.
    usable = len(series) == passes and "cum" not in series[0].name.casefold()
    remedies = [Remedy("If it is the effort", col(effort=series))] * usable
    return warning(
        "unused-column",
        f"Not used: {listing((quoted(column.name) for column in series), 4)}, which may differ "
        "between passes. The estimate takes the passes to have equal effort, and is too low if "
        "later ones had less.",
        *remedies,
        Remedy("If not", col(**{IGNORE: series})),
    )


def _one_a_site(column: Column) -> Notice:
    return note(
        "effort-unused",
        f"{quoted(column.name)} has one value for all of a site's passes, so they were taken to "
        "have equal effort. If they did not, give each pass its own column: effort1, effort2.",
    )

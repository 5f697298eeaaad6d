"""Which columns could say that a capture was a recapture. None can be on the first visit."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mrcli.core.remedies import merged
from mrcli.core.samples import Array
from mrcli.reading.columns import values
from mrcli.reading.columns.vocabulary import kind_of, usual_role
from mrcli.reading.sheet import Sheet, col
from mrcli.reading.suggest.evidence import visits
from mrcli.reading.suggest.evidence.grids import yes_no_grid
from mrcli.reading.suggest.evidence.profiles import header_points, open_to, profile, says
from mrcli.reading.suggest.proposal import Proposal
from mrcli.reading.suggest.weights import CEILING, FAIR, Flag, Visit
from mrcli.reading.table import Column
from mrcli.reading.tidying.codes import CODE

_MOST_VALUES = 12
# What is written on every row is kept short. Anything longer is a remark or a name.
_LONGEST_FLAG = 15
_LONGEST_RUN = 15
# On a marking visit nearly all are marked, but for those too small. A few rows cannot show it.
_MOSTLY_MARKED, _MANY = 0.7, 10
# A removal pass seldom takes more than this share of what the one before took.
_DWINDLING = 0.7
_AGAIN = re.compile(
    r"r|rc|rec?|(?!no|un).*\b(re-? ?(cap|sight|trap|catch)|wiederf|repris|terugv).*", re.IGNORECASE
)
_MARKED = re.compile(r"m|mark(ed)?|clip(ped)?|tagged", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class FlagGuess:
    column: Column
    # The values that mean yes; none where they are the usual ones.
    yes: list[str]
    flagged: Array
    points: float

    def added_to(self, options: Mapping[str, Any]) -> dict[str, Any]:
        # A comma would cut a value in two, and a star stands for it.
        yes = ",".join(value.replace(",", "*") for value in self.yes)
        named = merged(options, col(recaptured=self.column))
        return merged(named, {"yes": {"recaptured": yes}}) if yes else named


def proposals(sheet: Sheet) -> Iterator[Proposal]:
    if "tag" in sheet.named:
        return
    yield from _coded(sheet)
    # One of several lists may well have nobody on the first date.
    lists = [column for column in yes_no_grid(sheet) if not says(column, "recaptured", "status")]
    whens = visits.guesses(sheet)
    passes = [when for when in whens if _are_dwindling_passes(when)]
    for guess in whens:
        # Recaptures would be counted from pass to pass, and not between the days of the passes.
        aside = Flag.BESIDE_PASSES * (bool(passes) and guess not in passes)
        for flag in guesses(sheet, guess)[:2]:
            options = flag.added_to({"layout": "catches", **col(visit=guess.column)})
            # Tags that agree with a flag say more than it does, so they should come out ahead.
            points = (
                min(flag.points, Flag.MOST) + Flag.ONE_OF_THE_LISTS * (flag.column in lists) + aside
            )
            points += Visit.SHARE * guess.points
            # Any yes-or-no column may miss the first visit, so one that no word backs is offered.
            yield Proposal(options, points if _is_worded(sheet, flag) else min(points, CEILING))
        yield from _bearing_marks(sheet, guess)


def _is_worded(sheet: Sheet, flag: FlagGuess) -> bool:
    column = flag.column
    headed = usual_role(column.name) or says(column, "recaptured", "marked", "unmarked")
    said = any(map(_AGAIN.fullmatch, column.levels))
    return bool(headed or said or "recaptured" in sheet.named)


def _are_dwindling_passes(when: visits.VisitGuess) -> bool:
    caught = np.bincount(when.visit[when.visit >= 0])
    return says(when.column, "pass") and bool((caught[1:] < _DWINDLING * caught[:-1]).all())


def _bearing_marks(sheet: Sheet, when: visits.VisitGuess) -> Iterator[Proposal]:
    """One word for "marked now" on the first visit, and for "seen with a mark" after it."""
    first, later = when.visit == 0, when.visit > 0
    for column in open_to(sheet, "recaptured"):
        worded = [level for level in column.levels[:_MOST_VALUES] if _MARKED.fullmatch(level)]
        if column is when.column or not worded or min(first.sum(), later.sum()) < _MANY:
            continue
        marked = column.rows_with(worded)
        if marked[first].mean() >= _MOSTLY_MARKED and 0 < marked[later].mean() < 1:
            options = col(visit=when.column, recaptured=column, newly_marked=column)
            yes = dict.fromkeys(("recaptured", "newly_marked"), ",".join(worded))
            points = FAIR + says(column, "status") + Visit.SHARE * when.points
            yield Proposal({"layout": "catches", **options, "yes": yes}, min(points, CEILING))


def guesses(sheet: Sheet, when: visits.VisitGuess) -> list[FlagGuess]:
    columns = [column for column in open_to(sheet, "recaptured") if column is not when.column]
    found = [guess for column in columns if (guess := _guess(sheet, column, when.visit))]
    return sorted(found, key=lambda guess: -guess.points)


def _guess(sheet: Sheet, column: Column, visit: Array) -> FlagGuess | None:
    if not 2 <= len(column.levels) <= _MOST_VALUES or profile(column).measured:
        return None
    numbers = profile(column).counts
    if numbers is not None and numbers.max() > 2 and not sheet.options.yes:
        return None
    first = visit == 0
    yes, points = _yes_values(sheet, column, first)
    flagged = values.flags(sheet.table, column, "recaptured", yes).values == 1
    if not flagged.any() or flagged[visit > 0].all() and visit.max() > 1:
        return None
    if flagged[first].mean() > 0.05:
        return None
    # A remark that is written once marks no class of capture.
    if flagged.sum() == 1 and len(column[flagged.argmax()]) > _LONGEST_FLAG:
        return None
    if "recaptured" in sheet.named:
        points += Flag.NAMED_BY_USER
    elif usual_role(column.name) in ("marked", "newly_marked", "unmarked"):
        points += Flag.SPEAKS_OF_MARKS
    else:
        described = kind_of(column.name) in ("population", "trait") or says(column, "species")
        header = header_points(column, "recaptured")
        points += (
            Flag.DESCRIBES
            if described
            else Flag.STATUS
            if says(column, "status") and header <= 0
            else header
        )
    # Beside other tallies of recaptures, it is one of them that happens to be small.
    tallies = (profile(c).counts for c in sheet.unused() if says(c, "recaptured"))
    points += Flag.ONE_OF_THE_TALLIES * (
        numbers is not None and any(x is not None and x.max() > 2 for x in tallies)
    )
    # The headers name another column for this.
    points += Flag.HAS_A_RIVAL * (
        column not in sheet.candidates("recaptured") and bool(sheet.candidates("recaptured"))
    )
    # How unlikely a first visit with none would be, if the column had nothing to do with time.
    points += min(-math.log(1 - flagged.mean()) * first.sum(), Flag.MOST_FOR_NONE_AT_FIRST)
    share = np.bincount(visit[visit > 0], flagged[visit > 0])[1:] / np.bincount(visit[visit > 0])[
        1:
    ].clip(1)
    # A crew or the weather is the same for a whole visit.
    mixed = ((share > 0) & (share < 1)).sum() >= 0.5 * (share > 0).sum()
    points += Flag.SCATTERED if mixed and _scattered(flagged, visit) else Flag.IN_RUNS
    return FlagGuess(column, yes, flagged, points) if points > 1 else None


def _scattered(flagged: Array, visit: Array) -> bool:
    """Recaptures come among the new animals, unless the sheet was sorted by them."""
    runs = np.count_nonzero(np.diff(flagged.astype(np.int8), prepend=0) == 1)
    return bool(runs <= len(np.unique(visit[flagged])) or flagged.sum() < _LONGEST_RUN * runs)


def _yes_values(sheet: Sheet, column: Column, first: Array) -> tuple[list[str], float]:
    """The values that mean a recapture, and the points that their spelling earns."""
    if given := sheet.options.yes.get("recaptured"):
        return list(given), Flag.WORDED
    usual = values.flags(sheet.table, column, "recaptured").values
    worded = [level for level in column.levels if _AGAIN.fullmatch(level)]
    if worded:
        # Crews change between R and Y.
        said = [x for x in column.levels if values.flag_value(x) == 1 and x not in worded]
        worded += [] if column.rows_with(said)[first].any() else said
        plain = (usual >= values.MISSING).all() and ((usual == 1) == column.rows_with(worded)).all()
        return [] if plain and usual.min() >= 0 else worded, Flag.WORDED
    if not (usual[first] == 1).any() and (usual == 1).any():
        said = [level for level in column.levels if values.flag_value(level, "recaptured") == 1]
        return [] if usual[~first].min() >= 0 else said, Flag.YES_OR_NO
    early = {column.levels[code] for code in np.unique(column.codes[first]).tolist()}
    late = [x for x in column.levels if x not in early and x.casefold() not in values.NO_VALUE]
    # With many values, some miss the first visit by chance.
    wordy = any(len(value) > _LONGEST_FLAG for value in late)
    # "No" means a recapture only in answer to "new?", which the first visit answers with "yes".
    denial = any(values.flag_value(x) == 0 for x in late) and (usual[first] != 1).any()
    return late, Flag.EACH_FURTHER_VALUE * (profile(column).distinct - 2) + Flag.WORDY_OR_DENIAL * (
        wordy or denial
    )


def _coded(sheet: Sheet) -> Iterator[Proposal]:
    """Codes such as M1 for marked on the first visit, and R2-1 for recaptured on the second."""
    for column in open_to(sheet, "recaptured"):
        if profile(column).distinct > 200 or profile(column).share(CODE) < 0.9:
            continue
        codes = [code for level in column.levels if (code := CODE.fullmatch(level))]
        first = min(int(code[2]) for code in codes)
        again = {code[1] for code in codes if _AGAIN.fullmatch(code[1])}
        opening = {code[1] for code in codes if int(code[2]) == first}
        if len(again) != 1 or again & opening or len(codes) > len(sheet.table) / 2:
            continue
        options = {"layout": "catches", **col(visit=column, recaptured=column)}
        options["yes"] = {"recaptured": f"{min(again)}*"}
        marks = {code[1] for code in codes if code[1].casefold() in ("m", "mark", "marked")}
        if marks and {code[1] for code in codes} - again - marks:
            given = {**col(newly_marked=column), "yes": {"newly_marked": f"{min(marks)}*"}}
            options = merged(options, given)
        yield Proposal(options, Flag.CODES_WITH_MARKS if marks else FAIR)

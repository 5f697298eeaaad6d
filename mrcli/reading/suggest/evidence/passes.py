"""Which columns could be removal passes. Each pass takes about the same share of what is left."""

import math
import re
from collections.abc import Iterator

import numpy as np

from mrcli.core.remedies import merged
from mrcli.core.samples import Array
from mrcli.reading.columns.vocabulary import ORDINALS
from mrcli.reading.layouts.history_columns import history_option, numbered_alike
from mrcli.reading.sheet import Sheet, col, spoken
from mrcli.reading.suggest.evidence import visits
from mrcli.reading.suggest.evidence.counts import count_columns, squeezed
from mrcli.reading.suggest.evidence.profiles import open_to, profile, says
from mrcli.reading.suggest.proposal import Proposal
from mrcli.reading.suggest.weights import FAIR, WEAK, Pass
from mrcli.reading.table import Column

_REMOVAL = {"layout": "removal"}
_MOST_PASSES, _MOST_NUMBERED_PASSES = 10, 30
_PASS = re.compile(
    rf"(pass|run|sweep|removal)\W*\d\d?|(\d(st|nd|rd|th)|{'|'.join(ORDINALS)})\W*(pass|run|sweep)",
    re.IGNORECASE,
)


def proposals(sheet: Sheet) -> Iterator[Proposal]:
    if sheet.named.keys() & {"tag", "recaptured", "history"}:
        return
    if sheet.candidates("caught") and not sheet.candidates("recaptured"):
        last = profile(sheet.candidates("caught")[-1]).counts
        if last is not None and len(last) <= _MOST_PASSES:
            yield Proposal(_REMOVAL, FAIR + _depletion(last.clip(0)[None]) / 2)
    yield from _a_column_a_pass(sheet)
    yield from _a_column_of_passes(sheet)


def _depletion(caught: Array) -> float:
    """Points for rows of catches that fall by a steady share, as Pearson's chi-square has it."""
    caught = caught[caught.sum(axis=1) > 0].astype(float)
    passes = caught.shape[1]
    if not caught.size or caught[:, 0].sum() <= caught[:, -1].sum():
        return Pass.NO_FALL
    if passes < 3:
        return 0.0
    kept = (caught[:, 1:].sum(axis=1) / caught[:, :-1].sum(axis=1).clip(1))[:, None]
    shares = kept ** np.arange(passes)
    expected = caught.sum(axis=1, keepdims=True) * shares / shares.sum(axis=1, keepdims=True)
    misfit = ((caught - expected) ** 2 / (expected + 0.5)).sum(axis=1).mean() / (passes - 2)
    # A long run of columns seldom dwindles by chance.
    totals = caught.sum(axis=0)
    dwindles = passes > 5 and totals[:2].min() > 3 * totals[passes // 2 :].max()
    return (
        Pass.STEADY_FALL
        - min(1.5 * math.log1p(misfit), Pass.MOST_OFF_FOR_MISFIT)
        + Pass.DWINDLES * dwindles
    )


def _a_column_a_pass(sheet: Sheet) -> Iterator[Proposal]:
    counted = {c: x.clip(0) for c, x in count_columns(sheet).items() if x.max() > 1}
    whole = [c for c in sheet.unused() if profile(c).counts is not None]
    alike = numbered_alike(whole)
    falling = sorted(counted, key=lambda column: -counted[column].sum())
    if set(falling) <= set(alike):
        # Their numbers give their order, and the small catches are passes too.
        falling = []
    ways = (
        (alike, Pass.NUMBERED_COLUMNS, _MOST_NUMBERED_PASSES),
        (falling, Pass.FALLING_COLUMNS, _MOST_PASSES),
    )
    for columns, points, most in ways:
        if not 2 <= len(columns) <= most:
            continue
        caught = np.column_stack([np.clip(profile(c).counts, 0, None) for c in columns])  # type: ignore[arg-type]
        if caught.max() > 1:
            points += (
                _depletion(caught)
                + Pass.SAYS_PASS * says(columns[0], "pass")
                + Pass.IDLE_HEADER * says(columns[0], "idle")
            )
            # Chance seldom makes the catches fall at each of many sites.
            points += Pass.FALLS_AT_MANY_SITES * (
                len(caught) > 3 and (caught[:, 0] > caught[:, -1]).mean() > 0.8
            )
            points += Pass.SPEAKS_OF_RECAPTURES * any(
                says(column, "recaptured") for column in columns
            )
            yield Proposal({**_REMOVAL, **history_option(sheet, columns)}, squeezed(points))


def _a_column_of_passes(sheet: Sheet) -> Iterator[Proposal]:
    counted = count_columns(sheet)
    for column in open_to(sheet, "visit"):
        # Other rows may be of spot checks or practice runs.
        passes = [level for level in column.levels[:50] if _PASS.fullmatch(level)]
        if len(passes) > 1 and column.rows_with(passes).mean() > 0.3:
            only = {spoken(column): sorted(passes)} if len(passes) < len(column.levels) else {}
            options = {**_REMOVAL, **col(visit=column), **({"where": only} if only else {})}
            yield Proposal(merged(options, _catch(sheet, counted, column)), Pass.CELLS_SAY_PASS)
    for guess in visits.guesses(sheet, row_a_capture=False):
        column, named = guess.column, says(guess.column, "pass")
        if len(guess.schedule.names) > _MOST_PASSES and len(guess.schedule.names) < len(
            guess.visit
        ):
            continue
        placed = guess.visit >= 0
        # A row a visit, each with its effort, is how depletion is written down.
        worked = bool(sheet.candidates("effort")) and len(guess.schedule.names) == len(placed)
        weights: dict[Column | None, Array] = {None: np.ones(len(placed))}
        weights |= {c: x.clip(0) for c, x in counted.items() if c is not column}
        kinds = [c for c in weights if c and not says(c, "count", "caught", "idle", "identifier")]
        if named and len(kinds) > 1 and not sheet.candidates("caught"):
            # A column for each species. Their sum falls more steadily than any one.
            each_row = np.sum([weights[column] for column in kinds], axis=0)
            together = np.bincount(guess.visit[placed], each_row[placed])
            options = {**_REMOVAL, **col(visit=column, caught=kinds)}
            if (points := _depletion(together[None])) > 0:
                yield Proposal(options, squeezed(Pass.COLUMN_A_SPECIES + points))
        for catch, weight in weights.items():
            caught = np.bincount(guess.visit[placed], weight[placed])
            points = (FAIR if named or worked else Pass.UNNAMED) + _depletion(caught[None])
            # The headers name a column of catches, which this would leave unread.
            points += Pass.CATCH_UNREAD * (catch is None and bool(sheet.candidates("caught")))
            if catch is not None:
                alone = len(caught) == len(placed)
                points += (
                    Pass.SAYS_CATCH
                    if says(catch, "count", "caught")
                    else 0
                    if alone
                    else Pass.UNNAMED_CATCH
                )
                points += Pass.IDLE_CATCH * says(catch, "idle", "recaptured")
            counting = guess.schedule.names == [str(n + 1) for n in range(len(caught))]
            if counting and len(caught) > 2 and caught[0] > caught[-1] and points > 0:
                # However unsteadily they fall, numbered catches deserve a line.
                points = max(points, WEAK + points / 100)
            options = {**_REMOVAL, **col(visit=column, **({"caught": catch} if catch else {}))}
            yield Proposal(
                options, squeezed(points + Pass.TWO_UNNAMED * (not named and len(caught) < 3))
            )


def _catch(sheet: Sheet, counted: dict[Column, Array], passes: Column) -> dict[str, object]:
    """The option for a column that counts each row's fish, unless its header is known."""
    if sheet.candidates("caught") or sheet.candidates("count"):
        return {}
    named = [c for c in counted if says(c, "count", "caught") and not says(c, "idle", "identifier")]
    return col(caught=named[0]) if named and named[0] is not passes else {}

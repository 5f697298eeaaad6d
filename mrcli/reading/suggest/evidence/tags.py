"""Which columns could hold tags. A tag comes back on later visits, and seldom twice on one."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from mrcli.core.samples import Array
from mrcli.reading.columns import tags, values
from mrcli.reading.columns.details import natural
from mrcli.reading.columns.vocabulary import kind_of, role_of, usual_role
from mrcli.reading.layouts.tag_columns import OFTEN_BLANK
from mrcli.reading.sheet import Sheet, col, combined
from mrcli.reading.suggest.evidence import flags, visits
from mrcli.reading.suggest.evidence.profiles import (
    alike_by_chance,
    header_points,
    open_to,
    profile,
    says,
    successive,
)
from mrcli.reading.suggest.proposal import Proposal
from mrcli.reading.suggest.weights import Flag, Tag, Visit
from mrcli.reading.table import Column, compact

# A tag is taken to repeat within a visit a tenth as often as a value that falls by chance.
_REPEAT_RATE = 0.1
# Fewer pairs of captures than this say nothing of what stays the same between them.
_FEWEST_PAIRS = 8
_MOST_PAIRED = 6
_MOST_CHECKED = 30


def proposals(sheet: Sheet) -> Iterator[Proposal]:
    candidates, rated = _candidates(sheet), []
    own_points = [_points_whatever_the_visits(sheet, columns) for columns, _ in candidates]
    for guess in visits.guesses(sheet) if candidates else ():
        flag = next(iter(flags.guesses(sheet, guess)), None)
        for (columns, found), own in zip(candidates, own_points, strict=True):
            if guess.column in columns:
                continue
            points = _value_points(sheet, found, guess, columns)
            if points is None:
                continue
            options = {"layout": "log", **col(tag=columns, visit=guess.column)}
            if flag and flag.column not in columns and flag.points > Flag.TRUSTED_TO_JUDGE_TAGS:
                agreement = _agreement(found, guess.visit, flag.flagged)
                points += agreement
                if agreement > 0 and not sheet.candidates("recaptured"):
                    options = flag.added_to(options)
            rated.append((points + own, guess, columns, found, options))
    # Each check against the other columns costs the whole sheet, so only the likeliest have one.
    ranks = sorted(
        range(len(rated)), key=lambda at: -rated[at][0] - Visit.SHARE * rated[at][1].points
    )
    for points, guess, columns, found, options in (rated[x] for x in sorted(ranks[:_MOST_CHECKED])):
        others = [c for c in sheet.table.columns if c not in columns and c is not guess.column]
        points += _stays_itself(others, *_recaptures(found, guess)[1:])
        if points > 0:
            yield Proposal(options, Tag.START + points + Visit.SHARE * guess.points)


def _points_whatever_the_visits(sheet: Sheet, columns: Sequence[Column]) -> float:
    points = Tag.NAMED_BY_USER if "tag" in sheet.named else _header_points(columns)
    points += Tag.COMPLETES_THE_TAGS * _completes_the_tags(sheet, columns)
    return points + Tag.ROWS_COUNT_RECAPTURES * _counts_recaptures(sheet)


def _completes_the_tags(sheet: Sheet, columns: Sequence[Column]) -> bool:
    """Whether one column agrees with those headed as tags, and names far more of the animals."""
    if len(columns) > 1 or not says(columns[0], "identifier", "tag"):
        return False
    named = tags.has_tag(columns[0]).mean()
    return any(
        0 < tags.has_tag(known).mean() < 0.75 * named and tags.pair_up(known, columns[0])
        for known in sheet.candidates("tag")
    )


def _counts_recaptures(sheet: Sheet) -> bool:
    """Rows that have several recaptures each are of pots or nets, whatever numbers those carry."""
    counts = (profile(column).counts for column in sheet.candidates("recaptured"))
    return any(
        x is not None and (x > 1).mean() > 0.2 and (x <= 0).any() for x in counts
    ) and not any(usual_role(column.name) == "tag" for column in sheet.unused())


def _candidates(sheet: Sheet) -> list[tuple[Sequence[Column], tags.Tags]]:
    if named := sheet.named.get("tag"):
        return [(named, tags.identified(named))]
    single = [column for column in open_to(sheet, "tag") if _could_be_tags(column)]
    paired = sorted(single, key=lambda column: -_header_points([column]))[:_MOST_PAIRED]
    sets = [[column] for column in single]
    order = sheet.table.columns.index
    sets += [sorted(pair, key=order) for pair in combinations(paired, 2) if _go_together(*pair)]
    return [(columns, tags.identified(columns)) for columns in sets]


def _could_be_tags(column: Column) -> bool:
    kind = profile(column)
    named = header_points(column, "tag") > 0
    return kind.distinct > 1 and (named or not (kind.dated or kind.measured or kind.distinct < 4))


def _go_together(one: Column, other: Column) -> bool:
    """Two tags of one animal, or one kind of tag under a header for each event."""
    if min(_header_points([one]), _header_points([other])) < 0:
        return False
    first, second = tags.has_tag(one), tags.has_tag(other)
    if not (first & second).any():
        shared = (set(one.levels) & set(other.levels)) - set(values.no_tags(one))
        return bool(shared) or (says(one, "tag") and says(other, "tag"))
    return all(header_points(c, "tag") > 0 for c in (one, other)) and tags.pair_up(one, other)


def _header_points(columns: Sequence[Column]) -> float:
    points = []
    for column in columns:
        own = header_points(column, "tag")
        described = kind_of(column.name) or says(column, "species", "place", "visit", "trait")
        if own == 0 and not role_of(column.name):
            own = Tag.DESCRIBES if described else Tag.IDENTIFIER * says(column, "identifier")
        points.append(own)
    # Two tags know an animal at least as well as either.
    return max(points) + Tag.TWO_TAGS * (len(columns) > 1)


def _recaptures(found: tags.Tags, guess: visits.VisitGuess) -> tuple[Array, Array, Array]:
    """The rows with a tag and a visit; and of these, the pairs of one tag on successive visits."""
    words = found.column.rows_with(tags.stray_words(found.column))
    rows = np.flatnonzero(found.tagged & ~words & (guess.visit >= 0))
    before, after = successive(found.column.codes, rows, guess.visit)
    later = guess.visit[before] != guess.visit[after]
    return rows, before[later], after[later]


def _value_points(
    sheet: Sheet, found: tags.Tags, guess: visits.VisitGuess, columns: Sequence[Column]
) -> float | None:
    """None where no value comes back on a later visit."""
    rows, before, _ = _recaptures(found, guess)
    if not before.size:
        return None
    animal, visit = compact(found.column.codes[rows])[1], guess.visit[rows]
    # Each site may number its animals from 1.
    sites = [c for c in (*sheet.by, *sheet.populations()) if c is not guess.column]
    site = combined(sites, len(guess.visit))[rows]
    within = compact(animal + (animal.max() + 1) * site)[1]
    points = _spread_over_visits(within, visit, site)
    # A camera or a boat records one animal many times a day, under a code that is plainly a name.
    sightings = profile(columns[0]).coded and any(profile(c).clocked for c in sheet.table.columns)
    points = max(points, 0.0) if sightings else points
    points += Tag.ISSUED_IN_ORDER * _issued_in_order(
        found.column, rows, visit
    ) + Tag.NUMBERS_THE_ROWS * _counts_rows(found, guess)
    points += Tag.CODED * profile(columns[0]).coded
    caught = np.bincount(within)
    # Some animals are caught once, and few many times; every trap catches again and again.
    points += Tag.CAUGHT_OFTEN * (caught.mean() > 8) + Tag.NONE_CAUGHT_ONCE * (caught.min() > 1)
    points += Tag.MOSTLY_BLANK * (len(rows) < 0.25 * len(guess.visit))
    points += Tag.OFTEN_BLANK * (len(rows) < 0.7 * len(guess.visit))
    return points


def _spread_over_visits(animal: Array, visit: Array, site: Array) -> float:
    """The Poisson log likelihood ratio of the repeats within a visit: a tag's against chance."""

    def pairs(codes: Array) -> Array:
        sizes = np.bincount(compact(codes)[1]).astype(float)
        return np.asarray((sizes * (sizes - 1) / 2).sum())

    width = int(visit.max()) + 1
    cell = animal.astype(np.int64) * width + visit
    chance = pairs(site * width + visit) / max(float(pairs(site)), 1)
    ratio = (1 - _REPEAT_RATE) * pairs(animal) * chance + pairs(cell) * math.log(_REPEAT_RATE)
    repeats = 1 - len(np.unique(cell)) / len(cell)
    # Real tags are caught in runs of days, so only many repeats count against a column.
    return float(
        np.clip(ratio, 0, Tag.MOST_FOR_SPREAD)
        - np.clip(15 * (repeats - 0.05), 0, Tag.MOST_OFF_FOR_REPEATS)
    )


def _issued_in_order(column: Column, rows: Array, visit: Array) -> bool:
    """Whether higher numbers are first seen on later visits."""
    first = np.full(len(column.levels), visit.max() + 1)
    np.minimum.at(first, column.codes[rows], visit)
    used = np.flatnonzero(first <= visit.max())
    used = used[:: max(len(used) // 500, 1)].tolist()
    keys = [natural(column.levels[i]) for i in used]
    if len(used) < 6 or first[used].min() == first[used].max():
        return False
    return bool(np.corrcoef(np.argsort(np.argsort(keys)), first[used])[0, 1] > 0.7)


def _counts_rows(found: tags.Tags, guess: visits.VisitGuess) -> bool:
    """Whether the column starts again at 1 on each visit, and counts up."""
    if (numbers := profile(found.column).counts) is None:
        return False
    steps = np.diff(numbers)
    fresh = np.diff(guess.visit) != 0
    return bool(
        fresh.any() and (steps == 1).mean() > 0.7 and (numbers[1:][fresh] == 1).mean() > 0.7
    )


def _stays_itself(others: Sequence[Column], before: Array, after: Array) -> float:
    """An animal keeps its sex and species from one capture to the next. A trap does not."""
    points = 0.0
    for column in others:
        kind = profile(column)
        both = kind.filled[before] & kind.filled[after]
        if both.sum() < _FEWEST_PAIRS or not 2 <= kind.distinct <= 30:
            continue
        chance = alike_by_chance(column.codes[kind.filled])
        if chance > 0.8:
            continue
        alike = (column.codes[before] == column.codes[after])[both].mean()
        kappa = (alike - chance) / (1 - chance)
        fixed = says(column, "species") or re.search("sex|gender", column.name.casefold())
        if fixed and kappa < 0.4:
            return Tag.CHANGES_SEX_OR_SPECIES
        points = max(points, Tag.KEEPS_A_TRAIT * (kappa > 0.8))
    return points


def _agreement(found: tags.Tags, visit: Array, flagged: Array) -> float:
    """Points for how often a recapture flag says what the tags do, by Cohen's kappa."""
    rows = np.flatnonzero(found.tagged & (visit >= 0))
    before, after = successive(found.column.codes, rows, visit)
    known = np.zeros(len(visit), dtype=bool)
    known[after[visit[after] > visit[before]]] = True
    known, said = known[rows], flagged[rows]
    chance = known.mean() * said.mean() + (1 - known.mean()) * (1 - said.mean())
    kappa = ((known == said).mean() - chance) / max(1 - chance, 1e-9)
    # Tags that miss most of the flagged recaptures are not how the animals were known.
    blank = ~profile(found.column).filled
    if min(blank[flagged].mean(), blank[~flagged].mean()) > OFTEN_BLANK:
        return Tag.MISSES_THE_FLAGGED
    return Tag.AGREES_WITH_FLAG * (kappa > 0.7) + Tag.DISAGREES_WITH_FLAG * (kappa < 0.3)

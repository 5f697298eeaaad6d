"""One list with repeat counts."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mrcli.core.arguments import finite
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, warning
from mrcli.core.request import Request
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.core.wording import animals, p_value
from mrcli.designs.common.runs import runs_asked
from mrcli.designs.heterogeneity.answers import from_frequencies
from mrcli.designs.heterogeneity.figures import Unequal
from mrcli.designs.one_list import fit
from mrcli.designs.one_list.fit import Repeats
from mrcli.designs.one_list.one_inflation import MOST_TIMES, Singles, one_inflation
from mrcli.designs.one_list.record import Frequencies
from mrcli.designs.protocol import Answer
from mrcli.rows import EstimateRow
from mrcli.stats.alarms import FALSE_ALARMS
from mrcli.stats.estimators.methods import UNEQUAL_INTERVAL
from mrcli.stats.intervals.closed_form import log_normal_limits
from mrcli.stats.sample_size import FEWEST_RECAPTURES

USUAL = "chao-mh"
_FORMULAS = {
    USUAL: fit.chao,
    "zelterman": fit.zelterman,
    "poisson-truncated": fit.poisson_truncated,
}
_LIKELIHOODS = {USUAL: fit.chao_loglik, "poisson-truncated": fit.poisson_loglik}
_OFFERED = {
    USUAL: ("profile", "log-normal"),
    "zelterman": ("log-normal",),
    "poisson-truncated": ("profile", "log-normal"),
    "unequal": (UNEQUAL_INTERVAL,),
}
# With fewer seen once, or twice, log-normal limits covered as little as 75% in simulation.
_FEWEST_FOR_LOG_NORMAL = 20


@dataclass(frozen=True)
class Listing:
    table: Frequencies
    # Every method with each of its intervals, the default first.
    rows: dict[tuple[str, str], EstimateRow]
    singles: Singles | None

    def of(self, method: str) -> EstimateRow:
        return self.rows[method, _OFFERED[method][0]]


def table_of(study: Study) -> Frequencies:
    assert isinstance(study.record, Frequencies)
    return study.record


def closed_forms(repeats: Repeats, level: float) -> dict[tuple[str, str], Array]:
    """For each method and interval, a row a list: the estimate, its error and its limits."""
    found = {}
    for method, formula in _FORMULAS.items():
        estimate, error = formula(repeats)
        # Where nobody was seen twice, a formula's value is a guess that grows with the list.
        estimate = np.where(repeats.contacts > repeats.seen, estimate, np.nan)
        if method in _LIKELIHOODS:
            lower, upper = fit.profile_limits(_LIKELIHOODS[method], repeats, level)
            found[method, "profile"] = np.array(
                [estimate, error, np.floor(lower), np.ceil(upper)]
            ).T
        lower, upper = log_normal_limits(estimate, error, repeats.seen, level)
        lower, upper = np.fmax(lower, repeats.seen), np.where(np.isnan(error), np.inf, upper)
        found[method, "log-normal"] = np.array([estimate, error, lower, upper]).T
    return found


def unequal_answers(
    tables: Sequence[Array], figures: dict[tuple[str, str], Array], level: float
) -> list[Unequal]:
    """The answers that let rates differ."""
    floors = figures[USUAL, "profile"][:, 2].tolist()
    return [
        # With nobody seen twice the posterior runs off to its bounds, so Chao's limit stands.
        found if table[1:].any() else Unequal(math.nan, floor, math.inf, math.nan)
        for table, found, floor in zip(tables, from_frequencies(tables, level), floors, strict=True)
    ]


def singles_tests(tables: Sequence[Frequencies]) -> list[Singles | None]:
    """An open last class is left out of the test, so tables differ in how many classes it has."""
    batches: dict[int, list[int]] = {}
    for index, table in enumerate(tables):
        most = min(table.times[-1] - 1, MOST_TIMES) if table.open_ended else MOST_TIMES
        batches.setdefault(most, []).append(index)
    found: dict[int, Singles | None] = {}
    for most, members in batches.items():
        counts = [[tables[i].seen_exactly(times + 1) for times in range(most)] for i in members]
        found.update(zip(members, one_inflation(np.array(counts, float)), strict=True))
    return [found[index] for index in range(len(tables))]


def answer_all(studies: Sequence[Study], request: Request) -> list[Answer[Listing] | DataError]:
    try:
        runs = runs_asked(request, _OFFERED, USUAL)
    except DataError as error:
        return [error] * len(studies)
    tables, level = list(map(table_of, studies)), request.level
    tallies = [(t.seen, t.seen_exactly(1), t.seen_exactly(2), t.contacts) for t in tables]
    figures = closed_forms(Repeats(*np.array(tallies, float).T), level)
    unequal = unequal_answers([np.bincount(t.times, t.counts)[1:] for t in tables], figures, level)
    answers: list[Answer[Listing] | DataError] = []
    for index, (table, singles) in enumerate(zip(tables, singles_tests(tables), strict=True)):
        own = {run: values[index].tolist() for run, values in figures.items()}
        listing = Listing(table, _rows(table, own, unequal[index], request), singles)
        answers.append(_answer(listing, runs))
    return answers


def _rows(
    table: Frequencies,
    figures: dict[tuple[str, str], list[float]],
    unequal: Unequal,
    request: Request,
) -> dict[tuple[str, str], EstimateRow]:
    size = unequal.estimate
    figures = figures | {
        ("unequal", UNEQUAL_INTERVAL): [size, math.nan, unequal.lower, unequal.upper]
    }
    return {
        (method, interval): EstimateRow(
            group={},
            seen=table.seen,
            recaptures=table.repeats,
            method=method,
            estimate=finite(estimate),
            se=finite(error),
            interval=interval,
            level=request.level,
            lower=lower,
            upper=upper,
            recommended=(method, interval) == (USUAL, _OFFERED[USUAL][0]),
            unequal_estimate=finite(size),
            unequal_lower=unequal.lower,
            unequal_upper=unequal.upper,
            heterogeneity=finite(unequal.heterogeneity),
        )
        for (method, interval), (estimate, error, lower, upper) in figures.items()
    }


def _answer(listing: Listing, runs: list[tuple[str, str]]) -> Answer[Listing]:
    table, singles = listing.table, listing.singles
    notices, rows = list(too_few(table)), []
    if singles and singles.test.p < FALSE_ALARMS:
        notices.append(warning("one-inflation", too_many_once(table, singles)))
    for run in runs:
        own = list(_about_row(listing.rows[run], listing)) if table.repeats else []
        rows.append(replace(listing.rows[run], warnings=tuple(notice.code for notice in own)))
        notices += own
    return Answer(rows, notices, listing)


def too_few(table: Frequencies) -> Iterator[Notice]:
    repeated = table.seen - table.seen_exactly(1)
    if not repeated:
        yield warning(
            "no-recaptures",
            "Nobody was seen twice, so the list gives no estimate and no upper limit. Keep the "
            "list for longer.",
        )
    elif repeated < FEWEST_RECAPTURES:
        yield warning(
            "few-recaptures",
            f"Only {repeated} seen more than once; with fewer than {FEWEST_RECAPTURES} the "
            "estimate is unsteady. Keep the list for longer.",
        )


def too_many_once(table: Frequencies, singles: Singles) -> str:
    return (
        f"Too many were seen just once: {table.seen_exactly(1):,}, where the other counts point to "
        f"about {animals(singles.expected)} ({p_value(singles.test.p)}). If repeat contacts were "
        "not matched, or a first contact makes another less likely, every estimate is too high, "
        "Chao's too. If not, a part of the population is very hard to find. Check the identifiers."
    )


def _about_row(row: EstimateRow, listing: Listing) -> Iterator[Notice]:
    table = listing.table
    fewest = min(table.seen_exactly(1), table.seen_exactly(2))
    if row.estimate is None:
        yield warning("undefined", f"{row.method} is undefined: it needs some seen once and twice.")
    elif row.interval == "log-normal" and fewest < _FEWEST_FOR_LOG_NORMAL:
        yield warning(
            "interval-unreliable",
            f"With fewer than {_FEWEST_FOR_LOG_NORMAL} seen once, or twice, a log-normal interval "
            "can be far too short. Go by Chao's profile interval.",
        )
    if row.method == "poisson-truncated" and (row.upper or 0) < (listing.of(USUAL).estimate or 0):
        yield warning(
            "unequal-catchability",
            "The truncated Poisson takes everyone to be as likely to be seen, and falls short of "
            f"Chao's lower bound of {animals(listing.of(USUAL).estimate)}. It is too low.",
        )

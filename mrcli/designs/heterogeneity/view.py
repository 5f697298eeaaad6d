"""How the answer that lets animals differ is described, and its working."""

from collections.abc import Iterator, Sequence

import numpy as np

from mrcli.core.page import Page, figure, grid
from mrcli.core.samples import Array
from mrcli.core.terms import word
from mrcli.core.wording import animals, level_name
from mrcli.designs.common.working import seen_and_missed
from mrcli.designs.heterogeneity.posterior import MOST_RECAPTURED, recaptured, tempering_exponent
from mrcli.rows import EstimateRow
from mrcli.stats.estimators.methods import UNEQUAL

# The table of frequencies puts those found this often or more in one row.
_MOST_TIMES = 6


def sentences(rows: Sequence[EstimateRow], *, one_list: bool = False) -> Iterator[str]:
    each = " in each group" if rows[0].group else ""
    differ = f"{word('animals')} to differ in {word('catchability')}"
    model = f"an effect for each {word('visit')}"
    if one_list:
        differ, model = "individuals to differ in their rate of contact", "Poisson counts"
    yield (
        f"Population size was estimated{each} allowing {differ}, as the posterior median for a "
        f"closed population, with {model} and a prior of 1/N."
    )
    more = (
        f", and where the data allowed, over trap response and dependence between {word('visits')}"
    )
    yield (
        "Since distributions of rates that fit equally well can imply different sizes (Link 2003), "
        "the posterior was averaged over four (gamma, log-normal, two classes, and gamma with a "
        f"class that is never found){'' if one_list else more}."
    )
    yield (
        "So that no one of them prevails in a large study, the likelihood was tempered by the "
        f"power 1/(1 + r/{MOST_RECAPTURED}), where r were found more than once."
    )
    yield (
        f"The equal-tailed {level_name(rows[0].level)} interval was widened, where needed, to hold "
        f"the {'one for equal rates' if one_list else 'exact one for equal chances'}."
    )


def assumed_sentences(row: EstimateRow) -> Iterator[str]:
    yield (
        f"Population size was estimated for {word('animals')} whose rates of being found are "
        f"gamma-distributed, with an assumed coefficient of variation of {row.heterogeneity:g}."
    )
    yield (
        f"It is the size at which they would give as many {word('recaptures')} as "
        f"{word('animals')} with equal rates do at the unadjusted size. The limits were moved in "
        "the same way, and widened for the added variance."
    )


def working(row: EstimateRow, times: Array, found: Array) -> Page:
    """So many were `found` so many `times`."""
    counts = np.bincount(np.minimum(times, _MOST_TIMES).astype(int), found)[1:]
    names = [f"{n}{' or more' * (n == _MOST_TIMES)}" for n in range(1, len(counts) + 1)]
    page: Page = [grid([("Times found", "l", names), ("Number", "r", [*map(figure, counts)])])]
    if row.reported_method != UNEQUAL.name or row.reported_estimate is None:
        return page
    again, power = float(recaptured(times, found)), float(tempering_exponent(times, found))
    return [
        *page,
        "The reported size has no closed formula. It fits a spread of rates to this table: the "
        "more were found once for each found often, the more were never found. Here the spread "
        f"has a CV of about {row.heterogeneity or 0:.2f}. With {animals(again)} found again, the "
        f"likelihood is raised to the power {power:.2f}.",
        *seen_and_missed(row),
    ]

"""Do the catches fall, and does each pass take the same share of what is left?"""

from collections.abc import Sequence

import numpy as np

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, warning
from mrcli.core.request import Request
from mrcli.core.samples import Array, Passes
from mrcli.core.study import Study
from mrcli.core.wording import p_value
from mrcli.designs.common.runs import check_row
from mrcli.designs.removal.fit import depletes
from mrcli.rows import CheckRow
from mrcli.stats.alarms import FALSE_ALARMS, FEWEST_VISITS
from mrcli.stats.search import bisect
from mrcli.stats.significance import Test, Tests, block_sums, sparse_blocks, total
from mrcli.stats.special import divide


def constant_removal(passes: Passes) -> Tests:
    """Does each pass take the same share of what is left? Pearson's test on the catches."""
    order = np.arange(passes.visits)

    def mean_pass_at(escaping: Array) -> Array:
        return np.polyval(order[::-1], escaping) / np.polyval(np.ones(passes.visits), escaping)

    # The likeliest chance of escape gives the mean pass of capture that was seen (Zippin 1956).
    mean_pass = divide(total(passes.caught * order), passes.seen)
    escaping = bisect(lambda q: mean_pass_at(q) - mean_pass, np.full(len(passes), 1e-9), 1)
    left = escaping[:, None] ** order
    expected = passes.seen[:, None] * (left / total(left)[:, None])
    block = sparse_blocks(expected)
    gap, expected = block_sums(passes.caught - expected, block), block_sums(expected, block)
    statistic = total(np.where(expected > 0, divide(gap**2, expected), 0))
    # Two degrees of freedom go to N and the chance of escape.
    df = np.where(depletes(passes), block[:, -1] + 1 - 2, 0)
    return Tests.chi_squared(statistic, df)


def require_passes(caught: Sequence[float]) -> None:
    if not any(caught):
        raise DataError("nothing was caught, so there is no estimate. Check the counts.")
    if len(caught) < 2:
        raise DataError("a removal estimate needs at least two passes. Add the later ones.")


def constant_removal_tests(studies: Sequence[Study]) -> list[Test | None]:
    """Each study's test, made a batch of equal numbers of passes at a time."""
    found: dict[int, Test | None] = {}
    for passes in {study.visits for study in studies if study.visits >= FEWEST_VISITS}:
        places = [place for place, study in enumerate(studies) if study.visits == passes]
        tests = constant_removal(Passes(np.array([studies[at].caught for at in places], float)))
        found.update((place, tests[row]) for row, place in enumerate(places))
    return [found.get(place) for place in range(len(studies))]


def no_depletion(study: Study) -> Notice:
    return warning(
        "no-depletion",
        f"No depletion: the catches ({', '.join(map(str, study.caught))}) do not fall, so they "
        "give no estimate and no upper limit. Add passes, or use mark-recapture.",
    )


def about_test(test: Test | None, alpha: float = FALSE_ALARMS) -> list[Notice]:
    if test is None or test.p >= alpha:
        return []
    said = (
        f"The passes do not each take the same share of the animals left ({p_value(test.p)}). "
        "If the easy animals went first, an estimate for equal catchability is too low. "
        "Mark-recapture would be surer."
    )
    return [warning("constant-removal", said)]


def checks(study: Study, request: Request) -> list[CheckRow]:
    require_passes(study.caught)
    falls, alpha = bool(depletes(Passes(study.counts.caught))), 1 - request.level
    said = (
        "The catches fall from pass to pass, on the whole."
        if falls
        else no_depletion(study).message
    )
    depletion = CheckRow(group={}, check="depletion", ok=falls, message=said)
    [test] = constant_removal_tests([study])
    if study.visits < FEWEST_VISITS:
        said = "Not tested: it takes three passes or more."
    elif test is None:
        why = "the later passes caught too few to tell" if falls else "the catches do not fall"
        said = f"Not tested: {why}."
    elif failed := about_test(test, alpha):
        said = failed[0].message
    else:
        said = f"Each pass takes about the same share of the animals left ({p_value(test.p)})."
    return [depletion, check_row("constant-removal", test, alpha, said)]

"""The formulas for marks and recaptures with a study's own numbers, beside the textbook's."""

from mrcli.core.page import Page, figure, grid
from mrcli.core.remedies import Remedy
from mrcli.core.study import Study
from mrcli.core.terms import either, word
from mrcli.core.wording import animals
from mrcli.designs.closed.unequal import TRIAL_HETEROGENEITY, can_measure
from mrcli.designs.common.choice import Choice
from mrcli.designs.common.working import chapman_step, quotient, steps_grid
from mrcli.designs.protocol import Answer
from mrcli.rows import EstimateRow
from mrcli.stats.estimators.methods import UNEQUAL
from mrcli.stats.sample_size import rule_name

_LIKELIEST = "the size at which these recaptures are likeliest"
_OTHER_FORMULAS = {
    "chapman-corrected": "Chapman's N over 1 - exp(-(M+1)(n+1) / N)",
    "chao": "(M + n - 2m)^2 / (4m) + M + n - m",
    "bayes": "(M - 1)(n - 1) / (m - 2)",
    "schumacher": "sum(n M^2) / sum(m M)",
    "schumacher-adjusted": "sum((M+1)^2 (n+1)) / sum(M (m+1)) - 2",
    "schnabel-series": "a truncated series for the binomial maximum likelihood estimate",
    "schnabel-chi2": "the square root of sum(n M) / sum(m^2 / (n M))",
    "mle-hypergeometric": f"{_LIKELIEST}, if they are hypergeometric",
    "mle-binomial": f"{_LIKELIEST}, if they are binomial",
    "poisson-gamma": "(1 + sum(n)) / (1 + k) x (1 + sum(M)) / sum(m), over the k visits with marks",
    "ratio": "sum(n) / sum(m / M), over the visits with marks",
    "pooled-chapman": "Chapman's, for the first visit against all the later ones as one",
    "chao-mh": "a lower bound, from the numbers caught once and twice",
    "jackknife": "a weighted sum of the numbers caught once, twice and so on",
    "coverage": "the number seen over its share of all catchability, with a term for the CV",
}


def explain(answer: Answer[Choice]) -> Page:
    study, row, page = answer.detail.surviving, answer.rows[0], Page()
    if row.reported_method == UNEQUAL.name and can_measure(study) and study.histories:
        from mrcli.designs.heterogeneity.view import working

        page += working(row, study.histories.captures, study.histories.animals)
        page.append("If animals were equally catchable, the counts alone would do:")
    if study.visits == 2:
        marked, caught, again = map(float, study.counts.last)
        page += two_visits(marked, caught, again, row.reported_method)
    else:
        page += _many_visits(study)
    if formula := _OTHER_FORMULAS.get(row.reported_method or ""):
        page.append(
            f"The {row.reported_method} estimate, {animals(row.reported_estimate)}, is {formula}."
        )
    page += _sample_rule(row, study.active_visits)
    if not can_measure(study) and row.heterogeneity is None and row.odds_ratio is None:
        trial = Remedy("For an interval that allows for it", {"heterogeneity": TRIAL_HETEROGENEITY})
        page.append(
            "If the same animals are hard to catch each time, too many of the marked ones come "
            "back, and the size is up to 1 + CV^2 times the estimate. The CV is the SD of "
            f"catchability over its mean, and these data cannot show it. {trial.sentence()}"
        )
    return page


def two_visits(marked: float, caught: float, again: float, method: str | None) -> Page:
    steps = [
        quotient("Lincoln-Petersen", "M n / m", (marked, caught), again),
        chapman_step(marked, caught, again),
    ]
    if method == "bailey":
        steps.append(quotient("Bailey", "M (n+1) / (m+1)", (marked, caught + 1), again + 1))
    if method == "ricker":
        steps.append(quotient("Ricker", "(M+1)(n+1) / (m+1)", (marked + 1, caught + 1), again + 1))
    big, small, both = map(animals, (marked, caught, again))
    why = "The textbook's formula, Lincoln-Petersen, divides by m, so it fails if m is 0."
    if again > 1:
        fewer, more = (animals(marked * caught / (again + step)) for step in (-1, 1))
        why += (
            f" Chance moves m, and one {word('recapture')} fewer ({fewer}) raises it more than one "
            f"more ({more}) lowers it, so on average it is too high."
        )
    return [
        either(
            f"M = {big} were marked, and n = {small} were caught later, of which m = {both} had a "
            "mark. The marked share of the catch, m / n, stands for that of the population, M / N.",
            f"M = {big} are on one list, n = {small} on the other, and m = {both} on both. The "
            "first list's share of the second, m / n, stands for its share of everybody, M / N.",
        ),
        steps_grid(steps),
        f"{why} Chapman adds 1 to each count, which removes nearly all of that bias, unless the "
        "sample is small.",
    ]


def _many_visits(study: Study) -> Page:
    counts = study.counts
    caught, again, marked = counts.caught, counts.recaptured, counts.marked
    exposure, recaptures = float(caught @ marked), float(again.sum())
    columns = [
        ("Visit", "l", [*study.labels, "Sum"]),
        ("Caught, n", "r", [*map(figure, caught), ""]),
        ("Marks at large, M", "r", [*map(figure, marked), ""]),
        ("n M", "r", [*map(figure, caught * marked), figure(exposure)]),
        ("Recaptured, m", "r", [*map(figure, again), figure(recaptures)]),
    ]
    steps = [
        quotient("Schnabel", "sum(n M) / sum(m)", [exposure], recaptures),
        quotient("Schnabel, adjusted", "sum(n M) / (sum(m) + 1)", [exposure], recaptures + 1),
    ]
    return [
        grid(columns, [*[False] * study.visits, True]),
        steps_grid(steps),
        "A visit is expected to recapture n M / N, so the sums give N. The textbook's formula, "
        "Schnabel's, divides by a count that chance moves, which makes it too high on average. "
        "The added 1 removes most of that bias.",
    ]


def _sample_rule(row: EstimateRow, visits: int) -> Page:
    if row.sample_needed is None:
        return []
    size = round((row.sample_needed * (visits - 1) / 2) ** 2, 6)
    return [
        f"For little bias, the geometric mean catch on k visits must reach 2 sqrt(N) / (k - 1) = "
        f"2 sqrt({animals(size)}) / {visits - 1} = {row.sample_needed:,.1f} ({rule_name(visits)}). "
        f"It is {row.sample_size:,.1f}. The rule says nothing of precision: the interval does."
    ]

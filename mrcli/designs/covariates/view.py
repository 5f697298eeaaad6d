"""How Huggins's estimate reads."""

from collections.abc import Iterator, Sequence

from mrcli.core.page import Page, grid, span
from mrcli.core.request import Request
from mrcli.core.wording import animals, level_name, plural, quoted
from mrcli.designs.covariates.answer import Adjusted
from mrcli.designs.covariates.huggins import HugginsFit
from mrcli.designs.covariates.tallies import CovariateData
from mrcli.designs.protocol import Answer, View

# The share of an estimate that may lie beyond the recaptures without a word.
_WORTH_SAYING = 0.1
_REFERENCES = {
    "Turek and Fletcher 2012": "Turek D, Fletcher D (2012). Model-averaged Wald confidence "
    "intervals. Computational Statistics & Data Analysis 56: 2809-2815.",
}


def _shape(one: HugginsFit, tallies: CovariateData) -> str:
    name = {"line": "Trend", "curve": "Curve", "step": "Step"}[one.model.shape]
    if all(variable.levels is not None for variable in tallies.variables):
        name = "Categories"
    if one.model.shape == "step":
        name += f" above {', '.join(f'{cut:.4g}' for cut in tallies.cuts.values())}"
    return f"{name}, {'differing by visit' if one.model.by_visit else 'alike on each visit'}"


def details(answer: Answer[Adjusted]) -> Page:
    detail, row = answer.detail, answer.rows[0]
    tallies, usual = detail.tallies, detail.usual
    pairs = zip(detail.average.fits, detail.average.weights.tolist(), strict=True)
    ranked = sorted(pairs, key=lambda pair: (pair[0].problem is not None, -pair[1]))
    fits = [one for one, _ in ranked]
    columns = [
        (f"Catchability by {detail.names}", "w", [_shape(one, tallies) for one in fits]),
        ("Estimate", "r", ["none" if one.problem else animals(one.estimate) for one in fits]),
        (
            f"{level_name(row.level)} interval",
            "l",
            ["" if one.problem else span(*one.limits(row.level)) for one in fits],
        ),
        ("Weight", "r", ["" if one.problem else f"{weight:.0%}" for one, weight in ranked]),
    ]
    page: Page = [
        grid(columns),
        f"Ignoring {detail.names} gives {animals(usual.estimate)} "
        f"({span(usual.lower, usual.upper)}; {detail.estimator.title}).",
        *_extrapolation(detail),
        *_growth(tallies),
    ]
    dead = f"Tagged animals that died after marking count only in the estimates by {detail.names}."
    return [*page, dead] if row.losses else page


def _extrapolation(detail: Adjusted) -> Iterator[str]:
    tallies, population = detail.tallies, detail.average.population()
    for variable in (one for one in tallies.variables if one.name in tallies.cuts):
        values, again = variable.values, variable.values[tallies.again.any(axis=1)]
        share = population[(values < again.min()) | (values > again.max())].sum() / population.sum()
        if share > _WORTH_SAYING:
            yield (
                f"The recaptures' {quoted(variable.name)} runs from {again.min():.4g} to "
                f"{again.max():.4g}. The {share:.0%} of the estimate that lies outside that range "
                "rests on the models' shapes alone."
            )


def _growth(tallies: CovariateData) -> Iterator[str]:
    for name, growth in tallies.growth.items():
        if growth.shown:
            yield (
                f"{quoted(name)} changed by about {growth.gain:+.3g} over the study, by "
                f"{plural(growth.pairs, 'recapture')}. Later values were corrected to the start."
            )


def methods(answers: Sequence[Answer[Adjusted]], request: Request) -> list[str]:
    every = [answer.detail.tallies for answer in answers]
    level = level_name(answers[0].rows[0].level)
    each = " in each group" if len(answers) > 1 else ""
    shapes = ""
    if any(tallies.cuts for tallies in every):
        shapes = "took each number as a line, a parabola or a step on the logit scale, and "
    sentences = [
        f"Population size was estimated{each} by conditional likelihood (Huggins 1989), assuming "
        f"a closed population, with capture probability depending on the visit and on "
        f"{answers[0].detail.names}.",
        f"The candidate models {shapes}had effects that were the same on every visit or differed "
        "between visits.",
        f"The estimate and its {level} confidence limits came from the models' log-normal tail "
        "areas, averaged by AIC weight (Turek and Fletcher 2012).",
    ]
    if any(growth.shown for tallies in every for growth in tallies.growth.values()):
        sentences.append(
            "Measurements were corrected to the first visit by the growth of recaptured animals."
        )
    if any(tallies.complete < 1 for tallies in every):
        sentences.append(
            "Unmeasured animals were given the distribution of measured ones with the same first "
            "visit and number of recaptures."
        )
    return sentences


def _explain(answer: Answer[Adjusted]) -> Page:
    return [
        f"Each model gives an animal a chance p of being caught at all, from its "
        f"{answer.detail.names}. N is the sum of 1 / p over the animals seen, so one with p = 0.25 "
        "stands for 4. The textbook gives all the same p, and "
        f"{animals(answer.detail.usual.estimate)}."
    ]


VIEW = View(
    details,
    methods,
    _REFERENCES,
    explain=_explain,
    reason=lambda _: "Huggins averages several ways in which catchability may vary",
)

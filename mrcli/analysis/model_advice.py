"""The warnings and notes that go with a table of models."""

import math
from collections.abc import Iterator, Sequence

from mrcli.core import limits
from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import Remedy
from mrcli.core.study import Study
from mrcli.core.terms import either
from mrcli.core.wording import animals, listing, plural
from mrcli.designs.capture_models.catalogue import MODELS, CaptureModel
from mrcli.designs.capture_models.fitted import NOT_FITTED
from mrcli.designs.capture_models.ranking import PLAUSIBLE_AIC, Ranking
from mrcli.designs.lists import loglinear

# Plausible estimates that differ by more than half are too far apart for one of them to stand.
_WIDE_DISAGREEMENT = 1.5
# The faults that the models are there to allow for. Any other spoils them all.
_MODELLED = ("unequal-catchability", "trap-response", "possible-trap-response")
_NAMED = 4


def about_study(study: Study, *, as_lists: bool) -> Iterator[Notice]:
    if study.losses:
        statement = (
            "The models give the size at the start, which counts the "
            f"{plural(study.losses, 'animal')} lost to death or removal."
        )
        yield note(
            "losses", statement, Remedy("For the size at the last visit", command="estimate")
        )
    if as_lists and study.active_visits > loglinear.ALL_MODELS_UP_TO:
        yield note(
            "search",
            f"With more than {loglinear.ALL_MODELS_UP_TO} lists, the search starts at independence "
            "and adds or drops one pairwise interaction at a time while AIC falls. The best "
            f"{loglinear.REPORTED_FROM_SEARCH} models that it met are ranked, and the best few "
            "with unequal chances.",
        )
    if not study.ordered and not as_lists and _suits_loglinear(study):
        yield note(
            "lists",
            "These look like lists, and were taken as visits. Lists have no order, so a trap "
            "response means nothing, and these models miss how lists depend on each other.",
            Remedy("To allow for that", {"loglinear": True}),
        )


def _suits_loglinear(study: Study) -> bool:
    if study.histories is None or study.histories.lost.any():
        return False
    return loglinear.FEWEST_LISTS <= study.active_visits <= limits.LISTS


def about_assumptions(
    diagnosis: Sequence[Notice], ranking: Ranking, *, covariates: bool
) -> Iterator[Notice]:
    """What the checks found, as far as the models do not answer it."""
    if covariates:
        # The checks do not see the covariates, which may be all that makes animals differ.
        yield from (notice for notice in diagnosis if notice.code.startswith("closure"))
        return
    # Misread tags look like unequal catchability to every model, and err the other way.
    doubtful = any(notice.code == "misread-tags" for notice in diagnosis)
    for notice in diagnosis:
        if doubtful or notice.code not in _MODELLED:
            yield notice
        elif notice.code == "unequal-catchability" and ranking.ranked:
            yield _about_unequal(MODELS[ranking.ranked[0].name])


def _about_unequal(best: CaptureModel) -> Notice:
    remedy = Remedy("For the interval to report", command="estimate")
    # Trap response mimics unequal catchability, so a model with either is not contradicted.
    if best.classes or best.response:
        statement = (
            "Animals differ in catchability. Two classes only sketch how, so the average may "
            "still be too low."
        )
        return note("unequal-catchability", statement, remedy)
    statement = (
        f"Animals differ in catchability, which the best model, {best.name}, leaves out, so it "
        "and the average are likely too low."
    )
    return warning("unequal-catchability", statement, remedy)


def covariate_effects(ranking: Ranking) -> list[str]:
    if not ranking.ranked or not (best := ranking.ranked[0]).effects:
        return []
    effects = (f"{name} {value:+.3g} (SE {error:.2g})" for name, value, error in best.effects)
    return [
        f"Under {best.name}, a unit or a category adds to the log odds of capture: "
        f"{listing(effects)}. The chances above are means over the population."
    ]


def about_ranking(ranking: Ranking) -> Iterator[Notice]:
    yield from _about_failures(ranking)
    plausible = [fit.estimate for fit in ranking.plausible]
    if len(plausible) > 1:
        wide = max(plausible) > _WIDE_DISAGREEMENT * min(plausible)
        message = (
            f"The {plural(len(plausible), 'plausible model')} (within {PLAUSIBLE_AIC} AIC of the "
            f"best) give {animals(min(plausible))} to {animals(max(plausible))}."
        )
        if wide:
            message += (
                f" No one model's interval shows that doubt{either(': report the range', '')}."
            )
        yield Notice("models-disagree" if wide else "models-range", message, warning=wide)
    if not ranking.ranked:
        return
    if ranking.mean > _WIDE_DISAGREEMENT * max(plausible):
        largest = max(ranking.ranked, key=lambda fit: fit.estimate)
        others = ",".join(fit.name for fit in ranking.fits if fit is not largest)
        yield warning(
            "models-disagree",
            f"{largest.name} has little weight, but its {animals(largest.estimate)} pulls the "
            "average far above every plausible model. Go by those models.",
            *[Remedy("To leave it out", {"models": others})] * (largest.name in MODELS),
        )
    if leader := ranking.unbounded_leader:
        yield warning(
            "unbounded",
            f"{leader.name} fits best and has no finite estimate, so the average is of worse "
            "models and sets no upper limit. Report its lower limit.",
        )
    elif math.isinf(ranking.ranked[0].upper):
        yield warning(
            "unbounded",
            f"The best model, {ranking.ranked[0].name}, sets no upper limit, so N may be well "
            "above its estimate and the average. Report the lower limit with it.",
        )


def _about_failures(ranking: Ranking) -> Iterator[Notice]:
    failed = [fit for fit in ranking.fits if fit.problem and not fit.problem.startswith(NOT_FITTED)]
    serious = [*ranking.close_unbounded, *(fit for fit in failed if not fit.unbounded)]
    if serious:
        yield warning(
            "no-finite-fit",
            f"{listing((fit.name for fit in serious), _NAMED)} may fit as well as the ranked "
            "models, but had no finite estimate or did not converge, and stayed out of the "
            "average. The data cannot rule out a far larger N under such a model; more "
            f"{either('recaptures', 'people on several lists')} would.",
        )
    elif failed:
        yield note(
            "no-finite-fit",
            f"{listing((fit.name for fit in failed), _NAMED)} had no finite estimate, fitted "
            "worse than the best model, and stayed out of the average.",
        )

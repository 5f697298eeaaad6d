"""The answer that lets the easy animals go first, for passes of equal or unequal effort."""

import math
from collections.abc import Sequence
from typing import Any

from mrcli.core.page import Page
from mrcli.core.request import Request
from mrcli.core.wording import level_name
from mrcli.designs.common.working import seen_and_missed
from mrcli.designs.protocol import Answer
from mrcli.rows import EstimateRow
from mrcli.stats.estimators.methods import UNEQUAL, UNEQUAL_INTERVAL, Method

METHOD = Method(UNEQUAL.name, "Gamma catchability", "", assumes=UNEQUAL.assumes)


def fields_for(
    caught: Sequence[Sequence[float]],
    efforts: Sequence[tuple[float, ...]],
    usual: Sequence[tuple[float, float, float]],
    request: Request,
) -> list[dict[str, Any]]:
    """Each study's `unequal_` fields. `usual` has its estimate and limits for like animals.

    The interval holds the usual one, so the prior never sets a limit where the catches set none.
    """
    from mrcli.designs.monitoring.alone import fit_passes
    from mrcli.designs.monitoring.grid import FREE_CVS

    cvs = FREE_CVS if request.heterogeneity is None else (request.heterogeneity,)
    fits = fit_passes(caught, efforts, cvs, request.level).tolist()
    found = []
    for passes, (size, lower, upper, cv), alike in zip(caught, fits, usual, strict=True):
        figures = {
            "estimate": size if math.isfinite(alike[0]) else None,
            "lower": min(lower, alike[1]),
            "upper": max(upper, alike[2]),
        }
        fields: dict[str, Any] = {f"unequal_{name}": value for name, value in figures.items()}
        fields["heterogeneity"] = cv if len(passes) > 2 or len(cvs) == 1 else None
        if request.method == UNEQUAL.name:
            fields |= figures | {"method": UNEQUAL.name, "interval": UNEQUAL_INTERVAL}
            fields |= {"se": None, "capture_probability": None}
        found.append(fields)
    return found


def leads(answers: Sequence[Answer[Any]]) -> bool:
    return any(answer.rows[0].reported_method == UNEQUAL.name for answer in answers)


def assumption(answers: Sequence[Answer[Any]], request: Request) -> Page:
    """What the reported answer takes for granted."""
    if not leads(answers):
        return ["This assumes that all animals are equally catchable. If not, it is too low."]
    if request.heterogeneity is not None:
        said = f"Catchability is assumed to vary with a CV of {request.heterogeneity:g}."
        return [said] if request.method else []
    if any(answer.rows[0].visits == 2 for answer in answers):
        return ["With two passes the upper limit rests on other studies. A third would test it."]
    return []


def method_sentences(answers: Sequence[Answer[Any]], request: Request) -> list[str]:
    from mrcli.designs.heterogeneity.posterior import MOST_RECAPTURED

    if not leads(answers):
        return []
    rows = [answer.rows[0] for answer in answers]
    each = " in each group" if rows[0].group else ""
    if request.heterogeneity is not None:
        spread = f"Its coefficient of variation was assumed to be {request.heterogeneity:g}."
    else:
        spread = "Its coefficient of variation had a prior of 0 or else half-normal"
        if any(row.visits == 2 for row in rows):
            spread += ", which two passes cannot inform"
        spread += ", and up to 36% of the animals could be uncatchable."
    return [
        f"Population size was estimated{each} by removal, with catchability gamma-distributed "
        "among animals, so that the share caught falls from pass to pass.",
        spread,
        "The size is the posterior median for a closed population, with a prior of 1/N, a uniform "
        "prior on the chance of capture, and a normal error in the log odds of escape for other "
        "distributions of catchability (Link 2003).",
        f"The likelihood of a catch of more than {MOST_RECAPTURED} animals was tempered to count "
        f"as {MOST_RECAPTURED}.",
        f"The equal-tailed {level_name(rows[0].level)} interval was widened, where needed, to hold "
        "the profile interval for equal catchability.",
    ]


def working(row: EstimateRow) -> Page:
    from mrcli.designs.monitoring.likelihood import tempering_exponent

    if row.reported_method != UNEQUAL.name:
        return []
    spread = "Two passes cannot show their spread, so its CV keeps its prior."
    if row.heterogeneity is not None:
        spread = f"Here the spread of catchability has a CV of about {row.heterogeneity:g}."
    power = float(tempering_exponent(row.seen or 0))
    tempered = f" The likelihood is raised to the power {power:.2f}." * (power < 1)
    return [
        "The reported size has no closed formula. The easy animals go first, so the catches fall "
        f"faster than the number left. {spread}{tempered}",
        *seen_and_missed(row),
        "If all were equally catchable, equal efforts would take equal shares of those left:",
    ]

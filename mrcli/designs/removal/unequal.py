"""The answer that lets the easy animals go first, for passes of equal or unequal effort."""

import math
from collections.abc import Sequence
from typing import Any

from mrcli.core.page import Page
from mrcli.core.request import Request
from mrcli.designs.protocol import Answer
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


def method_sentences(answers: Sequence[Answer[Any]]) -> list[str]:
    if not leads(answers):
        return []
    return [
        "Population size was estimated by removal, with catchability gamma-distributed among "
        "animals so that it falls from pass to pass. It is the posterior median for a closed "
        "population, with a prior of 1/N, a uniform prior on the chance of capture, and an "
        "allowance for other distributions of catchability (Link 2003) and for animals that cannot "
        "be caught. Its equal-tailed interval "
        "was widened to hold that for equal catchability."
    ]

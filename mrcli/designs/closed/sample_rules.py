"""The rules on sample size, as a row's fields and as rows of `mr check`."""

from operator import mul
from typing import Any

from mrcli.core.errors import DataError
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.terms import counted
from mrcli.designs.closed import advice
from mrcli.designs.closed.estimators import recommended_size
from mrcli.rows import CheckRow
from mrcli.stats import sample_size


def sample_fields(study: Study, size: float) -> dict[str, Any]:
    """The `sample_` fields of a mark-recapture study of a population of this size."""
    catch = sample_size.mean_catch(study)
    needed = sample_size.catch_needed(max(size, 0), study.active_visits)
    enough = sample_size.is_enough(catch, needed)
    return {"sample_size": catch, "sample_needed": needed, "sample_ok": enough}


def sample_checks(study: Study, request: Request) -> list[CheckRow]:
    require_estimable(study)
    size = request.n_guess or recommended_size(study)
    catch, needed, enough = sample_fields(study, size).values()
    verdict = sample_size.verdict(catch, needed, study.active_visits)
    message = verdict if enough else advice.small_sample(catch, needed).message
    sized = CheckRow(group={}, check="sample-size", ok=enough, statistic=catch, message=message)
    raised = {notice.code: notice for notice in advice.about_counts(study)}
    fault = raised.get("no-recaptures") or raised.get("few-recaptures")
    plenty = (
        f"{counted(study.recaptures, 'recapture')}; {sample_size.FEWEST_RECAPTURES} are needed."
    )
    message = fault.message if fault else plenty
    count = study.recaptures
    return [
        sized,
        CheckRow(group={}, check="recaptures", ok=not fault, statistic=count, message=message),
    ]


def require_estimable(study: Study) -> None:
    """Refuse a study that can say nothing about N."""
    if study.active_visits == 0:
        raise DataError("nothing was caught, so there is no estimate. Check the counts.")
    if not any(study.newly_marked[:-1]) and study.visits > 1:
        raise DataError(
            "no animal was marked before the last visit, so there is no estimate. "
            f"Check the marks, or leave this group out with {spelled(where=...)}."
        )
    if not any(map(mul, study.caught, study.marked)):
        raise DataError(
            "nothing was caught after the marks were released, so there is no estimate. "
            "It takes at least two visits with a catch."
        )

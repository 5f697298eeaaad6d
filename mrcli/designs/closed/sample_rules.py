"""The rules on sample size, as a row's fields and as rows of `mr check`."""

from collections.abc import Iterator
from typing import Any

from mrcli.core.study import Study
from mrcli.core.wording import plural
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


def sample_checks(study: Study, n_guess: float | None = None) -> Iterator[CheckRow]:
    raised = {notice.code: notice for notice in advice.about_counts(study)}
    if study.removal:
        fault = raised.get("no-depletion")
        message = fault.message if fault else "The catches fall from pass to pass, on the whole."
        yield CheckRow(group={}, check="depletion", ok=not fault, message=message)
        return
    catch, needed, enough = sample_fields(study, n_guess or recommended_size(study)).values()
    verdict = sample_size.verdict(catch, needed, study.active_visits)
    message = verdict if enough else advice.small_sample(catch, needed).message
    yield CheckRow(group={}, check="sample-size", ok=enough, statistic=catch, message=message)
    fault = raised.get("no-recaptures") or raised.get("few-recaptures")
    plenty = f"{plural(study.recaptures, 'recapture')}; {sample_size.FEWEST_RECAPTURES} are needed."
    message = fault.message if fault else plenty
    yield CheckRow(
        group={}, check="recaptures", ok=not fault, statistic=study.recaptures, message=message
    )

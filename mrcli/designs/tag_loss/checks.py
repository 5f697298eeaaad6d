"""Were enough tags lost to matter?"""

from mrcli.core import defaults
from mrcli.core.notices import Notice, warning
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.wording import percent, plural
from mrcli.designs.closed.sample_rules import require_estimable, sample_checks
from mrcli.designs.tag_loss import fit
from mrcli.designs.tag_loss.answer import (
    _HARMFUL_BIAS,
    METHOD,
    count_recognised,
    shows_loss,
    tags_of,
    why_untold,
)
from mrcli.designs.tag_loss.fit import Tags
from mrcli.designs.tag_loss.record import DoubleTags
from mrcli.rows import CheckRow


def _found(study: Study, tags: Tags) -> tuple[bool | None, str]:
    """Whether an estimate may ignore the loss, and why."""
    if not tags.both_back:
        return (False if tags.one_back else None), why_untold(tags)
    bias = 1 / fit.retention_of(tags, defaults.LEVEL).still_marked(tags) - 1
    said = f"{tags.one_back:,} of {plural(tags.double_back, 'double-tagged recapture')} lost a tag."
    if count_recognised(study):
        return True, f"{said} Animals with no tag left were known by another mark."
    if bias < _HARMFUL_BIAS:
        return True, f"{said} Too few will have lost every tag to matter."
    return False, f"{said} An estimate that ignores it is about {percent(bias, 0)} too high."


def checks(study: Study, request: Request) -> list[CheckRow]:
    require_estimable(study)
    rows = sample_checks(study, request) if isinstance(study.record, DoubleTags) else []
    if tags := tags_of(study):
        ok, said = _found(study, tags)
        if ok is False and shows_loss(study):
            said += " The recommended estimate allows for it."
        share = tags.one_back / tags.double_back if tags.double_back else None
        rows.append(CheckRow(group={}, check=METHOD, ok=ok, statistic=share, message=said))
    return rows


def advice(study: Study, request: Request) -> list[Notice]:
    if (tags := tags_of(study)) is None:
        return []
    ok, said = _found(study, tags)
    if ok is not False:
        return []
    if shows_loss(study):
        said += f" The {METHOD} method allows for it."
    return [warning(METHOD, said)]

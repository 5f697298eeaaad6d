"""Fit groups together: for `--share`, and for comparisons."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import TypeAlias

from mrcli.analysis.groups import label_names
from mrcli.analysis.reported import reported_fields
from mrcli.analysis.results import Part
from mrcli.core.arguments import many
from mrcli.core.dataset import Group
from mrcli.core.errors import NotApplicable
from mrcli.core.notices import FAILED, Notice, no_effect, note, warning
from mrcli.core.options import TABLES
from mrcli.core.remedies import Remedy
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.closed.checks.causes import CLOSURE
from mrcli.designs.registry import design_for, home_of
from mrcli.designs.sharing.evidence import can_join, is_removal
from mrcli.designs.sharing.joint import Pool, Size, fit_pool, from_interval, total
from mrcli.rows import Reported
from mrcli.stats.estimators.methods import SHARED

# Warnings that a group's own data are too few, which a joint answer allows for.
SPARSE = frozenset(
    {"small-sample", "few-recaptures", "no-recaptures", "no-depletion", "weak-depletion"}
)
# With those, the notices about a group's own interval, which a joint answer replaces.
SUPERSEDED = SPARSE | {"unequal-wide", "heterogeneity-unused"}
Pools: TypeAlias = list[tuple[dict[str, str], list[int], Pool]]


def size_of(part: Part, level: float) -> Size:
    return part.size or from_interval(part.row.reported, level, dict(part.group.labels))


def _joinable(study: Study | None, request: Request) -> bool:
    """A design that corrects for something more, such as lost tags, keeps its own answer."""
    try:
        return bool(study and can_join(study) and design_for(study, request) is home_of(study))
    except NotApplicable:
        return False


def shared_within(groups: Sequence[Group], request: Request) -> list[str]:
    return [] if many(request.share) == ["all"] else label_names(groups, "share", request.share)


def fit_together(
    groups: Sequence[Group], names: Sequence[str], request: Request, *, for_ratios: bool
) -> Pools:
    """A pool for each value of the columns `names`: its labels, its groups' places and its fit."""
    share = bool(request.share)
    pools: dict[tuple[tuple[str, ...], bool], dict[int, Study]] = {}
    for place, group in enumerate(groups):
        study = group.study
        if study and _joinable(study, request) and (share or study.seen):
            values = tuple(group.labels.get(name, "") for name in names)
            pools.setdefault((values, is_removal(study)), {})[place] = study
    found = []
    for key, studies in pools.items():
        if len(studies) > 1 and any(study.seen for study in studies.values()):
            places = sorted(studies, key=lambda place: _order(groups[place]))
            ordered = [studies[place] for place in places]
            pool = fit_pool(
                ordered,
                key,
                request.level,
                request.heterogeneity,
                share=share,
                for_ratios=for_ratios,
            )
            found.append((dict(zip(names, key[0], strict=True)), places, pool))
    return found


def _order(group: Group) -> tuple[Hashable, ...]:
    assert group.study is not None
    return group.study.caught, group.study.recaptured, *group.labels.values()


def shared(
    parts: Sequence[Part], notices: Sequence[Notice], request: Request
) -> tuple[list[Part], list[Notice]]:
    """The parts with the shared answer as the one to report, and the notices that still hold."""
    groups, parts, said = [part.group for part in parts], list(parts), list[Notice]()
    names = shared_within(groups, request)
    pools = fit_together(groups, names, request, for_ratios=False)
    for labels, places, pool in pools:
        said.append(_about_pool(pool, groups[places[0]]).about(labels))
        for place, size in zip(places, pool.sizes, strict=True):
            own = _about_size(size)
            parts[place] = _with_size(parts[place], size, own)
            said += [notice.about(groups[place].labels) for notice in own]
    if not said:
        return parts, [*notices, no_effect("share")]
    for place, part in enumerate(parts):
        if not part.size and not part.row.error:
            said.append(_NOT_SHARED.about(part.group.labels))
            row = replace(part.row, warnings=(*part.row.warnings, _NOT_SHARED.code))
            parts[place] = part._replace(row=row)
    mended = {*SUPERSEDED, FAILED}
    if request.heterogeneity is None:
        mended.add("unequal-catchability")
    joined = {_key(part.group.labels) for part in parts if part.size}
    kept = [x for x in notices if not (x.code in mended and _key(x.group) in joined)]
    return with_faults(parts, [*kept, *said], pools)


def with_faults(
    parts: Sequence[Part], notices: Sequence[Notice], pools: Pools
) -> tuple[list[Part], list[Notice]]:
    """A pool's fault goes on each of its rows, and one warning takes the place of their own."""
    parts, said, told = list(parts), list[Notice](), set[tuple[str, ...]]()
    for labels, places, pool in pools:
        if not pool.fault:
            continue
        notice = _FAULTS[pool.fault.name]
        said.append(notice.about(labels))
        for place in places:
            group, row, size = parts[place]
            codes = tuple(dict.fromkeys([*row.warnings, notice.code]))
            parts[place] = Part(group, replace(row, warnings=codes), size)
            told.add(_key(group.labels))
    kept = [x for x in notices if not (x.code in _OWN_FAULTS and _key(x.group) in told)]
    return parts, [*(x for x in said if x not in kept), *kept]


_OWN_FAULTS = ("trap-response", "possible-trap-response", *CLOSURE)
_WIDENED = "The reported intervals were widened to allow for a trap response: rely on their limits."
_FAULTS = {
    "trap-happy": warning(
        "shared-response",
        "Over all the groups, marked animals were caught more readily than others, or new animals "
        f"kept arriving. Trap-happiness makes the sizes too low. {_WIDENED}",
    ),
    "trap-shy": warning(
        "shared-response",
        "Over all the groups, marked animals were caught less readily than others. Trap shyness "
        f"makes the sizes too high. {_WIDENED}",
    ),
    "turnover": warning(
        "shared-closure",
        "Over all the groups, an animal's captures lie too close together, as when animals come "
        "and go or lose their tags. The reported sizes are then too high for any one visit, and "
        "no interval here allows for that.",
    ),
}


_NOT_SHARED = warning(
    "not-shared",
    "It keeps its own answer. Sharing needs another group of the same design: counted removal "
    "passes, or visits on which every new animal was marked.",
)


def _key(labels: Mapping[str, str]) -> tuple[str, ...]:
    return tuple(labels.values())


def joint_total(parts: Sequence[Part], level: float) -> Reported:
    return Reported(*total([size_of(part, level) for part in parts], level), SHARED.name)


def _with_size(part: Part, size: Size, notices: Sequence[Notice]) -> Part:
    row, study = part.row, part.group.study
    assert study is not None
    if row.error:
        # Alone, it shows only that those caught were there.
        row = replace(row, error=None, warnings=(), visits=study.visits, seen=study.handled)
        row = replace(row, lower=float(study.seen), upper=math.inf)
    fields = reported_fields(row, Reported(*size[:3], SHARED.name), part.group.extent)
    codes = (*row.warnings, *(notice.code for notice in notices))
    return Part(part.group, replace(row, **fields, warnings=codes), size)


def _about_pool(pool: Pool, first: Group) -> Notice:
    visit = "first pass" if first.study and is_removal(first.study) else "visit"
    typical, low, high = (f"{100 * chance:.2g}%" for chance in pool.chances)
    spread = "" if pool.cv is None else f" Animals differ with a CV of about {pool.cv:g}."
    return note(
        "shared-chance",
        f"A typical group's {visit} catches {typical} of its animals; in two groups of three, "
        f"{low} to {high}.{spread}",
    )


def _about_size(size: Size) -> list[Notice]:
    if size.upper == math.inf:
        said = "Even together, the groups have too few recaptures or too little depletion"
        return [warning("shared-unbounded", f"{said} to set an upper limit. Report the lower one.")]
    if size.outsider > 0.5:
        said = (
            "Its chance of capture does not fit the other groups', so its answer rests mostly on "
            "its own data. Check its counts, and whether it was surveyed in the same way."
        )
        return [warning("shared-misfit", said)]
    return []


def offer(parts: Sequence[Part], request: Request) -> list[Notice]:
    """Where groups are sparse, or one leaves a total unbounded."""
    table = TABLES[request.command]
    if any(name in request.given for name in table["share"].option.conflicts):
        return []
    weak = (x for x in parts if x.row.error or x.row.sample_ok is False or x.row.upper == math.inf)
    sparse = sum(_joinable(part.group.study, request) for part in weak)
    able = (x for x in parts if x.row.error is None and _joinable(x.group.study, request))
    if not sparse or len(list(islice(able, 2))) < 2:
        return []
    said = f"Taken alone, {sparse:,} of the {len(parts):,} groups say little."
    purpose = "If the groups were surveyed alike, to let them inform each other"
    return [note("could-share", said, Remedy(purpose, {"share": "all"}))]

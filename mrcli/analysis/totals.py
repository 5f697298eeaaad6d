"""The rows that `--total` and `--total-by` add."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from mrcli.analysis.groups import label_names
from mrcli.analysis.reported import own_answer, reported_fields, unequal_answer
from mrcli.analysis.results import Part
from mrcli.core.arguments import finite
from mrcli.core.dataset import Dataset, Group
from mrcli.core.errors import UsageError
from mrcli.core.notices import Notice
from mrcli.core.remedies import command_name, spelled
from mrcli.core.request import Request
from mrcli.core.samples import Array
from mrcli.core.terms import either
from mrcli.core.units import amount
from mrcli.core.wording import group_name, listing, plural, quoted
from mrcli.designs.lists.completeness import lists_of_all
from mrcli.reading.columns import hints
from mrcli.reading.columns.vocabulary import kind_of, tells_kind, tells_time
from mrcli.rows import TOTAL, EstimateRow, Reported
from mrcli.stats.estimators.methods import DEPENDENT_LISTS, UNEQUAL
from mrcli.stats.intervals.total import total_limits


def require_groups(dataset: Dataset, option: str = "total") -> None:
    if not dataset.grouped:
        raise UsageError(
            f"{spelled(**{option: ...})} adds up groups, and there is one study. "
            f"Add {spelled(by=...)} or {spelled(bin=...)}."
        )


def total_rows(parts: Sequence[Part], request: Request, notices: list[Notice]) -> list[EstimateRow]:
    """The subtotals, then the total of all."""
    sets: list[tuple[dict[str, str], Sequence[Part]]] = []
    if request.total_by:
        names = label_names([part.group for part in parts], "total_by", request.total_by)
        members: dict[tuple[str, ...], list[Part]] = {}
        for part in parts:
            members.setdefault(tuple(part.group.labels.get(x, "") for x in names), []).append(part)
        sets += [(dict(zip(names, key, strict=True)), some) for key, some in members.items()]
    if request.total:
        sets.append(({}, parts))
    rows = []
    for labels, some in sets:
        said: list[Notice] = []
        row = total_row(some, request.level, said)
        rows.append(replace(row, group={**row.group, **labels}, unit=some[0].row.unit))
        notices += [notice.about(labels) for notice in said]
    return rows


def _repeats(parts: Sequence[Part]) -> Iterator[Notice]:
    """Counts of two visits that all start from the same number of marks."""
    studies = [part.group.study for part in parts if part.group.study]
    if len(studies) < 2 or any(x.visits != 2 or x.histories or x.record for x in studies):
        return
    if len(marks := {study.marked[1] for study in studies}) > 1:
        return
    counts = {
        "marked": marks.pop(),
        "caught": sum(study.caught[1] for study in studies),
        "recaptured": sum(study.recaptures for study in studies),
    }
    yield Notice(
        "total-repeats",
        f"All {len(studies):,} groups have the same {counts['marked']:,} marks. If they are "
        "repeated samples of one population, the total counts it that many times. To combine "
        "them, run "
        f"{command_name('estimate')} with no file and {spelled(**counts, with_replacement=True)}.",
    )


def _times(rows: list[EstimateRow]) -> list[str]:
    """The grouping columns that tell times apart, not places or kinds."""
    timed = filter(tells_time, rows[0].group)
    return [name for name in timed if len({row.group.get(name) for row in rows}) > 1]


def _total_extent(groups: list[Group], unit: str | None, notices: list[Notice]) -> float | None:
    """The length or area under the total. Sizes, sexes, species and years share their ground."""
    if not groups or groups[0].extent is None:
        return None
    places = [name for name in groups[0].labels if not _shares_ground(name, groups[0])]
    unknown = [name for name in places if _may_share_ground(name, places, groups)]
    # Beside the sites' own column, one that never changes the extent divides their animals.
    places = [name for name in places if name not in unknown] or places
    grounds = {(*map(group.labels.get, places), group.extent): group.extent for group in groups}
    extent = math.fsum(size or 0 for size in grounds.values())
    named = f", one for each {listing(map(quoted, places))}" * bool(places)
    how = f"the sum of {len(grounds):,}{named}" if len(grounds) > 1 else "which the groups share"
    size = amount(extent, unit)
    said = f"The total's density is for a length or area of {size}, {how}."
    if unknown:
        taken = "separate places" if unknown[0] in places else "sharing their ground"
        said += f" The values of {quoted(unknown[0])} were taken as {taken}."
        said += " If that is wrong, so is the density."
    notices.append(Notice("total-extent", said, warning=bool(unknown)))
    return extent


def _may_share_ground(name: str, places: list[str], groups: list[Group]) -> bool:
    """Whether its header names no place, and its values have the same extent at each site."""
    if kind_of(name) == "population" or hints.suggests(name, "place"):
        return False
    sites = [tuple(group.labels.get(x) for x in places if x != name) for group in groups]
    extents = {(site, group.extent) for site, group in zip(sites, groups, strict=True)}
    return len(extents) == len(set(sites)) < len(groups)


def _shares_ground(name: str, group: Group) -> bool:
    return name in group.classes or tells_kind(name) or tells_time(name)


def total_row(parts: Sequence[Part], level: float, notices: list[Notice]) -> EstimateRow:
    rows, answered = [part.row for part in parts], [x for x in parts if x.row.error is None]
    group = dict.fromkeys(rows[0].group, TOTAL)
    good = [part.row for part in answered]
    extent = _total_extent([part.group for part in answered], rows[0].unit, notices)
    if not good:
        return EstimateRow(group=group, level=level, total=True, error="no group has an estimate")
    own = list(_repeats(answered))
    if failed := [group_name(row.group) for row in rows if row.error]:
        message = (
            f"The total leaves out {plural(len(failed), 'group')} with no estimate "
            f"({listing(failed, 4, '; ')}), so it is too low for the whole. Quote it as partial."
        )
        own.append(Notice("total-incomplete", message))
    if small := sum(x.row.sample_ok is False and not x.size for x in answered):
        message = (
            f"The total includes {plural(small, 'group')} whose sample is too small. Their low "
            "bias adds up, so the total is likely too low. Pool small groups where you can."
        )
        own.append(Notice("total-biased", message))
    if times := _times(good):
        message = (
            f"The total adds up the values of {times[0]!r}, so {either('an animal', 'anybody')} "
            f"that lived through several is counted in each. "
            f"For one time, pick it with {spelled(where=...)}."
        )
        own.append(Notice("total-over-time", message))
    notices += own
    figures = [(row.estimate, row.se, row.lower, row.upper, row.seen or 0) for row in good]
    table: Array = np.array(figures, dtype=float).T
    estimate, error, lower, upper, seen = (table[column] for column in range(len(table)))
    # A group with no estimate adds its lower limit, and leaves the sum with none either.
    centre: Array = np.where(np.isnan(estimate), lower, estimate)
    # The dead were seen, but are in no estimate.
    alive = np.minimum(seen, lower)
    least, most = total_limits(centre, error, lower, upper, alive, level)
    row = EstimateRow(
        group=group,
        seen=int(seen.sum()),
        recaptures=sum(row.recaptures or 0 for row in good) if good[0].sample_size else None,
        method="sum",
        estimate=finite(estimate.sum()),
        se=finite(math.sqrt((error**2).sum())),
        interval="combined",
        level=level,
        lower=float(least),
        upper=float(most),
        total=True,
        losses=sum(row.losses or 0 for row in good) or None,
        lists=lists_of_all(good),
        warnings=tuple(notice.code for notice in own),
    )
    row = _with_unequal(row, good)
    if any(part.size for part in answered):
        from mrcli.analysis.sharing import joint_total

        answer = joint_total(answered, level)
    elif any(part.reported_method in (UNEQUAL.name, DEPENDENT_LISTS.name) for part in good):
        answer = _added([part.reported for part in good])
    else:
        answer = own_answer(row)
    row = replace(row, **reported_fields(row, answer, extent))
    if any(part.biomass_lower is not None for part in good):
        from mrcli.analysis import biomass

        if addends := biomass.addends(answered):
            row = biomass.of_total(row, total_row(addends, level, []).reported, answered, extent)
    return row


def _added(answers: list[Reported]) -> Reported:
    """Add the limits themselves: a wrong guess at how animals differ errs alike in every group."""
    estimate, lower, upper = (
        np.array([one[:3] for one in answers], dtype=float).sum(axis=0).tolist()
    )
    return Reported(finite(estimate), lower, upper, "sum")


def _with_unequal(total: EstimateRow, parts: list[EstimateRow]) -> EstimateRow:
    if all(row.unequal_lower is None for row in parts):
        return total
    each = [own_answer(x) if x.unequal_lower is None else unequal_answer(x) for x in parts]
    estimate, lower, upper, _ = _added(each)
    total = replace(total, unequal_estimate=estimate, unequal_lower=lower, unequal_upper=upper)
    if any(row.method == UNEQUAL.name for row in parts):
        return replace(total, estimate=estimate, lower=lower, upper=upper)
    return total

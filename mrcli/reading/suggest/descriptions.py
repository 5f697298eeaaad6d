"""A reading in words and in counts, so that users know their own study at a glance."""

from collections.abc import Mapping
from typing import Any

from mrcli.core.remedies import Offer, merged
from mrcli.core.study import Study
from mrcli.core.terms import either, word
from mrcli.core.wording import listing, quoted
from mrcli.designs.one_list.record import Frequencies
from mrcli.reading.building import Built
from mrcli.reading.layouts.history_columns import history_option
from mrcli.reading.sheet import col
from mrcli.reading.table import Column

_LAYOUTS = {
    "two-visit": "a two-visit study a row",
    "visits": "counts for each visit",
    "log": "a log of tags",
    "catches": "a log of batch marks",
    "histories": "capture histories",
    "removal": "removal passes",
    "strata": "recaptures by stratum of release and of recovery",
    "trap": "a trap's efficiency trials, with fresh marks each period",
    "double-tags": "two visits with two tags an animal",
    "frequencies": "one list with repeat counts",
}
_ROLES = {
    "tag": "tags",
    "visit": "visits",
    "recaptured": "recaptures",
    "caught": "catches",
    "unmarked": "the unmarked",
    "marked": "marks",
    "newly_marked": "new marks",
    "returned": "marks put back",
    "dead": "deaths",
    "count": "counts",
    "history": "captures",
    "pass": "passes",
    "effort": "effort",
    "times": "times seen",
}


def offer_of(built: Built, options: Mapping[str, Any]) -> Offer:
    studies = built.studies
    return Offer(
        {name: value for name, value in options.items() if value and name != "no_input"},
        built.layout,
        described(built),
        len(built.dataset.groups),
        max(study.visits for study in studies),
        sum(study.seen for study in studies),
        sum(map(_recaptures, studies)),
    )


def described(built: Built) -> str:
    text = _LAYOUTS.get(built.layout, f"the {built.layout} layout")
    text = either(text, "lists of people")
    if (sheet := built.sheet) is None:
        return f"{text}, a study a file"
    roles = _roles(built)
    parts = [f"{word(x)} in {_names(roles[role])}" for role, x in _ROLES.items() if role in roles]
    text += either(", a column an animal", ", a column a person") * sheet.options.transpose
    text += ", where an animal can count twice" * sheet.options.with_replacement
    text += f", with {listing(parts, 6)}" * bool(parts)
    if sheet.by:
        text += f", for each {' and '.join(column.name for column in sheet.by)}"
    for name, wanted in sheet.options.where.items():
        shown = listing((quoted(value, 20) if value else "blank" for value in wanted), 3, " or ")
        text += f", where {name.rstrip('!')} is {'not ' * name.endswith('!')}{shown}"
    return text


def pinned(built: Built) -> dict[str, Any]:
    """Options that insist on a reading that the headers gave."""
    assert built.sheet is not None
    roles, options = _roles(built), {"layout": built.layout}
    if "history" in roles:
        return merged(options, history_option(built.sheet, roles["history"]))
    return merged(options, col(**{role: roles[role] for role in _ROLES if role in roles}))


def _roles(built: Built) -> dict[str, list[Column]]:
    roles: dict[str, list[Column]] = {}
    for column, role in built.sheet.used.items() if built.sheet else ():
        roles.setdefault(role, []).append(column)
    # One column can say both who was marked and who was recaptured.
    if built.sheet and "recaptured" not in roles and "newly_marked" in roles:
        roles |= {"recaptured": named} if (named := built.sheet.named.get("recaptured")) else {}
    return roles


def _names(columns: list[Column]) -> str:
    names = [quoted(column.name, 30) for column in columns]
    return " and ".join(names) if len(names) < 3 else f"{names[0]} to {names[-1]}"


def _recaptures(study: Study) -> int:
    record = study.record
    return record.repeats if isinstance(record, Frequencies) else study.recaptures
